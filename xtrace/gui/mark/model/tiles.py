"""A measurement along the time axis, computed in tiles, at the resolution that each zoom needs."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

COLUMNS = 256
_KEPT_BYTES = 48 << 20

Key = tuple[int, int]
"""A level, whose columns are `finest * 2**level` seconds apart, and a tile's number in it."""


class Computed(Protocol):
    def compute(self, key: Key) -> None: ...


@dataclass(frozen=True)
class Strip:
    """`values` is (rows, columns), NaN where nothing is known yet. Column 0 begins at `start`."""

    start: float
    step: float
    values: np.ndarray

    @property
    def stop(self) -> float:
        return self.start + self.step * self.values.shape[1]


class Tiles:
    """`measure(start, step)` gives (rows, COLUMNS). Call `compute` on any thread."""

    def __init__(
        self,
        measure: Callable[[float, float], np.ndarray],
        rows: int,
        finest: float,
        duration: float,
        coarsest: float = math.inf,
    ) -> None:
        self._measure, self._rows, self._duration = measure, rows, duration
        self._finest, self._coarsest = finest, coarsest
        self._tiles: OrderedDict[Key, np.ndarray] = OrderedDict()
        self._lock = threading.Lock()
        self._latest: tuple[object, Strip] | None = None

    def keys(self, start: float, stop: float, pixels: float, spare: int = 0) -> list[Key]:
        """The tiles of a view, and `spare` more on each side."""
        wanted = min((stop - start) / pixels, self._coarsest)
        level = max(0, round(math.log2(wanted / self._finest)))
        seconds = self._finest * 2**level * COLUMNS
        first, last = int(start / seconds) - spare, int(min(stop, self._duration) / seconds) + spare
        return [(level, n) for n in range(max(0, first), last + 1) if n * seconds < self._duration]

    def missing(self, keys: list[Key]) -> list[Key]:
        return [key for key in keys if key not in self._tiles]

    def compute(self, key: Key) -> None:
        if key in self._tiles:
            return
        step = self._finest * 2 ** key[0]
        tile = self._measure(key[1] * COLUMNS * step, step)
        with self._lock:
            self._tiles[key] = tile
            while len(self._tiles) > min(2000, _KEPT_BYTES // tile.nbytes):
                self._tiles.popitem(last=False)

    def strip(self, keys: list[Key]) -> Strip:
        """The same object for as long as it would be equal. Other zooms stand in for what lacks."""
        with self._lock:
            missing = self.missing(keys)
            name = (keys, missing)
            if self._latest is None or self._latest[0] != name:
                for key in set(keys) - set(missing):
                    self._tiles.move_to_end(key)
                parts = [
                    self._stand_in(key) if key in missing else self._tiles[key] for key in keys
                ]
                step = self._finest * 2 ** keys[0][0]
                self._latest = name, Strip(keys[0][1] * COLUMNS * step, step, np.hstack(parts))
            return self._latest[1]

    def _stand_in(self, key: Key) -> np.ndarray:
        tile = np.full((self._rows, COLUMNS), np.nan, np.float32)
        columns = key[1] * COLUMNS + np.arange(COLUMNS) + 0.5
        for levels in (3, -2, 2, -1, 1):
            theirs = (columns / 2.0**levels).astype(int)
            for number in range(theirs[0] // COLUMNS, theirs[-1] // COLUMNS + 1):
                if (other := self._tiles.get((key[0] + levels, number))) is not None:
                    held = theirs // COLUMNS == number
                    tile[:, held] = other[:, theirs[held] % COLUMNS]
        return tile
