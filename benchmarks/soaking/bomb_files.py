"""Files that claim, or unpack to, far more than they should."""

import io
import json
import struct
import zipfile
from itertools import repeat

import numpy as np
import soundfile
from numpy.lib import format as npy

from soaking.material import recorded
from xtrace.frontend.model import SHIPPED_MODEL
from xtrace.runs.chunks import CHUNK, member
from xtrace.runs.files import save_run

_MB = 1 << 20
_DEEP = b"[" * 1_000_000
_SUMMARY = member("summary", 0)


def _members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _zipped(members, compression=zipfile.ZIP_DEFLATED):
    """A member is its bytes, or an iterable of them."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w", compression, compresslevel=1) as archive:
        for name, content in members.items():
            with archive.open(name, "w") as file:
                file.writelines([content] if isinstance(content, bytes) else content)
    return packed.getvalue()


def _zeros(megabytes):
    return repeat(bytes(_MB), megabytes)


def _wide(megabytes):
    """JSON whose every three bytes become a dictionary."""
    return [b'{"a":[', *repeat(b"{}," * (_MB // 3), megabytes), b"{}]}"]


def _claiming(shape, dtype="<i4"):
    header = {"descr": dtype, "fortran_order": False, "shape": shape}
    npy.write_array_header_1_0(content := io.BytesIO(), header)
    return content.getvalue()


def _run_members(path):
    save_run(path, recorded())
    return _members(path.read_bytes())


def _run(changed):
    def make(path):
        path.write_bytes(_zipped(_run_members(path) | changed()))

    return make


def _in_chunk(name, changed):
    def make(path):
        members = _run_members(path)
        members[name] = _zipped(_members(members[name]) | changed())
        path.write_bytes(_zipped(members, zipfile.ZIP_STORED))

    return make


def _model(changed):
    def make(path):
        path.write_bytes(_zipped(_members(SHIPPED_MODEL.read_bytes()) | changed()))

    return make


def _sparse(path):
    with path.open("wb") as file:
        file.write(b"PK\3\4")
        file.truncate(20 << 30)


def _directory(count):
    """A zip whose directory lists one empty member so many times."""

    def make(path):
        small = _zipped({"manifest.json": b""}, zipfile.ZIP_STORED)
        start, end = small.index(b"PK\1\2"), small.index(b"PK\5\6")
        closing = struct.pack("<4s4xHHII2x", b"PK\5\6", 1, 1, (end - start) * count, start)
        path.write_bytes(small[:start] + small[start:end] * count + closing)

    return make


def _many_members(path):
    members = _run_members(path) | {f"{number:x}": b"" for number in range(100_000)}
    del members[_SUMMARY]
    path.write_bytes(_zipped(members, zipfile.ZIP_STORED))


def _understated(make):
    """The last member claims a hundred bytes."""

    def understate(path):
        make(path)
        content = bytearray(path.read_bytes())
        struct.pack_into("<I", content, content.rindex(b"PK\1\2") + 24, 100)
        path.write_bytes(content)

    return understate


def _long_winners(path):
    """Each of many small summaries unpacks to a word of nearly 2 MB."""
    members = _run_members(path)
    summary = _members(members[member("summary", 1)])
    header = json.loads(summary["header.json"])
    header |= {"cycles": CHUNK, "winners": [["a" * 1_900_000, 0, 0, 0, 0, 0]]}
    packed = _zipped(summary | {"header.json": json.dumps(header).encode()})
    for index in range(1, 1000):
        members |= {member(kind, index): b"" for kind in ("audio", "estimates", "activity")}
        members[member("summary", index)] = packed
    path.write_bytes(_zipped(members, zipfile.ZIP_STORED))


def _days_of_silence(path):
    with soundfile.SoundFile(path, "w", 1000, 1, format="FLAC") as file:
        for _ in range(3 * 24):
            file.write(np.zeros(3600 * 1000, np.int16))


def _days_in_a_run(path):
    _days_of_silence(path)
    days = path.read_bytes()
    _run(lambda: {member("audio", 0): days, member("estimates", 0): days})(path)


BOMBS = [
    ("a run of 20 GB", ".xtrace", _sparse),
    ("a run with a huge member", ".xtrace", _run(lambda: {"audio/x": _zeros(300)})),
    ("a run whose member understates its size", ".xtrace",
     _understated(_run(lambda: {"audio/x": _zeros(300)}))),
    ("a run that lists 3 million members", ".xtrace", _directory(3_000_000)),
    ("a run with 100,000 members", ".xtrace", _many_members),
    ("a run with a deep manifest", ".xtrace", _run(lambda: {"manifest.json": _DEEP})),
    ("a run with a wide manifest", ".xtrace", _run(lambda: {"manifest.json": _wide(30)})),
    ("a run with a deep lexicon", ".xtrace", _run(lambda: {member("lexicons", 0): _DEEP})),
    ("a run with a wide lexicon", ".xtrace", _run(lambda: {member("lexicons", 0): _wide(30)})),
    ("a run with a huge array", ".xtrace",
     _in_chunk(member("estimates", 0), lambda: {"estimates.npy": _zeros(300)})),
    ("a run whose array claims a terabyte", ".xtrace",
     _in_chunk(_SUMMARY, lambda: {"word.npy": _claiming((10**12,))})),
    ("a run whose empty array claims 10^12 rows", ".xtrace",
     _in_chunk(_SUMMARY, lambda: {"word.npy": _claiming((10**12, 0))})),
    ("a run whose summaries unpack to 2 GB", ".xtrace", _long_winners),
    ("a run with days of silence for a chunk", ".xtrace", _days_in_a_run),
    ("a model of 20 GB", ".model", _sparse),
    ("a model with a huge member", ".model", _model(lambda: {"x.npy": _zeros(300)})),
    ("a model whose member understates its size", ".model",
     _understated(_model(lambda: {"x.npy": _zeros(300)}))),
    ("a model that lists 3 million members", ".model", _directory(3_000_000)),
    ("a model with a deep header", ".model", _model(lambda: {"header.json": _DEEP})),
    ("a model with a wide header", ".model", _model(lambda: {"header.json": _wide(200)})),
    ("a model whose array claims a terabyte", ".model",
     _model(lambda: {"entry.bias.npy": _claiming((10**12,), "<f2")})),
    ("a model whose empty array claims 10^12 rows", ".model",
     _model(lambda: {"entry.bias.npy": _claiming((10**12, 0), "<f2")})),
    ("a FLAC of three days of silence", ".flac", _days_of_silence),
]  # fmt: skip
