"""Playing a stretch of the recording, with a playhead that the view follows."""

import numpy as np
from PyQt6.QtCore import QObject, QTimer

from xtrace.audio.analysis import read_padded
from xtrace.audio.player import Player
from xtrace.audio.recording import AudioFile
from xtrace.gui.models.events import Event
from xtrace.gui.models.span import TimeSpan

SPEEDS = (1.0, 0.75, 0.5, 0.33, 0.25)
_ACROSS = 0.2, 0.15
"""Seconds on each side of a boundary, and of the gap between them."""


class StretchTransport:
    """Plays a stretch of an audio file, and moves a span's playhead with it."""

    def __init__(self, parent: QObject, span: TimeSpan, player: Player) -> None:
        self.changed = Event()
        self.player = player
        self.speed = 1.0
        self.loop = False
        self._span = span
        self._sound: AudioFile | None = None
        self._stretch = (0.0, 0.0)
        self._timer = QTimer(parent)
        self._timer.timeout.connect(self._follow)

    @property
    def playing(self) -> bool:
        return self._timer.isActive() and self.player.playing

    @property
    def position(self) -> float | None:
        """What is leaving the loudspeaker now, so the output's latency is already taken off."""
        return self.player.position if self.playing else None

    def play(self, sound: AudioFile, start: float, stop: float) -> None:
        self._sound, self._stretch = sound, (start, stop)
        self.player.play(sound.read, start, stop, self.speed, self.loop, sound.rate)
        self._timer.start(25)
        self.changed.emit()

    def play_across(self, sound: AudioFile, seconds: float) -> None:
        """A moment before a time, a gap, and a moment after it."""
        self.stop()
        at, (reach, gap) = round(seconds * sound.rate), (round(s * sound.rate) for s in _ACROSS)
        before, after = (
            read_padded(sound.read, first, first + reach) for first in (at - reach, at)
        )
        both = np.concatenate([before, np.zeros(gap, np.float32), after])
        self.player.play(
            lambda a, b: both[a:b], 0, len(both) / sound.rate, self.speed, False, sound.rate
        )

    def set_speed(self, speed: float) -> None:
        self.speed, position = speed, self.position
        if self._sound and position is not None:
            self.play(self._sound, self._stretch[0] if self.loop else position, self._stretch[1])
        self.changed.emit()

    def set_loop(self, loop: bool) -> None:
        self.loop = loop
        self.set_speed(self.speed)

    def stop(self) -> None:
        self.player.stop()
        self._timer.stop()
        self._span.set_playhead(None)
        self.changed.emit()

    def _follow(self) -> None:
        if (position := self.position) is None:
            # The player is left to end by itself: its device may still hold the last of the sound.
            self._timer.stop()
            self._span.set_playhead(None)
            self.changed.emit()
        else:
            self._span.reveal(position, 0.05)
            self._span.set_playhead(position)
