"""Playback, and the clock that keeps a picture in step with it."""

import math
import threading
import time
from collections import deque
from typing import Any

import numpy as np
import soxr

from xtrace.audio import Read, Samples, devices
from xtrace.audio.tempo import at_tempo
from xtrace.clock import SAMPLE_RATE
from xtrace.errors import InputError

SLOWEST, FASTEST = 0.1, 4.0
STARTING_SECONDS = 3.0
STALL_SECONDS = 1.5
"""A device that asks for no sound for this long has gone, and the clock goes on without it."""
_AHEAD_BLOCKS = 25


class Player:
    """Plays one stretch at a time. With no usable device it keeps time silently."""

    def __init__(self, device: devices.Choice = None) -> None:
        self.device = device
        """A change holds from the next `play`."""
        self._playback: _Playback | None = None

    def play(
        self,
        read: Read,
        start_seconds: float,
        stop_seconds: float,
        speed: float = 1.0,
        loop: bool = False,
        rate: int = SAMPLE_RATE,
    ) -> None:
        """Returns at once. `read` gives frames at `rate`, and is called from another thread."""
        self.stop()
        stretch = _Stretch(read, start_seconds, max(start_seconds, stop_seconds), loop, rate)
        self._playback = _Playback(stretch, min(max(speed, SLOWEST), FASTEST), self.device)

    def stop(self) -> None:
        """`position` stays where it was."""
        if self._playback is not None:
            self._playback.stop()

    @property
    def position(self) -> float:
        """The time in the source, in seconds, that is leaving the loudspeaker now."""
        return 0.0 if self._playback is None else self._playback.position()

    @property
    def playing(self) -> bool:
        return self._playback is not None and self._playback.playing()

    @property
    def audible(self) -> bool:
        """Whether it is playing, and through a device."""
        return self.playing and self.problem is None

    @property
    def problem(self) -> str | None:
        """Why the latest `play` is or was silent."""
        return None if self._playback is None else self._playback.problem


class _Stretch:
    """A part of a source, counted from its own start: silent outside it, or repeating."""

    def __init__(self, read: Read, start: float, stop: float, loop: bool, rate: int) -> None:
        self.start, self.stop, self.rate = start, stop, rate
        self._read = read
        self._first = round(start * rate)
        self._frames = round(stop * rate) - self._first
        self.loop = loop and self._frames > 0

    def read(self, first: int, last: int) -> Samples:
        if not self.loop:
            return self._once(first, last)
        if self._frames <= last - first:
            return self._once(0, self._frames)[np.arange(first, last) % self._frames]
        first, last = first % self._frames, first % self._frames + last - first
        return self._once(first, last) + self._once(first - self._frames, last - self._frames)

    def time_after(self, seconds: float) -> float:
        if self.loop:
            seconds %= self._frames / self.rate
        return min(self.start + seconds, self.stop)

    def _once(self, first: int, last: int) -> Samples:
        samples = np.zeros(last - first, np.float32)
        low, high = max(first, 0, -self._first), min(last, self._frames)
        if low < high:
            part = self._read(self._first + low, self._first + high)[: high - low]
            samples[low - first : low - first + len(part)] = part
        return samples


class _Playback:
    """One `play`. A thread keeps blocks ready, and the device's callback only copies them."""

    def __init__(self, stretch: _Stretch, speed: float, device: devices.Choice) -> None:
        self.problem: str | None = None
        self._stretch, self._speed = stretch, speed
        self._length = math.inf if stretch.loop else (stretch.stop - stretch.start) / speed
        self._ready: deque[Samples] = deque()
        self._stopped = threading.Event()
        self._heard = 0.0
        self._block_seconds = 0.0
        self._latency = 0.0
        # When the output's second 0 was heard, and the second past which nothing has been sent.
        self._clock = (0.0, 0.0)
        self._deadline = math.inf
        self._thread: threading.Thread | None = None
        try:
            stream = devices.Stream("output", device, self._give, self._wait_for_device)
        except InputError as error:
            self._fall_silent(str(error))
            return
        self._wait_for_device()
        self._block_seconds, self._latency = stream.block_frames / stream.rate, stream.latency
        self._thread = threading.Thread(None, self._feed, "player", (stream,), daemon=True)
        self._thread.start()

    def position(self) -> float:
        heard = self._heard_seconds()
        if heard >= self._length:
            return self._stretch.stop
        return self._stretch.time_after(heard * self._speed)

    def playing(self) -> bool:
        return not self._stopped.is_set() and self._heard_seconds() < self._length

    def stop(self) -> None:
        self._heard_seconds()
        self._stopped.set()
        if self._thread is not None:
            self._thread.join()

    def _heard_seconds(self) -> float:
        if not self._stopped.is_set():
            origin, sent = self._clock
            self._heard = max(self._heard, min(time.monotonic() - origin, sent))
        return self._heard

    def _wait_for_device(self) -> None:
        self._deadline = time.monotonic() + STARTING_SECONDS

    def _fall_silent(self, problem: str) -> None:
        self._clock = (time.monotonic() - self._heard_seconds(), math.inf)
        self.problem = problem

    def _feed(self, stream: devices.Stream) -> None:
        source = at_tempo(self._stretch.read, self._stretch.rate, self._speed)
        resampler = soxr.ResampleStream(self._stretch.rate, stream.rate, 1)
        held = np.zeros(0, np.float32)
        problem = None
        try:
            # Going on a little past the end keeps the device's own buffer from being cut short.
            while not self._stopped.is_set() and self._heard_seconds() < self._length + 0.1:
                if time.monotonic() > self._deadline:
                    problem = "the loudspeaker has stopped: it may have been unplugged"
                    break
                if len(self._ready) >= _AHEAD_BLOCKS:
                    self._stopped.wait(0.02)
                elif len(held) < stream.block_frames:
                    held = np.concatenate([held, resampler.resample_chunk(next(source))])
                else:
                    self._ready.append(held[: stream.block_frames, None].clip(-1, 1))
                    held = held[stream.block_frames :]
        except (InputError, OSError) as error:
            problem = f"the sound cannot be read: {error}"
        finally:
            stream.close()
            if problem is not None:
                self._fall_silent(problem)

    def _give(self, block: Samples, _frames: int, times: Any, _status: object) -> None:
        """PortAudio's callback."""
        now = time.monotonic()
        self._deadline = now + STALL_SECONDS
        if not self._ready:
            block.fill(0)
            return
        block[:] = self._ready.popleft()
        delay = times.outputBufferDacTime - times.currentTime
        if not (times.currentTime and 0 < delay < 2):  # some sound systems give no times
            delay = self._latency
        sent = self._clock[1]
        self._clock = (now + delay - sent, sent + self._block_seconds)
