"""What the networks hear of a word: 26 parameters every 10 ms, each from -1 to 1."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from xtrace.clock import SAMPLES_PER_SLICE
from xtrace.frontend import features
from xtrace.frontend.stream import held

ORDER = 12
PARAMETERS = 2 * (ORDER + 1)
"""The cepstral coefficients and the power, and then the deltas of those."""
FRAMES_PER_SLICE = SAMPLES_PER_SLICE // features.HOP

_WINDOW = 320
_DELTA_FRAMES = 2
MARGIN = _DELTA_FRAMES * features.HOP + (_WINDOW - features.HOP) // 2
"""Samples that the frames reach beyond each end of a stretch."""

_POWER_RANGE = 11.5
"""50 dB."""
_TAPER = np.hamming(_WINDOW).astype(np.float32)
_BANK = features.mel_bank()
_ORDERS = np.arange(1, ORDER + 1)
_COSINES = np.cos(np.pi * np.outer(np.arange(features.BANDS) + 0.5, _ORDERS) / features.BANDS)
_SCALED_COSINES = (_COSINES * _ORDERS**0.7 / (2.5 * features.BANDS)).astype(np.float32)
"""Each order to about the same range, which speech seldom leaves."""


def cepstra(samples: NDArray[np.floating], start: int, stop: int) -> NDArray[np.float32]:
    """(frames, PARAMETERS) of the samples from `start` to `stop`, which span whole slices.

    The power is counted from the loudest frame. Beyond its ends the sound holds still.
    """
    sound = held(samples, start - MARGIN, stop + MARGIN)
    windows = sliding_window_view(sound, _WINDOW)[:: features.HOP]
    centred = windows - windows.mean(axis=1, keepdims=True)
    bands = np.abs(np.fft.rfft(centred * _TAPER, features.FFT_SIZE)) ** 2 @ _BANK + 1e-10
    mean = bands.mean(axis=1, keepdims=True)
    power = np.maximum(1 + 2 * np.log(mean / mean.max()) / _POWER_RANGE, -1)
    still = np.hstack([np.log(bands / mean + 1e-4) @ _SCALED_COSINES, power])
    deltas = still[2 * _DELTA_FRAMES :] - still[: -2 * _DELTA_FRAMES]
    frames = np.hstack([still[_DELTA_FRAMES:-_DELTA_FRAMES], deltas])
    return np.asarray(frames.clip(-1, 1), np.float32)
