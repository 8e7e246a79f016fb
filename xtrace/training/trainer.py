"""One step of learning after another, and checkpoints to resume from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn.functional import cross_entropy

from xtrace.frontend.model import NEIGHBOUR_WEIGHT
from xtrace.training import sequence
from xtrace.training.batches import SILENCE, Batches, Row, Utterance
from xtrace.training.conditions import Conditions
from xtrace.training.net import Net
from xtrace.training.noises import Samples

ROWS = 32
LEARNING_RATE = 3e-3
WARM_UP_STEPS = 60
SEQUENCE_SCALE = 0.5
"""Neighbouring slices are far from independent, so their scores count for less in a path."""


@dataclass(frozen=True)
class Progress:
    step: int
    loss: float
    """Cross-entropy of the half-phonemes, on changed speech."""
    accuracy: float
    """The share of slices whose phoneme was named."""


def _follows(corpora: Sequence[Sequence[Utterance]], phonemes: int) -> NDArray[np.float64]:
    """P(next phoneme | phoneme) within words, with silence for a word's edge."""
    counts = np.ones((phonemes, phonemes))
    for corpus in corpora:
        for utterance in corpus:
            spelled = np.insert(utterance.phonemes, utterance.cuts, SILENCE)
            np.add.at(counts, (spelled[:-1], spelled[1:]), 1)
    counts[SILENCE, SILENCE] /= 2  # each pause was counted at both its ends
    return counts / counts.sum(axis=1, keepdims=True)


class Trainer:
    """Each step's batch depends on the step's number alone, so resuming changes nothing."""

    def __init__(
        self,
        corpora: Sequence[Sequence[Utterance]],
        noise: Sequence[Samples],
        phonemes: int,
        steps: int,
    ) -> None:
        torch.manual_seed(0)
        self.net = Net(phonemes)
        self.step, self.steps = 0, steps
        self._batches = Batches(corpora, Conditions(noise, variety=min(120, 1 + steps // 10)))
        self._follows = _follows(corpora, phonemes)
        hidden = {
            n for n, _ in self.net.named_parameters() if n.endswith(("mix.weight", "entry.weight"))
        }
        self._optimizers = (
            torch.optim.Muon(
                [p for n, p in self.net.named_parameters() if n in hidden],
                weight_decay=0.1,
                adjust_lr_fn="match_rms_adamw",
            ),
            torch.optim.AdamW(
                [p for n, p in self.net.named_parameters() if n not in hidden],
                betas=(0.9, 0.98),
                weight_decay=0.01,
            ),
        )

    def advance(self) -> Progress:
        rng = np.random.default_rng(self.step)
        rows = [self._batches.row(rng) for _ in range(ROWS)]
        with torch.autocast("cpu", torch.bfloat16):
            scores, around = self.net(torch.from_numpy(np.stack([row.stacks for row in rows])))
        halves = torch.from_numpy(np.stack([row.chain[row.places, :2] @ [2, 1] for row in rows]))
        neighbours = torch.from_numpy(np.stack([row.neighbours for row in rows]))
        by_slice = cross_entropy(scores.flatten(0, 1), halves.flatten())
        context = cross_entropy(around.reshape(neighbours.numel(), -1), neighbours.flatten())
        loss = by_slice + 0.6 * context
        if self.step > 3 * WARM_UP_STEPS:
            loss = loss + 4 * self._sequence_loss(scores, around, rows)
        self.net.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.net.parameters(), 2.0)
        rate = min(1, (self.step + 1) / WARM_UP_STEPS, (1 - self.step / self.steps) / 0.7)
        for optimizer in self._optimizers:
            optimizer.param_groups[0]["lr"] = LEARNING_RATE * rate
            optimizer.step()
        self.step += 1
        accuracy = (scores.argmax(2) // 2 == halves // 2).float().mean()
        return Progress(self.step, by_slice.item(), accuracy.item())

    def _sequence_loss(self, scores: Tensor, around: Tensor, rows: Sequence[Row]) -> Tensor:
        """A stand-in whose gradient is that of the loss in `sequence`."""
        halves = (scores - scores.amax(2, keepdim=True).detach()).unflatten(2, (-1, 2)).mT
        neighbours = NEIGHBOUR_WEIGHT * around.unflatten(2, (2, -1)).log_softmax(3)
        parts = SEQUENCE_SCALE * torch.cat([halves, neighbours], dim=2)
        all_odds = parts.detach().clamp(min=-20).exp().double().contiguous().numpy()
        pull = np.zeros(all_odds.shape, np.float32)
        for index, (odds, row) in enumerate(zip(all_odds, rows, strict=True)):
            spoken = sequence.spoken_occupancy(odds, row.chain, row.places)
            if spoken.any():
                pull[index] = sequence.loop_occupancy(odds, self._follows) - spoken
        return (parts * torch.from_numpy(pull)).sum((2, 3)).mean()

    def state(self) -> dict[str, NDArray[np.generic]]:
        """All that resuming needs, as plain arrays."""
        state = {f"net/{name}": value.numpy() for name, value in self.net.state_dict().items()}
        for which, optimizer in enumerate(self._optimizers):
            for index, values in optimizer.state_dict()["state"].items():
                state |= {f"{which}/{index}/{name}": v.numpy() for name, v in values.items()}
        return state | {"step": np.array(self.step)}

    def restore(self, state: dict[str, NDArray[np.generic]]) -> None:
        tensors = {tuple(name.split("/")): torch.tensor(value) for name, value in state.items()}
        self.net.load_state_dict({key[1]: v for key, v in tensors.items() if key[0] == "net"})
        for which, optimizer in enumerate(self._optimizers):
            saved = optimizer.state_dict()
            for key, value in tensors.items():
                if key[0] == str(which):
                    saved["state"].setdefault(int(key[1]), {})[key[2]] = value
            optimizer.load_state_dict(saved)
        self.step = int(state["step"])
