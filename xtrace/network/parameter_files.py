"""Parameters as TOML. A file may leave any of them out, and those keep their defaults."""

import os
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from xtrace.errors import InputError
from xtrace.lexicon.entries import Lexicon
from xtrace.network.migration import from_version_1
from xtrace.network.parameters import PRESETS, SPECS, Parameters, spec_of
from xtrace.outputs import FileKind, save_output
from xtrace.text import read_text
from xtrace.toml_text import read_toml

VERSION = 3
_TUNED_FOR = "tuned_for"
LIMIT_BYTES = 64 << 10

PARAMETERS = FileKind("a file of parameters", lambda path: load_parameters(path))
Report = Callable[[str], object]


class TunedFor(NamedTuple):
    """What some parameters were chosen with."""

    lexicon: Lexicon
    model: str
    score: str = ""


def save_parameters(
    path: str | os.PathLike[str], parameters: Parameters, tuned: TunedFor | None = None
) -> None:
    lines = ["# xtrace parameters", f"version = {VERSION}"]
    if tuned:
        facts = {"lexicon": tuned.lexicon.name, "words": _words_mark(tuned.lexicon)}
        facts |= {"model": tuned.model, "word_error": tuned.score}
        texts = {name: text.encode(errors="replace").decode() for name, text in facts.items()}
        lines += [
            f"{_TUNED_FOR}.{n} = {tomlkit.item(t).as_string()}" for n, t in texts.items() if t
        ]
    for spec in SPECS:
        value = getattr(parameters, spec.name)
        changed = f"  # CHANGED from the default, {spec.default:g}" * (value != spec.default)
        lines += ["", f"# {spec.help} From {spec.low:g} to {spec.high:g}."]
        lines.append(f"{spec.name} = {value!r}{changed}")
    save_output(path, PARAMETERS, ("\n".join(lines) + "\n").encode())


def _words_mark(lexicon: Lexicon) -> str:
    """Many lexicons are called "words"."""
    words = sorted(set(lexicon.words).difference(lexicon.priming.added))
    check = zlib.crc32(" ".join(words).casefold().encode(errors="replace"))
    return f"{len(words):,} words, checksum {check:08x}"


def other_lexicon_note(file_or_name: str | os.PathLike[str], lexicon: Lexicon) -> str | None:
    """What to say if the file's parameters were tuned for other words than these."""
    if not os.path.isfile(file_or_name):
        return None
    text = read_text(file_or_name, limit_bytes=LIMIT_BYTES)
    tuned = read_toml(text, file_or_name, thousands=False)[1].get(_TUNED_FOR)
    if not isinstance(tuned, dict) or tuned.get("words") in (None, _words_mark(lexicon)):
        return None
    count = str(tuned["words"]).partition(", ")[0]
    return (
        f"{Path(file_or_name).name} was tuned for another lexicon,"
        f" “{tuned.get('lexicon')!s:.60}” ({count:.20}), and not for “{lexicon.name}”"
        f" ({len(lexicon.entries):,} words)"
    )


def find_parameters(
    file_or_name: str | os.PathLike[str], report: Report | None = None
) -> Parameters:
    """A file's parameters, or a preset's by its name in any case, with `-` or `_` for a space."""
    presets = {_plain(name): parameters for name, parameters in PRESETS.items()}
    if not os.path.isfile(file_or_name) and _plain(str(file_or_name)) in presets:
        return presets[_plain(str(file_or_name))]
    return load_parameters(file_or_name, report)


def _plain(name: str) -> str:
    return re.sub("[-_]", " ", name.lower())


def load_parameters(path: str | os.PathLike[str], report: Report | None = None) -> Parameters:
    """`report` is told which values of an older file were converted."""
    text = read_text(path, limit_bytes=LIMIT_BYTES)
    values: dict[str, float] = {}
    version = VERSION
    settings = _settings(text, path)
    for name, value in sorted(settings, key=lambda setting: setting[0].lower() != "version"):
        try:
            if name.lower() == "version":
                _check_version(version := value)
                continue
            spec = spec_of(name)
            if spec.name in values:
                raise InputError(f"{spec.name} is given twice")
            values[spec.name] = spec.check(value)
        except InputError as error:
            raise InputError(error.cause, path, _line_of(name, text)) from None
    if version >= 2:
        return Parameters().with_values(values)
    parameters = from_version_1(values)
    now = {name: getattr(parameters, name) for name in values}
    changes = [
        f"{name} {old:g} is now {now[name]:g}" for name, old in values.items() if old != now[name]
    ]
    if changes and report:
        report(f"{path}: converted from version 1: {', '.join(changes)}")
    return parameters


def _settings(text: str, path: str | os.PathLike[str]) -> list[tuple[str, Any]]:
    """Names and values, also from under headings such as `[words]`."""
    table = read_toml(text, path, thousands=False)[1]
    table = {name: value for name, value in table.items() if name.lower() != _TUNED_FOR}
    groups = [value if isinstance(value, dict) else {name: value} for name, value in table.items()]
    return [setting for group in groups for setting in group.items()]


def _check_version(version: object) -> None:
    if not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"version must be a number from 1 up, not {version!r:.40}")
    if version > VERSION:
        raise InputError("these parameters were saved by a newer xtrace: upgrade to use them")


def _line_of(name: str, text: str) -> int | None:
    found = re.search(rf"^[^#\n]*(?<!\w){re.escape(name)}[\"' \t]*=", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else None
