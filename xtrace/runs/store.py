"""Where a run keeps its finished chunks: a zip file that is only ever appended to.

Each member is complete on disk as soon as it is put, so all that a crash loses is the zip's
directory, which `scan` does not need.
"""

import io
import mmap
import os
import re
import struct
import tempfile
import threading
import warnings
import weakref
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import BinaryIO

from xtrace.arrays import ZIP_FAULTS, TooLarge, open_zip
from xtrace.saving import StrictFile, growing_in_place_of
from xtrace.windows import open_deletable

MOST_MEMBERS = 345_600
"""Eight for each chunk of 48 hours."""
OTHER = "other/"
"""Before the names of the members of a run's other hearing."""
TAIL = "tail/"
"""Before those of a chunk that is not full yet. They lie after the last member, until the next."""
_MEMBER = re.compile(rb"PK\x03\x04.{4}\0\0.{20}(?:other/|tail/)?[a-z]+/\d{6}\.", re.DOTALL)
_LOCAL_HEADER = struct.Struct("<4s4xH4xIIIHH")
_MOST_DAMAGED_PLACES = 50
_IN_MEMORY_BYTES = 4 << 20


class Store:
    """Named bytes, in the file at `path` or else in a temporary one.

    If the disk fails, the rest stay in memory and `problem` says so. The file is then left as a
    crash would leave it.
    """

    def __init__(self, path: Path | None = None, replaces: bool = False) -> None:
        self.path, self._replaces, self._tail = path, replaces, b""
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
            if name.startswith("summary/"):
                self._tail = b""
            self._try_writing()

    def _try_writing(self) -> None:
        """A file that is to replace another waits until it has a cycle to show."""
        if self._file or not self._replaces:
            wanted = self.path or self._put_bytes > _IN_MEMORY_BYTES
        else:
            wanted = bool(self._tail) or any(name.startswith("summary/") for name in self._memory)
        if self.problem is None and wanted:
            try:
                self._write_out()
            except OSError as error:
                self.problem = (
                    f"The run cannot be kept on disk ({error.strerror}). It goes on in memory:"
                    " save it somewhere else to keep it."
                )

    def keep_tail(self, members: Iterable[tuple[str, bytes]]) -> None:
        """What a crash would otherwise lose. It takes the place of the tail before."""
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, content in members:
                archive.writestr(zipfile.ZipInfo(TAIL + name), content)
            tail = packed.getvalue()
        with self._lock:
            self._tail = tail
            self._try_writing()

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
                with suppress(OSError):
                    if self._file and not self.problem:
                        self._file.truncate()  # a tail may have reached further

    def for_other(self) -> "Store":
        """The part of it that holds the run's other hearing."""
        return _OtherStore(self)

    def _start_zip(self, file: StrictFile) -> None:
        self._zip = zipfile.ZipFile(file, "w")
        weakref.finalize(self, _close_quietly, self._zip, file)

    def _write_out(self) -> None:
        if self._zip is None or self._file is None:
            if self._replaces and self.path:
                with growing_in_place_of(self.path) as self._file:
                    self._start_zip(self._file)
                    self._write_out()
                return
            if self.path:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self._file = StrictFile(self.path, "x+", opener=open_deletable)
            else:
                with tempfile.TemporaryFile() as nameless:
                    self._file = StrictFile(os.dup(nameless.fileno()), "r+")
            self._start_zip(self._file)
        assert self._zip
        for name, content in list(self._memory.items()):
            with (
                warnings.catch_warnings(action="ignore") if name in self._places else nullcontext()
            ):
                self._zip.writestr(zipfile.ZipInfo(name), content)
            self._places[name] = self._file.tell() - len(content), len(content)
            del self._memory[name]
        if self._tail:
            self._file.seek(self._zip.start_dir)
            self._file.write(self._tail)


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
    """The whole members of an uncompressed zip file whose end is missing. Damage is passed over."""
    tries = _MOST_DAMAGED_PLACES
    while len(header := file.read(_LOCAL_HEADER.size)) == _LOCAL_HEADER.size:
        at = file.tell() - len(header)
        magic, compression, checksum, size, _, name_size, extra_size = _LOCAL_HEADER.unpack(header)
        if magic == b"PK\3\4" and not compression and size <= largest_member:
            name = file.read(name_size + extra_size)[:name_size].decode(errors="replace")
            content = file.read(size)
            if len(content) == size and zlib.crc32(content) == checksum:
                yield name, content
                continue
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as whole:
            # Each try may read a whole member, so a file of false starts must not get many.
            found = _MEMBER.search(whole, at + 1) if at and (tries := tries - 1) else None
            at = found.start() if found else 0
            del found  # it holds the map open
        if not at:
            return
        file.seek(at)


def is_whole(file: BinaryIO) -> bool:
    """Whether a zip file has its directory, and not merely that of a zip that is stored in it."""
    try:
        with open_zip(file, MOST_MEMBERS) as archive:
            return min((member.header_offset for member in archive.infolist()), default=0) == 0
    except TooLarge:
        return True
    except (*ZIP_FAULTS, ValueError):
        return False
