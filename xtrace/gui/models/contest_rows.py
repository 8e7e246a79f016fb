"""Which of a contest's words get a row on its card."""

from collections.abc import Sequence

from xtrace.gui.models.frames import DisplayFilters
from xtrace.gui.models.scene import MARGIN, URGENT, NodeQuestion, RowAssignment
from xtrace.runs.contests import Contest

_RECENT_CYCLES = 4

Rows = tuple[int | None, ...]
"""Numbers of a contest's words, from the top. None is a row that is still empty."""


class ContestRows:
    """While a contest is open, its words keep their rows, but for one that takes the lead."""

    def __init__(self) -> None:
        self._open: dict[int, RowAssignment[str]] = {}
        """By the contest's start."""
        self._asked: tuple[object, ...] = ()
        self._chosen: dict[Contest, Rows] = {}

    def choose(
        self,
        contests: Sequence[Contest],
        count: int,
        filters: DisplayFilters,
        question: NodeQuestion | None = None,
    ) -> list[Rows]:
        known = self._chosen if (count, filters, question) == self._asked else {}
        self._asked = count, filters, question
        self._open = {
            c.start: self._open.get(c.start, RowAssignment()) for c in contests if c.is_open
        }
        self._chosen = {
            c: known.get(c) or self._rows(c, count, filters, question) for c in contests
        }
        return list(self._chosen.values())

    def _rows(
        self, contest: Contest, count: int, filters: DisplayFilters, question: NodeQuestion | None
    ) -> Rows:
        peaks = (contest.levels.max(axis=(0, 2)) / 255).tolist()
        wanted = [
            row
            for row, word in enumerate(contest.words)
            if word in filters.pinned or is_asked(contest, row, question)
        ]
        shown = [
            row
            for row, word in enumerate(contest.words)
            if row in wanted or (peaks[row] >= filters.threshold and filters.finds(word))
        ]
        if not contest.is_open:
            return tuple(sorted(list(dict.fromkeys([0, *wanted, *shown]))[:count]))
        recent = (contest.levels[:, :, -_RECENT_CYCLES:].max(axis=(0, 2)) / 255).tolist()
        strengths = {contest.words[row]: (peaks[row] + 2 * recent[row]) / 3 for row in shown}
        claims = strengths | {contest.words[row]: 2 * URGENT for row in wanted}
        held = self._open[contest.start]
        held.update(claims, count, contest.stop, running=False)
        own = [strengths.get(word or "", 0) for word in held.keys]
        if own[best := own.index(max(own))] > own[0] + MARGIN:
            held.keys[0], held.keys[best] = held.keys[best], held.keys[0]
        return tuple(contest.words.index(w) if w and w in claims else None for w in held.keys)


def is_asked(contest: Contest, row: int, question: NodeQuestion | None) -> bool:
    """Whether a question is about this word of a contest, and not about it elsewhere."""
    if not question or (question.layer, question.name) != ("word", contest.words[row]):
        return False
    start, end = contest.spans[row]
    return start < question.end and question.start < end
