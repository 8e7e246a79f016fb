"""A sound's waveform and spectrogram as tiles, for a recording and for a run."""

import math
from typing import Protocol

import numpy as np

from xtrace.audio import Samples, analysis
from xtrace.gui.models.tiles import COLUMNS, Tiles

SPECTRUM_ROWS = 256
_PEAK_FRAMES = 256
_PEAK_CHUNK = 1 << 18


class Sound(Protocol):
    """What the tiles need to know of one."""

    @property
    def rate(self) -> int: ...
    @property
    def seconds(self) -> float: ...
    def read(self, first: int, last: int, /) -> Samples: ...


def waveform(sound: Sound, columns: int = COLUMNS) -> Tiles:
    """Rows: the lowest and the highest sample. A column of the finest level is one sample."""
    chunks: dict[int, np.ndarray] = {}

    def peaks(number: int) -> np.ndarray:
        if number not in chunks:
            samples = analysis.read_padded(
                sound.read, number * _PEAK_CHUNK, (number + 1) * _PEAK_CHUNK
            )
            chunks[number] = analysis.envelope(samples, np.arange(0, _PEAK_CHUNK + 1, _PEAK_FRAMES))
        return chunks[number]

    def measure(start: float, step: float) -> np.ndarray:
        first, frames = round(start * sound.rate), round(step * sound.rate)
        last = first + frames * columns
        if last - first < _PEAK_CHUNK:
            samples = analysis.read_padded(sound.read, first, last)
            return analysis.envelope(samples, frames * np.arange(columns + 1))
        lows, highs = np.hstack(
            [peaks(n) for n in range(first // _PEAK_CHUNK, last // _PEAK_CHUNK)]
        )
        return np.stack([lows.reshape(columns, -1).min(1), highs.reshape(columns, -1).max(1)])

    return Tiles(measure, 2, 1 / sound.rate, sound.seconds, columns=columns)


def spectrogram(
    sound: Sound, window_ms: int, top_hz: float, rows: int = SPECTRUM_ROWS, columns: int = COLUMNS
) -> Tiles:
    def measure(start: float, step: float) -> np.ndarray:
        # Where columns lie further apart than the window is long, each is the loudest of several.
        windows = min(4, math.ceil(1000 * step / window_ms))
        times = start + step * (np.arange(columns * windows) + 0.5) / windows
        picture = analysis.spectrogram(
            sound.read, sound.rate, times, window_ms / 1000, top_hz, rows
        )
        return np.maximum.reduce([picture[:, window::windows] for window in range(windows)])

    return Tiles(measure, rows, window_ms / 16000, sound.seconds, columns=columns)
