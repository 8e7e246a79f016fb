"""The classes that were taught by example, which are kept in the user's folder. No Qt."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.detector import SpeechDetector
from xtrace.errors import InputError
from xtrace.marks.transcripts import name_key
from xtrace.paths import user_folder
from xtrace.recognizers.own_model import OwnModel, read_own_model, write_own_model
from xtrace.recognizers.pnn.classes import as_model, classes_of
from xtrace.runs.run import Run

TEACHABLE = ("pnn", "crad")
_BACKGROUND = clock.seconds_to_samples(1.5)
_KEY_CLICK_SECONDS = 0.15


@lru_cache(maxsize=4)
def with_taught(model: OwnModel, taught: OwnModel) -> OwnModel:
    """They take the place of any taught classes of the same names that the model has."""
    names = {name_key(each.name) for each in classes_of(taught)}
    kept = [c for c in classes_of(model) if not (c.taught and name_key(c.name) in names)]
    return as_model(model.recognizer, [*kept, *classes_of(taught)], model.trained_on)


class TaughtClasses:
    """The classes taught by example, and their file, which is left alone if unreadable."""

    def __init__(self) -> None:
        self.path = user_folder() / "taught.model"
        self.model = as_model("pnn", [], "examples")
        self.problem = ""
        """Why the file does not hold what `model` does."""
        try:
            self.model = _read(self.path)
        except InputError as error:
            self.problem = str(error)

    def change(self, edit: Callable[[OwnModel], OwnModel]) -> None:
        """Of the file as it is now, which another window may have changed."""
        try:
            stored = _read(self.path)
        except InputError as error:
            self.model, self.problem = edit(self.model), str(error)
            return
        self.model = edit(with_taught(stored, self.model) if self.problem else stored)
        try:
            with suppress(OSError):  # then the writing fails too, and says why
                self.path.parent.mkdir(parents=True, exist_ok=True)
            write_own_model(self.path, self.model)
            self.problem = ""
        except InputError as error:
            self.problem = str(error)


def _read(path: Path) -> OwnModel:
    model = read_own_model(path) if os.path.lexists(path) else as_model("pnn", [], "examples")
    if model is None:
        raise InputError("holds no taught classes", path)
    classes_of(model)
    return model


def takes_from(run: Run, first: int, wait: Callable[[], object]) -> Iterator[Samples]:
    """Each word or sound that a growing run hears from sample `first` on, until the run ends."""
    origin = heard = max(first - _BACKGROUND, 0)
    earliest = clock.samples_to_seconds(first - origin) + _KEY_CLICK_SECONDS * (first > 0)
    detector, ended = SpeechDetector(), False
    while not ended:
        wait()
        ended, samples = run.finished, run.samples
        detector.push(run.audio(heard, samples))
        heard = samples
        if ended:
            detector.finish()
        for start, end in detector.take_stretches():
            if end > earliest + _KEY_CLICK_SECONDS and start >= earliest - 2 * _KEY_CLICK_SECONDS:
                yield run.audio(*(origin + clock.seconds_to_samples(at) for at in (start, end)))
