"""Live input."""

import math
import threading
import time
from collections import deque
from typing import Any, Self

import numpy as np
import soxr

from xtrace.audio import Samples, devices
from xtrace.audio.mixing import to_mono
from xtrace.clock import SAMPLE_RATE
from xtrace.errors import InputError

STARTING_SECONDS = 6.0
STALL_SECONDS = 2.0
"""An unplugged device gives no notice: its callbacks just stop for this long."""
ZEROS_SECONDS = 3.0
_WAITING_BLOCKS = 6000
"""Two minutes. Past that, sound that nobody reads is dropped."""
_SURROUND = 8
_CLIPPING = 0.99
_CLIPPED_SECONDS = 1.0
_METER_FALL_SECONDS = 0.15


class Microphone:
    """Live sound from an input device.

    Start it, then call `read` as often as you like, and stop when `problem` is set.

    No method raises for a fault of the device. `level`, `clipped` and `notice` follow `read`.
    """

    def __init__(self, device: devices.Choice = None, channel: int | None = None) -> None:
        """`channel` is one input, counted from 0. Without it, all that have sound are mixed."""
        self.device, self.channel = device, channel
        self.level = 0.0
        """The recent peak, from 0 to 1, falling back as a meter does."""
        self.dropped = 0
        """How many times sound has been lost since the start."""
        self._stream: devices.Stream | None = None
        self._resampler: Any = None
        self._rate = SAMPLE_RATE
        self._waiting: deque[Samples] = deque()
        self._problem: str | None = None
        self._deadline = 0.0
        self._since_clipping = math.inf
        self._zeros_seconds: float | None = 0.0
        self._lock = threading.RLock()

    @property
    def problem(self) -> str | None:
        """Why no more sound will come: there is no device, or it has gone."""
        if self._stream is not None and time.monotonic() > self._deadline:
            return "the microphone has stopped: it may have been unplugged"
        return self._problem

    @property
    def notice(self) -> str | None:
        """Something to tell the user while listening goes on: so far, nothing but zeros."""
        if self._zeros_seconds is None or self._zeros_seconds < ZEROS_SECONDS:
            return None
        return (
            "the microphone gives only silence: it may be muted, "
            "or xtrace may lack permission in the system's privacy settings"
        )

    @property
    def clipped(self) -> bool:
        """Whether the sound reached full scale in the last second."""
        return self._since_clipping < _CLIPPED_SECONDS

    def start(self) -> None:
        """Open the device afresh. If that fails, `problem` says why."""
        with self._lock:
            self.stop()
            self._waiting.clear()
            self._problem, self._resampler, self.dropped, self._zeros_seconds = None, None, 0, 0.0
            self._deadline = math.inf
            try:
                stream = devices.Stream("input", self.device, self._take, self._interrupted)
            except InputError as error:
                self._problem = str(error)
                return
            if (number := (self.channel or 0) + 1) > stream.channels:
                self._problem = f"the microphone has no input {number}: it has {stream.channels}"
                stream.close()
                return
            self._deadline = time.monotonic() + STARTING_SECONDS
            self._rate = stream.rate
            self._resampler = soxr.ResampleStream(self._rate, SAMPLE_RATE, 1, quality="MQ")
            self._stream = stream

    def stop(self) -> None:
        """Release the device. One more `read` gives the last of what was heard."""
        with self._lock:
            self._problem = self.problem
            stream, self._stream = self._stream, None
            if stream is not None:
                stream.close()
            self.level, self._since_clipping = 0.0, math.inf

    def read(self) -> Samples:
        """What has been heard since the last call, at 16 kHz. Never waits for sound."""
        with self._lock:
            if self._resampler is None:
                return np.zeros(0, np.float32)
            blocks = [self._inputs(self._waiting.popleft()) for _ in range(len(self._waiting))]
            mono = np.concatenate([np.zeros(0, np.float32), *map(to_mono, blocks)])
            stopped = self._stream is None
            samples: Samples = self._resampler.resample_chunk(mono, last=stopped)
            if stopped:
                self._resampler = None
            else:
                for block in blocks:
                    self._meter(block)
            return samples

    def _inputs(self, block: Samples) -> Samples:
        if self.channel is None:
            return block
        # A sound server lists the inputs of an audio interface after eight empty surround channels.
        after = _SURROUND + self.channel < block.shape[1] and not block[:, :_SURROUND].any()
        return block[:, self.channel + _SURROUND * after, None]

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _take(self, block: Samples, _frames: int, _times: object, status: Any) -> None:
        """PortAudio's callback, which only copies."""
        self._deadline = time.monotonic() + STALL_SECONDS
        full = len(self._waiting) >= _WAITING_BLOCKS
        if full or status.input_overflow:
            self.dropped += 1
        if not full:
            self._waiting.append(block.copy())

    def _interrupted(self) -> None:
        self._deadline = time.monotonic() + STARTING_SECONDS
        self.dropped += 1

    def _meter(self, block: Samples) -> None:
        seconds = len(block) / self._rate
        peak = min(1.0, float(np.abs(block).max(initial=0)))
        self.level = max(peak, self.level * math.exp(-seconds / _METER_FALL_SECONDS))
        self._since_clipping = 0.0 if peak >= _CLIPPING else self._since_clipping + seconds
        if self._zeros_seconds is not None:
            self._zeros_seconds = None if peak > 0 else self._zeros_seconds + seconds
