"""From an item to the estimates that the network hears."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.files import audio_info, read_audio
from xtrace.errors import InputError
from xtrace.experiments.design import ExperimentItem, SpeakingConditions
from xtrace.experiments.made_up import InputPart, make_estimates
from xtrace.experiments.notation import continuum
from xtrace.experiments.recordings import MOST_SECONDS, BlendChange, Change, add_noise, change_tempo
from xtrace.frontend.model_protocol import Estimates, Model
from xtrace.frontend.sessions import with_own_statistics
from xtrace.frontend.stream import FrontEnd
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import TAIL_SLICES
from xtrace.runs.files import is_run, open_run


@dataclass(frozen=True, eq=False)
class StimulusAudio:
    """An item's sound, as mono samples at 16 kHz."""

    samples: Samples


def load_recording(path: Path) -> StimulusAudio:
    """The same object for as long as the file is unchanged, so its estimates can be kept."""
    try:
        status = os.stat(path)  # noqa: PTH116
    except (OSError, ValueError):
        raise InputError("no such file", path) from None
    return _load(path.absolute(), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=512)
def _load(path: Path, *_: int) -> StimulusAudio:
    run = open_run(path) if is_run(path) else None
    if (clock.samples_to_seconds(run.samples) if run else audio_info(path).seconds) > MOST_SECONDS:
        cause = f"is longer than the {MOST_SECONDS} s that an item may last"
        raise InputError(f"{cause}: send a stretch of it from Listen", path)
    if not len(samples := run.audio(0, run.samples) if run else read_audio(path)):
        raise InputError("has no sound in it", path)
    return StimulusAudio(samples)


def files_of(item: ExperimentItem) -> list[Path]:
    others = [change.other for change in item.changes if hasattr(change, "other")]
    return [item.audio, *others] if item.audio else []


@dataclass(frozen=True)
class Stimulus:
    """An item at one step, delivered in one way, with one draw of the noise."""

    text: str
    recordings: tuple[tuple[Path, StimulusAudio], ...]
    """The item's own comes first."""
    changes: tuple[Change, ...]
    delivery: SpeakingConditions
    seed: int
    lexicon: Lexicon | None = field(repr=False)
    """Says how typed words are pronounced."""

    @property
    def rate(self) -> float:
        return self.delivery.rate or 1.0

    def samples(self) -> Samples:
        """None of them for typed input."""
        if not self.recordings:
            return np.zeros(0, np.float32)
        rng, files = np.random.default_rng(self.seed), dict(self.recordings)
        samples = self.recordings[0][1].samples
        for change in self.changes:
            samples = change.apply(samples, lambda path: files[path].samples, rng)
            if not 0 < len(samples) <= clock.seconds_to_samples(MOST_SECONDS):
                raise InputError(f"a splice must leave some sound, and at most {MOST_SECONDS} s")
        samples = change_tempo(samples, self.rate)
        return samples if self.delivery.snr is None else add_noise(samples, self.delivery.snr, rng)


def share_at(item: ExperimentItem, step: int) -> float | None:
    """How far along its continuum a step is, from 0 to 1."""
    return step / (item.steps - 1) if item.steps > 1 else None


def stimulus_of(
    item: ExperimentItem,
    step: int,
    delivery: SpeakingConditions,
    seed: int,
    recordings: Mapping[Path, StimulusAudio],
    lexicon: Lexicon,
) -> Stimulus:
    text, changes = item.input, item.changes
    if (share := share_at(item, step)) is not None:
        text = text and continuum(text, item.steps)[step]
        changes = tuple(
            replace(c, share=share) if isinstance(c, BlendChange) else c for c in changes
        )
    files = tuple((path, recordings[path]) for path in files_of(item))
    return Stimulus(text, files, changes, delivery, seed, lexicon if text else None)


@dataclass(frozen=True, eq=False)
class StimulusEstimates:
    """What the network is given for a stimulus, whether typed or recorded."""

    estimates: Estimates
    parts: tuple[InputPart, ...] = ()
    delay_samples: int = 0


@lru_cache(maxsize=512)
def hear(stimulus: Stimulus, model: Model) -> StimulusEstimates:
    """Kept, so that a change of parameters re-runs only the network."""
    if stimulus.text:
        made = make_estimates(
            stimulus.text,
            model.phonemes,
            lexicon=stimulus.lexicon,
            rate=stimulus.rate,
            noise=stimulus.delivery.noise or 0.0,
            seed=stimulus.seed,
        )
        return StimulusEstimates(made.estimates, made.parts)
    front_end = FrontEnd(with_own_statistics(model))
    estimates = [front_end.push(stimulus.samples()), front_end.finish(TAIL_SLICES)]
    return StimulusEstimates(np.concatenate(estimates), (), front_end.delay_samples)
