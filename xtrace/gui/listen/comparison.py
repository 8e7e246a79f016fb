"""Which words differ between two runs of the same sound."""

from bisect import bisect_right
from collections.abc import Sequence
from operator import attrgetter

from xtrace.network.network import Winner


def is_missing(winner: Winner, others: Sequence[Winner]) -> bool:
    """Whether the other run lacks that word at that time."""
    at = bisect_right(others, winner.start, key=attrgetter("end"))
    while at < len(others) and others[at].start < winner.end:
        if others[at].word == winner.word:
            return False
        at += 1
    return True


def changed_words(a: Sequence[Winner], b: Sequence[Winner]) -> list[tuple[float, float]]:
    """Start and end of each place where the two differ. Differences that overlap are one."""
    lone = [w for ours, theirs in ((a, b), (b, a)) for w in ours if is_missing(w, theirs)]
    places: list[tuple[float, float]] = []
    for winner in sorted(lone, key=attrgetter("start")):
        if places and winner.start < places[-1][1]:
            places[-1] = places[-1][0], max(places[-1][1], winner.end)
        else:
            places.append((winner.start, winner.end))
    return places
