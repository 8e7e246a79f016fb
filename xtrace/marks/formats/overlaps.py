"""Marks that overlap: by rounding, or so that a TextGrid needs a further tier for them."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from xtrace.marks.tiers import Mark, Marks, Tier, tier_role

_FURTHER = re.compile(r"(.+) (?:[2-9]|[1-9][0-9]+)")


def closed(marks: Sequence[Mark]) -> tuple[Mark, ...]:
    """In order, and without the overlaps that rounding a start and a duration apart can cause."""
    ordered = sorted(marks, key=attrgetter("start"))
    pairs = [n for n in range(len(ordered) - 1) if ordered[n].end > ordered[n + 1].start]
    times = [time for mark in ordered for time in (mark.start, mark.end)] if pairs else []
    decimals = next((n for n in range(2, 7) if all(abs(round(t, n) - t) < 1e-9 for t in times)), 7)
    step = 1.001 * 10.0**-decimals
    for n in pairs:
        one, other = ordered[n : n + 2]
        if one.end - other.start <= step and one.start < other.start and one.end < other.end:
            ordered[n] = replace(one, end=other.start)
    return tuple(ordered)


def further_tiers(marks: Marks) -> dict[str, str]:
    """Each tier such as `words 2` that holds what overlapped in another, with that one's name."""
    found = {}
    for tier in marks.tiers:
        name = _FURTHER.fullmatch(tier.name)
        if name and tier_role(name[1])[1] == "words" and not tier.points:
            first = next((each.labelled for each in marks.tiers if each.name == name[1]), ())
            if tier.labelled and all(_overlaps_another(mark, first) for mark in tier.labelled):
                found[tier.name] = name[1]
    return found


def rejoined(marks: Marks) -> Marks:
    """With the `further_tiers` back in the tiers that they came from."""
    if not (further := further_tiers(marks)):
        return marks

    def whole(tier: Tier) -> Tier:
        moved = [m for t in marks.tiers if further.get(t.name) == tier.name for m in t.labelled]
        return replace(tier, marks=closed([*tier.labelled, *moved])) if moved else tier

    return replace(marks, tiers=tuple(whole(t) for t in marks.tiers if t.name not in further))


def _overlaps_another(mark: Mark, others: Sequence[Mark]) -> bool:
    """It starts within another word. A second transcriber's tier has the same words instead."""
    at = bisect_left(others, mark.start + 1e-9, key=attrgetter("start")) - 1
    return at >= 0 and others[at].end > mark.start and others[at].text != mark.text
