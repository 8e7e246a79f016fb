"""The one place where bytes become text."""

import logging
import os
import re
import stat
from functools import lru_cache
from pathlib import Path

from xtrace.errors import InputError

LIMIT_BYTES = 64 * 2**20

_UNICODE = "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 utf-32-le utf-32-be".split()
_OLDER = {
    "cp1252": "Western (Windows-1252)",
    "mac-roman": "Western (Mac Roman)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp932": "Japanese (Shift JIS)",
    "euc_jis_2004": "Japanese (EUC)",
    "gb18030": "Chinese (GB 18030)",
    "big5hkscs": "Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
}
"""With more encodings to choose from, short files are misread more often: `benchmarks/text.py`."""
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
    """A file's text, as `decode_text` gives it. The log is told of a guessed encoding."""
    text, note = decode_text(read_bytes(path, limit_bytes), path)
    if note:
        _warn_once(str(InputError(note, path)))
    return text


@lru_cache(16)
def _warn_once(message: str) -> None:
    logging.getLogger("xtrace").warning(message)


def decode_text(data: bytes, path: Place | None = None) -> tuple[str, str | None]:
    """Text with `\\n` for every line end, and a note for the user if it was not Unicode."""
    import chardet

    data = data.removesuffix(b"\x1a")  # with which DOS ends a file
    encoding = chardet.detect(
        data, max_bytes=len(data) + 1, include_encodings=[*_UNICODE, *_OLDER], compat_names=False
    )["encoding"]
    try:
        text = data.decode(encoding).rstrip("\x00") if encoding else "\x00"
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(error.encoding, "replace").count("\n") + 1
        raise InputError(f"is not valid {error.encoding.upper()} text", path, line) from None
    if "\x00" in text or len(_CONTROL.findall(text, 0, 4096)) > 8 + min(len(text), 4096) // 20:
        raise InputError("is not a text file", path)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Joining files leaves their byte-order marks at the starts of lines.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n")
    if encoding not in _OLDER or not (found := re.search(r"[^\x00-\x7f]\w{0,30}", text)):
        return text, None
    word = re.split(r"\W", text[max(found.start() - 30, 0) : found.start()])[-1] + found[0]
    advice = f'if "{word}" is wrong, save it as UTF-8'
    return text, f"it is not UTF-8, and was read as {_OLDER[encoding]}: {advice}"


def spreadsheet_text(label: str) -> str:
    """A CSV cell that a spreadsheet cannot take for a formula: an apostrophe goes before it."""
    return "'" + label if _FORMULA.match(label) else label


def from_spreadsheet_text(cell: str) -> str:
    """The label that `spreadsheet_text` was given."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
