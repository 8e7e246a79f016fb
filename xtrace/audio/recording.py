"""Random access to an audio file of any length, at its own rate."""

import os
import threading
from collections import OrderedDict
from pathlib import Path
from typing import Self

import numpy as np

from xtrace.audio import Samples
from xtrace.audio.decoders import open_decoder
from xtrace.audio.files import block_frames
from xtrace.audio.mixing import to_mono

_KEPT_BLOCKS = 64


class AudioFile:
    """Opens without decoding, and keeps only the blocks last used. Threads may share it."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._decoder = open_decoder(self.path)
        self.rate = self._decoder.rate
        self.channels = self._decoder.channels
        self.frames = self._decoder.frames
        self._block_frames = block_frames(self._decoder)
        self._blocks: OrderedDict[int, Samples] = OrderedDict()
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
                self._blocks[number] = to_mono(self._decoder.read(self._block_frames))
                self._next_block = number + 1
                if len(self._blocks) > _KEPT_BLOCKS:
                    self._blocks.popitem(last=False)
            self._blocks.move_to_end(number)
            return self._blocks[number]
