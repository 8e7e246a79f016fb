"""Reading the tables of an experiment file, so that every mistake is named with its line."""

import difflib
import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xtrace.errors import InputError
from xtrace.experiments.toml_places import Key, line_of
from xtrace.network.parameters import SPECS
from xtrace.trace1986.parameters import name_1986

TOP_KEYS = (
    "version title about slider seed repeats cycles model preset parameters sweep lexicon"
    " item condition measure network phonology language_model topic people"
)


@dataclass(frozen=True)
class ExperimentSource:
    """What an experiment was read from. One that was made in Python has no text."""

    text: str = ""
    path: Path | None = None
    item_lines: tuple[int, ...] = ()
    """Of a table of stimuli."""

    @property
    def folder(self) -> Path:
        """Where the files that it names are."""
        return self.path.parent if self.path else Path()

    def find(self, name: str) -> Path:
        """The file that it calls so, with ~ for the home folder, and / or \\ on any system."""
        plain = self.folder / os.path.expanduser(name)  # noqa: PTH111
        return plain if os.path.lexists(plain) else Path(str(plain).replace("\\", "/"))

    def error(self, cause: str, key: Key) -> InputError:
        if self.item_lines:
            row = self.item_lines[int(key[1])] if key[:1] == ("item",) and key[1:] else None
            return InputError(cause, self.path, row)
        line = line_of(self.text, key)
        if line is None and key[1:]:
            way = " ".join(str(part + 1 if isinstance(part, int) else part) for part in key[:2])
            cause = f"{way}: {cause}"
        return InputError(cause, self.path, line)

    @contextmanager
    def at(self, *key: str | int) -> Iterator[None]:
        """Lays any `InputError` from within at that value's line."""
        try:
            yield
        except InputError as error:
            raise self.error(str(error), key) from None


def hint(name: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(name[:40].lower(), known, 1)
    return f"did you mean {close[0]}?" if close else f"use {', '.join(known)}"


class TableReader:
    """One table. With `known`, any other key is refused."""

    def __init__(
        self, values: object, source: ExperimentSource, key: Key = (), known: str = ""
    ) -> None:
        if not isinstance(values, Mapping) or not all(isinstance(name, str) for name in values):
            what = next((name for name in reversed(key) if isinstance(name, str)), "an experiment")
            raise source.error(f"{what} must be a table of names and values", key)
        self.values: Mapping[str, Any] = values
        self.source, self.key = source, key
        for name in values if known else ():
            if name not in known.split():
                advice = self.home_of(name) or hint(name, known.split())
                raise self.error(name, f"{name!r:.40} has no meaning here: {advice}")

    def home_of(self, name: str) -> str:
        """Where a key that is wrong in this table belongs, if that is known."""
        if name == "network" and self.key:
            return "it belongs at the top of the file, or in a [[condition]]"
        if name in TOP_KEYS.split() and self.key:
            return "it belongs at the top of the file, above every [heading]"
        if name in ("rate", "noise", "snr"):
            return "it belongs in an [[item]] or a [[condition]]"
        if any(name == spec.name for spec in SPECS) or name_1986(name):
            inside = self.key[:1] == ("condition",)
            return f"write parameters.{name}" if inside else "it belongs under [parameters]"
        return ""

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def error(self, name: str, cause: str) -> InputError:
        return self.source.error(cause, (*self.key, name))

    def _wrong(self, name: str, wanted: str) -> InputError:
        return self.error(name, f"{name} must be {wanted}, not {self.values.get(name)!r:.40}")

    def text(self, name: str, default: str = "") -> str:
        value = self.values.get(name, default)
        if not isinstance(value, str | Path):
            raise self._wrong(name, "text in quotes")
        return str(value).strip()

    def file(self, name: str) -> str:
        if any(sign < " " for sign in self.text(name)):
            raise self.error(name, "write a path with / and not \\")
        return self.text(name)

    def texts(self, name: str) -> tuple[str, ...]:
        value = self.values.get(name, ())
        if not isinstance(value, list | tuple) or not all(isinstance(v, str) for v in value):
            raise self._wrong(name, 'a list such as ["gift", "kiss"]')
        return tuple(value)

    def choice(self, name: str, choices: Collection[str]) -> str:
        """In any letter case. The first is the default."""
        by_case = {choice.lower(): choice for choice in choices}
        value = self.text(name, next(iter(choices)))
        if value.lower() not in by_case:
            raise self.error(name, f"{name} cannot be {value!r:.40}: {hint(value, choices)}")
        return by_case[value.lower()]

    def flag(self, name: str) -> bool:
        if not isinstance(value := self.values.get(name, False), bool):
            raise self._wrong(name, "true or false")
        return value

    def optional(self, name: str, low: float, high: float) -> float | None:
        return self.number(name, low, high, low) if name in self else None

    def number(self, name: str, low: float, high: float, default: float) -> float:
        if not _within(value := self.values.get(name, default), low, high):
            bare = ", with no quotes" * isinstance(value, str)
            raise self._wrong(name, f"a number from {low:g} to {high:g}{bare}")
        return float(value)

    def whole(self, name: str, low: int, high: int, default: int) -> int:
        if not _within(value := self.values.get(name, default), low, high) or value % 1:
            raise self._wrong(name, f"a whole number from {low:,} to {high:,}")
        return int(value)

    def stretch(self, name: str, high: float) -> tuple[float, float]:
        match self.values.get(name):
            case [start, end] if _within(start, 0, high) and _within(end, 0, high) and start < end:
                return float(start), float(end)
        raise self._wrong(name, "a start and a later end in seconds, such as [0.3, 0.42]")

    def table(self, name: str, known: str = "") -> "TableReader":
        return TableReader(self.values.get(name, {}), self.source, (*self.key, name), known)

    def tables(self, name: str, known: str = "") -> list["TableReader"]:
        listed = self.values.get(name, ())
        if not isinstance(listed, list | tuple):
            raise self.error(name, f"{name} must be a list of tables: head each with [[{name}]]")
        return [
            TableReader(v, self.source, (*self.key, name, n), known) for n, v in enumerate(listed)
        ]


def _within(value: Any, low: float, high: float) -> bool:
    number = hasattr(value, "__float__") and not isinstance(value, bool)
    return number and low <= value <= high
