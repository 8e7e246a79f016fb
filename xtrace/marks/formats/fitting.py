"""Cutting marks down to what a simple format holds, and saying what that costs."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from xtrace.marks.formats.overlaps import closed
from xtrace.marks.formats.rows import shown, tier_name
from xtrace.marks.tiers import Mark, Marks, Tier


def comes_from(marks: Marks, format: str) -> bool:
    return marks.source is not None and marks.source.format == format


def main_tier(marks: Marks, path: Path) -> Tier:
    """The tier that the file's extension asks for, or else the first with any labels."""
    wanted = marks.tier("words" if tier_name(path) == "words" else "phones")
    if wanted is not None and (wanted.labelled or tier_name(path) != "labels"):
        return wanted
    first = marks.tiers[0] if marks.tiers else Tier("labels")
    return next((tier for tier in marks.tiers if tier.labelled), first)


def only_tier(marks: Marks, path: Path, lost: list[str], also: Sequence[Tier] = ()) -> Tier:
    """`main_tier`, for a format with no tier names. `also` are tiers kept in some other way."""
    tier = main_tier(marks, path)
    others = [t for t in marks.tiers if t is not tier and not any(t is kept for kept in also)]
    if others:
        names = ", ".join(shown(other.name) for other in others[:8])
        more = "…" if others[8:] else ""
        lost.append(f"Only the tier {shown(tier.name)} is kept, not {names}{more}.")
    if tier.name not in ("labels", "phones", "words"):
        lost.append(f"The tier's name, {shown(tier.name)}, is not kept.")
    return tier


def note_left_out(marks: Marks, kept: Sequence[Tier], lost: list[str]) -> None:
    others = [shown(t.name) for t in marks.tiers if not any(t is each for each in kept)]
    if others:
        lost.append(f"These tiers are not kept: {', '.join(others[:8])}{'…' * (len(others) > 8)}.")


def in_milliseconds(tier: Tier, lost: list[str], blanks: bool = False) -> Tier:
    """Intervals in whole milliseconds from zero on. Empty ones are dropped, unless `blanks`."""
    marks = tier.marks if blanks else without_blanks(tier, lost).labelled
    if not blanks and any(mark.text.isspace() for mark in tier.marks):
        lost.append("Labels that are only spaces are not kept.")
    note_rounding(marks, 1000, "a millisecond", lost)
    made = []
    for mark in marks:
        start, end = round(mark.start * 1000), round(mark.end * 1000)
        if start < 0 or end <= start:
            lost.append("Marks start at zero or later, and last a millisecond or more.")
        start = max(start, 0)
        made.append(replace(mark, start=start / 1000, end=max(end, start + 1) / 1000))
    return replace(tier, marks=tuple(made), points=False)


def without_blanks(tier: Tier, lost: list[str]) -> Tier:
    """Empty intervals become gaps."""
    if tier.points:
        return tier
    if any(not one.text and not other.text for one, other in pairwise(tier.marks)):
        lost.append("Boundaries between empty intervals are not kept.")
    return replace(tier, marks=tuple(mark for mark in tier.marks if mark.text))


def on_one_line(tier: Tier, lost: list[str]) -> Tier:
    """Labels with no line break in them and no space at their ends."""
    marks = tuple(
        mark if (text := mark.text.replace("\n", " ").strip()) == mark.text
        else replace(mark, text=text)
        for mark in tier.marks
    )  # fmt: skip
    if marks != tier.marks:
        lost.append("Line breaks in labels become spaces, and spaces at their ends are dropped.")
    return replace(tier, marks=marks)


class Rounding(str):
    """The loss of precision in times, which a user need accept only once."""


def note_rounding(marks: Iterable[Mark], units_per_second: int, unit: str, lost: list[str]) -> None:
    times = (time for mark in marks for time in (mark.start, mark.end))
    if any(round(t * units_per_second) / units_per_second != t for t in times):
        lost.append(Rounding(f"Times are rounded to {unit}."))


def note_span(marks: Marks, kept: Iterable[Tier], lost: list[str]) -> None:
    """Only a TextGrid knows where the recording starts and ends."""
    reached = Marks.spanning(kept)
    if comes_from(marks, "textgrid") and (marks.start, marks.end) != (reached.start, reached.end):
        lost.append(f"The span, {marks.start:g} to {marks.end:g} s, is not kept.")


def distinct_names(tiers: Iterable[Tier], lost: list[str]) -> list[Tier]:
    """Tiers for a format that tells them apart only by name."""
    taken: dict[str, int] = {}
    renamed = []
    for tier in tiers:
        name = base = " ".join(tier.name.split()) or "labels"
        while name in taken:
            taken[base] += 1
            name = f"{base} {taken[base]}"
        taken[name] = 1
        if name != tier.name:
            lost.append(f"The tier {shown(tier.name)} is renamed {shown(name)}.")
        renamed.append(replace(tier, name=name))
    return renamed


def layers(tier: Tier, lost: list[str]) -> list[Tier]:
    """The tier as one or more that Praat can hold: no overlaps, and points apart from intervals."""
    lasting = [m for m in tier.marks if m.end > m.start and not tier.points]
    if set(apart := closed(lasting)) != set(lasting):
        lost.append(Rounding("Overlaps that come from rounding are closed."))
    intervals = _spread(list(apart))
    points = _spread([m for m in tier.marks if m.end <= m.start or tier.points])
    made = [(layer, False) for layer in intervals] + [(layer, True) for layer in points]
    if not made:
        return [tier]
    if len(made) > 1:
        lost.append(
            f"Marks that overlap or have no length move from {shown(tier.name)} to "
            f"{len(made) - 1} more tier{'s' if made[2:] else ''}."
        )
    return [
        replace(tier, name=f"{tier.name} {n}" if n > 1 else tier.name, marks=(*layer,), points=kind)
        for n, (layer, kind) in enumerate(made, 1)
    ]


def _spread(marks: list[Mark]) -> list[list[Mark]]:
    """Each mark in the first layer that has room for it."""
    spread: list[list[Mark]] = []
    busy: list[tuple[float, bool, int]] = []
    free: list[int] = []
    for mark in marks:
        while busy and busy[0][:2] <= (mark.start, False):
            heapq.heappush(free, heapq.heappop(busy)[2])
        if not free:
            free.append(len(spread))
            spread.append([])
        index = heapq.heappop(free)
        spread[index].append(mark)
        heapq.heappush(busy, (mark.end, mark.end <= mark.start, index))
    return spread
