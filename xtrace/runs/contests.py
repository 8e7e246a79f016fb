"""Contests: the words that competed for one stretch of speech, and their activation by cycle."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import compress
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.network.state import LIVE, Records
from xtrace.network.winners import least_activation
from xtrace.runs.run import Run

VISIBLE = 14
"""The level, of 255, from which on a word is drawn and named."""
TAIL_CYCLES = 5
"""How long a contest goes on after its announcement."""
SAME_START = 4
"""Nodes that start fewer slices apart than this are in one contest."""
_SERIOUS_MATCH = 0.33
"""Where no word has won, there is a contest only once some word matches this well."""
_MOST_WORDS = 30
"""Of one run in a contest. With a large lexicon a hundred more rise a little."""
_SHORTEST_GAP = 8
_PIECE_SLICES = 200
"""A long stretch with no winner is searched in pieces, of which only the last is done again."""
_UNDECIDED_CYCLES = 20
"""How long after its strongest word's end a contest that nobody won goes on."""

History = tuple[NDArray[np.int64], Records]
"""As `Run.node_history` gives it."""


@dataclass(frozen=True, eq=False)
class Contest:
    """The words whose nodes start in one stretch. It may hold two runs of a sound, A first."""

    start: int
    """The slice at which its winner, or its first strong word, starts."""
    first: int
    """The cycle in which its first word rose."""
    words: list[str]
    """The winner first, and then its rivals, the strongest first."""
    spans: list[tuple[int, int]]
    """Start and end of each word's node where that was strongest."""
    levels: NDArray[np.uint8]
    """(runs, words, cycles from `first`). Activation 255 is 1."""
    announced: list[dict[str, int]]
    """For each run, the cycles at which its words were announced."""
    is_open: bool = False
    """The run is still growing, and one of the words may yet win."""
    primed: frozenset[str] = frozenset()
    """The words that the language model or the topic expected, in the last run."""

    @property
    def stop(self) -> int:
        return self.first + self.levels.shape[2]

    @property
    def is_won(self) -> bool:
        return any(self.announced)

    def is_undecided_at(self, cycle: int) -> bool:
        """Whether it has begun by then, and may still get a winner."""
        ends = min(self.announced[-1].values(), default=self.stop - 1)
        return self.first <= cycle and (self.is_open or cycle < ends)


class ContestFinder:
    """Finds the contests in view, and keeps those that can no longer change."""

    def __init__(self) -> None:
        self._runs: Sequence[Run] = ()
        self._kept: dict[tuple[int, int], list[Contest]] = {}

    def find(self, runs: Sequence[Run], start: int, stop: int) -> list[Contest]:
        """Those that reach into some cycles, in order. The last run's winners divide them."""
        if runs != self._runs:
            self._runs, self._kept = runs, {}
        before, self._kept, found = self._kept, {}, []
        cycles = min((run.cycles for run in runs if not run.finished), default=None)
        for place, last_cycle, make in self._stretches(start, stop):
            contests = before[place] if place in before else make()
            if cycles is None or last_cycle < cycles:
                self._kept[place] = contests
            found += contests
        return found

    def _stretches(
        self, start: int, stop: int
    ) -> Iterator[tuple[tuple[int, int], int, Callable[[], list[Contest]]]]:
        """Of starts: each with the last cycle that can change its contests, and their maker."""
        runs, run = self._runs, self._runs[-1]
        with run.lock:
            winners, count, cycles = run.winners, len(run.winners), run.cycles
        at = bisect_left(winners, start - TAIL_CYCLES, hi=count, key=attrgetter("cycle"))
        reached = _starts(winners[at - 1])[1] if at else run.first_cycle
        reached = max(reached, (start - 2 * LIVE) // _PIECE_SLICES * _PIECE_SLICES)
        while reached < stop:
            low, high = _starts(winners[at]) if at < count else (cycles, cycles)
            if 0 < at < count:  # a short winner is no rival of the next
                low = min(max(low, _starts(winners[at - 1])[1]), low + SAME_START - 1)
            while reached < stop and low - reached >= (_SHORTEST_GAP if at < count else 1):
                place = reached, min(low, (reached // _PIECE_SLICES + 1) * _PIECE_SLICES)
                may_be_open = at == count and not run.finished
                last_cycle = place[1] + (2 * LIVE if at == count else LIVE // 2)
                make = partial(_undecided, runs, *place, last_cycle, may_be_open)
                yield place, last_cycle, make
                reached = place[1]
            if at == count or low >= stop:
                return
            last_cycle = winners[at].cycle + (TAIL_CYCLES if len(runs) == 1 else LIVE)
            yield (low, high), last_cycle, partial(_decided, runs, winners[at], low, high)
            reached, at = high, at + 1


def _starts(winner: Winner) -> tuple[int, int]:
    """The slices at which its rivals start. A node may reach a little into its neighbour."""
    start, end = map(clock.seconds_to_slices, (winner.start, winner.end))
    return start + 1 - SAME_START, max(end + 1 - SAME_START, start + 1)


def _winners_starting(run: Run, low: int, high: int) -> dict[str, int]:
    first, last = (
        bisect_left(run.winners, clock.slices_to_seconds(1) * (at - 0.5), key=attrgetter("start"))
        for at in (low, high)
    )
    return {winner.word: winner.cycle for winner in run.winners[first:last]}


def _decided(runs: Sequence[Run], winner: Winner, low: int, high: int) -> list[Contest]:
    announced = [*(_winners_starting(run, low, high) for run in runs[:-1])]
    announced.append({winner.word: winner.cycle})
    stop = max(cycle for won in announced for cycle in won.values()) + 1 + TAIL_CYCLES
    histories = [run.node_history(low, stop) for run in runs]
    start, end = map(clock.seconds_to_slices, (winner.start, winner.end))
    found = _contest(runs, histories, start, low, high, announced)
    if found and found[0].words[0] == winner.word:
        return [replace(found[0], spans=[(start, end), *found[0].spans[1:]])]
    faint = np.zeros((len(runs), 1, max(stop - start, 1)), np.uint8)  # it won under `VISIBLE`
    return [Contest(start, start, [winner.word], [(start, end)], faint, announced)]


@lru_cache(maxsize=2)
def _serious_level(parameters: Parameters) -> float:
    return 255 * least_activation(replace(parameters, winner_threshold=_SERIOUS_MATCH))


def _undecided(
    runs: Sequence[Run], low: int, high: int, stop: int, may_be_open: bool
) -> list[Contest]:
    """In a stretch that has no winner, each start of a strong word begins a contest."""
    if not runs[-1].sound.speech.rows[max(low, 0) : high].any():
        return []
    histories = [run.node_history(low, stop) for run in runs]
    starts: list[int] = []
    for run, (_, nodes) in zip(runs[::-1], histories[::-1], strict=True):
        if not len(nodes):
            continue
        strong = nodes["start"][
            nodes["activation"] >= _serious_level(run.change_at(low).parameters)
        ]
        for start in dict.fromkeys(strong.tolist()):
            if low <= start < high and all(abs(start - other) > SAME_START for other in starts):
                starts.append(start)
    contests, newest = [], runs[-1].cycles
    if starts:
        kept = [np.flatnonzero(nodes["activation"] >= VISIBLE) for _, nodes in histories]
        histories = [(c[at], n.take(at)) for (c, n), at in zip(histories, kept, strict=True)]
    for start in sorted(starts):
        own = start + 1 - SAME_START, start + SAME_START
        announced = [*(_winners_starting(run, *own) for run in runs[:-1]), {}]
        for contest in _contest(runs, histories, start, *own, announced):
            end = contest.spans[0][1]
            if may_be_open and newest - end <= runs[-1].change_at(end).parameters.deadline_cycles:
                contests.append(replace(contest, is_open=True))
            else:
                last = max(
                    [end + _UNDECIDED_CYCLES, *(c for won in announced for c in won.values())]
                )
                cycles = max(last + TAIL_CYCLES - contest.first, 1)
                contests.append(replace(contest, levels=contest.levels[:, :, :cycles]))
    return contests


def _contest(
    runs: Sequence[Run],
    histories: list[History],
    start: int,
    low: int,
    high: int,
    announced: list[dict[str, int]],
) -> list[Contest]:
    """Of the nodes that start from `low` to before `high`: one, or none if none is active."""
    own = [
        _strongest(run, *history, low, high, won)
        for run, history, won in zip(runs, histories, announced, strict=True)
    ]
    if not (active := [each for each in own if each]):
        return []
    first = min(each.first for each in active)
    stop = max(each.first + each.levels.shape[1] for each in active)
    strength: dict[str, float] = {}
    spans: dict[str, tuple[int, int]] = {}
    for each in active:
        spans |= zip(each.words, each.spans, strict=True)
        for word, own_strength in zip(each.words, each.strengths, strict=True):
            strength[word] = max(own_strength, strength.get(word, 0))
    won = [word for each in announced[::-1] for word in each if word in strength]
    words = list(dict.fromkeys(won + sorted(strength, key=strength.__getitem__, reverse=True)))
    rows = {word: row for row, word in enumerate(words)}
    levels = np.zeros((len(runs), len(words), stop - first), np.uint8)
    for side, found in enumerate(own):
        if found:
            columns = slice(found.first - first, found.first - first + found.levels.shape[1])
            levels[side, [rows[word] for word in found.words], columns] = found.levels
    places, primed = [spans[word] for word in words], own[-1].primed if own[-1] else frozenset()
    return [Contest(start, first, words, places, levels, announced, primed=primed)]


class _Contenders(NamedTuple):
    first: int
    words: list[str]
    strengths: list[float]
    spans: list[tuple[int, int]]
    levels: NDArray[np.uint8]
    primed: frozenset[str]


def _strongest(
    run: Run, cycles: NDArray[np.int64], nodes: Records, low: int, high: int, won: dict[str, int]
) -> _Contenders | None:
    """A word's level in a cycle is that of its strongest node there."""
    starts = nodes["start"]
    kept = np.flatnonzero((nodes["activation"] >= VISIBLE) & (starts >= low) & (starts < high))
    if not len(kept):
        return None
    first, stop = int(cycles[kept[0]]), int(cycles[kept[-1]]) + 1
    kept = kept[np.argsort(nodes["activation"][kept], kind="stable")[::-1]]
    numbers, peaks, rows = np.unique(nodes["word"][kept], True, True)
    levels = np.zeros((len(numbers), stop - first), np.uint8)
    np.maximum.at(
        levels.ravel(), rows * (stop - first) + cycles[kept] - first, nodes["activation"][kept]
    )
    strengths = np.square(levels, dtype=np.float32).sum(axis=1)
    names = [run.words[number] for number in numbers.tolist()]
    best = np.argsort(-strengths)[:_MOST_WORDS].tolist()
    best += [names.index(word) for word in won if word in names and names.index(word) not in best]
    at_peak = nodes.take(kept[peaks[best]])
    spans = list(zip(at_peak["start"].tolist(), at_peak["end"].tolist(), strict=True))
    words = [names[n] for n in best]
    primed = frozenset(compress(words, at_peak["primed"]))
    return _Contenders(first, words, strengths[best].tolist(), spans, levels[best], primed)
