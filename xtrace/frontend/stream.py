"""Samples in, estimates out, in blocks of any size."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend.features import HOP
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model_protocol import Estimates, Estimator, Model, Rows

_LONGEST_BLOCK = clock.slices_to_samples(500)
_LOUDEST = 1e6


def finite_samples(samples: NDArray[np.floating]) -> NDArray[np.float32]:
    """A copy with no NaN, and nothing so loud that its power would overflow."""
    safe: NDArray[np.float32] = np.clip(samples, -_LOUDEST, _LOUDEST, dtype=np.float32)
    safe[np.isnan(safe)] = 0
    return safe


def held(samples: NDArray[np.floating], start: int, stop: int) -> NDArray[np.float32]:
    """A stretch of the sound, made finite. Beyond its ends the sound holds still."""
    return finite_samples(samples.take(np.arange(start, stop), mode="clip"))


def margin_of(estimator: Estimator) -> int:
    """Samples by which a slice's frames reach beyond each of its ends."""
    return ((estimator.stack - 1) * HOP + estimator.window - clock.SAMPLES_PER_SLICE) // 2


class FrontEnd:
    """The live hearing. Before the first sample and after the last, the sound holds still."""

    def __init__(self, model: Model) -> None:
        self._estimator = estimator = model.estimator()
        self._phonemes = len(model.phonemes)
        self._margin = margin_of(estimator)
        self._waiting = np.zeros(0, np.float32)
        self._frames: list[Rows] = []
        self._samples = 0
        self.delay_samples = clock.slices_to_samples(estimator.ahead) + self._margin
        """How far past the end of a slice the sound must go before its estimate is made."""
        self.look_ahead = LookAhead(self.delay_samples)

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
        samples = finite_samples(samples)
        if not self._samples and len(samples):
            self._waiting = np.full(self._margin, samples[0])
        self._samples += len(samples)
        self._waiting = np.concatenate([self._waiting, samples])
        estimator = self._estimator
        if len(self._waiting) >= estimator.window:
            windows = sliding_window_view(self._waiting, estimator.window)[::HOP]
            self._waiting = self._waiting[len(windows) * HOP :]
            self._frames.append(estimator.frames(windows))
        if sum(map(len, self._frames)) < estimator.stack:
            return np.zeros((0, self._phonemes, 4), np.float16)
        frames = np.concatenate(self._frames)
        stacks = (len(frames) - estimator.stack) // 2 + 1
        self._frames = [frames[2 * stacks :]]
        return estimator.estimates(frames)


def estimate(model: Model, samples: NDArray[np.floating]) -> NDArray[np.float16]:
    """(slices, phonemes, 2): the estimates of a whole recording, without the neighbours."""
    front_end = FrontEnd(model)
    return np.concatenate([front_end.push(samples), front_end.finish()])[:, :, :2]
