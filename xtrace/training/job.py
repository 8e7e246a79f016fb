"""Driving any trainer: checks on held-out takes, stopping, and checkpoints to resume from."""

import math
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from xtrace.arrays import Arrays
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.training.checkpoints import Checkpoint, read_checkpoint, unusable, write_checkpoint
from xtrace.training.events import Check, Note, Resumed, Step, Tell
from xtrace.training.scoring import HeldOut

CHECKPOINT_SECONDS = 30
CHECKS = 16
PATIENCE = 4
"""Checks in a row that must be clearly worse than the best one, for training to stop."""
CLEARLY_WORSE = 1.1
"""Times the best error, give or take `_SLACK`. A few held-out takes give a noisy figure."""
_SLACK = 0.01


@dataclass(frozen=True)
class StepFigures:
    """How one step of training went."""

    step: int
    loss: float
    """Cross-entropy of the half-phonemes, on changed speech."""
    accuracy: float
    """The share of slices whose phoneme was named."""


class FrontEndTrainer(Protocol):
    """A trainer of any kind of front end."""

    step: int
    steps: int

    def advance(self) -> StepFigures:
        """Learn from one batch."""

    def state(self) -> Arrays:
        """All that resuming needs."""

    def restore(self, state: Arrays) -> None: ...

    def model(self, about: str) -> Model:
        """The model as it stands, which later steps leave unchanged. Asked for often."""


def worse_in_a_row(errors: Sequence[float]) -> int:
    """How many of the latest errors are clearly worse than the best."""
    limit = min(errors, default=0) * CLEARLY_WORSE + _SLACK
    return next((n for n, error in enumerate(reversed(errors)) if error <= limit), 0)


class TrainingJob:
    """With `stops`, the learner ends at the last check that was about as good as the best."""

    def __init__(
        self,
        learner: FrontEndTrainer,
        held_out: HeldOut,
        checkpoint: Path,
        recipe: str,
        stops: bool,
    ) -> None:
        self._learner, self._held_out, self._path = learner, held_out, checkpoint
        self._saved, self._stops = Checkpoint(recipe), stops
        self._times: deque[float] = deque(maxlen=max(20, 2 * learner.steps // CHECKS))

    def run(self, tell: Tell) -> None:
        """If `tell` raises, or on Ctrl+C between steps, a checkpoint of that step is left."""
        learner, due = self._learner, 0.0
        if self._path.exists():
            self._resume(tell)
        while learner.step < learner.steps and not self._has_peaked():
            reached = learner.advance()
            if not math.isfinite(reached.loss):
                raise InputError("the training broke down: its loss is no longer a number")
            self._saved.losses.append(reached.loss)
            check = self._check()
            if time.monotonic() > due:
                self._keep()
                due = time.monotonic() + CHECKPOINT_SECONDS
            try:
                left = self._seconds_left()
                tell(Step(learner.step, learner.steps, reached.loss, reached.accuracy, left))
                if check:
                    tell(check)
            except BaseException:
                self._keep()
                raise
        if self._stops and self._worse():
            last = learner.step
            learner.restore(self._saved.kept)
            tell(Note(f"by step {last} the held-out error had risen: keeping step {learner.step}"))

    def _worse(self) -> int:
        return worse_in_a_row([error for _, error in self._saved.checks])

    def _has_peaked(self) -> bool:
        """Not in the first half, where a high learning rate hides what has been learned."""
        late = 2 * self._learner.step >= self._learner.steps
        return self._stops and late and self._worse() >= PATIENCE

    def _check(self) -> Check | None:
        learner = self._learner
        due = (learner.steps - learner.step) % math.ceil(learner.steps / CHECKS) == 0
        if not due or not self._held_out.takes:
            return None
        check = Check(learner.step, self._held_out.slice_error(learner.model("")))
        self._saved.checks.append([check.step, check.error])
        if not self._worse():
            self._saved.kept = {name: np.array(array) for name, array in learner.state().items()}
        return check

    def _seconds_left(self) -> float | None:
        times = self._times
        times.append(time.monotonic())
        left = self._learner.steps - self._learner.step
        return left * (times[-1] - times[0]) / (len(times) - 1) if len(times) > 3 else None

    def _keep(self) -> None:
        self._saved.state = self._learner.state()
        write_checkpoint(self._path, self._saved)

    def _resume(self, tell: Tell) -> None:
        saved = read_checkpoint(self._path)
        if saved.recipe != self._saved.recipe:
            cause = "is from a training on other speech or with other choices: --restart drops it"
            raise InputError(cause, self._path)
        try:
            self._learner.restore(saved.state)
        except (ValueError, KeyError, TypeError, RuntimeError) as error:
            raise unusable(self._path) from error
        self._saved = saved
        tell(Note(f"resuming at step {self._learner.step}, from {self._path}"))
        tell(Resumed(saved.losses.copy(), saved.checks.copy()))
