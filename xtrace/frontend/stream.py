"""Samples in, estimates out, in blocks of any size."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend import features
from xtrace.frontend.model import NEIGHBOUR_WEIGHT, Model
from xtrace.frontend.tdnn import Tdnn

Estimates = NDArray[np.float16]
"""(slices, phonemes, 4) log probabilities, each against the slice's best of its kind: that the
slice is the phoneme's first half, or its second; that the phoneme comes just before the slice's
own in a word, or just after. Silence is phoneme 0. Its halves are equal, and as a neighbour it is
the word's edge."""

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
            return np.zeros((0, self._phonemes, 4), np.float16)
        stacks = np.ascontiguousarray(features.stack_frames(self._frames))
        self._frames = self._frames[2 * len(stacks) :]
        return _estimates(self._tdnn.push(stacks), self._phonemes)


def _estimates(scores: NDArray[np.float32], phonemes: int) -> Estimates:
    halves = scores[:, : 2 * phonemes].reshape(-1, phonemes, 2)
    neighbours = scores[:, 2 * phonemes :].reshape(-1, 2, phonemes)
    neighbours = neighbours - neighbours.max(axis=2, keepdims=True)
    # The likeliest neighbour's own log probability moves to the halves, so the sums are as trained.
    halves[:, 1:] -= NEIGHBOUR_WEIGHT * np.log(np.exp(neighbours).sum(axis=2))[:, None]
    halves[:, 0, 1] = halves[:, 0, 0]
    halves = halves - halves.max(axis=(1, 2), keepdims=True)
    both = np.concatenate([halves, NEIGHBOUR_WEIGHT * neighbours.transpose(0, 2, 1)], axis=2)
    return np.fmax(both, LOWEST_ESTIMATE).astype(np.float16)


def estimate(model: Model, samples: NDArray[np.floating]) -> NDArray[np.float16]:
    """(slices, phonemes, 2): the estimates of a whole recording, without the neighbours."""
    front_end = FrontEnd(model)
    return np.concatenate([front_end.push(samples), front_end.finish()])[:, :, :2]
