"""A phonetician's measurements, taken only at the times that a view has pixels for.

Each takes `read(first_frame, last_frame)`, the sampling rate, and rising `times` in seconds.
The cost follows the number of times, and not the length of the stretch that they span.
"""

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from xtrace.audio import Read

Floats = NDArray[np.float32]
Times = NDArray[np.float64]

WIDE_BAND_SECONDS = 0.005
NARROW_BAND_SECONDS = 0.030
SILENCE_DB = -150.0

_SEEK_FRAMES = 8_000  # A seek in a compressed file costs about as much as decoding this many.
_PITCH_CANDIDATES = 5
_VOICING_THRESHOLD = 0.45
_QUIET_DB = -55.0


def read_padded(read: Read, first: int, last: int) -> Floats:
    """Exactly `last - first` samples, with zeros where the recording has none."""
    samples = np.zeros(last - first, np.float32)
    if last > 0:
        before = max(0, -first)
        found = read(first + before, last)[: len(samples) - before]
        samples[before : before + len(found)] = found
    return samples


def windows_at(read: Read, rate: int, times: Times, length: int) -> Floats:
    """(times, length): the samples centred on each time."""
    if not len(times):
        return np.zeros((0, length), np.float32)
    firsts = np.round(np.asarray(times) * rate).astype(np.int64) - length // 2
    first, last = int(firsts[0]), int(firsts[-1]) + length
    if last - first > len(firsts) * (length + _SEEK_FRAMES):
        return np.stack([read_padded(read, at, at + length) for at in firsts.tolist()])
    stretch = read_padded(read, first, last)
    return np.lib.stride_tricks.sliding_window_view(stretch, length)[firsts - first]


def _decibels(energy: Floats) -> Floats:
    return (10 * np.log10(np.maximum(energy, 10 ** (SILENCE_DB / 10)))).astype(np.float32)


def spectrogram(
    read: Read,
    rate: int,
    times: Times,
    window_seconds: float = WIDE_BAND_SECONDS,
    top_hz: float = 5000.0,
    rows: int = 256,
) -> Floats:
    """(rows, times) in dB, where a full-scale tone at 1 kHz is 0.

    Row `r` is centred on `(r + 0.5) * top_hz / rows`. The window is a Gaussian, twice as long as
    its effective `window_seconds`, and high frequencies are lifted by 6 dB an octave.
    """
    length = max(8, round(2 * window_seconds * rate))
    window = np.exp(-48 * np.linspace(-0.5, 0.5, length) ** 2).astype(np.float32)
    size = scipy.fft.next_fast_len(max(length, min(4 * length, int(rate * rows / top_hz))), True)
    frames = windows_at(read, rate, times, length)
    frames = (frames - frames.mean(axis=1, keepdims=True)) * (window * (2 / window.sum()))
    hertz = (np.arange(rows) + 0.5) * top_hz / rows
    bins = np.minimum(hertz * size / rate, size // 2)
    spectrum = scipy.fft.rfft(frames, size)[:, : int(bins[-1]) + 2]
    energy = (spectrum.real**2 + spectrum.imag**2).T
    below = np.minimum(bins.astype(int), len(energy) - 2)
    share = (bins - below).astype(np.float32)[:, None]
    lift = np.where(hertz <= rate / 2, (hertz / 1000) ** 2, 0).astype(np.float32)[:, None]
    return _decibels((energy[below] * (1 - share) + energy[below + 1] * share) * lift)


def spectral_slice(
    read: Read,
    rate: int,
    seconds: float,
    window_seconds: float = NARROW_BAND_SECONDS,
    top_hz: float = 5000.0,
    rows: int = 512,
) -> tuple[Times, Floats]:
    """(rows,) hertz and (rows,) dB at one time: a column of `spectrogram`, without its lift."""
    top_hz = min(top_hz, rate / 2)
    hertz = (np.arange(rows) + 0.5) * top_hz / rows
    lifted = spectrogram(read, rate, np.array([seconds]), window_seconds, top_hz, rows)[:, 0]
    level = np.where(lifted > SILENCE_DB + 0.01, lifted - 20 * np.log10(hertz / 1000), SILENCE_DB)
    return hertz, level.astype(np.float32)


def power(read: Read, rate: int, times: Times, window_seconds: float = 0.032) -> Floats:
    """(times,): the mean square in dB, where full scale is 0."""
    length = max(4, round(window_seconds * rate))
    window = np.hanning(length).astype(np.float32)
    frames = windows_at(read, rate, times, length)
    frames = frames - frames.mean(axis=1, keepdims=True)
    return _decibels(frames**2 @ (window / window.sum()))


def pitch(
    read: Read, rate: int, times: Times, floor_hz: float = 70.0, ceiling_hz: float = 500.0
) -> Floats:
    """(times,) in Hz, NaN where unvoiced: the smoothest path through autocorrelation peaks.

    Times about 10 ms apart suit it best. With (paths, times), each row is a path of its own.
    """
    length = round(3 * rate / floor_hz)
    shortest, longest = max(2, int(rate / ceiling_hz)), int(rate / floor_hz) + 1
    if not times.size or longest - shortest < _PITCH_CANDIDATES:
        return np.full(times.shape, np.nan, np.float32)
    window = np.hanning(length).astype(np.float32)
    paths = np.atleast_2d(times)
    distinct, places = np.unique(paths, return_inverse=True)
    frames, places = windows_at(read, rate, distinct, length), places.reshape(paths.shape)
    frames = (frames - frames.mean(axis=1, keepdims=True)) * window
    level = _decibels((frames**2).sum(axis=1) / (window**2).sum())
    likeness = _autocorrelation(frames, longest + 2) / _autocorrelation(window[None], longest + 2)

    before, here, after = (likeness[:, shortest + shift : longest + shift] for shift in (-1, 0, 1))
    rows, lags = np.nonzero((here > before) & (here >= after))
    before, here, after = before[rows, lags], here[rows, lags], after[rows, lags]
    offset = 0.5 * (before - after) / np.minimum(before - 2 * here + after, -1e-20)
    hertz = rate / (shortest + lags + offset)
    height = np.minimum(here - 0.25 * (before - after) * offset, 1)
    # A period's multiples fit as well as the period does, so higher pitches get a small lead.
    strength = height - 0.02 * np.log2(ceiling_hz / hertz)
    order = np.argsort(100.0 * rows - strength.clip(-40, 40))
    rank = np.arange(len(rows)) - np.searchsorted(rows, rows)
    kept = rank < _PITCH_CANDIDATES
    candidates = np.full((len(frames), _PITCH_CANDIDATES + 1), ceiling_hz, np.float64)
    strengths = np.full(candidates.shape, -np.inf)
    candidates[rows[kept], rank[kept]], candidates[:, -1] = hertz[order[kept]], np.nan
    strengths[rows[kept], rank[kept]] = strength[order[kept]]

    level, strengths = level[places], strengths[places]
    quiet = np.maximum(_QUIET_DB, level.max(axis=1, keepdims=True) - 30)
    strengths[:, :, -1] = _VOICING_THRESHOLD + np.clip((quiet - level) / 10, 0, 2)
    step = np.ptp(paths[0]) / (paths.shape[1] - 1) if paths.shape[1] > 1 else 0.01
    found = _smoothest_paths(candidates[places], strengths, 0.01 / max(step, 0.001))
    return found.reshape(times.shape).astype(np.float32)


def _autocorrelation(frames: Floats, lags: int) -> Floats:
    size = scipy.fft.next_fast_len(frames.shape[1] + lags, True)
    spectrum = scipy.fft.rfft(frames, size)
    products = scipy.fft.irfft(spectrum.real**2 + spectrum.imag**2, size)[:, :lags]
    return products / np.maximum(products[:, :1], 1e-20)


def _smoothest_paths(hertz: Times, strengths: Times, stiffness: float) -> Times:
    """Through (paths, times, candidates), of which the last is unvoiced."""
    octaves, paths = np.log2(hertz).swapaxes(0, 1), np.arange(len(hertz))
    jumps = 0.35 * np.abs(octaves[1:, :, :, None] - octaves[:-1, :, None, :])
    jumps[..., -1, :] = jumps[..., -1] = 0.14
    jumps[..., -1, -1] = 0
    score = strengths[:, 0]
    came_from = np.zeros(octaves.shape, int)
    for index, jump in enumerate(jumps * stiffness, 1):
        totals = score[:, None] - jump
        came_from[index] = totals.argmax(axis=2)
        score = totals.max(axis=2) + strengths[:, index]
    chosen = [score.argmax(axis=1)]
    for choices in came_from[:0:-1]:
        chosen.append(choices[paths, chosen[-1]])
    return np.take_along_axis(hertz, np.transpose(chosen[::-1])[:, :, None], 2)[:, :, 0]


def envelope(samples: Floats, edges: NDArray[np.int64]) -> Floats:
    """(2, len(edges) - 1): the lowest and highest sample between each pair of rising edges."""
    starts = np.minimum(edges[:-1], len(samples) - 1)
    stretch = samples[: max(int(edges[-1]), int(starts[-1]) + 1)]
    return np.stack([np.minimum.reduceat(stretch, starts), np.maximum.reduceat(stretch, starts)])


def nearest_zero_crossing(read: Read, rate: int, seconds: float, reach: float = 0.01) -> float:
    """The time itself if the waveform does not cross zero within `reach` seconds of it."""
    first = max(0, round((seconds - reach) * rate))
    samples = read(first, max(first, round((seconds + reach) * rate)) + 1).astype(np.float64)
    left, right = samples[:-1], samples[1:]
    at = np.flatnonzero((left * right <= 0) & (left != right))
    if not len(at):
        return seconds
    crossings = (first + at + left[at] / (left[at] - right[at])) / rate
    return float(crossings[np.abs(crossings - seconds).argmin()])
