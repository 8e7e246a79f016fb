"""Teaching Whisper's encoder to name phonemes, live and whole, a step at a time.

A step is 30 s of changed speech, in rows. Beside the losses on phonemes, the encoder is held near
its teacher: the unchanged encoder, which hears the same rows clean and end to end, as the 30 s that
Whisper is used to. So each row has the positions of its place in those 30 s.
"""

import copy
from collections.abc import Sequence

import numpy as np
import torch
from numpy.typing import NDArray
from soap import BETAS, Soap
from torch import Tensor

from xtrace.frontend import features
from xtrace.frontend.encoder_layout import POSITIONS, Blocks
from xtrace.frontend.whisper_features import WHISPER_80
from xtrace.training import losses
from xtrace.training.batches import SILENCE, Batches, BatchRow
from xtrace.training.encoder_net import EncoderNet
from xtrace.training.learner import Learner, Schedule
from xtrace.training.precision import quickest_precision

HEARINGS = None, Blocks(10, 5, 150), Blocks(4, 5, 150)
"""Taken in turn. None is the whole hearing. Longer blocks teach much the same for less work."""
LIVE_ROWS, WHOLE_ROWS = 5, (5, 6, 3, 10, 25, 5, 2, 6, 15, 4, 30)
RATES = 1.3e-4, 9e-4, 3e-4, 2e-3
"""Of the encoder's matrices, the head's matrices, the encoder's other weights and the head's."""
WARM_UP_STEPS = 20
HEAD_STEPS = 120
"""At first only the head learns, from the teacher's states."""
SEQUENCE_FROM_SHARE = 0.75
"""Of those steps."""
SEQUENCE_WEIGHT, TEACHER_WEIGHT = 4.0, 8.0
PAUSE_SHARE = 0.25
"""How much a pause counts in the distance from the teacher, who hears no noise in it."""
FALLING_SHARE = 0.6
"""The last part of the steps, over which the rates fall to 0."""
_TEACHER_AMPLITUDE = 0.06


class EncoderTrainer(Learner):
    """Each step's batch depends on the step's number alone, so resuming changes nothing."""

    def __init__(self, net: EncoderNet, follows: NDArray[np.float64], steps: int) -> None:
        """`net` has Whisper's weights. `follows` is from `losses.follows`."""
        torch.set_flush_denormal(True)
        self.net = net
        self._teacher, self._follows = copy.deepcopy(net).requires_grad_(False), follows
        self._head_steps = min(HEAD_STEPS, steps // 2)
        groups: list[list[Tensor]] = [[], [], [], []]
        for name, weight in net.named_parameters():
            in_head = not name.startswith(("first", "second", "layers"))
            groups[in_head + 2 * (weight.ndim == 1 or name == "out.weight")].append(weight)
        rated = [{"params": group, "lr": rate} for group, rate in zip(groups, RATES, strict=True)]
        optimizers = Soap(rated[:2], 0), torch.optim.Adam(rated[2:], betas=BETAS, fused=True)
        schedule = Schedule(WARM_UP_STEPS, FALLING_SHARE, 3.0, (self._head_steps, 0))
        super().__init__(net, optimizers, steps, schedule)

    def advance(self, batches: Batches) -> tuple[float, float, float]:
        """The cross-entropy, the share of phonemes named, and the distance from the teacher."""
        rng, (turn, kind) = np.random.default_rng(self.step), divmod(self.step, len(HEARINGS))
        blocks = HEARINGS[kind]
        count = LIVE_ROWS if blocks else WHOLE_ROWS[turn % len(WHOLE_ROWS)]
        slices = POSITIONS // count
        rows = [batches.row(rng, slices) for _ in range(count)]
        stacks = torch.from_numpy(np.stack([row.stacks for row in rows]))
        starts = torch.arange(count) * slices
        with quickest_precision():
            states = taught = self._taught(rows, starts, slices)
            if self.step >= self._head_steps:
                heard = stacks[:, : slices + (blocks.ahead if blocks else 0)]
                states = self.net.states(self.net.stem(heard, starts), blocks)
            scores = self.net.scores(states)
        weight = SEQUENCE_WEIGHT * (self.step >= SEQUENCE_FROM_SHARE * self._head_steps)
        loss, by_slice, accuracy = losses.phoneme_loss(scores, rows, self._follows, weight)
        paused = np.stack([row.chain[row.places, 0] == SILENCE for row in rows])
        counts = torch.where(torch.from_numpy(paused), PAUSE_SHARE, 1)
        distance = ((states.float() - taught).square().mean(2) * counts).sum() / counts.sum()
        self.learn(loss + TEACHER_WEIGHT * distance)
        return by_slice, accuracy, distance.item()

    def _taught(self, rows: Sequence[BatchRow], starts: Tensor, slices: int) -> Tensor:
        """The teacher's states. Its features have Whisper's own floor, under the loudest band."""
        bank = WHISPER_80.bank(1.0) * np.float32(_TEACHER_AMPLITUDE**2)
        logs = [np.log10(features.power_spectra(row.clean) @ bank + 1e-10) for row in rows]
        floor = max(map(np.max, logs)) - 8
        stacks = [features.stack_frames(np.maximum(each, floor) / 4 + 1)[:slices] for each in logs]
        x = self._teacher.stem(torch.from_numpy(np.stack(stacks)), starts)
        return self._teacher.states(x.flatten(0, 1)[None]).view(len(rows), slices, -1).float()
