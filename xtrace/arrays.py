"""Named arrays under a JSON header: NumPy's `.npz`, read with no pickle and a size limit."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]

_HEADER = "header.json"
_MOST_ARRAYS = 4096
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, OverflowError)
"""What `zipfile` raises on a damaged archive."""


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
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if len(members) > _MOST_ARRAYS or sum(m.file_size for m in members) > limit_bytes:
                raise ValueError(f"it holds more than the limit of {limit_bytes >> 20} MB")
            files = {m.filename: read_member(archive, m) for m in members}
    except ZIP_FAULTS as error:
        raise ValueError("it is damaged or cut off") from error
    header = read_header(files.pop(_HEADER, b""))
    return header, {name.removesuffix(".npy"): _array(data) for name, data in files.items()}


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """A member's bytes, inflating no more than it claims to hold."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("unknown compression")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def read_header(content: bytes) -> dict[str, Any]:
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
        flat = np.frombuffer(content, dtype, math.prod(shape), file.tell())
        return flat.reshape(shape, order="F" if by_columns else "C")
    except Exception as error:  # the header is a Python literal, whose parser raises many kinds
        raise ValueError("an array in it is damaged") from error
