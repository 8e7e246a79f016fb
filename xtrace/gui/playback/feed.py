"""The worker threads that push a file, a run or the microphone through the engine."""

import threading
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.conditioning import Conditioner
from xtrace.audio.files import stream_audio
from xtrace.audio.microphone import Microphone
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.sessions import Sessions, calibrating, for_sound
from xtrace.gui.models.runs import Setup
from xtrace.lexicon.topics import without_model
from xtrace.runs.engine import Engine, Timings
from xtrace.runs.run import Run
from xtrace.runs.second_hearing import TOO_SLOW, SentenceHearing

_FILE_BLOCK = clock.seconds_to_samples(1)
_LEAD_IN = clock.seconds_to_samples(0.2)
_LEAD_OUT_SECONDS = 0.25
_ECHO_SECONDS = 0.4
_SETTLING = clock.seconds_to_samples(1)
_RETRY_SECONDS = 0.5
_POLL_SECONDS = 0.025
_FADE = 160
_MOST_BEHIND = clock.seconds_to_samples(1)


class Feed:
    """Pushes sound through the engine on a thread. The window reads its attributes at will."""

    from_microphone = False
    """Whether the sound is in no file of the user's."""

    def __init__(self, run: Run, model: Model, settings: Setup) -> None:
        self.run = run
        self.wanted = settings
        """What the next cycle is to run with."""
        self.timings = Timings()
        self.problem: str | None = None
        self.error: Exception | None = None
        """An unexpected one, for the window to report."""
        self.cut_short = False
        """It was stopped before the end of its file or run."""
        self.twice = False
        """Whether each sentence is heard again, whole, at its pause."""
        self._model = model
        self._second_hearing: SentenceHearing | None = None
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._work, name="engine", daemon=True)

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def stopping(self) -> bool:
        return self._stopping.is_set()

    @property
    def second_front_end_seconds(self) -> float:
        """CPU time so far, for the estimates of the second hearing."""
        return self._second_hearing.front_end_seconds if self._second_hearing else 0.0

    def start(self) -> None:
        self._thread.start()

    def abandon(self) -> None:
        """As `stop`, without the wait: building a large lexicon's network cannot be cut short."""
        self._stopping.set()

    def stop(self) -> None:
        """Finish the run with what has been heard."""
        self._stopping.set()
        self._thread.join()

    def blocks(self) -> Iterator[Samples]:
        raise NotImplementedError

    def fitted_model(self) -> Model:
        """With the statistics of this sound's session, if it needs them. May be slow."""
        return self._model

    def _work(self) -> None:
        try:
            parameters, lexicon = settings = self.wanted
            engine = Engine(self.fitted_model(), lexicon, parameters, self.run, self.twice)
            self.timings, self._second_hearing = engine.timings, engine.second_hearing
            try:
                for block in self.blocks():
                    if self.wanted is not settings:
                        engine.change(*(settings := self.wanted))
                    engine.push(block)
            finally:
                engine.finish()
        except InputError as error:
            self.problem = str(error)
        except Exception as error:
            self.error = error


class FileFeed(Feed):
    """Feeds an audio file to the engine as fast as it can, ahead of the playhead."""

    def __init__(self, path: Path, seconds: float, run: Run, model: Model, settings: Setup) -> None:
        super().__init__(run, model, settings)
        self.path, self.seconds = path, seconds

    def fitted_model(self) -> Model:
        return Sessions(self._model, self._stopping.is_set).model_for(self.path)

    def blocks(self) -> Iterator[Samples]:
        for block in stream_audio(self.path, self._warn):
            for start in range(0, len(block), _FILE_BLOCK):
                # The wait hands the interpreter to the window, which has frames to draw.
                if self._stopping.wait(0.002):
                    self.cut_short = True
                    return
                yield block[start : start + _FILE_BLOCK]

    def _warn(self, warning: InputError) -> None:
        self.problem = str(warning)


class RunFeed(Feed):
    """The sound of a finished run, heard afresh."""

    def __init__(self, source: Run, run: Run, model: Model, settings: Setup) -> None:
        super().__init__(run, model, settings)
        self.source, self.seconds = source, clock.samples_to_seconds(source.samples)

    def fitted_model(self) -> Model:
        while not (self.source.finished or self._stopping.wait(0.01)):
            pass  # a microphone that was just stopped has its last sound still to add
        return for_sound(self._model, self.source.audio, self.source.samples)

    def blocks(self) -> Iterator[Samples]:
        for start in range(0, self.source.samples, _FILE_BLOCK):
            if self._stopping.wait(0.002):
                self.cut_short = True
                return
            yield self.source.audio(start, min(start + _FILE_BLOCK, self.source.samples))


class TalkGate:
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
    """Feeds a started microphone to the engine. If it goes, the run waits for its return."""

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
        self.dropped_model = False
        """It fell behind, and took the language model out of `wanted`."""
        self._closed = False
        self._dropped_before = 0
        self._delay_seconds = 0.0
        self._held_until = 0.0
        self._deaf_until = 0.0

    @property
    def notice(self) -> str | None:
        if lost := self.lost:
            return f"{lost}. What was heard is kept, and listening goes on when it returns."
        too_slow = self._second_hearing and self._second_hearing.too_slow
        return self.microphone.notice or (TOO_SLOW if too_slow else None)

    @property
    def dropped(self) -> int:
        return self._dropped_before + self.microphone.dropped

    @property
    def deaf(self) -> bool:
        return time.monotonic() < self._deaf_until + self._delay_seconds

    @property
    def open(self) -> bool:
        return not self.hold_to_talk or time.monotonic() < self._held_until + self._delay_seconds

    def hold(self, held: bool) -> None:
        self._held_until = float("inf") if held else time.monotonic() + _LEAD_OUT_SECONDS

    def ignore_own_sound(self) -> None:
        """Call it for as long as the loudspeaker plays."""
        self._deaf_until = time.monotonic() + _ECHO_SECONDS

    def blocks(self) -> Iterator[Samples]:
        gate, stages = TalkGate(), self.conditioning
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
            ending = self._stopping.wait(_RETRY_SECONDS if self._closed else _POLL_SECONDS)
            if self._closed and not ending:
                self._dropped_before += microphone.dropped
                microphone.start()
            self._closed = microphone.problem is not None
            if ending or self._closed:
                microphone.stop()
            if len(block := microphone.read()):
                self.lost = self.lost if self._closed else None
                parameters, lexicon = self.wanted
                if len(block) > _MOST_BEHIND and self.run.cycles and lexicon.priming.model:
                    self.wanted, self.dropped_model = (parameters, without_model(lexicon)), True
                yield block
            if self._closed and not self.lost:
                self.lost = microphone.problem
                yield np.zeros(_SETTLING, np.float32)  # in which the last word is decided

    def _work(self) -> None:
        try:
            super()._work()
        finally:
            self.microphone.stop()
