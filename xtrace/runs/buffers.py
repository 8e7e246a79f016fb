"""Two small containers that a growing run is made of."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache
from numpy.typing import DTypeLike, NDArray

T = TypeVar("T")


class GrowingArray:
    """An array that is appended to. What `rows` returned earlier stays valid."""

    def __init__(self, dtype: DTypeLike, *row_shape: int) -> None:
        self._room: NDArray[Any] = np.empty((0, *row_shape), dtype)
        self.rows = self._room

    def extend(self, more: NDArray[Any]) -> None:
        used, needed = len(self.rows), len(self.rows) + len(more)
        if needed > len(self._room):
            self._room = np.empty((needed * 3 // 2, *self._room.shape[1:]), self._room.dtype)
            self._room[:used] = self.rows
        self._room[used:needed] = more
        self.rows = self._room[:needed]


def cached_chunk(cache: LRUCache[int, T], index: int, unpack: Callable[[int], T]) -> T:
    """A cache that held `unpack` would keep its run, and the run's file, from being freed."""
    if index not in cache:
        cache[index] = unpack(index)
    return cache[index]
