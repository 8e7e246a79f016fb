"""Training a model from start to finish, with a checkpoint beside it to resume from."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol

from xtrace import arrays, clock
from xtrace.errors import InputError
from xtrace.frontend.model import LIMIT_BYTES, Model, save_model
from xtrace.saving import save_bytes
from xtrace.text import read_bytes
from xtrace.training.batches import ROW_SLICES
from xtrace.training.corpora import Material
from xtrace.training.net import LAYERS
from xtrace.training.trainer import ROWS, Progress, Trainer

CHECKPOINT_SECONDS = 30
MOST_STEPS = 10_000
_PASSES = 40
_FORMAT, _VERSION = "xtrace checkpoint", 1


class Learner(Protocol):
    """A trainer of any kind of front end."""

    step: int
    steps: int

    def advance(self) -> Progress:
        """Learn from one batch."""

    def state(self) -> arrays.Arrays:
        """All that resuming needs."""

    def restore(self, state: arrays.Arrays) -> None: ...

    def model(self, about: str) -> Model:
        """The model as it stands, which later steps leave unchanged. Asked for often."""


def checkpoint_path(model: Path) -> Path:
    return model.with_name(model.name + ".checkpoint")


def usual_steps(material: Material) -> int:
    passes = _PASSES * material.speech_seconds / clock.slices_to_seconds(ROWS * ROW_SLICES)
    return min(max(round(passes), 200), MOST_STEPS)


def train(
    material: Material,
    phonemes: Sequence[str],
    model: Path,
    steps: int,
    progress: Callable[[Progress], object],
) -> None:
    """Train up to step `steps`, from the checkpoint if there is one, and save the model.

    `progress` may raise to stop the work, which then leaves a checkpoint of that step.
    """
    trainer = Trainer(list(material.corpora.values()), material.noise, len(phonemes), steps)
    checkpoint, due = checkpoint_path(model), 0.0
    if checkpoint.exists():
        _resume(trainer, checkpoint)

    def keep() -> None:
        header = {"format": _FORMAT, "version": _VERSION}
        save_bytes(checkpoint, arrays.pack(header, trainer.state(), level=0))

    while trainer.step < steps:
        reached = trainer.advance()
        if time.monotonic() > due:
            keep()
            due = time.monotonic() + CHECKPOINT_SECONDS
        try:
            progress(reached)
        except BaseException:
            keep()
            raise
    names = ", ".join(folder.resolve().name for folder in material.corpora)
    about = f"{names}: {material.speech_seconds / 3600:.2f} h of speech, {trainer.step} steps"
    save_model(model, phonemes, LAYERS, trainer.net.arrays(), about)
    checkpoint.unlink(missing_ok=True)


def _resume(trainer: Trainer, checkpoint: Path) -> None:
    try:
        header, state = arrays.unpack(read_bytes(checkpoint, LIMIT_BYTES), LIMIT_BYTES)
        if header["format"] != _FORMAT or header["version"] > _VERSION:
            raise InputError("was made by a newer xtrace: upgrade to resume from it", checkpoint)
        trainer.restore(state)
    except (ValueError, KeyError, TypeError, RuntimeError) as error:
        raise InputError("cannot be resumed from: delete it to start afresh", checkpoint) from error
