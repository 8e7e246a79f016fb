"""The report's 16 parameters for each 10 ms frame: 15 bands in dB, and the power."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from xtrace.clock import SAMPLE_RATE
from xtrace.frontend.features import HOP
from xtrace.frontend.model_protocol import Rows

NAME = "report-16"
RATE = 10_000
HAMMING = 200
"""20 ms at the report's rate."""
FFT_SIZE = 256
BANDS = 15
FEATURES = BANDS + 1
EDGES = np.rint(np.geomspace(4, FFT_SIZE // 2, BANDS + 1)).astype(np.int64)
"""The FFT channels at which bands begin and end: thirds of an octave from 156 to 5,000 Hz."""
LOWEST_BAND_DB = -70.0
LOWEST_POWER_DB = -110.0

_REACH = 32
WINDOW = HAMMING * SAMPLE_RATE // RATE + 2 * _REACH
"""Samples at 16 kHz that a frame is made from: its 20 ms, and the resampling filter's reach."""


@cache
def _to_excerpt() -> Rows:
    """(WINDOW, HAMMING): resamples to 10 kHz, takes off any DC offset, and applies the window.

    Frames start a whole number of samples apart at both rates, so one matrix serves them all.
    """
    lag = np.arange(WINDOW)[:, None] - (
        _REACH + (np.arange(HAMMING) + 0.5) * SAMPLE_RATE / RATE - 0.5
    )
    taper = np.cos(np.pi / 2 * np.clip(lag / _REACH, -1, 1)) ** 2
    low_pass = np.sinc(lag * 0.96 * RATE / SAMPLE_RATE) * taper
    low_pass /= low_pass.sum(axis=0)
    matrix: Rows = (low_pass - low_pass.mean(axis=1, keepdims=True)) * np.hamming(HAMMING)
    return matrix.astype(np.float32)


def frames_of(windows: Rows) -> Rows:
    """(frames, WINDOW) samples to (frames, FEATURES) in dB.

    Bands are against the frame's strongest. Power is against a mean square of 1.
    """
    excerpts = (windows - windows[:, :1]) @ _to_excerpt()
    magnitudes = np.abs(np.fft.rfft(excerpts, FFT_SIZE))
    bands = np.add.reduceat(magnitudes, EDGES, axis=1)[:, :BANDS] + np.float32(1e-12)
    power = np.square(excerpts).sum(axis=1) / np.square(np.hamming(HAMMING)).sum()
    frames = np.empty((len(windows), FEATURES), np.float32)
    frames[:, :BANDS] = np.fmax(20 * np.log10(bands / bands.max(axis=1)[:, None]), LOWEST_BAND_DB)
    frames[:, BANDS] = np.fmax(10 * np.log10(power + 1e-30), LOWEST_POWER_DB)
    return frames


def recording_frames(samples: NDArray[np.floating], beyond: int = 0) -> Rows:
    """A recording's frames. Frame `beyond + n` is centred on sample `n * HOP`.

    As in a stream, the sound holds still outside the recording, for `beyond` frames at each end.
    """
    if not len(samples):
        return np.zeros((0, FEATURES), np.float32)
    held = np.pad(samples.astype(np.float32), WINDOW // 2 + beyond * HOP, "edge")
    return frames_of(sliding_window_view(held, WINDOW)[::HOP])
