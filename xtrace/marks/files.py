"""Reading and writing files of marks, in any of the formats."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks.formats import (
    audacity,
    ctm,
    elan,
    esps,
    htk,
    mlf,
    subtitles,
    table,
    textgrid,
    textgrid_binary,
    timit,
    whisper,
)
from xtrace.marks.formats.detection import detect
from xtrace.marks.proposals import saving_proposals, with_proposals
from xtrace.marks.tiers import FileDialect, Mark, Marks
from xtrace.outputs import FileKind, check_replaceable, table_with
from xtrace.saving import save_bytes
from xtrace.text import Place, decode_text, read_bytes


@dataclass(frozen=True)
class Format:
    """A format that is both read and written. `extras` says what a mark's `extra` is in it."""

    title: str
    suffixes: tuple[str, ...]
    read: Callable[[str, Path], Marks]
    write: Callable[[Marks, Path, list[str]], str]
    extras: str = ""


FORMATS = {
    "textgrid": Format("Praat TextGrid", (".TextGrid",), textgrid.read, textgrid.write),
    "timit": Format("TIMIT", (".phn", ".wrd"), timit.read, timit.write),
    "htk": Format("HTK labels", (".lab", ".rec"), htk.read, htk.write, "Scores"),
    "mlf": Format(
        "HTK master label file", (".mlf",), mlf.read, mlf.write, "Word and score columns"
    ),
    "esps": Format(
        "ESPS/xlabel",
        (".esps", ".xlabel", ".segs", ".phones", ".words"),
        esps.read,
        esps.write,
        "Colours and fields",
    ),
    "audacity": Format(
        "Audacity labels", (".txt",), audacity.read, audacity.write, "Frequency ranges"
    ),
    "csv": Format("CSV", (".csv", ".tsv"), table.read, table.write),
    "eaf": Format("ELAN", (".eaf",), elan.read, elan.write),
    "srt": Format("SubRip", (".srt",), subtitles.read_srt, subtitles.write_srt, "Positions"),
    "vtt": Format("WebVTT", (".vtt",), subtitles.read_vtt, subtitles.write_vtt, "Positions"),
    "ctm": Format("CTM", (".ctm",), ctm.read, ctm.write, "Scores"),
}

_WITH_TIERS = "textgrid", "eaf", "csv"
_MEASUREMENTS = table_with("", "previous", "f1", "f3")
"""Such a table has the columns of a table of marks too."""
# As one pattern they take seven times as long, and the window cannot draw during a search.
_UNWRITABLE = re.compile("[\x00\r\ud800-\udfff]")
_BYTE_ORDER_MARK = re.compile("\n\ufeff+")


def read_marks(path: Place) -> Marks:
    """The marks of a file in any format. A bare transcript gives no tiers.

    `.source` names the format, and what was guessed or passed over.
    """
    return with_proposals(parse_marks(read_bytes(path), Path(path)), Path(path))


def parse_marks(data: bytes, path: Path) -> Marks:
    """`path` names the file in messages, and its extension settles what the content leaves open."""
    warnings = []
    if data.startswith(textgrid_binary.SIGNATURE):
        marks = textgrid_binary.read(data, path)
    else:
        text, note = decode_text(data, path)
        warnings += [note] if note else []
        if not text.strip():
            warnings.append("it is empty")
        name = detect(text, path)
        if name == "transcript":
            marks = Marks(source=FileDialect(name, unread=("it is a transcript, with no times",)))
        elif name == "seconds":
            marks = htk.read(text, path, units=1)
        elif name == "whisper":
            marks = whisper.read(text, path)
        else:
            marks = FORMATS[name].read(text, path)
    source = marks.source
    assert source is not None
    warnings += source.warnings
    if source.units_per_second == 1 and table.seem_milliseconds(marks.tiers[0].marks):
        warnings.append("its times are read as seconds, but are so long that they may be in ms")
    source = replace(source, suffix=path.suffix.lower(), warnings=(*warnings,), path=path)
    return replace(marks, source=source)


def format_for(path: Place, marks: Marks | None = None) -> str:
    """The format to save in: the one that was opened if the extension is the same, else by it."""
    suffix = Path(path).suffix.lower()
    source = marks.source if marks is not None else None
    if source is None and (present := present_marks(Path(path))):
        source = present.source
    if source is not None and source.suffix == suffix and source.format in FORMATS:
        return source.format
    for name, format in FORMATS.items():
        if suffix in (each.lower() for each in format.suffixes):
            return name
    known = ", ".join(format.suffixes[0] for format in FORMATS.values())
    raise InputError(f"the extension names no format of marks: use one of {known}", path)


def losses(marks: Marks, format: str, path: Place | None = None) -> list[str]:
    """A sentence for each thing that saving in `format` would lose or change.

    Give the `path` if it is known: a `.wrd` keeps another tier than a `.phn`.
    """
    return _render(marks, format, Path(path or "marks" + _format(format).suffixes[0]))[1]


def loses_a_tier(marks: Marks, format: str, path: Path) -> bool:
    """Whether fewer tiers with labels would be read back."""
    with suppress(InputError):
        back = parse_marks(_render(marks, format, path)[0].encode(), path)
        return sum(bool(t.labelled) for t in back.tiers) < sum(
            bool(t.labelled) for t in marks.tiers
        )
    return True


def write_marks(
    path: Place,
    marks: Marks,
    format: str | None = None,
    *,
    edited: bool = False,
    recording: Path | None = None,
) -> Path | None:
    """Save marks, whole or not at all. Ask `losses` first.

    A file that holds marks which these lack is first copied to `<name>.original`, which is
    returned, unless these are that file's own marks, `edited`. So is one that cannot all be read.
    A format that can link to its `recording` does.
    """
    path = Path(path)
    format = format or format_for(path, marks)
    if recording and format == "eaf":
        marks = replace(marks, source=replace(marks.source or FileDialect(""), recording=recording))
    content, kept = _render(marks, format, path)[0].encode(), None
    if (present := present_marks(path)) is not None:
        assert present.source
        if present.source.unread or not (edited or _holds_all(content, present, path)):
            kept = keep_original(path)
    # A table has a column for confidences.
    with saving_proposals(path, Marks() if format == "csv" else marks):
        save_bytes(path, content)
    return kept


def save_converted(
    path: Path, marks: Marks, format: str, in_place: bool, recording: Path | None = None
) -> list[str]:
    """A file that can hold several tiers keeps its others. Returns what the user should know."""
    notes = []
    if present_marks(path) and format in _WITH_TIERS and not in_place:
        own, marks = len(marks.tiers), with_other_tiers(marks, read_marks(path))
        notes += ["its other tiers are kept"] * (len(marks.tiers) > own)
    notes += losses(marks, format, path)
    if kept := write_marks(path, marks, format, edited=in_place, recording=recording):
        notes.append(f"what it held before is kept as {kept.name}")
    return notes


def _holds_all(content: bytes, present: Marks, path: Path) -> bool:
    def labels(marks: Marks) -> set[tuple[float, float, str]]:
        return {(m.start, m.end, m.text) for tier in marks.tiers for m in tier.marks if m.text}

    with suppress(InputError):
        return labels(present) <= labels(parse_marks(content, path))
    return False


def with_other_tiers(marks: Marks, present: Marks) -> Marks:
    """`marks` in the places of their namesakes among `present`, or else after them."""
    new, names = list(marks.tiers), {tier.name for tier in marks.tiers}
    if all(tier.name in names for tier in present.tiers):
        return marks
    tiers = []
    for tier in present.tiers:
        namesake = next((n for n, each in enumerate(new) if each.name == tier.name), None)
        tiers.append(tier if namesake is None else new.pop(namesake))
    start, end = min(marks.start, present.start), max(marks.end, present.end)
    return Marks((*tiers, *new), start, end, marks.source)


def keep_original(path: Path) -> Path:
    """Copies a file to `<name>.original`, with a number after it if that exists."""
    copies = (path.with_name(f"{path.name}.original{n or ''}") for n in count())
    copy = next(each for each in copies if not os.path.exists(each))
    save_bytes(copy, read_bytes(path))
    return copy


def _format(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise InputError(f"no format is called {name!r}: use one of {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def present_marks(path: Path) -> Marks | None:
    """Those that saving would replace. Raises `InputError` for a file of another kind."""
    found: list[Marks] = []

    def holds_marks(path: Path) -> bool:
        found.append(parse_marks(read_bytes(path), path))
        transcript = found[0].source and found[0].source.format == "transcript"
        return not (transcript or _MEASUREMENTS.is_one(path))

    check_replaceable(path, FileKind("a file of marks that can be read", holds_marks))
    return found[0] if found else None


def _render(marks: Marks, name: str, path: Path) -> tuple[str, list[str]]:
    format, name, source = _format(name), name.lower(), marks.source
    lost = [f"Not all of the file was read: {part}." for part in source.unread] if source else []
    has_extras = any(mark.extra for tier in marks.tiers for mark in tier.marks)
    if has_extras and (source is None or source.format != name):
        origin = FORMATS.get(source.format) if source else None
        lost.append(f"{(origin and origin.extras) or 'Fields'} beside the labels are not kept.")
        marks = _changed(marks, lambda mark: replace(mark, extra=""))
    if any(_writable(text) != text for text in {m.text for t in marks.tiers for m in t.marks}):
        lost.append("Characters that a text file cannot hold are dropped from labels.")
        marks = _changed(marks, lambda mark: replace(mark, text=_writable(mark.text)))
    text = _writable(format.write(marks, path, lost))
    if name in ("timit", "htk") and text:
        own = ("htk", "seconds") if source and source.units_per_second == 1 else (name,)
        if detect(text, path) not in own:
            lost.append("The marks are so short or so long that their unit will be misread.")
    return text, list(dict.fromkeys(lost))


def _writable(text: str) -> str:
    if text.isascii():
        return text.replace("\x00", "").replace("\r", "")
    return _BYTE_ORDER_MARK.sub("\n", _UNWRITABLE.sub("", text))


def _changed(marks: Marks, change: Callable[[Mark], Mark]) -> Marks:
    tiers = (replace(tier, marks=tuple(map(change, tier.marks))) for tier in marks.tiers)
    return replace(marks, tiers=tuple(tiers))
