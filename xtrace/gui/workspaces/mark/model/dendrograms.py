"""A recording's dendrogram, grown a few seconds at a time, and only where it is asked for."""

import threading
from dataclasses import dataclass

import numpy as np
from cachetools import LRUCache

from xtrace import clock
from xtrace.audio.recording import AudioFile, read_stretch
from xtrace.gui.models.tiles import Key
from xtrace.recognizers.insides import Region

PIECE_SECONDS = 6
SNAP_SECONDS = 0.04
"""How far a boundary is drawn to one of the dendrogram's."""

_SLACK_SECONDS = 1
"""A piece begins at the quietest moment so near to a multiple of `PIECE_SECONDS`."""
_LOOK_SECONDS = 0.05
_KEPT_PIECES = 100


@dataclass(frozen=True, eq=False)
class DendrogramPiece:
    """The dendrogram of a few seconds of sound."""

    regions: list[Region]
    boundaries: np.ndarray
    """In seconds."""


class DendrogramCache:
    """Grows and keeps a recording's dendrogram in pieces. Call `compute` on any thread."""

    def __init__(self, sound: AudioFile) -> None:
        self._sound = sound
        self._count = max(1, round(sound.seconds / PIECE_SECONDS))
        self._pieces: LRUCache[Key, DendrogramPiece] = LRUCache(_KEPT_PIECES)
        self._lock = threading.Lock()

    def keys(self, start: float, stop: float, spare: int = 0) -> list[Key]:
        """The pieces that may reach into a stretch, and `spare` more on each side."""
        first, last = (
            min(int(max(seconds, 0) / PIECE_SECONDS), self._count - 1)
            for seconds in (start - _SLACK_SECONDS, stop + _SLACK_SECONDS)
        )
        return [(0, n) for n in range(max(first - spare, 0), min(last + spare + 1, self._count))]

    def missing(self, keys: list[Key]) -> list[Key]:
        return [key for key in keys if key not in self._pieces]

    def compute(self, key: Key) -> None:
        if key in self._pieces:
            return
        # These load the compiler, which is too slow for the window's thread.
        from xtrace.recognizers.summit.auditory import FRAME_SECONDS, HOP
        from xtrace.recognizers.summit.regions import regions_of
        from xtrace.recognizers.summit.untrained import dendrogram_of

        start, stop = self._onset(key[1]), self._onset(key[1] + 1)
        samples, piece = read_stretch(self._sound, start, stop), DendrogramPiece([], np.zeros(0))
        if len(samples) >= HOP:
            dendrogram, first = dendrogram_of(samples), round(start / FRAME_SECONDS)
            boundaries = ((first + dendrogram.boundaries) * FRAME_SECONDS).round(3)
            piece = DendrogramPiece(regions_of(dendrogram, first), boundaries)
            if key[1] == self._count - 1:  # the last frame stops short of the sound's end
                regions = [
                    r._replace(end=stop) if r.end == boundaries[-1] else r for r in piece.regions
                ]
                piece = DendrogramPiece(regions, np.append(boundaries[:-1], stop))
        with self._lock:
            self._pieces[key] = piece

    def known(self, start: float, stop: float) -> list[DendrogramPiece]:
        """Those that have been computed of the pieces that may reach into a stretch."""
        with self._lock:
            return [self._pieces[key] for key in self.keys(start, stop) if key in self._pieces]

    def snapped(self, time: float) -> float:
        """The nearest boundary that is known and within `SNAP_SECONDS`, or else `time`."""
        times = np.concatenate([[np.inf], *(piece.boundaries for piece in self.known(time, time))])
        nearest = float(times[np.abs(times - time).argmin()])
        return nearest if abs(nearest - time) <= SNAP_SECONDS else time

    def _onset(self, number: int) -> float:
        if number in (0, self._count):
            return self._sound.seconds if number else 0.0
        start = number * PIECE_SECONDS - _SLACK_SECONDS
        samples = read_stretch(self._sound, start, start + 2 * _SLACK_SECONDS)
        frame = clock.seconds_to_samples(_LOOK_SECONDS)
        powers = samples[: len(samples) // frame * frame].reshape(-1, frame).var(axis=1)
        return round(start + (float(powers.argmin()) + 0.5) * _LOOK_SECONDS, 3)
