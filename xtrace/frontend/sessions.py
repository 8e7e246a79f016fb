"""Fitting a model to a recording session. Only the report's models need it."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.files import is_audio, stream_audio
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.stream import finite_samples
from xtrace.frontend.system1992.features import recording_frames
from xtrace.frontend.system1992.model import Model1992
from xtrace.frontend.system1992.statistics import Calibration, FrameSums, Statistics

MOST_FILES = 60
MOST_SECONDS = 300
"""A larger folder is sampled: files at even steps through it, each from its beginning."""


class Sessions:
    """Gives a model the statistics of each file's folder, reading a folder once."""

    def __init__(self, model: Model, stopped: Callable[[], bool] = lambda: False) -> None:
        """`stopped` is asked between a folder's files, and can cut their reading short."""
        self._model, self._stopped = model, stopped
        self._by_folder: dict[Path, Statistics | None] = {}

    def statistics_for(self, audio: str | os.PathLike[str]) -> Statistics | None:
        """None for a lone file, a folder with too little speech, or a model that needs none."""
        if not isinstance(self._model, Model1992) or self._model.session:
            return None
        if (folder := Path(audio).absolute().parent) not in self._by_folder:
            files = _audio_in(folder)
            self._by_folder[folder] = _statistics(files, self._stopped) if files[1:] else None
        return self._by_folder[folder]

    def model_for(self, audio: str | os.PathLike[str]) -> Model:
        return with_own_statistics(in_session(self._model, self.statistics_for(audio)))


def in_session(model: Model, statistics: Statistics | None) -> Model:
    if statistics and isinstance(model, Model1992):
        return replace(model, session=statistics)
    return model


def with_own_statistics(model: Model) -> Model:
    """A model that, if it has no session's statistics yet, keeps its own whatever it hears."""
    if isinstance(model, Model1992) and not model.session:
        return replace(model, session=model.statistics)
    return model


def calibrating(model: Model) -> tuple[Model, Calibration | None]:
    """The model for one live stream, and its calibration if it needs one."""
    if not isinstance(model, Model1992) or model.session:
        return model, None
    calibration = Calibration(model.statistics)
    return replace(model, session=calibration), calibration


def for_sound(model: Model, read: Callable[[int, int], Samples], samples: int) -> Model:
    """The model for a recording that is a session of its own, such as a microphone's run."""
    if not isinstance(model, Model1992) or model.session:
        return model
    tally, length = FrameSums(), clock.seconds_to_samples(MOST_SECONDS / MOST_FILES)
    for start in range(0, samples, max(length, samples // MOST_FILES)):
        tally.add(recording_frames(finite_samples(read(start, min(start + length, samples)))))
    return in_session(model, tally.statistics())


def _statistics(files: list[Path], stopped: Callable[[], bool]) -> Statistics | None:
    """A file that cannot be read is passed over: whoever hears it will report it."""
    chosen = files[:: -(-len(files) // MOST_FILES)]
    tally = FrameSums()
    for path in chosen:
        if stopped():
            return None
        left = clock.seconds_to_samples(MOST_SECONDS / len(chosen))
        with suppress(InputError):
            for block in stream_audio(path, lambda _: None):
                tally.add(recording_frames(finite_samples(block[:left])))
                if (left := left - len(block)) <= 0:
                    break
    return tally.statistics()


def _audio_in(folder: Path) -> list[Path]:
    try:
        paths: Iterable[Path] = sorted(folder.iterdir())
    except OSError:
        return []
    return [p for p in paths if not p.name.startswith(".") and os.path.isfile(p) and is_audio(p)]
