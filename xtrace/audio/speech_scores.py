"""How much each 10 ms of sound looks like speech, from how far its bands stand over the noise."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from xtrace.audio import Samples
from xtrace.clock import SAMPLE_RATE

HOP = 160
BANDS = 16
SILENT_DB = -100.0
_WINDOW = 400
_TAPER = np.hanning(_WINDOW).astype(np.float32)
_SMOOTHED = 3

Levels = NDArray[np.float32]
"""(frames, BANDS), in dB of full scale."""


def _bank() -> NDArray[np.float32]:
    edges = np.linspace(*np.log1p(np.array([100, 7000]) / 700), BANDS + 2)
    mels = np.log1p(np.fft.rfftfreq(_WINDOW, 1 / SAMPLE_RATE) / 700)
    bank = np.maximum(1 - np.abs(mels[:, None] - edges[1:-1]) / (edges[1] - edges[0]), 0)
    return np.asarray(bank * 2 / (_WINDOW * (_TAPER**2).sum()), np.float32)


_BANK = _bank()


class BandLevels:
    """Samples to levels in mel bands, each the mean of three frames. Frame `n` is at `n * HOP`."""

    _REACH = _WINDOW + (_SMOOTHED - 1) * HOP
    _MARGIN = (_REACH - HOP) // 2

    def __init__(self) -> None:
        self._waiting = np.zeros(0, np.float32)
        self._begun = False

    def push(self, samples: Samples) -> Levels:
        self._waiting = np.concatenate([self._waiting, samples], dtype=np.float32)
        if not self._begun and len(self._waiting) > self._MARGIN:
            # Zeros at the edges would pass for a very quiet room.
            self._waiting = np.pad(self._waiting, (self._MARGIN, 0), "reflect")
            self._begun = True
        if len(self._waiting) < self._REACH:
            return np.zeros((0, BANDS), np.float32)
        windows = sliding_window_view(self._waiting, _WINDOW)[::HOP]
        spectra = np.fft.rfft((windows - windows.mean(axis=1, keepdims=True)) * _TAPER)
        power = (spectra.real**2 + spectra.imag**2) @ _BANK
        smooth = sliding_window_view(power, _SMOOTHED, axis=0).mean(axis=2)
        self._waiting = self._waiting[len(smooth) * HOP :]
        return np.asarray(10 * np.log10(smooth + 10 ** (SILENT_DB / 10)), np.float32)

    def finish(self) -> Levels:
        return self.push(self._waiting[::-1][: self._MARGIN if self._begun else 0])


def speech_scores(over_noise: Levels) -> NDArray[np.float64]:
    """The log likelihood of speech less that of silence, shape (frames,)."""
    height = np.sqrt((np.maximum(over_noise, 0) ** 2).mean(axis=1, dtype=np.float64))
    return np.asarray(np.clip(height - 8, -3, 3))
