"""The ways in which the parts of a date may have been read aloud."""

import re
from collections.abc import Sequence

from xtrace.alignment.numerals import Readings, ordinal_readings, then, whole_readings

_MONTHS = (
    "january february march april may june july august september october november december"
).split()
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()
_NAMES = {name[:length]: name for name in _MONTHS + _WEEKDAYS for length in (3, 4, 5, 9)}
_ALSO_WORDS = {"jan", "mar", "marc", "jun", "mon", "wed", "sat", "sun"}
_DAY = re.compile(r"(0?[1-9]|[12][0-9]|3[01])(st|nd|rd|th)?")
_IN_DIGITS = re.compile(r"([0-9]{1,4})([/.-])([0-9]{1,2})\2([0-9]{1,4})")


def date_readings(tokens: Sequence[str], n: int) -> Readings:
    """Of `tokens[n]`, if it is a day beside a month, a shortened name, or a date in digits."""

    def bare(at: int) -> str:
        return tokens[at].strip(".,;:!?\"'“”()").lower() if 0 <= at < len(tokens) else ""

    def is_month(at: int) -> bool:
        return _NAMES.get(bare(at)) in _MONTHS

    word = bare(n)
    if _NAMES.get(word, word) != word:
        dated = any(bare(at)[:1].isdigit() for at in (n - 1, n + 1)) or is_month(n + 1)
        return [[_NAMES[word]], [word]] if dated or word not in _ALSO_WORDS else []
    if found := _IN_DIGITS.fullmatch(word):
        return _in_digits(found[1], found[3], found[4])
    if not (day := _DAY.fullmatch(word)):
        return []
    ordinal, plain = ordinal_readings(int(day[1])), [] if day[2] else whole_readings(day[1])
    article: Readings = [[]] if bare(n - 1) == "the" else [[], ["the"]]
    if is_month(n + 1):
        return then(article, ordinal, [[], ["of"]]) + plain
    if is_month(n - 1) or (bare(n - 1) == "the" and is_month(n - 2)):
        return then(article, ordinal) + plain
    return then(article, ordinal) + plain if bare(n + 1) == "of" and is_month(n + 2) else []


def _in_digits(*parts: str) -> Readings:
    """6/11/1967 is June 11 in one country and 6 November in another."""
    *others, year = (*parts[1:], parts[0]) if len(parts[0]) == 4 else parts
    years, ways = whole_readings(year), []
    if len(year) not in (2, 4):
        return []
    for month, day in dict.fromkeys([tuple(map(int, others)), tuple(map(int, others[::-1]))]):
        if 1 <= month <= 12 and 1 <= day <= 31:
            name, ordinal = [[_MONTHS[month - 1]]], ordinal_readings(day)
            ways += then(name, ordinal, years) + then([["the"]], ordinal, [["of"]], name, years)
    first, second = (whole_readings(part)[-1:] for part in others)
    in_order = (years, first, second) if len(parts[0]) == 4 else (first, second, years)
    return ways and ways + then(*in_order)
