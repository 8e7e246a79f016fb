"""Where a run keeps its finished chunks: a zip file that is only ever appended to.

Each member is complete on disk as soon as it is put, so all that a crash loses is the zip's
directory, which `scan` does not need.
"""

import io
import os
import struct
import tempfile
import threading
import weakref
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from xtrace.arrays import ZIP_FAULTS, TooLarge, open_zip
from xtrace.saving import StrictFile
from xtrace.windows import open_deletable

MOST_MEMBERS = 345_600
"""Eight for each chunk of 48 hours."""
OTHER = "other/"
"""Before the names of the members of a run's other hearing."""
_LOCAL_HEADER = struct.Struct("<4s4xH4xIIIHH")
_IN_MEMORY_BYTES = 4 << 20


class Store:
    """Named bytes, in the file at `path` or else in a temporary one.

    If the disk fails, the rest stay in memory and `problem` says so. The file is then left as a
    crash would leave it.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        self.problem: str | None = None
        self._lock = threading.Lock()
        self._memory: dict[str, bytes] = {}
        self._put_bytes = 0
        self._places: dict[str, tuple[int, int]] = {}
        self._file: StrictFile | None = None
        self._zip: zipfile.ZipFile | None = None

    def put(self, name: str, content: bytes) -> None:
        with self._lock:
            self._memory[name] = content
            self._put_bytes += len(content)
            if self.problem is None and (self.path or self._put_bytes > _IN_MEMORY_BYTES):
                try:
                    self._write_out()
                except OSError as error:
                    self.problem = (
                        f"The run cannot be kept on disk ({error.strerror}). It goes on in memory:"
                        " save it somewhere else to keep it."
                    )

    def get(self, name: str) -> bytes:
        with self._lock:
            if name in self._memory or self._file is None:
                return self._memory[name]
            offset, size = self._places[name]
            self._file.seek(offset)
            return self._file.read(size)

    def complete(self) -> None:
        """Write the zip's directory. What was put can still be read."""
        with self._lock:
            if self._zip is not None:
                _close_quietly(self._zip)

    def for_other(self) -> "Store":
        """The part of it that holds the run's other hearing."""
        return _OtherStore(self)

    def _write_out(self) -> None:
        if self._zip is None or self._file is None:
            if self.path:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self._file = StrictFile(self.path, "x+", opener=open_deletable)
            else:
                with tempfile.TemporaryFile() as nameless:
                    self._file = StrictFile(os.dup(nameless.fileno()), "r+")
            self._zip = zipfile.ZipFile(self._file, "w")
            weakref.finalize(self, _close_quietly, self._zip, self._file)
        for name, content in list(self._memory.items()):
            self._zip.writestr(zipfile.ZipInfo(name), content)
            self._places[name] = self._file.tell() - len(content), len(content)
            del self._memory[name]


class _OtherStore(Store):
    def __init__(self, whole: Store) -> None:
        super().__init__(whole.path)
        self._whole = whole

    def put(self, name: str, content: bytes) -> None:
        self._whole.put(OTHER + name, content)

    def get(self, name: str) -> bytes:
        return self._whole.get(OTHER + name)


def _close_quietly(*files: zipfile.ZipFile | io.FileIO) -> None:
    for file in files:
        with suppress(OSError, ValueError):
            file.close()


def scan(file: BinaryIO, largest_member: int) -> Iterator[tuple[str, bytes]]:
    """The whole members at the start of an uncompressed zip file whose end is missing."""
    while len(header := file.read(_LOCAL_HEADER.size)) == _LOCAL_HEADER.size:
        magic, compression, checksum, size, _, name_size, extra_size = _LOCAL_HEADER.unpack(header)
        if magic != b"PK\3\4" or compression or size > largest_member:
            return
        name = file.read(name_size + extra_size)[:name_size].decode(errors="replace")
        content = file.read(size)
        if len(content) < size or zlib.crc32(content) != checksum:
            return
        yield name, content


def is_whole(file: BinaryIO) -> bool:
    """Whether a zip file has its directory, and not merely that of a zip that is stored in it."""
    try:
        with open_zip(file, MOST_MEMBERS) as archive:
            return min((member.header_offset for member in archive.infolist()), default=0) == 0
    except TooLarge:
        return True
    except (*ZIP_FAULTS, ValueError):
        return False
