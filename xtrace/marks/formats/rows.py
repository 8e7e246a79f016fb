"""What the formats with a mark on each line share: times, and rows of `start end label`."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from operator import attrgetter
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks.tiers import Mark, Tier

LIMIT_SECONDS = 1e8
LIMIT_MARKS = 1_000_000
NUMBER = re.compile(r"[-+−]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE][-+]?[0-9]++)?")

_TIER_OF_SUFFIX = {
    ".phn": "phones",
    ".phones": "phones",
    ".segs": "phones",
    ".wrd": "words",
    ".words": "words",
}


def shown(text: str) -> str:
    """A piece of a file, short and on one line, for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")


def number(word: str) -> float | None:
    """The value of a number with a decimal point or comma."""
    if not NUMBER.fullmatch(word):
        return None
    return float(word.replace(",", ".").replace("−", "-"))


def seconds(word: str, path: Path, line: int | None, units_per_second: int = 1) -> float:
    value = number(word)
    if value is None:
        raise InputError(f"expected a time, but found {shown(word)}", path, line)
    if abs(value) > LIMIT_SECONDS * units_per_second:
        raise InputError(f"the time {shown(word)} is too large", path, line)
    return value / units_per_second + 0.0


def span(start: str, end: str, path: Path, line: int, units: int = 1) -> tuple[float, float]:
    times = seconds(start, path, line, units), seconds(end, path, line, units)
    if times[1] < times[0]:
        raise InputError(f"the mark ends at {end}, before it starts at {start}", path, line)
    return times


def decimal(value: float) -> str:
    """A time with six decimals, or with as many as it takes to read back the same."""
    short = f"{value:.6f}"
    return short if float(short) == value else format(Decimal(repr(float(value))), "f")


def check_lines(text: str, path: Path) -> None:
    if text.count("\n") > 2 * LIMIT_MARKS:
        raise InputError(f"has more than {2 * LIMIT_MARKS:,} lines", path)


def numbered(text: str, path: Path, first_line: int = 1) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, trimmed, each with its number."""
    check_lines(text, path)
    for place, line in enumerate(text.split("\n"), first_line):
        if trimmed := line.strip():
            yield place, trimmed


def is_title(line: str) -> bool:
    """Whether a line is prose, and not a damaged row."""
    return not any(number(word) is not None for word in line.split(None, 2)[:2]) and not (
        line[0].isdigit()
    )


def body(text: str, path: Path, unread: list[str]) -> Iterator[tuple[int, str]]:
    """`numbered`, less the comments and any title above the first row."""
    begun, passed = False, []
    for place, line in numbered(text, path):
        if line.startswith("#") or (not begun and is_title(line)):
            passed.append(place)
        else:
            begun = True
            yield place, line
    if passed and not begun:
        raise InputError("holds no line with times", path)
    if passed:
        more = f" (with {len(passed) - 1} more)" if passed[1:] else ""
        unread.append(f"line {passed[0]}{more} is a title or a comment, not a mark")


def split_row(line: str, path: Path, place: int, units: int = 1) -> tuple[float, float, str]:
    """Start, end and the rest of the line."""
    words = line.split(None, 2)
    if len(words) < 2:
        raise InputError(f"expected a start, an end and a label in {shown(line)}", path, place)
    return *span(words[0], words[1], path, place, units), words[2] if words[2:] else ""


def tier_name(path: Path) -> str:
    """What to call the tier of a file that does not name it."""
    return _TIER_OF_SUFFIX.get(path.suffix.lower(), "labels")


def make_tier(name: str, marks: Iterable[Mark]) -> Tier:
    """A tier in order of time. It is a point tier if none of its marks has any length."""
    ordered = tuple(sorted(marks, key=attrgetter("start")))
    return Tier(name, ordered, bool(ordered) and all(mark.start == mark.end for mark in ordered))
