"""Lists of transcripts: `<id> <words>` a line."""

import csv
import re
import unicodedata
from collections.abc import Container, Mapping, Sequence
from itertools import islice
from pathlib import Path
from statistics import fmean
from typing import Literal, NamedTuple

from xtrace.errors import InputError
from xtrace.marks.formats.rows import number, numbered, shown
from xtrace.marks.speakers import share_found
from xtrace.text import read_text

_AFTER_ID = re.compile(r"\s++|\s*+[,;|:]\s*+|$")
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')


class _Line(NamedTuple):
    place: int
    name: str
    separator: str
    rest: str


def is_transcript_list(name: str) -> bool:
    return name.lower() == "transcripts.txt" or name.endswith(".trans.txt")  # LibriSpeech's


def name_key(name: str) -> str:
    """A file's name as any system might spell it."""
    return unicodedata.normalize("NFC", name).casefold().replace("\\", "/").removeprefix("./")


def read_transcripts(
    path: Path, named: Mapping[str, Sequence[Path]], warnings: list[InputError], whole: bool = True
) -> dict[Path, str]:
    """Each recording's words. `named` has the recordings for the `name_key` of every id.

    Knowing the ids lets one hold spaces, and lets a comma or a semicolon follow it. Unless these
    are the `whole` of the list's recordings, an id with no audio is no fault.
    """
    lines, strays = [], []
    for place, text in numbered(read_text(path), path):
        if found := _split(text, named):
            lines.append(_Line(place, *found))
        elif whole and text.strip(',;"\t ') and not text.startswith("#"):
            strays.append((place, text.split()[0]))
    said = _assigned(_without_other_columns(lines, path, warnings), named, path, warnings)
    if strays:
        more = f", or after {len(strays) - 1} more of its ids" if strays[1:] else ""
        cause = f"no audio file is named after {shown(strays[0][1])}{more}"
        warnings.append(InputError(cause, path, strays[0][0]))
    return said


def _assigned(
    lines: Sequence[_Line],
    named: Mapping[str, Sequence[Path]],
    path: Path,
    warnings: list[InputError],
) -> dict[Path, str]:
    """Of the lines that fit a recording, the one that fits the fewest others is its own."""
    claims: dict[Path, list[tuple[int, _Line]]] = {}
    for line in lines:
        matches = named[name_key(line.name)]
        matches = [audio for audio in matches if audio.stem == line.name] or matches
        for audio in matches:
            claims.setdefault(audio, []).append((len(matches), line))
    said, owners = {}, dict[_Line, list[Path]]()
    for audio, found in claims.items():
        fewest = min(count for count, _ in found)
        first, *others = (line for count, line in found if count == fewest)
        if other := next((line for line in others if line.rest != first.rest), None):
            cause = f"{shown(first.name)} has two different transcripts, so neither is used"
            cause += f": the other is on line {first.place}"
            warnings.append(InputError(cause, path, other.place))
        else:
            said[audio] = first.rest
            owners.setdefault(first, []).append(audio)
    shared = [(line, each) for line, each in owners.items() if each[0].parent != each[-1].parent]
    for line, each in shared[:1]:
        names = " and ".join(f"{audio.parent.name}/{audio.name}" for audio in (each[0], each[-1]))
        more = f", and {len(shared) - 1} more lines serve several too" if shared[1:] else ""
        cause = f"this line is taken for both {names}{more}: if they differ, give their folders"
        warnings.append(InputError(cause, path, line.place))
    return said


def _without_other_columns(
    lines: Sequence[_Line], path: Path, warnings: list[InputError]
) -> list[_Line]:
    """A table may also give a size, a speaker, or the text twice, as LJSpeech's does."""
    separator = lines[0].separator if lines else ""
    plain = [line._replace(rest=_words(line.rest)) for line in lines]
    if separator not in ("|", "\t", ",", ";"):
        return plain
    quoting: Literal[0, 3] = csv.QUOTE_MINIMAL if separator in ",;" else csv.QUOTE_NONE
    try:
        table = [
            next(csv.reader([each.rest], delimiter=separator, quoting=quoting)) for each in lines
        ]
    except csv.Error:
        return plain
    width = min(map(len, table))
    columns = [[row[n].strip() for row in table if row] for n in range(width)]
    spare = [n for n in range(width) if _is_spare(columns[n], columns[n + 1 :], columns, separator)]
    if not spare or len(spare) == width:
        return plain
    cause = f"column {spare[0] + 2}, with {shown(columns[spare[0]][0])}, is not taken for speech"
    warnings.append(InputError(cause, path, lines[0].place))
    kept = (" ".join(_words(c) for n, c in enumerate(row) if n not in spare) for row in table)
    return [line._replace(rest=_words(text)) for line, text in zip(lines, kept, strict=True)]


def _is_spare(
    column: list[str], later: Sequence[list[str]], every: Sequence[list[str]], separator: str
) -> bool:
    def words_in(cells: list[str]) -> float:
        return fmean(len(re.findall(r"[^\W\d]+", cell)) for cell in cells)

    if any(words_in(other) and fmean(map(share_found, column, other)) > 0.6 for other in later):
        return bool(column[1:]) or separator in "|\t"
    most = max(map(words_in, every))
    if all(number(cell) is not None for cell in column):
        return most > 0 and (separator in "|\t" or all(len(cell) > 3 for cell in column))
    one_word = not any(" " in cell for cell in column)
    return one_word and separator in "|\t" and most >= 2 > words_in(column) and bool(column[1:])


def _split(line: str, names: Container[str]) -> tuple[str, str, str] | None:
    """The id, what parts it from the rest, and the rest."""
    if (quoted := _QUOTED.match(line)) and name_key(quoted[1]) in names:
        rest = line[quoted.end() :]
        return quoted[1], rest[:1], rest.lstrip(",;|\t")
    if quoted and quoted.end() == len(line.rstrip(",;")):  # a spreadsheet's row of one cell
        line = quoted[1].replace('""', '"')
    for gap in reversed(list(islice(_AFTER_ID.finditer(line.partition("\t")[0]), 12))):
        if name_key(line[: gap.start()]) in names:
            rest = line[gap.end() :]
            if signed := re.match(r"[|\t] *", rest):
                return line[: gap.start()], signed[0][0], rest[signed.end() :]
            return line[: gap.start()], gap[0].strip(), rest
    return None


def _words(text: str) -> str:
    text = text.strip().rstrip(",;").strip()
    if quoted := _QUOTED.fullmatch(text):
        text = quoted[1].replace('""', '"')
    return " ".join(text.split())
