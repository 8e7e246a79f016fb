"""A measurement along the time axis, computed in tiles, at the resolution that each zoom needs."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from cachetools import LRUCache

COLUMNS = 256
_KEPT_BYTES = 48 << 20

Key = tuple[int, int]
"""A level, whose columns are `finest * 2**level` seconds apart, and a tile's number in it."""


class TileSource(Protocol):
    """Anything that computes its tiles one at a time, in the background."""

    def compute(self, key: Key) -> None: ...


@dataclass(frozen=True, eq=False)
class TileStrip:
    """Tiles side by side: (rows, columns) from `start` on, NaN where nothing is known yet."""

    start: float
    step: float
    values: np.ndarray

    @property
    def stop(self) -> float:
        return self.start + self.step * self.values.shape[1]


class Tiles:
    """Keeps what `measure(start, step)` gives, as (rows, columns). Any thread may `compute`."""

    def __init__(
        self,
        measure: Callable[[float, float], np.ndarray],
        rows: int,
        finest: float,
        duration: float,
        coarsest: float = math.inf,
        columns: int = COLUMNS,
        most: int = 2000,
    ) -> None:
        self._measure, self._rows, self._duration = measure, rows, duration
        self._finest, self._coarsest, self._columns = finest, coarsest, columns
        least = _KEPT_BYTES // most
        self._tiles: LRUCache[Key, np.ndarray] = LRUCache(
            _KEPT_BYTES, lambda tile: max(tile.nbytes, least)
        )
        self._lock = threading.Lock()
        self._latest: tuple[object, TileStrip] | None = None

    def grow(self, duration: float, reach: float) -> None:
        """For a sound that goes on. Tiles that ended within `reach` of its old end are dropped."""
        if duration != self._duration:
            whole = (self._duration - reach) / (self._finest * self._columns)
            with self._lock:
                for key in [key for key in self._tiles if (key[1] + 1) * 2 ** key[0] > whole]:
                    del self._tiles[key]
                self._duration, self._latest = duration, None

    def keys(self, start: float, stop: float, pixels: float, spare: int = 0) -> list[Key]:
        """The tiles of a view, and `spare` more on each side."""
        wanted = min((stop - start) / pixels, self._coarsest)
        level = max(0, round(math.log2(wanted / self._finest)))
        seconds = self._finest * 2**level * self._columns
        first, last = int(start / seconds) - spare, int(min(stop, self._duration) / seconds) + spare
        return [(level, n) for n in range(max(0, first), last + 1) if n * seconds < self._duration]

    def missing(self, keys: list[Key]) -> list[Key]:
        return [key for key in keys if key not in self._tiles]

    def compute(self, key: Key) -> None:
        with self._lock:
            if self._tiles.get(key) is not None:  # which counts as using it
                return
        step = self._finest * 2 ** key[0]
        tile = self._measure(key[1] * self._columns * step, step)
        with self._lock:
            self._tiles[key] = tile

    def strip(self, keys: list[Key]) -> TileStrip:
        """The same object for as long as it would be equal. Other zooms stand in for what lacks."""
        with self._lock:
            missing = self.missing(keys)
            name = (keys, missing)
            if self._latest is None or self._latest[0] != name:
                parts = [
                    self._stand_in(key) if key in missing else self._tiles[key] for key in keys
                ]
                step = self._finest * 2 ** keys[0][0]
                self._latest = (
                    name,
                    TileStrip(keys[0][1] * self._columns * step, step, np.hstack(parts)),
                )
            return self._latest[1]

    def _stand_in(self, key: Key) -> np.ndarray:
        tile = np.full((self._rows, self._columns), np.nan, np.float32)
        columns = key[1] * self._columns + np.arange(self._columns) + 0.5
        for levels in (3, -2, 2, -1, 1):
            theirs = (columns / 2.0**levels).astype(int)
            for number in range(theirs[0] // self._columns, theirs[-1] // self._columns + 1):
                if (other := self._tiles.get((key[0] + levels, number))) is not None:
                    held = theirs // self._columns == number
                    tile[:, held] = other[:, theirs[held] % self._columns]
        return tile
