"""The one place where bytes become text."""

import codecs
import os
import re
import stat
from pathlib import Path

from xtrace.errors import InputError

LIMIT_BYTES = 64 * 2**20
LEGACY_ENCODINGS = {"cp1252": "Western (Windows-1252)", "mac_roman": "Western (Mac Roman)"}

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r\n])")

Place = str | os.PathLike[str]


def read_bytes(path: Place, limit_bytes: int = LIMIT_BYTES) -> bytes:
    """A file's content, or a pipe's. Refuses a larger one without reading it."""
    too_large = InputError(f"is too large: the limit is {limit_bytes / 2**20:g} MB", path)
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("is a folder, not a file", path)
        if status.st_size > limit_bytes:
            raise too_large
        with Path(path).open("rb") as file:
            data = file.read(status.st_size + 1)
            if len(data) > status.st_size:
                data += file.read(limit_bytes + 1 - len(data))
    except FileNotFoundError as error:
        raise InputError("no such file", path) from error
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path) from error
    if len(data) > limit_bytes:
        raise too_large
    return data


def read_text(path: Place, limit_bytes: int = LIMIT_BYTES) -> str:
    """A file's text, as `decode_text` gives it."""
    return decode_text(read_bytes(path, limit_bytes), path)


def decode_text(data: bytes, path: Place | None = None) -> str:
    """Text with `\\n` for every line end and no byte-order mark."""
    return decode_with_encoding(data, path)[0]


def decode_with_encoding(data: bytes, path: Place | None = None) -> tuple[str, str]:
    """The text and its encoding, which is a guess if it is one of `LEGACY_ENCODINGS`."""
    mark, declared = next(((m, name) for m, name in _MARKED if data.startswith(m)), (b"", None))
    data = data[len(mark) :]
    declared = declared or _wide_encoding(data)
    encoding = declared or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if _is_binary(data.decode(encoding, "replace")):
            raise InputError("is not a text file", path) from None
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        legacy = None if declared else _western_encoding(data)
        if legacy is None:
            cause = f"is not valid {encoding.upper()} text: save it as UTF-8"
            raise InputError(cause, path, line) from None
        text, encoding = data.decode(legacy), legacy
    # DOS ends a file with Ctrl-Z, and joining files leaves their marks at the starts of lines.
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if _is_binary(text):
        raise InputError("is not a text file", path)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\n\ufeff", "\n"), encoding


def _is_binary(text: str) -> bool:
    return "\x00" in text or len(_CONTROL.findall(text, 0, 4096)) > 8 + min(len(text), 4096) // 20


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 with no mark, told by where the zero bytes of its ASCII fall."""
    head = data[:4096]
    if len(head) < 4 or b"\x00" not in head.rstrip(b"\x00"):
        return None
    zeros = [head[place::4].count(0) / len(head[place::4]) for place in range(4)]
    if min(zeros[2:]) > 0.9 and zeros[0] < 0.1:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9 and zeros[3] < 0.1:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > 0.4 and min(even, odd) < 0.1:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _western_encoding(data: bytes) -> str | None:
    """The Western code page that reads best; None for other scripts and for damaged UTF-8."""
    first = len(data) - len(data.lstrip(bytes(range(128))))
    head = data[max(0, first - 1) : first + 65536]
    high = len(re.findall(rb"[\x80-\xff]", head))
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", head)))
    as_utf8 = sum(len(c.encode()) for c in head.decode("utf-8", "ignore") if not c.isascii())
    if in_runs > high / 3 or as_utf8 >= high / 2:
        return None
    scores = {}
    for encoding in LEGACY_ENCODINGS:
        try:
            data.decode(encoding)
        except UnicodeDecodeError:
            continue
        text = head.decode(encoding)
        scores[encoding] = sum(
            (
                letter.isalpha()
                and letter not in "ŽŠŸƒˆ"
                and (letter.islower() or not last.islower())
            )
            or letter in "‘’“”–—…€£°\xa0"
            for last, letter in zip(" " + text, text, strict=False)
            if not letter.isascii()
        )
    return max(scores, key=scores.__getitem__)


def spreadsheet_text(label: str) -> str:
    """A CSV cell that a spreadsheet cannot take for a formula: an apostrophe goes before it."""
    return "'" + label if _FORMULA.match(label) else label


def from_spreadsheet_text(cell: str) -> str:
    """The label that `spreadsheet_text` was given."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
