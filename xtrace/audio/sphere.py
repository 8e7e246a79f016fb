"""NIST SPHERE files that are compressed with shorten, as the LDC's telephone corpora are."""

import re
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from xtrace.audio import Samples
from xtrace.errors import InputError
from xtrace.text import read_bytes

LIMIT_SAMPLES = 2**29
"""Of all channels together, as a file is decoded whole: 9 hours of two channels at 8 kHz."""
_LONGEST_HEADER = 16384
_FIELD = re.compile(rb"^(\w+) -i ([0-9]{1,12})\s*$", re.MULTILINE)


class ShortenedSphereDecoder:
    """An `AudioDecoder`. Shorten cannot be entered midway, so the first read decodes all of it."""

    def __init__(self, path: Path, header: bytes, offset: int) -> None:
        fields = {name.decode(): int(value) for name, value in _FIELD.findall(header)}
        self.rate, self.channels = fields.get("sample_rate", 0), fields.get("channel_count", 1)
        self.frames = fields.get("sample_count", 0)
        if not self.frames or not 0 < self.channels <= 64:
            raise InputError("is damaged: its header lacks its length or its channels", path)
        if self.frames * self.channels > LIMIT_SAMPLES:
            raise InputError(f"has more than {LIMIT_SAMPLES:,} samples: split it", path)
        self.damaged = False
        self.note: str | None = None
        self._path, self._offset, self._at = path, offset, 0

    @cached_property
    def _samples(self) -> NDArray[np.int16]:
        from xtrace.audio.shorten import decode

        data = read_bytes(self._path, 2 * LIMIT_SAMPLES)[self._offset :]
        try:
            samples = decode(data, self.frames, self.channels)
        except ValueError as error:
            raise InputError(f"cannot be decoded: {error}", self._path) from None
        self.damaged = len(samples) < self.frames
        return samples

    def read(self, count: int) -> Samples:
        block = self._samples[self._at : self._at + count]
        self._at += len(block)
        return (block / 2**15).astype(np.float32)

    def seek(self, frame: int) -> None:
        self._at = frame

    def close(self) -> None:
        self.__dict__.pop("_samples", None)


def open_shortened(path: Path) -> ShortenedSphereDecoder | None:
    """None if it is a SPHERE file of another kind."""
    with path.open("rb") as file:
        head = file.read(_LONGEST_HEADER + 4)
    found = re.match(rb"NIST_1A\s+([0-9]{1,5})\s", head)
    if not found or not head.startswith(b"ajkg", offset := int(found[1])):
        return None
    return ShortenedSphereDecoder(path, head[:offset], offset)
