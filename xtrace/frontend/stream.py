"""Samples in, estimates out, in blocks of any size."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend import features
from xtrace.frontend.model import Model
from xtrace.frontend.tdnn import Tdnn

Estimates = NDArray[np.float16]
"""(slices, phonemes, 2): the log probability of each phoneme's first and second half, against
the slice's best. Both halves of silence, phoneme 0, are the same."""

LOWEST_ESTIMATE = -32.0
_LONGEST_BLOCK = clock.slices_to_samples(500)
_LOUDEST = 1e6


class FrontEnd:
    """Before the first sample and after the last, the sound holds still: silence, with no click."""

    def __init__(self, model: Model) -> None:
        self._tdnn = Tdnn(model)
        self._phonemes = len(model.phonemes)
        self._bank = features.mel_bank()
        self._waiting = np.zeros(0, np.float32)
        self._frames = np.zeros((0, features.FEATURES), np.float32)
        self._samples = 0
        self.delay_samples = clock.slices_to_samples(model.ahead) + features.MARGIN
        """How far past the end of a slice the sound must go before its estimate is made."""

    def push(self, samples: NDArray[np.floating]) -> Estimates:
        """The estimates that these 16 kHz samples complete."""
        blocks = np.array_split(samples, len(samples) // _LONGEST_BLOCK + 1)
        return np.concatenate([self._push(block) for block in blocks])

    def finish(self, extra_slices: int = 0) -> Estimates:
        """The remaining estimates, up to the last sample's slice and `extra_slices` beyond."""
        if not self._samples:
            return self.push(self._waiting)
        slices = clock.samples_to_slices(self._samples) + extra_slices
        missing = clock.slices_to_samples(slices) + self.delay_samples - self._samples
        return self.push(np.full(missing, self._waiting[-1]))

    def _push(self, samples: NDArray[np.floating]) -> Estimates:
        samples = np.clip(samples, -_LOUDEST, _LOUDEST, dtype=np.float32)
        samples[np.isnan(samples)] = 0
        if not self._samples and len(samples):
            self._waiting = np.full(features.MARGIN, samples[0])
        self._samples += len(samples)
        self._waiting = np.concatenate([self._waiting, samples])
        if len(self._waiting) >= features.WINDOW:
            windows = sliding_window_view(self._waiting, features.WINDOW)[:: features.HOP]
            self._waiting = self._waiting[len(windows) * features.HOP :]
            frames = features.compress(features.power_spectra(windows) @ self._bank)
            self._frames = np.concatenate([self._frames, frames])
        if len(self._frames) < features.STACK:
            return np.zeros((0, self._phonemes, 2), np.float16)
        stacks = np.ascontiguousarray(features.stack_frames(self._frames))
        self._frames = self._frames[2 * len(stacks) :]
        scores = self._tdnn.push(stacks)
        scores[:, 1] = scores[:, 0]
        scores -= scores.max(axis=1, keepdims=True)
        return np.fmax(scores, LOWEST_ESTIMATE).astype(np.float16).reshape(-1, self._phonemes, 2)


def estimate(model: Model, samples: NDArray[np.floating], extra_slices: int = 0) -> Estimates:
    """The estimates of a whole recording, and of `extra_slices` of silence after it."""
    front_end = FrontEnd(model)
    return np.concatenate([front_end.push(samples), front_end.finish(extra_slices)])
