"""What stands in for the paper's auditory model, and the boundary detector that reads it.

A *frame* is 5 ms, and frame `n` is centred on the stretch from `n` to `n + 1` times that.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from xtrace.clock import SAMPLE_RATE
from xtrace.frontend import features

HOP = 80
FRAME_SECONDS = HOP / SAMPLE_RATE
CHANNELS = features.BANDS

Rates = NDArray[np.float32]
"""(frames, CHANNELS): the mean rate of each channel, 0 in silence."""
Indices = NDArray[np.int64]

_THRESHOLD = np.float32(2e-5)
_BANK = features.mel_bank()
_SMOOTHING_FRAMES = 1.3
_FAINTEST_EDGE = 0.04


def windows_of(samples: NDArray[np.float32], hop: float = HOP) -> NDArray[np.float32]:
    """(frames, WINDOW) samples. Beyond its ends the sound holds still."""
    starts = ((np.arange(int(len(samples) / hop)) + 0.5) * hop).astype(np.int64)
    padded = np.pad(samples, features.WINDOW // 2, "edge" if len(samples) else "constant")
    return sliding_window_view(padded, features.WINDOW)[starts]


def rates_of(bands: NDArray[np.float32]) -> Rates:
    """Like a nerve fibre, a channel is logarithmic above a threshold and deaf below it."""
    return np.log1p(bands / _THRESHOLD)


def mean_rates(samples: NDArray[np.float32]) -> Rates:
    """Of 16 kHz samples whose speech is at about the gain control's target."""
    return rates_of(features.power_spectra(windows_of(samples)) @ _BANK)


def find_boundaries(rates: Rates) -> Indices:
    """The frames before which the spectral derivative peaks, with 0 and the number of frames."""
    smooth = gaussian_filter1d(rates, _SMOOTHING_FRAMES, axis=0, mode="nearest")
    change = np.sqrt(np.mean(np.diff(smooth, axis=0) ** 2, axis=1))
    inner = change[1:-1]
    peaks = (inner > change[:-2]) & (inner >= change[2:]) & (inner > _FAINTEST_EDGE)
    return np.concatenate([[0], np.flatnonzero(peaks) + 2, [len(rates)]])
