"""What differs between two runs of the same sound."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import asdict
from operator import attrgetter

from xtrace import clock
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.runs.run import Change, Run


def words_between(winners: Sequence[Winner], start: float, end: float) -> list[str]:
    """Those that reach into the seconds."""
    first = bisect_right(winners, start, key=attrgetter("end"))
    return [w.word for w in winners[first : bisect_left(winners, end, key=attrgetter("start"))]]


def is_missing(winner: Winner, others: Sequence[Winner]) -> bool:
    """Whether the other run lacks that word at that time."""
    return winner.word not in words_between(others, winner.start, winner.end)


def is_changed(winner: Winner, other: Run) -> bool:
    """The same for a run that may be of only a part, outside which nothing is known."""
    start, end = map(clock.seconds_to_slices, (winner.start, winner.end))
    return other.first_cycle <= start and end <= other.cycles and is_missing(winner, other.winners)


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


def describe_parameters(before: Parameters, after: Parameters) -> str:
    """Such as "word decay 0.12 → 0.3". Empty if nothing differs."""
    old = asdict(before)
    return ", ".join(
        f"{name.replace('_', ' ')} {old[name]:g} → {value:g}"
        for name, value in asdict(after).items()
        if value != old[name]
    )


def describe_change(before: Change, after: Change) -> str:
    """The same, and the lexicon if that is another."""
    parts = [describe_parameters(before.parameters, after.parameters)]
    old, new = before.lexicon.priming, after.lexicon.priming
    if old.model != new.model:
        parts.append(f"language model {old.model or 'none'} → {new.model or 'none'}")
    if old.topic != new.topic:
        parts.append("another topic" if new.topic else "no topic")
    if after.lexicon is not before.lexicon and (
        old == new or after.lexicon.name != before.lexicon.name
    ):
        parts.append(f"lexicon {after.lexicon.name}, {len(after.lexicon.entries):,} words")
    return ", ".join(filter(None, parts))
