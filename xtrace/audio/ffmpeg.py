"""MP3, M4A, WebM and the other formats that FFmpeg decodes."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.stream import Disposition

from xtrace.audio import Samples
from xtrace.errors import InputError

# Formats that hold their own sound. Playlists, which name other files and addresses, are left out.
_OPTIONS = {
    "format_whitelist": "aac,ac3,aiff,amr,ape,asf,au,avi,caf,flac,flv,matroska,mov,mp3,mpeg,"
    "mpegts,nistsphere,ogg,shn,w64,wav,wv",
    "protocol_whitelist": "file",
}
_TIMED_CONTAINERS = ("asf", "avi", "flv", "matroska", "mov", "mpeg")
"""Their packets say when they are played. In a bare stream, that is only counted."""
_LEAST_GAP_SECONDS = 0.1
_RATE_BITS = {"aac": 0xFF003C, "mp3": 0xFF180C}
"""Of a packet's first three bytes."""
_LAST_PACKETS = 16
_RUN_UP_SECONDS = 0.5
"""A lossy decoder needs some packets before the wanted one to give the right samples."""


class FfmpegDecoder:
    """An `AudioDecoder` for a compressed file or a video, with the track and the times of a player.

    Where the sound starts after the picture, or has a gap, there is silence.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self.damaged = self._is_joined = False
        self._container = self._open()
        self._stream = _default_track(self._container)
        decoded = self._decode(self._container)
        first = next(decoded, None)
        if first is None and (self.damaged or not self._stream.rate):
            self.close()
            raise InputError("is not audio, or is damaged: none of it can be decoded", path)
        source = self._stream if first is None else first
        self.rate: int = source.rate
        self.channels: int = max(1, source.layout.nb_channels)
        self._layout = source.layout
        self._origin_seconds: float = (first and first.time) or 0.0
        streams = self._container.streams
        for video in streams.video:
            if video.start_time is not None and not video.disposition & Disposition.attached_pic:
                start = float(video.start_time * video.time_base)
                self._origin_seconds = min(self._origin_seconds, start)
        self._is_timed = self._container.format.name.startswith(_TIMED_CONTAINERS)
        self._converter: tuple[object, Any] = (None, None)
        self._held = self._nothing()
        self._blocks = self._played(chain([first] if first else [], decoded), 0)
        self.note: str | None = None
        if len(streams.audio) > 1:
            number = [each.index for each in streams.audio].index(self._stream.index) + 1
            self.note = f"has {len(streams.audio)} sound tracks: track {number} is read"

    @cached_property
    def frames(self) -> int:
        """As the container states it. Bare streams only estimate, so their packets are counted."""
        stream = self._stream
        if stream.duration and self._container.format.name.startswith("mov"):
            late = max(0, (stream.start_time or 0) * stream.time_base - self._origin_seconds)
            return round((late + stream.duration * stream.time_base) * self.rate)
        if self._container.format.name == "mp3" and stream.start_time and stream.duration:
            if int(av.__version__.partition(".")[0]) < 16:
                return self._last_decoded_frame()  # there the stated length counts the padding
            return round(stream.duration * stream.time_base * self.rate)  # an encoder's own header
        end, name, rates = 0, self._container.format.name, set()
        with self._open() as container:
            for packet in self._packets(container):
                end = max(end, (packet.pts or 0) + (packet.duration or 0))
                if name in _RATE_BITS and packet.size:
                    rates.add(int.from_bytes(bytes(packet)[:3]) & _RATE_BITS[name])
        self._is_joined = len(rates) > 1 or name == "ogg"
        if self._is_joined:  # FFmpeg times every packet as it does the first file's
            with self._open() as container:
                return round(sum(f.samples / f.rate for f in self._decode(container)) * self.rate)
        return max(0, round((end * stream.time_base - self._origin_seconds) * self.rate))

    def _last_decoded_frame(self) -> int:
        end = self._origin_seconds
        with self._open() as container:
            for packet in deque(self._packets(container), _LAST_PACKETS):
                with suppress(av.FFmpegError):
                    for frame in packet.decode():
                        end = (frame.time or 0) + frame.samples / frame.rate
        return max(0, round((end - self._origin_seconds) * self.rate))

    def read(self, count: int) -> Samples:
        parts, held = [self._held], len(self._held)
        while held < count and (block := next(self._blocks, None)) is not None:
            parts.append(block)
            held += len(block)
        joined = np.concatenate(parts)
        self._held = joined[count:]
        return joined[:count]

    def seek(self, frame: int) -> None:
        position = self._jump(frame / self.rate - _RUN_UP_SECONDS)
        if position is None or position > frame:
            self._container.close()
            self._container = self._open()
            self._stream = _default_track(self._container)
            self._blocks, position = self._played(self._decode(self._container), 0), 0
        self._held = self._nothing()
        while position < frame and (skipped := len(self.read(min(frame - position, self.rate)))):
            position += skipped

    def close(self) -> None:
        self._container.close()

    def _jump(self, seconds: float) -> int | None:
        """Go to a packet at or before that time, and give the frame at which it starts."""
        if seconds <= 0 or self._is_joined:
            return None
        try:
            stamp = int((seconds + self._origin_seconds) / self._stream.time_base)
            self._container.seek(stamp, stream=self._stream)
        except av.FFmpegError:
            return None
        damaged, decoded = self.damaged, self._decode(self._container)
        first = next(decoded, None)
        self.damaged = damaged  # a packet out of its context may fail in a sound file
        if first is None or first.time is None:
            return None
        position: int = round((first.time - self._origin_seconds) * self.rate)
        self._blocks = self._played(chain([first], decoded), position)
        return position

    def _played(self, frames: Iterator[Any], position: int) -> Iterator[Samples]:
        """The frames' samples from `position` on, with silence where none are due."""
        for frame in frames:
            if self._is_timed and frame.time is not None:
                gap = round((frame.time - self._origin_seconds) * self.rate) - position
                if gap > (_LEAST_GAP_SECONDS * self.rate if position else 0):
                    position += gap
                    for left in range(gap, 0, -self.rate):
                        yield np.zeros((min(left, self.rate), self.channels), np.float32)
            block = self._convert(frame)
            position += len(block)
            yield block

    def _open(self) -> Any:
        try:
            container = av.open(
                f"file:{self._path}", container_options=_OPTIONS, metadata_errors="ignore"
            )
        except (av.FFmpegError, UnicodeError) as error:
            raise InputError(
                "is not audio in a known format (WAV, FLAC, MP3, M4A, Ogg, AIFF, ...), "
                "or is damaged",
                self._path,
            ) from error
        if not container.streams.audio or _default_track(container).codec_context is None:
            container.close()
            raise InputError("holds no audio that can be decoded", self._path)
        return container

    def _packets(self, container: Any) -> Iterator[Any]:
        try:
            yield from container.demux(_default_track(container))
        except av.FFmpegError:
            self.damaged = True

    def _decode(self, container: Any) -> Iterator[Any]:
        for packet in self._packets(container):
            try:
                yield from packet.decode()
            except av.FFmpegError:
                self.damaged = True

    def _convert(self, frame: Any) -> Samples:
        """(frames, channels) in the first frame's layout and rate, which joined files change."""
        kind = (frame.format.name, frame.layout.name, frame.rate)
        if kind != self._converter[0]:
            self._converter = (kind, av.AudioResampler("flt", self._layout, self.rate))
        parts = [
            part.to_ndarray().reshape(-1, self.channels)
            for part in self._converter[1].resample(frame)
        ]
        return np.concatenate([self._nothing(), *parts])

    def _nothing(self) -> Samples:
        return np.zeros((0, self.channels), np.float32)


def _default_track(container: Any) -> Any:
    tracks = container.streams.audio
    return max(
        tracks, key=lambda t: (bool(t.codec_context), bool(t.disposition & Disposition.default))
    )
