"""What every training shares: the update of the weights, its schedule, and resuming."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from xtrace.arrays import Arrays


class Schedule(NamedTuple):
    """The learning rates rise, hold, and fall to 0."""

    warm_up_steps: int
    falling_share: float
    """The last part of the steps, over which they fall."""
    longest_gradient: float | None = None
    first_steps: tuple[int, ...] = (0,)
    """Where the optimizers' groups begin to learn, in turn."""


class Learner:
    """A network and its optimizers, whose groups begin with their highest rates.

    A trainer draws each batch by the step's number alone, so that resuming changes nothing.
    """

    def __init__(
        self,
        net: torch.nn.Module,
        optimizers: Sequence[torch.optim.Optimizer],
        steps: int,
        schedule: Schedule,
    ) -> None:
        self.step, self.steps = 0, steps
        self._learned, self._optimizers, self._schedule = net, optimizers, schedule
        self._rates = [group["lr"] for each in optimizers for group in each.param_groups]

    def learn(self, loss: Tensor) -> None:
        """Takes one step."""
        warm_up, falling, longest, firsts = self._schedule
        self._learned.zero_grad()
        loss.backward()
        if longest:
            torch.nn.utils.clip_grad_norm_(self._learned.parameters(), longest)
        share = min(1, (1 - self.step / self.steps) / falling)
        groups = [group for each in self._optimizers for group in each.param_groups]
        for group, rate, first in zip(groups, self._rates, cycle(firsts)):
            group["lr"] = rate * min(share, max(self.step + 1 - first, 0) / warm_up)
        for optimizer in self._optimizers:
            optimizer.step()
        self.step += 1

    def state(self) -> Arrays:
        """All that resuming needs, as plain arrays."""
        state = {f"net/{name}": value for name, value in self._learned.state_dict().items()}
        for which, optimizer in enumerate(self._optimizers):
            for index, values in optimizer.state_dict()["state"].items():
                state |= {f"{which}/{index}/{name}": value for name, value in values.items()}
        arrays = {name: value.cpu().numpy() for name, value in state.items()}
        return arrays | {"step": np.array(self.step)}

    def restore(self, state: Arrays) -> None:
        tensors = {tuple(name.split("/")): torch.tensor(value) for name, value in state.items()}
        self._learned.load_state_dict({key[1]: v for key, v in tensors.items() if key[0] == "net"})
        for which, optimizer in enumerate(self._optimizers):
            saved = optimizer.state_dict()
            for key, value in tensors.items():
                if key[0] == str(which):
                    saved["state"].setdefault(int(key[1]), {})[key[2]] = value
            optimizer.load_state_dict(saved)
        self.step = int(state["step"])
