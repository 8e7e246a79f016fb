"""Training the standard front end from nothing, a step at a time."""

from collections.abc import Sequence

import numpy as np
import torch

from xtrace.arrays import Arrays
from xtrace.audio import Samples
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.standard import standard_model
from xtrace.training import losses
from xtrace.training.batches import Batches, TrainingUtterance
from xtrace.training.conditions import Augmenter, Surroundings
from xtrace.training.job import StepFigures
from xtrace.training.net import AHEAD, LAYERS, TrainableTdnn
from xtrace.training.precision import quickest_precision
from xtrace.training.resuming import restore_state, saved_state

ROWS = 32
LEARNING_RATE = 3e-3
WARM_UP_STEPS = 60


class Trainer:
    """Each step's batch depends on the step's number alone, so resuming changes nothing."""

    def __init__(
        self,
        corpora: Sequence[Sequence[TrainingUtterance]],
        noise: Sequence[Samples],
        phonemes: Sequence[str],
        steps: int,
    ) -> None:
        torch.manual_seed(0)
        self.net, self._phonemes = TrainableTdnn(len(phonemes)), tuple(phonemes)
        self.step, self.steps = 0, steps
        conditions = Augmenter(Surroundings(noise), variety=min(120, 1 + steps // 10))
        self._batches = Batches(corpora, conditions, AHEAD)
        self._follows = losses.follows(corpora, len(phonemes))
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

    def advance(self) -> StepFigures:
        rng = np.random.default_rng(self.step)
        rows = [self._batches.row(rng) for _ in range(ROWS)]
        with quickest_precision():
            scores, around = self.net(torch.from_numpy(np.stack([row.stacks for row in rows])))
        by_slice, context, accuracy = losses.slice_losses(scores, around, rows)
        loss = by_slice + 0.6 * context
        if self.step > 3 * WARM_UP_STEPS:
            loss = loss + 4 * losses.sequence_loss(scores, around, rows, self._follows)
        self.net.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.net.parameters(), 2.0)
        rate = min(1, (self.step + 1) / WARM_UP_STEPS, (1 - self.step / self.steps) / 0.7)
        for optimizer in self._optimizers:
            optimizer.param_groups[0]["lr"] = LEARNING_RATE * rate
            optimizer.step()
        self.step += 1
        return StepFigures(self.step, by_slice.item(), accuracy)

    def model(self, about: str) -> Model:
        return standard_model(self._phonemes, LAYERS, self.net.arrays(), about)

    def state(self) -> Arrays:
        return saved_state(self.net, self._optimizers, self.step)

    def restore(self, state: Arrays) -> None:
        self.step = restore_state(self.net, self._optimizers, state)
