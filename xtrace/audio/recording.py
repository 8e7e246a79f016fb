"""Random access to an audio file of any length, at its own rate."""

import os
import threading
from pathlib import Path
from typing import Self

import numpy as np
import soxr
from cachetools import LRUCache

from xtrace.audio import Samples
from xtrace.audio.decoders import open_decoder
from xtrace.audio.files import block_frames
from xtrace.audio.mixing import check_channel, to_mono
from xtrace.clock import SAMPLE_RATE
from xtrace.errors import InputError

_KEPT_BLOCKS = 64
_RESAMPLED_AT_ONCE = 2**20


class AudioFile:
    """Opens without decoding, and keeps only the blocks last used. Threads may share it.

    It reads one `channel`, counted from 0, or else the mix of them all.
    """

    def __init__(self, path: str | os.PathLike[str], channel: int | None = None) -> None:
        self.path = Path(path)
        self._decoder = open_decoder(self.path)
        try:
            check_channel(channel, self._decoder.channels, self.path)
        except InputError:
            self._decoder.close()
            raise
        self.channel = channel
        self.rate = self._decoder.rate
        self.channels = self._decoder.channels
        self.frames = self._decoder.frames
        self._block_frames = block_frames(self._decoder)
        self._blocks: LRUCache[int, Samples] = LRUCache(_KEPT_BLOCKS)
        self._next_block = 0
        self._closed = False
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        return self.frames / self.rate

    @property
    def damaged(self) -> bool:
        """Whether a part has been met that cannot be decoded. Such a part reads as silence."""
        return self._decoder.damaged

    def read(self, start_frame: int, stop_frame: int) -> Samples:
        """Mono samples. What lies outside the file is left out."""
        start, stop = max(0, start_frame), min(self.frames, stop_frame)
        samples = np.zeros(max(0, stop - start), np.float32)
        at = start
        while at < stop:
            number, offset = divmod(at, self._block_frames)
            part = self._block(number)[offset : offset + stop - at]
            samples[at - start : at - start + len(part)] = part
            at += self._block_frames - offset
        return samples

    def close(self) -> None:
        """A later read, as from a thread that is still finishing, gives silence."""
        with self._lock:
            self._closed = True
            self._decoder.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _block(self, number: int) -> Samples:
        with self._lock:
            if self._closed:
                return np.zeros(0, np.float32)
            if number not in self._blocks:
                if number != self._next_block:
                    self._decoder.seek(number * self._block_frames)
                self._blocks[number] = to_mono(self._decoder.read(self._block_frames), self.channel)
                self._next_block = number + 1
            return self._blocks[number]


def read_stretch(file: AudioFile, start: float, end: float) -> Samples:
    """From one time to another at 16 kHz, as the program hears it. It ends where the file does."""
    first, stop = max(round(start * file.rate), 0), round(min(end, file.seconds) * file.rate)
    if file.rate == SAMPLE_RATE or stop <= first:
        return file.read(first, stop)
    resampler, content = soxr.ResampleStream(file.rate, SAMPLE_RATE, 1), bytearray()
    for at in range(first, stop, _RESAMPLED_AT_ONCE):
        until = min(at + _RESAMPLED_AT_ONCE, stop)
        content += resampler.resample_chunk(file.read(at, until), last=until == stop).tobytes()
    return np.frombuffer(content, np.float32)
