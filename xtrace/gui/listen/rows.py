"""Which word has which row. Rows keep their places while they matter, so nothing flickers."""

from collections.abc import Hashable, Mapping
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)

MARGIN = 0.05
"""How much stronger a newcomer must be than the row that it takes."""
DWELL_CYCLES = 25
"""While time runs, a row keeps its name at least this long, unless a winner needs it."""
URGENT = 1.0
"""A claim above this, as a winner's or a pinned word's, does not wait."""


class Rows(Generic[Key]):
    def __init__(self) -> None:
        self.keys: list[Key | None] = []
        self._since: dict[Key, int] = {}

    def clear(self) -> None:
        self.keys, self._since = [], {}

    def update(self, claims: Mapping[Key, float], count: int, cycle: int, running: bool) -> None:
        """Give `count` rows to the strongest claims. A name with no claim stays until displaced."""
        self.keys = (self.keys + [None] * count)[:count]
        waiting = sorted(claims.keys() - set(self.keys), key=lambda key: (-claims[key], str(key)))
        for key in waiting[:count]:
            settled = not running or claims[key] > URGENT
            free = [
                (-1.0, 0, row) if held is None else (claims.get(held, 0.0), self._since[held], row)
                for row, held in enumerate(self.keys)
                if held is None or settled or abs(cycle - self._since[held]) >= DWELL_CYCLES
            ]
            if not free:
                break
            weakest, _, row = min(free)
            if weakest > 0 and claims[key] < weakest + MARGIN:
                break
            self.keys[row] = key
            self._since[key] = cycle
        self._since = {key: self._since[key] for key in self.keys if key is not None}
