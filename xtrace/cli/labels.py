"""`xtrace labels`: print marks, or convert them."""

import argparse
import json
import sys
from dataclasses import replace
from pathlib import Path

from xtrace.cli import report
from xtrace.errors import InputError
from xtrace.marks.files import (
    FORMATS,
    format_for,
    losses,
    read_marks,
    save_converted,
)
from xtrace.marks.formats import mlf
from xtrace.marks.formats.detection import detect
from xtrace.marks.formats.rows import decimal
from xtrace.marks.tiers import FileDialect, Mark, Marks, Tier
from xtrace.text import read_text

_ESCAPES = {code: f"\\x{code:02x}" for code in (*range(32), *range(127, 160))}
_ESCAPES |= {ord("\n"): "\\n", ord("\t"): "\\t"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a TextGrid, or a file of marks in another format"
    )
    parser.add_argument(
        "--to",
        type=Path,
        metavar="OUT",
        help="convert the marks to the file OUT, in the format that its extension names",
    )
    parser.add_argument(
        "--as",
        dest="kind",
        choices=FORMATS,
        help="write OUT in this format, whatever its extension",
    )
    parser.add_argument(
        "--tier", action="append", metavar="NAME", help="take only this tier; may be repeated"
    )
    parser.add_argument(
        "--utterance", metavar="STEM", help="take only this entry of an HTK master label file"
    )
    parser.add_argument(
        "--format",
        choices=("text", "json"),
        default="text",
        help="print plain text or JSON (default: text)",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.kind and not arguments.to:
        arguments.usage_error("--as needs --to")
    path, out = arguments.file, arguments.to
    marks = _utterance(path, arguments.utterance) if arguments.utterance else read_marks(path)
    source = marks.source or FileDialect("mlf")
    if out and source.format == "transcript":
        raise InputError("is a transcript, with no times: `xtrace align` can mark it", path)
    for warning in source.warnings + (() if out else source.unread):
        report(f"{path}: {warning}")
    if arguments.tier:
        marks = replace(
            marks, tiers=tuple(t for n in arguments.tier for t in _tiers(marks, path, n))
        )
    if out:
        format = arguments.kind or format_for(out, marks)
        in_place = out.exists() and out.samefile(path)
        converted = format != source.format and losses(marks, format, out)
        if in_place and (arguments.tier or arguments.utterance or converted):
            raise InputError("is not replaced by a poorer copy of itself: name another file", out)
        _save(marks, out, format, in_place)
    elif arguments.format == "json":
        print(json.dumps({"tiers": [_tier_json(tier) for tier in marks.tiers]}))
    else:
        encoding = sys.stdout.encoding or "utf-8"
        for tier in marks.tiers:
            for mark in tier.marks:
                cells = (tier.name, decimal(mark.start), decimal(mark.end), mark.text)
                line = "\t".join(cell.translate(_ESCAPES) for cell in cells)
                print(line.encode(encoding, "backslashreplace").decode(encoding))
    return 0


def _save(marks: Marks, out: Path, format: str, in_place: bool) -> None:
    for note in save_converted(out, marks, format, in_place):
        report(f"{out}: {note}")


def _utterance(path: Path, stem: str) -> Marks:
    """The other entries are not parsed."""
    if detect(text := read_text(path), path) != "mlf":
        raise InputError("is not an MLF, so --utterance does not apply", path)
    entries = (entry for entry in mlf.entries(text, path, []) if stem in entry.pattern)
    chosen = [entry for entry in entries if stem in (entry.name.stem, entry.pattern)]
    if not chosen:
        raise InputError(f"has no entry for {stem!r}", path)
    tiers = (
        replace(tier, marks=tuple(replace(mark, extra="") for mark in tier.marks))
        for entry in chosen
        for tier in entry.tiers(entry.name.suffix[1:] if chosen[1:] else "labels")
    )
    return Marks.spanning(tiers)


def _tiers(marks: Marks, path: Path, name: str) -> list[Tier]:
    if (tier := marks.tier(name)) is None:
        names = ", ".join(repr(tier.name) for tier in marks.tiers[:20])
        raise InputError(f"has no tier {name!r}; it has {names or 'none'}", path)
    same = [each for each in marks.tiers if each.name == tier.name]
    if same[1:]:
        report(f"{path}: {len(same)} tiers are named {tier.name!r}, and all are taken")
    return same


def _tier_json(tier: Tier) -> dict[str, object]:
    return {"name": tier.name, "marks": [_mark_json(mark) for mark in tier.marks]}


def _mark_json(mark: Mark) -> dict[str, object]:
    proposed = {} if mark.confidence is None else {"confidence": mark.confidence}
    return {"start": mark.start, "end": mark.end, "text": mark.text, **proposed}
