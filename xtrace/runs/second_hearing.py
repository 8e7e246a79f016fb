"""Hearing a run's sound the other way: afterwards, or at each pause while the run still grows."""

import threading
import time
from collections.abc import Callable

import numpy as np

from xtrace import clock
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model_protocol import Estimates, Hearing, Model
from xtrace.frontend.whole import (
    CONTEXT_SLICES,
    LONGEST_SLICES,
    SHORTEST_SLICES,
    estimate_whole,
    open_front_end,
    quietest_slice,
)
from xtrace.runs.recorder import RunRecorder
from xtrace.runs.rerun import ReplayedNetwork
from xtrace.runs.run import Run
from xtrace.runs.sound import RunSound
from xtrace.runs.store import Store

PAUSE_SLICES = 20
"""So much silence ends a sentence."""
LEAD_SLICES = 10
"""Of the silence before a sentence, which is heard again with it."""
SLOW_SECONDS = 3.0
"""A correction that takes longer, with those that it waited for, comes too late to be of use."""
MOST_SLOW = 2
"""After so many of those in a row, it gives up."""
TOO_SLOW = "This computer is too slow to hear each sentence again. The words stay as heard live."
_EARLIER_SLICES = 150
"""Of the speech before a short pause, which is heard again as context."""
_LONGEST_SENTENCE = LONGEST_SLICES - _EARLIER_SLICES - CONTEXT_SLICES
_POLL_SECONDS = 0.06
_BLOCK = clock.seconds_to_samples(4)


def other_hearing(hearing: Hearing) -> Hearing:
    return "live" if hearing == "whole" else "whole"


def can_hear_again(run: Run, model: Model) -> bool:
    return len(model.HEARINGS) > 1 and model.phonemes == run.phonemes and run.samples > 0


class _SecondRun:
    """A run of `source`'s sound, parameters and lexicons, on other estimates."""

    def __init__(self, source: Run, model: Model, look_ahead: LookAhead, store: Store) -> None:
        self.run, self._replay = Run(source.name, store), ReplayedNetwork(source, 0)
        hearing = other_hearing(source.hearing)
        sound = RunSound(
            source.name, source.phonemes, look_ahead, store, model.name, hearing, source.sound
        )
        self._recorder = RunRecorder(self.run, sound, self._replay.network)

    def extend(self, estimates: Estimates, last: bool) -> None:
        sound = self.run.sound
        sound.extend(np.zeros(0), estimates)
        for first, end in self._replay.stretches(sound.slices):
            self._recorder.advance(sound.estimates(first, end), last and end == sound.slices)
        if last:
            self._recorder.finish()


def hear_again(run: Run, model: Model, progress: Callable[[float], object] | None = None) -> Run:
    """A finished run in the hearing that it was not made with. `progress` may raise to stop."""
    front_end = open_front_end(model.for_hearing(other_hearing(run.hearing)))
    second = _SecondRun(run, model, front_end.look_ahead, Store())

    def extend(estimates: Estimates, last: bool) -> None:
        second.extend(estimates[: run.cycles - second.run.cycles], last)

    for start in range(0, run.samples, _BLOCK):
        extend(front_end.push(run.audio(start, min(start + _BLOCK, run.samples))), last=False)
        if progress:
            progress(start / run.samples)
    extend(front_end.finish(run.cycles - clock.samples_to_slices(run.samples)), last=True)
    return second.run


class SentenceHearing:
    """Hears each sentence of a growing live run whole, on a thread of its own, as `run.other`.

    The live estimates say where the pauses are, and stand for them.
    """

    def __init__(self, source: Run, model: Model) -> None:
        self.too_slow = False
        """It has given up, and the rest of the run has only its first hearing."""
        self.busy_seconds = self.front_end_seconds = 0.0
        """CPU time so far, and the part of it that made estimates."""
        self._source, self._model = source, model
        self._delay = source.sound.look_ahead.delay_samples
        self._look_ahead = LookAhead(self._delay + clock.slices_to_samples(LEAD_SLICES))
        self._second = _SecondRun(source, model, self._look_ahead, source.store.for_other())
        self._slow, self._ended, self._error = 0, threading.Event(), list[Exception]()
        self._last_idle = time.monotonic()
        source.other = self._second.run
        self._thread = threading.Thread(target=self._work, name="second hearing", daemon=True)
        self._thread.start()

    def finish(self) -> None:
        """The source has all its cycles. Waits until the last sentence has been heard."""
        self._ended.set()
        self._thread.join()
        if self._error:
            raise self._error.pop()

    def _work(self) -> None:
        run = self._second.run
        try:
            while not (run.finished or self.too_slow):
                if not self._advance(self._ended.is_set()):
                    self._ended.wait(_POLL_SECONDS)
                    self._last_idle = time.monotonic()
                self.busy_seconds = time.thread_time()
            if not run.finished:
                self._second.extend(run.sound.estimates(0, 0), last=True)
        except Exception as error:
            self._error.append(error)

    def _advance(self, ended: bool) -> bool:
        """Takes on the next pause or sentence, if enough of it has come."""
        done, cycles = self._second.run.cycles, self._source.cycles
        speech = self._source.sound.speech.rows[done : min(cycles, done + LONGEST_SLICES)]
        spoken, ended = np.flatnonzero(speech), ended and done + len(speech) == cycles
        silent = spoken[0] - LEAD_SLICES if len(spoken) else len(speech) - LEAD_SLICES * (not ended)
        if silent > (0 if len(spoken) else LEAD_SLICES) or (ended and not len(spoken)):
            estimates = self._source.sound.estimates(done, done + int(silent))
            self._second.extend(estimates, last=ended and not len(spoken))
            return True
        gaps = np.diff(spoken, append=len(speech))
        ends = spoken[gaps > PAUSE_SLICES] + 1
        if len(ends) and ends[0] <= _LONGEST_SENTENCE:
            heard = done + int(ends[0]) + PAUSE_SLICES
            self._hear(heard - LEAD_SLICES, heard)
        elif len(speech) >= _LONGEST_SENTENCE + CONTEXT_SLICES:
            first, last = done + SHORTEST_SLICES, done + _LONGEST_SENTENCE
            sound = self._source.audio(*map(clock.slices_to_samples, (first, last)))
            self._hear(first + quietest_slice(sound), last + CONTEXT_SLICES)
        elif ended:
            self._hear(cycles, cycles, last=True)
        else:
            return False
        return True

    def _hear(self, stop: int, heard: int, last: bool = False) -> None:
        """Up to slice `stop`, from the sound that the live hearing had by its slice `heard`."""
        source, done = self._source, self._second.run.cycles
        goes_on = source.sound.speech.rows[max(done - 2 * PAUSE_SLICES, 0) : done].any()
        first = max(done - (_EARLIER_SLICES if goes_on else LEAD_SLICES), 0)
        end = heard + (0 if last else self._delay // clock.SAMPLES_PER_SLICE)
        start, samples = clock.slices_to_samples(first), clock.slices_to_samples(end)
        sound = source.audio(start, max(min(samples, source.samples), start + 1))
        sound = np.pad(sound, (0, samples - start - len(sound)), "edge")
        began = time.thread_time()
        estimates = estimate_whole(self._model, sound)[done - first : stop - first]
        self.front_end_seconds += time.thread_time() - began
        self._look_ahead.add_stretch(done, 0)
        self._look_ahead.add_stretch(stop, clock.slices_to_samples(heard) + self._delay)
        self._second.extend(estimates, last)
        self._slow = (self._slow + 1) * (time.monotonic() - self._last_idle > SLOW_SECONDS)
        self.too_slow = self._slow >= MOST_SLOW and not last
