"""Cutting a stream of estimates at its pauses, the same whatever the size of the blocks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import Estimates

PAUSE_SLICES = 20
LONGEST_SLICES = 1000
"""Speech that goes on so long is cut where its last quarter is most like a word's beginning."""
_LEAD_SLICES = 8


class SpeechStretch(NamedTuple):
    """The estimates of the speech between two pauses."""

    first_slice: int
    estimates: Estimates
    whole: bool
    """It was not cut from longer speech."""
    last_cycle: int
    """The last slice that had been heard when it was cut."""


class PauseSplitter:
    """Collects estimates, and gives out each stretch of speech once a pause ends it."""

    def __init__(self, first_slice: int = 0) -> None:
        self.slices = first_slice
        """The number of the next slice."""
        self._rows: list[NDArray[np.float16]] = []
        self._quiet = 0
        self._speaking = self._cut = False

    def push(self, estimates: Estimates) -> list[SpeechStretch]:
        """The stretches of speech that these slices end."""
        ended = []
        for row, spoken in zip(estimates, (estimates[:, 0, 0] < -0.5).tolist(), strict=True):
            self._rows.append(row)
            self.slices += 1
            self._quiet = 0 if spoken else self._quiet + 1
            self._speaking |= spoken
            if not self._speaking:
                del self._rows[:-_LEAD_SLICES]
            elif self._quiet >= PAUSE_SLICES:
                ended += self.finish()
            elif len(self._rows) >= LONGEST_SLICES:
                self._cut = True
                ended.append(self._take(self._likeliest_edge()))
        return ended

    def finish(self) -> list[SpeechStretch]:
        ended = [self._take(len(self._rows))] if self._speaking else []
        self._speaking = self._cut = False
        return ended

    def _take(self, count: int) -> SpeechStretch:
        first, rows = self.slices - len(self._rows), np.array(self._rows[:count])
        stretch = SpeechStretch(first, rows, not self._cut, self.slices - 1)
        del self._rows[:count]
        return stretch

    def _likeliest_edge(self) -> int:
        skipped = len(self._rows) * 3 // 4
        rows = np.array(self._rows[skipped:], np.float32)
        ends = np.maximum(rows[:, 1:, 1].max(1) + rows[:, 0, 3] - 1, rows[:, 0, 0])
        begins = np.maximum(rows[:, 1:, 0].max(1) + rows[:, 0, 2] - 1, rows[:, 0, 0])
        return skipped + 1 + int(np.argmax(ends[:-1] + begins[1:]))
