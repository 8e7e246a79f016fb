"""Training the standard front end from nothing, a step at a time."""

from collections.abc import Sequence

import numpy as np
import torch

from xtrace.audio import Samples
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.standard import standard_model
from xtrace.training import losses
from xtrace.training.batches import Batches, TrainingUtterance
from xtrace.training.conditions import Augmenter, Surroundings
from xtrace.training.job import StepFigures
from xtrace.training.learner import Learner, Schedule
from xtrace.training.net import AHEAD, LAYERS, TrainableTdnn
from xtrace.training.precision import quickest_precision

ROWS = 32
LEARNING_RATE = 3e-3
WARM_UP_STEPS = 60
SEQUENCE_WEIGHT = 4.0


class Trainer(Learner):
    """Trains a time-delay network."""

    def __init__(
        self,
        corpora: Sequence[Sequence[TrainingUtterance]],
        noise: Sequence[Samples],
        phonemes: Sequence[str],
        steps: int,
    ) -> None:
        torch.manual_seed(0)
        self.net, self._phonemes = TrainableTdnn(len(phonemes)), tuple(phonemes)
        conditions = Augmenter(Surroundings(noise), variety=min(120, 1 + steps // 10))
        self._batches = Batches(corpora, conditions, AHEAD)
        self._follows = losses.follows(corpora, len(phonemes))
        hidden = {
            n for n, _ in self.net.named_parameters() if n.endswith(("mix.weight", "entry.weight"))
        }
        optimizers = (
            torch.optim.Muon(
                [p for n, p in self.net.named_parameters() if n in hidden],
                LEARNING_RATE,
                weight_decay=0.1,
                adjust_lr_fn="match_rms_adamw",
            ),
            torch.optim.AdamW(
                [p for n, p in self.net.named_parameters() if n not in hidden],
                LEARNING_RATE,
                betas=(0.9, 0.98),
                weight_decay=0.01,
            ),
        )
        super().__init__(self.net, optimizers, steps, Schedule(WARM_UP_STEPS, 0.7, 2.0))

    def advance(self) -> StepFigures:
        rng = np.random.default_rng(self.step)
        rows = [self._batches.row(rng) for _ in range(ROWS)]
        with quickest_precision():
            scores, around = self.net(torch.from_numpy(np.stack([row.stacks for row in rows])))
        weight = SEQUENCE_WEIGHT * (self.step > 3 * WARM_UP_STEPS)
        outputs = torch.cat([scores, around], dim=2)
        loss, *figures = losses.phoneme_loss(outputs, rows, self._follows, weight)
        self.learn(loss)
        return StepFigures(self.step, *figures)

    def model(self, about: str) -> Model:
        return standard_model(self._phonemes, LAYERS, self.net.arrays(), about)
