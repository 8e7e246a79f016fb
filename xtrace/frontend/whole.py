"""The whole hearing: each stretch between pauses is estimated with all of its sound at hand."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from xtrace import clock
from xtrace.audio import Samples
from xtrace.frontend.features import HOP
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model_protocol import Estimates, Model
from xtrace.frontend.stream import FrontEnd, finite_samples, margin_of

LONGEST_SLICES = 800
"""That are heard at once. Attention costs by the square, and training had no longer rows."""
SHORTEST_SLICES = 350
"""That one cut moves on by."""
CONTEXT_SLICES = 60
"""Heard on each side of a cut, so that a cut in mid-speech harms no word."""
_PAUSE_SLICES = 15


def estimate_whole(model: Model, samples: NDArray[np.floating]) -> Estimates:
    """A stretch of whole slices, at most 30 s. Beyond its ends the sound holds still."""
    estimator = model.whole_estimator()
    sound = np.pad(finite_samples(samples), margin_of(estimator), "edge")
    return estimator.estimates(
        estimator.frames(sliding_window_view(sound, estimator.window)[::HOP])
    )


def quietest_slice(samples: Samples) -> int:
    """The middle of the deepest pause in some whole slices, or else of their faintest speech."""
    levels = np.log(samples.reshape(-1, clock.SAMPLES_PER_SLICE).var(axis=1, dtype=float) + 1e-12)
    return int(np.convolve(levels, np.ones(_PAUSE_SLICES), "valid").argmin()) + _PAUSE_SLICES // 2


class WholeFrontEnd:
    """As `FrontEnd`, but its estimates come a stretch at a time. It keeps only that stretch."""

    def __init__(self, model: Model) -> None:
        self.look_ahead = LookAhead(0)
        self._model = model
        self._blocks: list[Samples] = []
        self._samples = 0
        self._first = self._done = 0
        """The slice at which the blocks begin, and the first that has no estimate yet."""

    def push(self, samples: NDArray[np.floating]) -> Estimates:
        """The estimates that these 16 kHz samples complete."""
        self._blocks += [finite_samples(samples)] if len(samples) else []
        self._samples += len(samples)
        parts = [self._none()]
        if self._samples >= clock.slices_to_samples(self._first + LONGEST_SLICES):
            sound = np.concatenate(self._blocks)
            while len(sound) >= clock.slices_to_samples(LONGEST_SLICES):
                heard = self._first + LONGEST_SLICES
                open_to_cuts = _slices(sound, SHORTEST_SLICES, LONGEST_SLICES - CONTEXT_SLICES)
                cut = SHORTEST_SLICES + quietest_slice(open_to_cuts)
                parts.append(self._hear(_slices(sound, 0, cut + CONTEXT_SLICES), cut, heard))
                sound = sound[clock.slices_to_samples(cut - CONTEXT_SLICES) :]
                self._first += cut - CONTEXT_SLICES
            self._blocks = [sound.copy()]
        return np.concatenate(parts)

    def finish(self, extra_slices: int = 0) -> Estimates:
        """The remaining estimates, up to the last sample's slice and `extra_slices` beyond."""
        if not self._samples:
            return self._none()
        end, sound = clock.samples_to_slices(self._samples) + extra_slices, np.hstack(self._blocks)
        sound = np.pad(sound, (0, clock.slices_to_samples(end - self._first) - len(sound)), "edge")
        return self._hear(sound, end - self._first, end)

    def _hear(self, sound: Samples, stop: int, heard: int) -> Estimates:
        """Up to slice `stop` of the sound. `heard` is how many slices had come by then."""
        estimates = estimate_whole(self._model, sound)[self._done - self._first : stop]
        self._done = self._first + stop
        self.look_ahead.add_stretch(self._done, clock.slices_to_samples(heard))
        return estimates

    def _none(self) -> Estimates:
        return np.zeros((0, len(self._model.phonemes), 4), np.float16)


def _slices(sound: Samples, start: int, stop: int) -> Samples:
    return sound[clock.slices_to_samples(start) : clock.slices_to_samples(stop)]


def open_front_end(model: Model) -> FrontEnd | WholeFrontEnd:
    """For one stream, in the model's `hearing`."""
    return WholeFrontEnd(model) if model.hearing == "whole" else FrontEnd(model)
