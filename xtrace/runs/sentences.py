"""A run's contests a sentence at a time, in the order in which they are read."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xtrace import clock
from xtrace.runs.contests import SAME_START, TAIL_CYCLES, VISIBLE, Contest, ContestFinder
from xtrace.runs.run import Run

_BREAKS = ((500, 1), (50, 5), (18, 16), (0, 30))
"""A pause of so many slices ends a sentence that has so many words."""
_ONE_SENTENCE = 600, 20
"""A finished run of no more cycles and words than this is shown all at once."""
_LEAD_SLICES = 50
"""Contests that nobody won belong to the sentence that follows within so many slices."""
_REACH_SLICES = 400
"""Speech with no winner is shown in pieces of about this length."""
_ALIVE = 3 * VISIBLE


def ends_sentence(words: int, pause_slices: int) -> bool:
    return any(max(pause_slices, 0) >= pause and words >= count for pause, count in _BREAKS)


class Sentence(NamedTuple):
    """In slices: from where its contests may start, its first winner's start and its last's end."""

    low: int
    start: int
    end: int
    words: int
    due: int
    """The cycle from which it is shown."""


class SentenceFinder:
    """Divides a run's winners into sentences."""

    def __init__(self) -> None:
        self._contests = ContestFinder()
        self._of: tuple[Run, bool] | None = None
        self._sentences: list[Sentence] = []
        self._counted = 0

    def sentences(self, run: Run) -> list[Sentence]:
        short = (
            run.finished and run.cycles <= _ONE_SENTENCE[0] and not run.winners[_ONE_SENTENCE[1] :]
        )
        if (run, short) != self._of:
            self._of, self._sentences, self._counted = (run, short), [], 0
        found = self._sentences
        for winner in run.winners[self._counted :]:
            start, end = map(clock.seconds_to_slices, (winner.start, winner.end))
            if not found:
                found.append(Sentence(max(start - _LEAD_SLICES, 0), start, end, 1, start))
            elif not short and ends_sentence(found[-1].words, start - found[-1].end):
                low = min(max(start - _LEAD_SLICES, found[-1].end), start)
                due = max(start, run.winners[self._counted - 1].cycle + TAIL_CYCLES)
                found.append(Sentence(low, start, end, 1, due))
            else:
                found[-1] = found[-1]._replace(end=end, words=found[-1].words + 1)
            self._counted += 1
        return found

    def at(self, runs: Sequence[Run], cycle: int) -> list[Contest]:
        """The contests of the sentence at that cycle. The last run's winners divide them."""
        run = runs[-1]
        found = self.sentences(run)
        number = bisect_right(found, cycle, key=lambda sentence: sentence.due)
        low, _, end, words, _ = found[number - 1] if number else (0, 0, 0, 0, 0)
        high = found[number].low if number < len(found) else run.cycles
        beyond = end + _REACH_SLICES if number else 0
        spoken = np.flatnonzero(run.sound.speech.rows[beyond : max(min(cycle + 1, high), 0)])
        if len(spoken):
            piece = (beyond + int(spoken[-1])) // _REACH_SLICES * _REACH_SLICES
            first, last = max(piece - _REACH_SLICES // 2, end), piece + _REACH_SLICES
            if contests := self._between(runs, first, min(last, high)):
                return contests
        if found and not number:
            return self.at(runs, found[0].due)
        contests = self._between(runs, low, min(high, beyond))
        for at, contest in enumerate(contests):
            if contest.is_open:
                return contests[at:] if ends_sentence(words, contest.start - end) else contests
        return contests

    def _between(self, runs: Sequence[Run], low: int, high: int) -> list[Contest]:
        found = self._contests.find(runs, low, high)
        return _readable([each for each in found if low <= each.start < high])


def _readable(contests: list[Contest]) -> list[Contest]:
    """Without those that nobody won, and whose stretch is mostly a stronger contest's."""
    kept = [contest for contest in contests if contest.announced[-1]]
    others = [contest for contest in contests if not contest.announced[-1]]
    others.sort(key=lambda contest: -int(contest.levels[:, 0].sum(dtype=int)))
    for contest in others:
        if contest.is_open and contest.levels[:, :, -TAIL_CYCLES:].max() < _ALIVE:
            continue
        start, end = contest.spans[0]
        shared = (min(end, other.spans[0][1]) - max(start, other.spans[0][0]) for other in kept)
        if contest.is_won or sum(max(n, 0) for n in shared) < max((end - start) / 2, SAME_START):
            kept.append(contest)
    return sorted(kept, key=lambda contest: contest.start)
