"""Changing a value of a TOML text. The rest stays as it was written, comments too."""

import json
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any

from xtrace.experiments.toml_places import Key, spans_of

_WIDTH = 100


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
    return _format_toml(wanted)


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
    spans = spans_of(text)
    if value is not None and key in spans and not spans[key].headed:
        return text[: spans[key].start] + _format_value(value) + text[spans[key].end :]
    holder = next(key[:n] for n in range(len(key) - 1, -1, -1) if key[:n] in spans)
    if not spans[holder].headed:
        span = spans[holder]
        return text[: span.start] + _format_value(_get(wanted, holder)) + text[span.end :]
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
    end = _line_end(text, spans_of(text)[holder].end)
    pair = f"{'.'.join(_format_name(str(name)) for name in names)} = {_format_value(value)}"
    return f"{text[:end]}\n{pair}{text[end:]}"


def _format_name(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _format_value(name)


def _format_value(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_format_name(k)} = {_format_value(v)}" for k, v in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        parts = [_format_value(each) for each in value]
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
    return "".join(f"{_format_name(k)} = {_format_value(v)}\n" for k, v in table.items())


def _table(heading: str, table: Mapping[str, Any]) -> str:
    return f"\n{heading}\n{_pairs(table)}"


def _format_toml(data: Mapping[str, Any]) -> str:
    plain, tables = {}, ""
    for name, value in data.items():
        if isinstance(value, Mapping):
            tables += _table(f"[{_format_name(name)}]", value)
        elif isinstance(value, list) and value and all(isinstance(v, Mapping) for v in value):
            tables += "".join(_table(f"[[{_format_name(name)}]]", each) for each in value)
        else:
            plain[name] = value
    return _pairs(plain) + tables
