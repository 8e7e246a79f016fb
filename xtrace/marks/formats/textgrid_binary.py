"""Praat's binary TextGrid, which is read but saved as text."""

import struct
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks.formats.praat_objects import Values, read_object, with_source
from xtrace.marks.formats.rows import LIMIT_SECONDS
from xtrace.marks.tiers import Marks

SIGNATURE = b"ooBinaryFile"
_WIDE = 0xFFFF  # in place of a text's length: the length follows, and then UTF-16


class _BinaryValues(Values):
    def __init__(self, data: bytes, path: Path) -> None:
        self._data, self._path, self._at = data, path, len(SIGNATURE)

    def error(self, cause: str) -> InputError:
        return InputError(f"{cause} (at byte {self._at})", self._path)

    def ended(self) -> bool:
        return self._at >= len(self._data)

    def _take(self, size: int) -> bytes:
        if self._at + size > len(self._data):
            raise self.error("the file ends before all that it declares: is it cut off?")
        self._at += size
        return self._data[self._at - size : self._at]

    def time(self) -> float:
        value: float = struct.unpack(">d", self._take(8))[0]
        if not abs(value) <= LIMIT_SECONDS:
            raise self.error(f"expected a time, but found {value:g}")
        return value + 0.0

    def count(self) -> int:
        return int.from_bytes(self._take(4))

    def exists(self) -> bool:
        return self._take(1) != b"\x00"

    def kind(self) -> str:
        return self._take(self._take(1)[0]).decode("latin-1")

    def text(self) -> str:
        length = int.from_bytes(self._take(2))
        if length != _WIDE:
            return self._take(length).decode("latin-1")
        units = []
        for _ in range(int.from_bytes(self._take(2))):  # characters: a surrogate pair counts once
            units.append(self._take(2))
            if 0xD8 <= units[-1][0] <= 0xDB:
                units.append(self._take(2))
        try:
            return b"".join(units).decode("utf-16-be")
        except UnicodeDecodeError:
            raise self.error("a label is not valid UTF-16") from None


def read(data: bytes, path: Path) -> Marks:
    values = _BinaryValues(data, path)
    marks = read_object(values)
    unread = () if values.ended() else ("it holds more than it declares",)
    return with_source(marks, "long", unread)
