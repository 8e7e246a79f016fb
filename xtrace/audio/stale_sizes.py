"""A WAV or AIFF file whose header states less sound than it holds.

A recorder leaves one when it stops between two updates of the header.
"""

import io
import os
import re
from typing import BinaryIO, Literal

_BYTE_ORDERS: dict[bytes, Literal["little", "big"]] = {
    b"RIFFWAVE": "little",
    b"RIFXWAVE": "big",
    b"FORMAIFF": "big",
    b"FORMAIFC": "big",
}
_SOUND_CHUNKS = (b"data", b"SSND")
_TAGS = (b"ID3", b"TAG", b"APETAGEX")
_CHUNK_NAME = re.compile(rb"[\w ]{4}")
_MOST_CHUNKS = 256
_MOST_PADDING_BYTES = 256


class PatchedFile(io.RawIOBase):
    """A file that is read with other bytes in some places."""

    def __init__(self, file: BinaryIO, patches: dict[int, bytes]) -> None:
        self._file, self._patches = file, patches
        file.seek(0)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        start, data = self._file.tell(), bytearray(self._file.read(len(buffer)))
        for place, patch in self._patches.items():
            for at, byte in enumerate(patch, place - start):
                if 0 <= at < len(data):
                    data[at] = byte
        buffer[: len(data)] = data
        return len(data)


def with_true_sizes(file: BinaryIO) -> PatchedFile | None:
    """None unless the stated sound is followed by something that is no chunk."""
    size, head = os.fstat(file.fileno()).st_size, file.read(12)
    if (order := _BYTE_ORDERS.get(head[:4] + head[8:])) is None:
        return None

    def chunk(at: int) -> tuple[bytes, int]:
        file.seek(at)
        header = file.read(8)
        return header, at + 8 + int.from_bytes(header[4:], order)

    def is_chunk(at: int) -> bool:
        header, end = chunk(at)
        return header.startswith(_TAGS) or bool(_CHUNK_NAME.match(header) and end <= size + 1)

    at = len(head)
    for _ in range(_MOST_CHUNKS):
        header, end = chunk(at)
        if size - end <= _MOST_PADDING_BYTES:
            return None
        if header.startswith(_SOUND_CHUNKS):
            if is_chunk(end) or is_chunk(end + end % 2):
                return None
            lengths = {4: size - 8, at + 4: size - at - 8}
            return PatchedFile(
                file, {place: min(n, 2**32 - 1).to_bytes(4, order) for place, n in lengths.items()}
            )
        at = end + end % 2
    return None
