"""Where each value stands in a TOML text, to name its line and to change it in place."""

import re
import tomllib
from typing import NamedTuple

Key = tuple[str | int, ...]
"""The way to a value, such as ("item", 2, "input")."""

_STRING = r'"""(?:\\.|[^\\])*?"{3,5}|' + r"'''.*?'{3,5}|" + r'"(?:\\.|[^"\\])*"|' + r"'[^']*'"
_NAME = re.compile(rf"[ \t]*({_STRING}|[\w-]+)[ \t]*", re.DOTALL)
_PLAIN = re.compile(rf"{_STRING}|[^,\]}}\n#]*[^,\]}}\s#]", re.DOTALL)
_GAP = re.compile(r"(?:[\s,]|#.*)*")


class Span(NamedTuple):
    key: int
    """Where its key begins, or else its value."""
    start: int
    end: int
    headed: bool = False
    """A table under a heading, which ends with its last value."""


class _Scanner:
    """Of a text that is known to be TOML."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.spans: dict[Key, Span] = {(): Span(0, 0, 0, headed=True)}
        self._counts: dict[Key, int] = {}
        table: Key = ()
        while self._next():
            if self.text[self.at] == "[":
                table = self._heading()
            else:
                self._pair(table)
            self.spans[table] = self.spans[table]._replace(end=self.at)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str]:
        found = pattern.match(self.text, self.at)
        assert found
        self.at = found.end()
        return found

    def _next(self) -> str:
        self._take(_GAP)
        return self.text[self.at : self.at + 1]

    def _names(self) -> list[str]:
        """The parts of a dotted key. Passes the sign that follows it."""
        names = []
        while True:
            name = self._take(_NAME)[1]
            names.append(tomllib.loads(f"x = {name}")["x"] if name[0] in "\"'" else name)
            self.at += 1
            if self.text[self.at - 1] != ".":
                return names

    def _heading(self) -> Key:
        start, listed = self.at, self.text.startswith("[[", self.at)
        self.at += 1 + listed
        names = self._names()
        self.at += listed
        key: Key = ()
        for number, name in enumerate(names, 1):
            key += (name,)
            if listed and number == len(names):
                self._counts[key] = self._counts.get(key, -1) + 1
            if key in self._counts:
                key += (self._counts[key],)
        self.spans[key] = Span(start, start, self.at, headed=True)
        return key

    def _pair(self, table: Key) -> None:
        start = self.at
        key = (*table, *self._names())
        self._next()
        self._value(key, start)

    def _value(self, key: Key, key_start: int) -> None:
        start, opening = self.at, self.text[self.at]
        if opening in "[{":
            self.at += 1
            count = 0
            while self._next() not in "]}":
                if opening == "{":
                    self._pair(key)
                else:
                    self._value((*key, count), self.at)
                count += 1
            self.at += 1
        else:
            self._take(_PLAIN)
        self.spans[key] = Span(key_start, start, self.at)


def spans_of(text: str) -> dict[Key, Span]:
    return _Scanner(text).spans


def line_of(text: str, key: Key) -> int | None:
    """The line of the value, or of the nearest that holds it."""
    spans = spans_of(text)
    for length in range(len(key), 0, -1):
        starts = [span.key for found, span in spans.items() if found[:length] == key[:length]]
        if starts:
            return text.count("\n", 0, min(starts)) + 1
    return None
