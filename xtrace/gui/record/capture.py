"""The microphone, and the take that is being spoken into it."""

import numpy as np

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.microphone import Microphone

LONGEST_SECONDS = 20
TAIL_SECONDS = 0.3
"""Recorded after the stop, as the last word is then still on its way through the device."""


class Capture:
    """The microphone stays on between takes, so that its level shows and a take starts at once."""

    def __init__(self) -> None:
        self.microphone: Microphone | None = None
        self.samples: Samples = np.zeros(0, np.float32)
        self.recording = False
        self._limit = self._dropped = 0

    @property
    def dropped(self) -> bool:
        """Whether sound was lost during the take."""
        return self.microphone is not None and self.microphone.dropped > self._dropped

    def switch_on(self, device: str) -> None:
        if self.microphone is None:
            self.microphone = Microphone(device)
            self.microphone.start()

    def switch_off(self) -> None:
        if self.microphone:
            self.microphone.stop()
        self.microphone, self.recording = None, False

    def begin(self) -> None:
        if self.microphone:
            self.microphone.read()
            self.samples, self.recording = np.zeros(0, np.float32), True
            self._limit = clock.seconds_to_samples(LONGEST_SECONDS)
            self._dropped = self.microphone.dropped

    def end(self) -> None:
        self._limit = min(self._limit, len(self.samples) + clock.seconds_to_samples(TAIL_SECONDS))

    def poll(self) -> Samples | None:
        """Call it often. Gives the take, once, when it is whole."""
        if self.microphone is None:
            return None
        heard = self.microphone.read()
        if not self.recording:
            return None
        self.samples = np.concatenate([self.samples, heard])
        self.recording = len(self.samples) < self._limit
        return None if self.recording else self.samples
