"""The public Python API, which `xtrace` itself exports. Every other module may change."""

import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import soxr
from numpy.typing import ArrayLike

from xtrace import clock
from xtrace.audio.files import stream_audio
from xtrace.audio.mixing import to_mono
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import Hearing, Model
from xtrace.frontend.sessions import Sessions, calibrating, with_own_statistics
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.files import lexicon_brought_by, lexicon_from_words, load_lexicon
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.recognizers.protocol import hear
from xtrace.runs.engine import Engine

if TYPE_CHECKING:
    from xtrace.experiments.results import Results

__all__ = ["InputError", "Listener", "Parameters", "Winner", "recognize", "run_experiment"]

Place = str | os.PathLike[str]
_MOST_CHANNELS = 64


class Listener:
    """Recognizes a stream. The arguments are those of `recognize`, but it hears live."""

    def __init__(
        self,
        *,
        sample_rate: float = clock.SAMPLE_RATE,
        lexicon: Place | list[str] = ENGLISH,
        parameters: Parameters | None = None,
        model: Place | Model | None = None,
        hearing: Hearing = "live",
    ) -> None:
        if not 1000 <= sample_rate <= 1_000_000:
            raise InputError(f"sample_rate must be from 1,000 to 1,000,000 Hz, not {sample_rate}")
        loaded, _ = calibrating(model if isinstance(model, Model) else load_model(model))
        if isinstance(lexicon, str | os.PathLike):
            entries = load_lexicon(lexicon, loaded.phonemes)
        else:
            entries = lexicon_from_words(lexicon)
        for warning in entries.warnings:
            warnings.warn(warning, stacklevel=2)
        self._engine = Engine(loaded.for_hearing(hearing), entries, parameters or Parameters())
        self._resampler = None
        if sample_rate != clock.SAMPLE_RATE:
            self._resampler = soxr.ResampleStream(sample_rate, clock.SAMPLE_RATE, 1)

    def push(self, samples: ArrayLike) -> list[Winner]:
        """Hear more sound. Returns the words that it caused to be announced."""
        mono = _mono(np.asarray(samples))
        return self._engine.push(self._resampler.resample_chunk(mono) if self._resampler else mono)

    def finish(self) -> list[Winner]:
        """The stream has ended. Returns the remaining words."""
        resampler, self._resampler, winners = self._resampler, None, []
        if resampler:
            winners = self._engine.push(
                resampler.resample_chunk(np.zeros(0, np.float32), last=True)
            )
        return winners + self._engine.finish()


def recognize(
    audio: Place | ArrayLike,
    *,
    sample_rate: float = clock.SAMPLE_RATE,
    lexicon: Place | list[str] | None = None,
    parameters: Parameters | None = None,
    model: Place | None = None,
    hearing: Hearing = "whole",
) -> list[Winner]:
    """The words in an audio file, or in samples at `sample_rate`.

    Samples are (frames,) or (frames, channels): floats from -1 to 1, or integers at full scale.
    `lexicon` is a shipped lexicon's name, a file, or a list of words, and by default `english`.
    `hearing` is "whole", which hears each sentence to its end first, or "live".
    Raises `InputError`.
    """
    if lexicon is None:
        lexicon = (isinstance(audio, str | os.PathLike) and lexicon_brought_by(audio)) or ENGLISH
    if isinstance(audio, str | os.PathLike):
        fitted = Sessions(load_model(model)).model_for(audio)
        listener = Listener(lexicon=lexicon, parameters=parameters, model=fitted, hearing=hearing)
        return hear(listener._engine, stream_audio(audio))
    fitted = with_own_statistics(load_model(model))
    listener = Listener(
        sample_rate=sample_rate,
        lexicon=lexicon,
        parameters=parameters,
        model=fitted,
        hearing=hearing,
    )
    return listener.push(audio) + listener.finish()


def run_experiment(
    experiment: Place | Mapping[str, object],
    *,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> "Results":
    """Run an experiment file, one of the gallery by name, or a dict with a file's keys.

    `jobs` is how many cores to use, and `scheduler` a Dask cluster's address. Raises `InputError`.
    """
    # Imported here, so that recognizing does not wait for them.
    from xtrace.evaluation.workers import open_workers
    from xtrace.experiments.batch import run_trials
    from xtrace.experiments.fields import ExperimentSource, TableReader
    from xtrace.experiments.files import load_experiment, read_experiment
    from xtrace.experiments.preparing import prepare
    from xtrace.experiments.results import Results

    given = TableReader(
        {"seed": seed or 0, "jobs": 1 if jobs is None else jobs}, ExperimentSource()
    )
    given.whole("seed", 0, 2**63 - 1, 0)
    given.whole("jobs", 1, 4096, 1)
    if isinstance(experiment, str | os.PathLike):
        design = load_experiment(experiment)
    else:
        design = read_experiment(experiment, ExperimentSource())
    batch = prepare(design.overruled(seed and int(seed), {}))
    for warning in batch.warnings:
        warnings.warn(warning, stacklevel=2)
    with open_workers(scheduler, jobs and int(jobs)) as workers:
        return Results(batch.experiment, run_trials(batch, batch.trials(), workers))


def _mono(samples: np.ndarray) -> np.ndarray:
    frames = samples[:, None] if samples.ndim == 1 else samples
    if (
        frames.ndim != 2
        or not 0 < frames.shape[1] <= _MOST_CHANNELS
        or frames.dtype.kind not in "fiu"
    ):
        raise InputError(
            "samples must be numbers shaped (frames,) or (frames, channels),"
            f" not {samples.dtype} shaped {samples.shape}"
        )
    if frames.dtype.kind != "f":
        # A list of Python integers arrives as 64 bits, and is taken for 16-bit samples.
        bits = 16 if frames.itemsize == 8 else 8 * frames.itemsize
        frames = frames / 2.0 ** (bits - 1) - (frames.dtype.kind == "u")
    return to_mono(frames.astype(np.float32))
