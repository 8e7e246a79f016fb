"""The guard of every file that a user names as an output.

An output may replace only an empty file or one of its own kind, and never an input. The kind is
told by content, as a name says little. Each writer's module defines its own.
"""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from xtrace.errors import InputError
from xtrace.saving import check_savable, replacing
from xtrace.text import Place

_HEAD_BYTES = 4096


class FileKind(NamedTuple):
    """What an output is, and how to tell that a file is such a one."""

    title: str
    """Such as "a saved run"."""
    is_one: Callable[[Path], object]
    """May raise `InputError` for no."""


def head_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def beginning_with(title: str, pattern: bytes) -> FileKind:
    return FileKind(title, lambda path: re.match(pattern, head_of(path), re.DOTALL))


def table_with(title: str, *columns: str) -> FileKind:
    """A CSV file whose first line names those columns, also as a spreadsheet saves it again."""

    def is_one(path: Path) -> bool:
        first = head_of(path).splitlines()[0].decode("utf-8-sig", "replace").lower()
        return set(columns) <= set(re.findall(r"\w+", first))

    return FileKind(title, is_one)


PLOT = FileKind("a plot", lambda path: b"Matplotlib" in _ends_of(path))
"""Any picture or PDF may be a photograph or a paper, so its maker's name must be in it."""


def _ends_of(path: Path) -> bytes:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        if not head.startswith(b"%PDF"):
            return head
        file.seek(max(path.stat().st_size - 16 * _HEAD_BYTES, 0))
        return b"".join(re.findall(rb"/Producer ?\([^)]*", file.read()))


def check_output(path: Place, kind: FileKind, inputs: Iterable[Place | None] = ()) -> None:
    """Before long work: raises `InputError` if saving there would fail, or destroy something."""
    if os.path.isdir(path):
        raise InputError("cannot be saved: it is a folder", path)
    if not os.path.isdir(Path(path).parent):
        raise InputError("cannot be saved: its folder does not exist", path)
    check_replaceable(path, kind, inputs)
    check_savable(path)


def check_replaceable(path: Place, kind: FileKind, inputs: Iterable[Place | None] = ()) -> None:
    if not os.path.isfile(path):
        return
    for each in filter(None, inputs):
        with suppress(OSError, ValueError):
            if Path(path).samefile(each):
                raise InputError("is not replaced, as it is an input: choose another name", path)
    with suppress(InputError, OSError):
        if not Path(path).stat().st_size or kind.is_one(Path(path)):
            return
    raise InputError(f"is not replaced, as it is not {kind.title}: choose another name", path)


@contextmanager
def writing_output(path: Place, kind: FileKind) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` once the block has ended well."""
    check_replaceable(path, kind)
    with replacing(path) as file:
        yield file


def save_output(path: Place, kind: FileKind, content: bytes) -> None:
    with writing_output(path, kind) as file:
        file.write(content)
