"""The spectrogram and waveform in tiles, so that a moving view computes only what is new."""

import math
from collections import OrderedDict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xtrace import clock
from xtrace.audio.analysis import envelope, read_padded, spectrogram
from xtrace.runs.run import Run

TOP_HZ = 8000
LOW_DB, HIGH_DB = -85, -10
_ROWS = 80
_COLUMNS = 64
_KEPT = 256


class Tile(NamedTuple):
    start: float
    stop: float
    levels: np.ndarray
    """uint8 (rows, columns), with the highest frequency first."""
    waveform: np.ndarray
    """(2, columns): the lowest and the highest sample."""


class SoundTiles:
    def __init__(self) -> None:
        self._run: Run | None = None
        self._tiles: OrderedDict[tuple[int, int], tuple[int, Tile]] = OrderedDict()

    def cover(self, run: Run, start: float, stop: float, pixels: float) -> Iterator[Tile]:
        """The tiles between two times, at about a column for each pixel or two."""
        if run is not self._run:
            self._run = run
            self._tiles.clear()
        hop = 2 ** max(3, math.ceil(math.log2(clock.seconds_to_samples(stop - start) / pixels)))
        size, samples = hop * _COLUMNS, run.samples
        last = min(clock.seconds_to_samples(stop), samples)
        for number in range(clock.seconds_to_samples(start) // size, -(-last // size)):
            known = min(samples, (number + 1) * size + clock.SAMPLES_PER_SLICE)
            kept = self._tiles.pop((hop, number), None)
            if kept is None or kept[0] != known:
                kept = known, _tile(run, number * size, hop)
            self._tiles[hop, number] = kept
            if len(self._tiles) > _KEPT:
                self._tiles.popitem(last=False)
            yield kept[1]


def _tile(run: Run, first: int, hop: int) -> Tile:
    edges = np.arange(_COLUMNS + 1) * hop
    times = (first + edges[:-1] + hop / 2) / clock.SAMPLE_RATE
    decibels = spectrogram(run.audio, clock.SAMPLE_RATE, times, top_hz=TOP_HZ, rows=_ROWS)
    levels = np.clip((decibels[::-1] - LOW_DB) * (255 / (HIGH_DB - LOW_DB)), 0, 255)
    last = first + int(edges[-1])
    return Tile(
        clock.samples_to_seconds(first),
        clock.samples_to_seconds(last),
        levels.astype(np.uint8),
        envelope(read_padded(run.audio, first, last), edges),
    )
