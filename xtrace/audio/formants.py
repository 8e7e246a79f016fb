"""Formants by linear prediction, with Burg's method and the settings that Praat has for it."""

import math

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from xtrace.audio import Read
from xtrace.audio.analysis import Floats, Times, windows_at

CEILING_HZ = 5500.0
"""The usual one for women. For men it is 5000, and for children up to 8000."""
WINDOW_SECONDS = 0.025
EMPHASIS_HZ = 50.0

_MARGIN_HZ = 50.0
_GUARD_SECONDS = 0.02
"""Read on either side of a window, to take up the ringing of the resampling."""
_TIMES_AT_ONCE = 256


def formants(
    read: Read,
    rate: int,
    times: Times,
    ceiling_hz: float = CEILING_HZ,
    count: int = 5,
    window_seconds: float = WINDOW_SECONDS,
) -> Floats:
    """(times, count) in Hz, lowest first, and NaN where fewer are found, as in silence.

    `count` formants are sought below the ceiling. If that is above half the `rate` it is lowered,
    and fewer are sought, in proportion. The window is a Gaussian, twice as long as its effective
    `window_seconds`.
    """
    found = np.full((len(times), count), np.nan, np.float32)
    count = min(count, math.ceil(count * rate / 2 / ceiling_hz))
    for first in range(0, len(times), _TIMES_AT_ONCE):
        some = times[first : first + _TIMES_AT_ONCE]
        frames, new_rate = _frames(read, rate, some, min(2 * ceiling_hz, rate), window_seconds)
        hertz = _resonances(_burg(frames, 2 * count), new_rate)
        found[first : first + len(some), :count] = hertz[:, :count]
    return found


def formants_as_in_praat(
    read: Read, rate: int, seconds: float, times: Times, ceiling_hz: float = CEILING_HZ
) -> Floats:
    """As `formants`, but each lies between two frames of Praat's grid, as its values do.

    That grid is centred in the sound, which lasts `seconds`. The `times` may be in any order.
    """
    step = WINDOW_SECONDS / 4
    last = max(int((seconds - 2 * WINDOW_SECONDS) / step), 0)
    first = (seconds - last * step) / 2
    places = np.clip((times - first) / step, 0, last)
    sides = np.stack([np.floor(places), np.ceil(places)])
    frames, where = np.unique(sides.ravel(), return_inverse=True)
    found = formants(read, rate, first + frames * step, ceiling_hz)
    before, after = found[where.reshape(sides.shape)]
    share = (places - sides[0])[:, None]
    between = before + share * (after - before)
    nearest = np.where(share < 0.5, before, after)
    return np.where(np.isnan(between), nearest, between).astype(np.float32)


def _frames(
    read: Read, rate: int, times: Times, wanted_rate: float, window_seconds: float
) -> tuple[NDArray[np.float64], float]:
    """(times, samples), resampled, emphasized and windowed; and the rate that they have."""
    seconds = np.ceil(2 * (window_seconds + _GUARD_SECONDS) * 50) / 50
    length, new_length = round(seconds * rate), round(seconds * wanted_rate)
    new_rate = rate * new_length / length
    wide = windows_at(read, rate, times, length).astype(np.float64)
    wide = scipy.fft.irfft(scipy.fft.rfft(wide)[:, : new_length // 2 + 1], new_length)
    size = int(2 * window_seconds * new_rate)
    first = (new_length - size) // 2
    emphasis = np.exp(-2 * np.pi * EMPHASIS_HZ / new_rate)
    frames = wide[:, first : first + size] - emphasis * wide[:, first - 1 : first + size - 1]
    places = (np.arange(size) - (size - 1) / 2) / (size + 1)
    return frames * (np.exp(-48 * places**2) - np.exp(-12)), new_rate


def _burg(frames: NDArray[np.float64], order: int) -> NDArray[np.float64]:
    """(frames, order + 1): each frame's prediction polynomial, from the highest power down."""
    polynomial = np.zeros((len(frames), order + 1))
    polynomial[:, 0] = 1
    forward = backward = frames
    for step in range(1, order + 1):
        forward, backward = forward[:, 1:], backward[:, :-1]
        energy = np.vecdot(forward, forward) + np.vecdot(backward, backward)
        reflection = (-2 * np.vecdot(forward, backward) / np.maximum(energy, 1e-300))[:, None]
        forward, backward = forward + reflection * backward, backward + reflection * forward
        polynomial[:, : step + 1] += reflection * polynomial[:, step::-1]
    return polynomial


def _resonances(polynomial: NDArray[np.float64], rate: float) -> NDArray[np.float64]:
    """The frequencies of its roots, which are the eigenvalues of its companion matrix."""
    order = polynomial.shape[1] - 1
    companion = np.tile(np.eye(order, k=-1), (len(polynomial), 1, 1))
    companion[:, 0] = -polynomial[:, 1:]
    hertz = np.angle(np.linalg.eigvals(companion)) * rate / (2 * np.pi)
    inside = (hertz >= _MARGIN_HZ) & (hertz <= rate / 2 - _MARGIN_HZ)
    return np.sort(np.where(inside, hertz, np.nan), axis=1)
