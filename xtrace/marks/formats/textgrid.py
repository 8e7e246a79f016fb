"""Praat's TextGrid as text: long, short and chronological.

As in Praat, only the values count: numbers, "strings" and <flags>. Words around them are comment.
"""

import operator
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import count, islice, pairwise
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks.formats.fitting import comes_from, layers
from xtrace.marks.formats.praat_objects import (
    IRREGULAR,
    Values,
    read_chronological,
    read_object,
    with_source,
)
from xtrace.marks.formats.rows import LIMIT_MARKS, LIMIT_SECONDS, NUMBER, number, shown
from xtrace.marks.tiers import Mark, Marks, Tier

_VALUE = re.compile(
    r"""(?: [\s=]++ | ![^\n]*+ | \[[\ 0-9]*+\]:? | [^\s"<0-9+\-−.,=][^\s"=\[]*+ )*+
        ( "[^"]*+(?:""[^"]*+)*+"(?![^\s!]) | [^\s!]++ | \Z )""",
    re.VERBOSE,
)


class _TextValues(Values):
    def __init__(self, text: str, path: Path) -> None:
        self.path, self._text, self._taken = path, text, 0
        self.warnings: list[str] = []
        found = map(operator.itemgetter(1), _VALUE.finditer(text))
        self._values = list(islice(filter(None, found), 4 * LIMIT_MARKS))
        if len(self._values) == 4 * LIMIT_MARKS:
            raise InputError(f"has more than {LIMIT_MARKS:,} marks", path)

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.line(self._taken - 1))

    def line(self, index: int) -> int:
        match = next(islice(_VALUE.finditer(self._text), max(index, 0), None))
        return self._text.count("\n", 0, match.start(1)) + 1

    def ended(self) -> bool:
        return self._taken >= len(self._values)

    def marks_go_on(self, declared: bool, last_tier: bool) -> bool:
        """Some programs miscount. Where Praat would open the file, it is read as Praat reads it."""
        if self.ended() or (last_tier and not self.miscounted):
            return declared
        found = self._values[self._taken][0] != '"'
        self.miscounted |= found != declared
        return found

    def plain_marks(self, declared: int, points: bool) -> list[Mark]:
        width = 2 if points else 3
        values = self._values[self._taken : self._taken + width * declared]
        words, end = values[width - 1 :: width], self._taken + len(values)
        with suppress(ValueError):
            texts = {word: _unquoted(word) for word in set(words)}
            starts, ends = ([float(t) + 0.0 for t in values[at::width]] for at in (0, width - 2))
            in_order = len(words) == declared and all(map(operator.le, starts, ends))
            if in_order and words and -LIMIT_SECONDS <= min(starts) <= max(ends) <= LIMIT_SECONDS:
                self._taken = end
                return list(map(Mark, starts, ends, map(texts.__getitem__, words)))
        return []

    def unread(self) -> tuple[str, ...]:
        if self.ended():
            return ()
        return (f"from line {self.line(self._taken)} on, it holds more than it declares",)

    def _next(self) -> str:
        try:
            value = self._values[self._taken]
        except IndexError:
            raise self.error("the file ends before all that it declares: is it cut off?") from None
        self._taken += 1
        return value

    def time(self) -> float:
        word = self._next()
        try:
            value: float | None = float(word)
        except ValueError:
            value = number(self._leading_number(word))
        if value is None or not abs(value) <= LIMIT_SECONDS:
            raise self.error(f"expected a time, but found {shown(word)}")
        return value + 0.0

    def count(self) -> int:
        word = self._next()
        digits = self._leading_number(word)
        if not re.fullmatch(r"[-+]?[0-9]{1,12}(\.0*)?", digits):
            raise self.error(f"expected a count, but found {shown(word)}")
        return max(int(float(digits)), 0)

    def _leading_number(self, word: str) -> str:
        """Praat reads "2s" as 2."""
        found = NUMBER.match(word)
        if not found or not re.fullmatch(r"[^0-9]+", word[found.end() :]):
            return word
        if not self.warnings:
            line = self.line(self._taken - 1)
            self.warnings.append(f"{shown(word)} in line {line} is read as {found[0]}, as in Praat")
        return found[0]

    def text(self) -> str:
        word = self._next()
        try:
            return _unquoted(word)
        except ValueError as error:
            raise self.error(str(error)) from None

    kind = text

    def exists(self) -> bool:
        word = self._next()
        if word.lower() not in ("<exists>", "<absent>"):
            raise self.error(f"expected <exists>, but found {shown(word)}")
        return word.lower() == "<exists>"


def _unquoted(word: str) -> str:
    if word[0] != '"':
        raise ValueError(f"expected a text in quotes, but found {shown(word)}")
    inner = word[1:-1]
    if len(word) < 2 or word[-1] != '"' or '"' in inner.replace('""', ""):
        raise ValueError("a quote is not closed, or one inside a label is not doubled")
    return inner.replace('""', '"')


def read(text: str, path: Path) -> Marks:
    values = _TextValues(text, path)
    marks = read_chronological(values) if "chronological" in values.text() else read_object(values)
    layout = "long" if re.search(r"^\s*xmin\s*=", text[:400], re.MULTILINE) else "short"
    if values.miscounted:
        values.warnings.append("a tier's declared size is wrong: its marks were counted")
    return with_source(marks, layout, values.unread(), tuple(values.warnings))


def write(marks: Marks, path: Path, lost: list[str]) -> str:
    manner = marks.source.header.split() if marks.source and comes_from(marks, "textgrid") else []
    native = IRREGULAR in manner  # a file's own gaps and overlaps go back as they came
    native = native and not any(map(_hides_marks, marks.tiers))
    start, end = marks.start, marks.end
    if not native:
        reached = Marks.spanning(marks.tiers)
        start = min([start, *(tier.marks[0].start for tier in marks.tiers if tier.marks)])
        end = max(end, reached.end) if any(tier.marks for tier in marks.tiers) else end
    end = end if end > start else start + 1.0
    tiers = list(marks.tiers) if native else [t for tier in marks.tiers for t in layers(tier, lost)]
    if not tiers:
        lost.append("A TextGrid needs a tier, so an empty one is added.")
        tiers = [Tier("labels")]
    parts = ['File type = "ooTextFile"\nObject class = "TextGrid"\n\n']
    parts += _parts(tiers, start, end, not native, "short" in manner)
    return "".join(parts)


def _hides_marks(tier: Tier) -> bool:
    """Praat keeps only one of the marks that start at one time, as after one with no length."""
    return any(one.start == other.start for one, other in pairwise(tier.marks))


def _parts(tiers: list[Tier], start: float, end: float, fill: bool, short: bool) -> Iterator[str]:
    def layout(depth: int, *names: str) -> str:
        """To be formatted. A name that ends in a colon has no value, but may take a number."""
        indent, heads = "    " * depth, (":", ": ")
        if short:
            return "".join("{!s:.0}" * ("{}" in n) if n.endswith(heads) else "{}\n" for n in names)
        return "".join(f"{indent}{name}{'' if name.endswith(heads) else '{} '}\n" for name in names)

    top = layout(0, "xmin = ", "xmax = ", "tiers? ", "size = ", "item []: ")
    yield top.format(_time(start), _time(end), "<exists>", len(tiers))
    for index, tier in enumerate(tiers, 1):
        first = start if tier.start is None else tier.start
        last = end if tier.end is None else tier.end
        marks = tier.filled(first, last).marks if fill or not tier.marks else tier.marks
        kind, title = ("points", '"TextTier"') if tier.points else ("intervals", '"IntervalTier"')
        head = layout(1, "item [{}]:")
        head += layout(2, "class = ", "name = ", "xmin = ", "xmax = ", f"{kind}: size = ")
        yield head.format(index, title, _quoted(tier.name), _time(first), _time(last), len(marks))
        names = ("number = ", "mark = ") if tier.points else ("xmin = ", "xmax = ", "text = ")
        row, time, text = (
            layout(2, kind + " [{}]:") + layout(3, *names),
            cache(_time),
            cache(_quoted),
        )
        columns = [(time(mark.start) for mark in marks), (time(mark.end) for mark in marks)]
        texts = (text(mark.text) for mark in marks)
        yield from map(row.format, count(1), *columns[: len(names) - 1], texts)


def _time(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
