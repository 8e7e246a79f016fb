"""Where each value stands in a TOML text, to name its line and to change it in place.

A change leaves the rest of the text as it was written, comments too.
"""

import json
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from xtrace.errors import InputError
from xtrace.text import Place

Key = tuple[str | int, ...]
"""The way to a value, such as ("item", 2, "input")."""

_STRING = r'"""(?:\\.|[^\\])*?"{3,5}|' + r"'''.*?'{3,5}|" + r'"(?:\\.|[^"\\])*"|' + r"'[^']*'"
_NAME = re.compile(rf"[ \t]*({_STRING}|[\w-]+)[ \t]*", re.DOTALL)
_PLAIN = re.compile(rf"{_STRING}|[^,\]}}\n#]*[^,\]}}\s#]", re.DOTALL)
_GAP = re.compile(r"(?:[\s,]|#.*)*")
_DECIMAL_COMMA = re.compile(r"(=[ \t]*[-+]?\d+),(\d+[ \t]*(?:#.*)?)$", re.MULTILINE)
_WIDTH = 100


class _Span(NamedTuple):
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
        self.spans: dict[Key, _Span] = {(): _Span(0, 0, 0, headed=True)}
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
        self.spans[key] = _Span(start, start, self.at, headed=True)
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
        self.spans[key] = _Span(key_start, start, self.at)


def read_toml(text: str, path: Place | None = None) -> tuple[str, dict[str, Any]]:
    """The text, with any decimal commas and hard spaces mended, and what it says."""
    with suppress(ValueError, RecursionError):
        return text, tomllib.loads(text)
    text = _DECIMAL_COMMA.sub(r"\1.\2", text.replace("\xa0", " "))
    try:
        return text, tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at (?:line (\d+)|end).*\)$", str(error))
        cause = str(error)[: place.start()].lower() if place else "it cannot be read"
        lines = text.split("\n")
        line = int(place[1]) if place and place[1] else len(text.rstrip().split("\n"))
        if "\\" in lines[line - 1]:
            cause += "; write a path with / and not \\"
        elif cause == "invalid value":
            cause += '; text goes between straight quotes, as in input = "gift"'
        raise InputError(f"not TOML: {cause}", path, line) from None


def line_of(text: str, key: Key) -> int | None:
    """The line of the value, or of the nearest that holds it."""
    spans = _Scanner(text).spans
    for length in range(len(key), 0, -1):
        starts = [span.key for found, span in spans.items() if found[:length] == key[:length]]
        if starts:
            return text.count("\n", 0, min(starts)) + 1
    return None


def with_value(text: str, key: Key, value: object) -> str:
    """The text with a value set, or with None removed. One past a list's end adds to the list."""
    wanted = tomllib.loads(text)
    _put(wanted, key, value)
    if wanted == tomllib.loads(text):
        return text
    changed = _in_place(text, key, value, wanted)
    with suppress(ValueError):
        if tomllib.loads(changed) == wanted:
            return changed
    return format_toml(wanted)


def _put(data: Any, key: Key, value: object) -> None:
    for name, inner in pairwise(key):
        if isinstance(data, dict) and name not in data:
            if value is None:
                return
            data[name] = [] if isinstance(inner, int) else {}
        data = data[name]
    if isinstance(data, list):
        index = int(key[-1])
        data[index : index + 1] = [] if value is None else [value]
    elif value is None:
        data.pop(key[-1], None)
    else:
        data[key[-1]] = value


def _get(data: Any, key: Key) -> Any:
    for name in key:
        data = data[name]
    return data


def _line_end(text: str, at: int) -> int:
    return len(text) if (end := text.find("\n", at)) < 0 else end


def _in_place(text: str, key: Key, value: object, wanted: dict[str, Any]) -> str:
    spans = _Scanner(text).spans
    if value is not None and key in spans and not spans[key].headed:
        return text[: spans[key].start] + format_value(value) + text[spans[key].end :]
    holder = next(key[:n] for n in range(len(key) - 1, -1, -1) if key[:n] in spans)
    if not spans[holder].headed:
        span = spans[holder]
        return text[: span.start] + format_value(_get(wanted, holder)) + text[span.end :]
    inside = sorted(span for found, span in spans.items() if found[: len(key)] == key)
    kept, reached = "", 0
    for span in inside:
        kept += text[reached : span.key] if span.key >= reached else ""
        reached = max(reached, _line_end(text, span.end) + 1)
    text = kept + text[reached:]
    if value is None:
        return text
    names = key[len(holder) :]
    if not holder and isinstance(value, Mapping) and names[1:] and isinstance(names[1], int):
        return f"{text.rstrip()}\n{_table(f'[[{names[0]}]]', value)}"
    if not holder and len(names) == 2 and not any(found[:1] == names[:1] for found in spans):
        return f"{text.rstrip()}\n{_table(f'[{names[0]}]', {str(names[1]): value})}"
    if isinstance(names[-1], int) and not inside and names[-1] == 0:
        names, value = names[:-1], [value]
    end = _line_end(text, _Scanner(text).spans[holder].end)
    pair = f"{'.'.join(_format_name(str(name)) for name in names)} = {format_value(value)}"
    return f"{text[:end]}\n{pair}{text[end:]}"


def _format_name(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else format_value(name)


def format_value(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_format_name(k)} = {format_value(v)}" for k, v in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        parts = [format_value(each) for each in value]
        if sum(len(part) + 2 for part in parts) < _WIDTH - 12:
            return f"[{', '.join(parts)}]"
        lines = [" "]
        for part in parts:
            if len(lines[-1]) + len(part) > _WIDTH - 2:
                lines.append(" ")
            lines[-1] += f" {part},"
        return "[\n" + "\n".join(lines) + "\n]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _pairs(table: Mapping[str, Any]) -> str:
    return "".join(f"{_format_name(k)} = {format_value(v)}\n" for k, v in table.items())


def _table(heading: str, table: Mapping[str, Any]) -> str:
    return f"\n{heading}\n{_pairs(table)}"


def format_toml(data: Mapping[str, Any]) -> str:
    plain, tables = {}, ""
    for name, value in data.items():
        if isinstance(value, Mapping):
            tables += _table(f"[{_format_name(name)}]", value)
        elif isinstance(value, list) and value and all(isinstance(v, Mapping) for v in value):
            tables += "".join(_table(f"[[{_format_name(name)}]]", each) for each in value)
        else:
            plain[name] = value
    return _pairs(plain) + tables
