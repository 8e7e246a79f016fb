"""Named arrays under a JSON header: NumPy's `.npz`, read with no pickle and a size limit."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, cast

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]

_HEADER = "header.json"
_MOST_ARRAYS = 4096
_LIMIT_HEADER_BYTES = 32 << 20
_MOST_JSON_VALUES = 5_000_000
"""Each takes some 70 bytes of memory, from as few as three of text."""
_LONGEST_EMPTY_SIDE = 1 << 20
"""Of an array with no elements, whose other sides its size does not bound."""
_LISTING_BYTES = 100
"""What a member may take, on average, of a zip's directory."""
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, OverflowError)
"""What `zipfile` raises on a damaged archive."""


class TooLarge(ValueError):
    """An archive is past a limit, which the message gives."""


class _Rationed:
    """A file that refuses long reads, as `zipfile` takes a directory of any size in one."""

    def __init__(self, file: BinaryIO, limit_bytes: float) -> None:
        self._file, self.limit_bytes = file, limit_bytes

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

    def read(self, size: int = -1) -> bytes:
        if size > self.limit_bytes:
            raise TooLarge("it lists too many members")
        return self._file.read(size)


def open_zip(file: BinaryIO, most_members: int) -> zipfile.ZipFile:
    """For reading. Raises `TooLarge`, or one of `ZIP_FAULTS`."""
    rationed = _Rationed(file, most_members * _LISTING_BYTES)
    archive = zipfile.ZipFile(cast(BinaryIO, rationed))
    rationed.limit_bytes = math.inf
    if len(archive.infolist()) > most_members:
        raise TooLarge("it lists too many members")
    return archive


def pack(header: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]], level: int = 6) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        members = {_HEADER: json.dumps(header).encode()}
        for name, array in arrays.items():
            content = io.BytesIO()
            npy.write_array(content, np.asarray(array, order="C"), (1, 0), allow_pickle=False)
            members[f"{name}.npy"] = content.getvalue()
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED, level)
    return packed.getvalue()


def unpack(content: bytes, limit_bytes: int) -> tuple[dict[str, Any], Arrays]:
    """The header and the arrays (read-only). Raises `ValueError` with the cause."""
    with _opened(content) as archive:
        members = archive.infolist()
        if sum(m.file_size for m in members) > limit_bytes:
            raise TooLarge(f"it holds more than the limit of {limit_bytes >> 20} MB")
        if any(m.filename == _HEADER and m.file_size > _LIMIT_HEADER_BYTES for m in members):
            raise TooLarge(f"its header is past the limit of {_LIMIT_HEADER_BYTES >> 20} MB")
        files = {m.filename: read_member(archive, m) for m in members}
    header = read_header(files.pop(_HEADER, b""))
    return header, {name.removesuffix(".npy"): _array(data) for name, data in files.items()}


def header_of(path: Path, name: str = _HEADER) -> dict[str, Any]:
    """The JSON member of a zip file, without reading the rest. Empty if it has none."""
    try:
        with zipfile.ZipFile(path) as archive:
            member = archive.getinfo(name)
            small = member.file_size <= _LIMIT_HEADER_BYTES
            return read_header(read_member(archive, member)) if small else {}
    except (*ZIP_FAULTS, KeyError, ValueError):
        return {}


def unpacked_bytes(content: bytes) -> int:
    """The most that `unpack` would inflate. Raises `ValueError` as it does."""
    with _opened(content) as archive:
        return sum(member.file_size for member in archive.infolist())


@contextmanager
def _opened(content: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with open_zip(io.BytesIO(content), _MOST_ARRAYS) as archive:
            yield archive
    except ZIP_FAULTS as error:
        raise ValueError("it is damaged or cut off") from error


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """A member's bytes, inflating no more than it claims to hold."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("unknown compression")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def read_header(content: bytes) -> dict[str, Any]:
    if sum(map(content.count, (b",", b"[", b"{"))) > _MOST_JSON_VALUES:
        raise TooLarge(f"its JSON holds more than {_MOST_JSON_VALUES:,} values")
    try:
        header = json.loads(content)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict):
        raise ValueError("its header is missing or damaged")
    return header


def _array(content: bytes) -> NDArray[Any]:
    file = io.BytesIO(content)
    try:
        npy.read_magic(file)
        shape, by_columns, dtype = npy.read_array_header_1_0(file)
        if max(shape, default=0) > max(len(content), _LONGEST_EMPTY_SIDE):
            raise ValueError("a side is longer than its content")
        flat = np.frombuffer(content, dtype, math.prod(shape), file.tell())
        return flat.reshape(shape, order="F" if by_columns else "C")
    except Exception as error:  # the header is a Python literal, whose parser raises many kinds
        raise ValueError("an array in it is damaged") from error
