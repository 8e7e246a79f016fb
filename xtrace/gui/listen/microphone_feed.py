"""The microphone as a feed: conditioned, gated, and waited for if it goes."""

import time
from collections.abc import Iterator

import numpy as np

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.conditioning import Conditioner
from xtrace.audio.microphone import Microphone
from xtrace.frontend.model import Model
from xtrace.frontend.sessions import calibrating
from xtrace.gui.listen.feed import Feed, Setup
from xtrace.runs.run import Run

_LEAD_IN = clock.seconds_to_samples(0.2)
_LEAD_OUT_SECONDS = 0.25
_ECHO_SECONDS = 0.4
_SETTLING = clock.seconds_to_samples(1)
_RETRY_SECONDS = 0.5
_FADE = 160


class Gate:
    """Lets sound through while it is open. Once shut it gives a second of silence, in which the
    last word settles, and then nothing, so that the picture stands still."""

    def __init__(self) -> None:
        self._silence_owed = 0
        self._was_open = False
        self._before = np.zeros(0, np.float32)

    def filter(self, block: Samples, is_open: bool, own_sound: bool) -> Samples:
        was_open, self._was_open = self._was_open, is_open and not own_sound
        if self._was_open:
            self._silence_owed = _SETTLING
            if was_open:
                return block
            # People begin to speak as they press, so a moment from before is let through too.
            block, self._before = np.concatenate([self._before, block]), block[:0]
            return block * np.minimum(np.arange(len(block), dtype=np.float32) / _FADE, 1)
        self._before = block[:0] if own_sound else np.concatenate([self._before, block])[-_LEAD_IN:]
        block = block[: self._silence_owed]
        self._silence_owed -= len(block)
        fading = was_open and not own_sound
        return block * np.maximum(fading - np.arange(len(block), dtype=np.float32) / _FADE, 0)


class MicrophoneFeed(Feed):
    """Takes a started microphone, and stops it. If it goes, the run waits for it to return."""

    from_microphone = True

    def __init__(self, microphone: Microphone, run: Run, model: Model, settings: Setup) -> None:
        live_model, self.calibration = calibrating(model)
        super().__init__(run, live_model, settings)
        self.microphone = microphone
        self.hold_to_talk = False
        self.conditioning = (False, False)
        """Whether the gain control, and the speech detector, are wanted."""
        self.lost: str | None = None
        """Why there is no sound at present."""
        self._closed = False
        self._dropped_before = 0
        self._delay_seconds = 0.0
        self._held_until = 0.0
        self._deaf_until = 0.0

    @property
    def notice(self) -> str | None:
        if lost := self.lost:
            return f"{lost}. What was heard is kept, and listening goes on when it returns."
        return self.microphone.notice

    @property
    def dropped(self) -> int:
        return self._dropped_before + self.microphone.dropped

    @property
    def deaf(self) -> bool:
        return time.monotonic() < self._deaf_until + self._delay_seconds

    @property
    def open(self) -> bool:
        return not self.hold_to_talk or time.monotonic() < self._held_until + self._delay_seconds

    def abandon(self) -> None:
        """It does wait, as the next feed may want the device."""
        self.stop()

    def hold(self, held: bool) -> None:
        self._held_until = float("inf") if held else time.monotonic() + _LEAD_OUT_SECONDS

    def ignore_own_sound(self) -> None:
        """Call it for as long as the loudspeaker plays."""
        self._deaf_until = time.monotonic() + _ECHO_SECONDS

    def blocks(self) -> Iterator[Samples]:
        gate, stages = Gate(), self.conditioning
        conditioner = Conditioner(*stages)
        for block in self._heard():
            sound = conditioner.push(block)
            if stages != self.conditioning:
                sound = np.concatenate([sound, conditioner.finish()])
                conditioner = Conditioner(*(stages := self.conditioning))
            self._delay_seconds = conditioner.delay_seconds
            yield gate.filter(sound, self.open, self.deaf)
        yield gate.filter(conditioner.finish(), self.open, self.deaf)

    def _heard(self) -> Iterator[Samples]:
        microphone, ending = self.microphone, False
        while not ending:
            ending = self._stopping.wait(_RETRY_SECONDS if self._closed else 0.008)
            if self._closed and not ending:
                self._dropped_before += microphone.dropped
                microphone.start()
            self._closed = microphone.problem is not None
            if ending or self._closed:
                microphone.stop()
            if len(block := microphone.read()):
                self.lost = self.lost if self._closed else None
                yield block
            if self._closed and not self.lost:
                self.lost = microphone.problem
                yield np.zeros(_SETTLING, np.float32)  # in which the last word is decided

    def _work(self) -> None:
        try:
            super()._work()
        finally:
            self.microphone.stop()
