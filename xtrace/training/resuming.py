"""A network and its optimizers as a checkpoint's arrays, and back."""

from collections.abc import Sequence

import numpy as np
import torch

from xtrace.arrays import Arrays


def saved_state(
    net: torch.nn.Module, optimizers: Sequence[torch.optim.Optimizer], step: int
) -> Arrays:
    """All that resuming needs, as plain arrays."""
    state = {f"net/{name}": value.numpy() for name, value in net.state_dict().items()}
    for which, optimizer in enumerate(optimizers):
        for index, values in optimizer.state_dict()["state"].items():
            state |= {f"{which}/{index}/{name}": v.numpy() for name, v in values.items()}
    return state | {"step": np.array(step)}


def restore_state(
    net: torch.nn.Module, optimizers: Sequence[torch.optim.Optimizer], state: Arrays
) -> int:
    """Undoes `saved_state`, and returns its step."""
    tensors = {tuple(name.split("/")): torch.tensor(value) for name, value in state.items()}
    net.load_state_dict({key[1]: v for key, v in tensors.items() if key[0] == "net"})
    for which, optimizer in enumerate(optimizers):
        saved = optimizer.state_dict()
        for key, value in tensors.items():
            if key[0] == str(which):
                saved["state"].setdefault(int(key[1]), {})[key[2]] = value
        optimizer.load_state_dict(saved)
    return int(state["step"])
