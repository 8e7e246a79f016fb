"""The order of a TextGrid's values, which is the same in Praat's text and binary files."""

from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from typing import Protocol

from xtrace.errors import InputError
from xtrace.marks.formats.rows import LIMIT_MARKS, shown
from xtrace.marks.tiers import FileDialect, Mark, Marks, Tier

IRREGULAR = "irregular"

_IS_POINTS = {"intervaltier": False, "texttier": True, "pointtier": True}


class Values(Protocol):
    """A file's values, taken one by one. Each method raises if the next is not what it asks for."""

    miscounted: bool = False
    """Whether a tier held more or fewer marks than it declared."""

    def marks_go_on(self, declared: bool, last_tier: bool) -> bool:
        """Whether another mark follows. `declared` says whether the tier's count promises one."""
        return declared

    def plain_marks(self, declared: int, points: bool) -> list[Mark]:
        """All of a tier's at once, which is quicker, or none if any needs a closer look."""
        return []

    def time(self) -> float: ...
    def count(self) -> int: ...
    def text(self) -> str: ...
    def kind(self) -> str: ...
    def exists(self) -> bool: ...
    def ended(self) -> bool: ...
    def error(self, cause: str) -> InputError: ...


def read_object(values: Values) -> Marks:
    """A TextGrid, or one tier saved alone."""
    kind = values.kind()
    if _class(kind) in _IS_POINTS:
        tier = _tier(values, _is_points(values, kind), "labels", last=True)
        return _grid([tier], tier.start or 0.0, tier.end or 0.0)
    if _class(kind) != "textgrid":
        raise values.error(f"holds a Praat {shown(kind)}, not a TextGrid")
    start, end = _span(values)
    tiers = []
    for left in reversed(range(_count(values) if values.exists() else 0)):
        points = _is_points(values, values.kind())
        tiers.append(_tier(values, points, values.text(), last=not left))
    return _grid(tiers, start, end)


def read_chronological(values: Values) -> Marks:
    """All the tiers' heads, and then every mark after the number of its tier."""
    start, end = _span(values)
    tiers = []
    for _ in range(_count(values)):
        points = _is_points(values, values.kind())
        tiers.append(Tier(values.text(), (), points, *_span(values)))
    marks: list[list[Mark]] = [[] for _ in tiers]
    while not values.ended():
        index = values.count() - 1
        if not 0 <= index < len(tiers):
            raise values.error(f"there is no tier {index + 1}")
        marks[index].append(_mark(values, tiers[index].points))
    return _grid([replace(t, marks=(*m,)) for t, m in zip(tiers, marks, strict=True)], start, end)


def with_source(
    marks: Marks, layout: str, unread: tuple[str, ...], warnings: tuple[str, ...] = ()
) -> Marks:
    """Notes the layout, and whether the tiers break Praat's own rules, as exports often do."""
    regular = all(_is_regular(tier, marks) for tier in marks.tiers)
    header = layout if regular else f"{layout} {IRREGULAR}"
    return replace(marks, source=FileDialect("textgrid", header, warnings=warnings, unread=unread))


def _is_regular(tier: Tier, marks: Marks) -> bool:
    start = marks.start if tier.start is None else tier.start
    end = marks.end if tier.end is None else tier.end
    if not all(marks.start <= mark.start and mark.end <= marks.end for mark in tier.marks):
        return False
    if any(one.start == other.start for one, other in pairwise(tier.marks)):
        return False
    onsets, ends = [mark.start for mark in tier.marks], [mark.end for mark in tier.marks]
    return tier.points or ([*onsets, end] == [start, *ends] and onsets[-1:] != [end])


def _class(kind: str) -> str:
    """A class's name without its version."""
    return kind.strip().partition(" ")[0].lower()


def _is_points(values: Values, kind: str) -> bool:
    if _class(kind) not in _IS_POINTS:
        raise values.error(f"expected IntervalTier or TextTier, but found {shown(kind)}")
    return _IS_POINTS[_class(kind)]


def _count(values: Values) -> int:
    count = values.count()
    if count > LIMIT_MARKS:
        raise values.error(f"declares {count:,} items: the limit is {LIMIT_MARKS:,}")
    return count


def _span(values: Values) -> tuple[float, float]:
    start, end = values.time(), values.time()
    if end < start:
        raise values.error(f"an interval ends at {end:g}, before it starts at {start:g}")
    return start, end


def _mark(values: Values, points: bool) -> Mark:
    if points:
        time = values.time()
        return Mark(time, time, values.text())
    return Mark(*_span(values), values.text())


def _tier(values: Values, points: bool, name: str, last: bool) -> Tier:
    start, end = _span(values)
    marks = values.plain_marks(count := _count(values), points)
    while values.marks_go_on(len(marks) < count, last):
        marks.append(_mark(values, points))
    return Tier(name, tuple(marks), points, start, end)


def _grid(tiers: list[Tier], start: float, end: float) -> Marks:
    ordered = (
        replace(
            tier,
            marks=tuple(sorted(tier.marks, key=attrgetter("start"))),
            start=None if tier.start == start else tier.start,
            end=None if tier.end == end else tier.end,
        )
        for tier in tiers
    )
    return Marks(tuple(ordered), start, end)
