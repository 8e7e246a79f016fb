"""Choosing a decoder by a file's content: libsndfile where it can, FFmpeg for the rest."""

import os
import stat
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Protocol

import numpy as np
import soundfile

from xtrace.audio import Samples
from xtrace.audio.stale_sizes import with_true_sizes
from xtrace.errors import InputError
from xtrace.windows import open_deletable

LOWEST_RATE = 1_000
HIGHEST_RATE = 768_000
MOST_HOURS = 48
_UNKNOWN_LENGTH = 2**62
_LONGEST_BARE_HEADER = 4096
_OGG_HEADER, _OGG_NUMBER, _LONGEST_OGG_PAGE = 27, slice(14, 18), 65_307


class AudioDecoder(Protocol):
    """An open audio file, read at its own rate with all its channels."""

    rate: int
    channels: int
    damaged: bool
    """Whether a read has met a part that could not be decoded."""
    note: str | None
    """What the user should know of how the file is read."""

    @property
    def frames(self) -> int: ...

    def read(self, count: int) -> Samples:
        """The next (frames, channels): fewer than `count` only at the end."""

    def seek(self, frame: int) -> None: ...

    def close(self) -> None: ...


class SndfileDecoder:
    """An `AudioDecoder` for what libsndfile reads."""

    def __init__(self, path: Path) -> None:
        # Given a name, libsndfile would take anything called .au or .mp3 for sound.
        with ExitStack() as opened:
            source = opened.enter_context(os.fdopen(open_deletable(path, os.O_RDONLY), "rb", 0))
            restated = with_true_sizes(source)
            source.seek(0)
            # A descriptor does not pass between Windows' C libraries.
            by_object = restated or (source if os.name == "nt" else None)
            self._file = soundfile.SoundFile(by_object or os.dup(source.fileno()))
            self._source = opened.pop_all() if by_object else ExitStack()
        self.note: str | None = None
        self.rate: int = self._file.samplerate
        self.channels: int = self._file.channels
        self.frames: int = self._file.frames
        # The log gives a chunk's stated size, and beside it the true one where they differ.
        self.damaged = any(
            line.strip().startswith(("data :", "SSND :")) and "should be" in line
            for line in self._file.extra_info.splitlines()
            if "4294967295" not in line  # what a program writes when it streams to a pipe
        )
        self.format: str = self._file.format
        self._ended = False

    def read(self, count: int) -> Samples:
        block = np.full((0 if self._ended else count, self.channels), np.nan, np.float32)
        if self._ended:
            return block
        try:
            return self._file.read(count, out=block)
        except soundfile.LibsndfileError:
            # The error does not say how much was decoded before it, but the block does.
            self.damaged = self._ended = True
            return block[~np.isnan(block[:, -1])]

    def seek(self, frame: int) -> None:
        try:
            self._file.seek(min(frame, self.frames))
            self._ended = False
        except soundfile.LibsndfileError:
            self.damaged = self._ended = True

    def close(self) -> None:
        self._file.close()
        self._source.close()


def open_decoder(path: Path, most_hours: int = MOST_HOURS) -> AudioDecoder:
    head, size = _first_bytes(path)
    decoder = None if _is_mpeg(head) or _is_chained(path, head) else _sndfile_decoder(path, size)
    if decoder is None and head == b"NIST":
        from xtrace.audio.sphere import open_shortened

        decoder = open_shortened(path)
    if decoder is None:
        from xtrace.audio.ffmpeg import FfmpegDecoder

        decoder = FfmpegDecoder(path)
    try:
        if not LOWEST_RATE <= decoder.rate <= HIGHEST_RATE:
            rates = f"{LOWEST_RATE} to {HIGHEST_RATE} Hz"
            raise InputError(f"its sample rate of {decoder.rate} Hz is outside {rates}", path)
        check_length(decoder.frames / decoder.rate, most_hours, path)
    except InputError:
        decoder.close()
        raise
    return decoder


def check_length(seconds: float, most_hours: int, path: Path) -> None:
    if seconds > 3600 * most_hours:
        raise InputError(f"is longer than the limit of {most_hours} hours: split it", path)


def _first_bytes(path: Path) -> tuple[bytes, int]:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            os.scandir(path).close()  # a folder that is closed to us says so instead
            raise InputError("is a folder, not an audio file", path)
        if not stat.S_ISREG(status.st_mode):
            raise InputError("is not a plain file: save the audio to a file first", path)
        with path.open("rb") as file:
            head = file.read(4)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path) from error
    if not head:
        raise InputError("the file is empty (0 bytes)", path)
    return head, status.st_size


def _is_mpeg(head: bytes) -> bool:
    """libsndfile's MP3 decoder clicks between blocks and prints its complaints, so it gets none."""
    return head.startswith(b"ID3") or head[:2] >= b"\xff\xe0"


def _is_chained(path: Path, head: bytes) -> bool:
    """Of Ogg files that were joined, libsndfile reads only the first. Each has its own number."""
    if head != b"OggS":
        return False
    with path.open("rb") as file:
        first = file.read(_OGG_HEADER)
        file.seek(max(file.seek(0, os.SEEK_END) - _LONGEST_OGG_PAGE, 0))
        last = b"OggS\0" + file.read().rpartition(b"OggS\0")[2]
    return len(last) >= _OGG_HEADER and first[_OGG_NUMBER] != last[_OGG_NUMBER]


def _sndfile_decoder(path: Path, size: int) -> AudioDecoder | None:
    try:
        decoder = SndfileDecoder(path)
    except soundfile.LibsndfileError:
        return None
    # A recorder that died, or wrote to a pipe, never went back to fill the length in.
    unfinished = decoder.frames == 0 and size > _LONGEST_BARE_HEADER
    if unfinished or decoder.frames >= _UNKNOWN_LENGTH or decoder.format == "MP3":
        with closing(decoder):
            return None
    return decoder
