"""Lists of transcripts: `<id> <words>` a line."""

import re
import unicodedata
from collections.abc import Container
from itertools import islice
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks.formats.rows import numbered, shown
from xtrace.text import read_text

_AFTER_ID = re.compile(r"\s++|\s*+[,;|:]\s*+|$")
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')


def is_transcript_list(name: str) -> bool:
    return name.lower() == "transcripts.txt" or name.endswith(".trans.txt")  # LibriSpeech's


def name_key(name: str) -> str:
    """A file's name as any system might spell it."""
    return unicodedata.normalize("NFC", name).casefold().replace("\\", "/").removeprefix("./")


def read_transcripts(
    path: Path, names: Container[str], warnings: list[InputError]
) -> dict[str, str]:
    """Each id's words. `names` holds the `name_key` of every id that has audio.

    Knowing them lets an id hold spaces, and lets a comma or a semicolon follow it.
    """
    found: dict[str, str] = {}
    disputed, strays = set(), []
    for place, line in numbered(read_text(path), path):
        name, words = _split(line, names)
        if name is None:
            if line.strip(',;"\t ') and not line.startswith("#"):
                strays.append((place, line.split()[0]))
        elif found.setdefault(name, words) != words:
            disputed.add(name)
            cause = f"{shown(name)} has two different transcripts, so neither is used"
            warnings.append(InputError(cause, path, place))
    if strays:
        more = f", or after {len(strays) - 1} more of its ids" if strays[1:] else ""
        cause = f"no audio file is named after {shown(strays[0][1])}{more}"
        warnings.append(InputError(cause, path, strays[0][0]))
    return {name: words for name, words in found.items() if name not in disputed}


def _split(line: str, names: Container[str]) -> tuple[str | None, str]:
    if (quoted := _QUOTED.match(line)) and name_key(quoted[1]) in names:
        return quoted[1], _words(line[quoted.end() :].lstrip(",;|"))
    if quoted and quoted.end() == len(line.rstrip(",;")):  # a spreadsheet's row of one cell
        line = quoted[1].replace('""', '"')
    for gap in reversed(list(islice(_AFTER_ID.finditer(line.partition("\t")[0]), 12))):
        if name_key(line[: gap.start()]) in names:
            return line[: gap.start()], _words(line[gap.end() :])
    return None, ""


def _words(text: str) -> str:
    text = text.strip().rstrip(",;").strip()
    if quoted := _QUOTED.fullmatch(text):
        text = quoted[1].replace('""', '"')
    return " ".join(text.split())
