"""One recognizer hearing a run's sound, and what it has made of it so far. No Qt.

What a watched recognizer keeps grows with the sound. So a long sound is heard in sections of about
a minute, each by a new recognizer, and an earlier section's insides are made again when asked for.
"""

import time
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, NamedTuple

from xtrace import clock
from xtrace.audio.files import read_audio
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.recognizers.insides import View
from xtrace.recognizers.own_model import OwnModel, shipped_own_model
from xtrace.recognizers.pnn.taught_classes import with_taught
from xtrace.recognizers.protocol import OTHER_RECOGNIZERS, hear, make_recognizer
from xtrace.runs.run import Run

SECTION_SECONDS = 60
"""After this long a section ends at the next pause, and after twice as long wherever it is."""
_PAUSE_SLICES = 20
_BLOCK = clock.seconds_to_samples(0.5)
_LEAST_BLOCK = clock.seconds_to_samples(0.2)
_LONGEST_WAIT = clock.seconds_to_samples(4)
_LOOKING_SHARE = 0.1
"""The most of the time that goes on fetching the insides of a section still being heard."""

_warmed: set[str] = set()


class RecognizerSetup(NamedTuple):
    """The lexicon and the models that a compared recognizer is made with."""

    lexicon: Lexicon
    own: OwnModel | None = None
    taught: OwnModel | None = None


class RecognizerInsides(NamedTuple):
    """The views that a recognizer gives of one section of the sound."""

    offset: float
    """When the views' second 0 is in the run."""
    views: list[View]


@dataclass(eq=False)
class _Section:
    first: int
    setup: RecognizerSetup
    last: int | None = None


class ComparedRecognizer:
    """One recognizer hearing a run. A thread drives it, and the window reads it at will."""

    def __init__(
        self,
        name: str,
        run: Run,
        model: Callable[[], Model],
        setup: RecognizerSetup,
        first: int = 0,
    ) -> None:
        self.name = name
        self.wanted = setup
        self._deadline = 0
        self.winners: list[Winner] = []
        self.unknown: list[tuple[float, float]] = []
        self.notes: tuple[str, ...] = ()
        self.error: Exception | None = None
        self.cpu_seconds = 0.0
        self.heard = first
        """Up to this sample."""
        self.finished = False
        self.insides = RecognizerInsides(0, [])
        self._run, self._model = run, model
        self._sections: list[_Section] = []
        self._recognizer: Any = None
        self._unknown_before: list[tuple[float, float]] = []
        self._looked_at: tuple[_Section, int] | None = None
        self._next_insides = 0.0

    @property
    def has_sound_waiting(self) -> bool:
        if self.finished or self.error:
            return False
        return self._run.finished or self._run.samples - self.heard >= _LEAST_BLOCK

    def change(self, setup: RecognizerSetup) -> None:
        """It holds from the next pause, or a few seconds on if none comes."""
        self._deadline, self.wanted = self._run.samples + _LONGEST_WAIT, setup

    def step(self) -> None:
        """Hear the next block."""
        ended, samples = self._run.finished, self._run.samples
        if self._recognizer and self._section_is_over():
            self._end_section()
        if self._recognizer is None:
            self._sections.append(section := _Section(self.heard, self.wanted))
            self._recognizer = self._make(section.setup)
        last = min(self.heard + _BLOCK, samples)
        block = self._run.audio(self.heard, last)
        self._take(lambda: self._recognizer.push(block))
        self.heard = last
        if ended and last == samples:
            self._end_section(keep_insides=True)
            self.finished = True

    def insides_are_stale(self, seconds: float) -> bool:
        """Whether `insides` is out of date for that time."""
        if self.name not in OTHER_RECOGNIZERS or self.error or not self._sections:
            return False
        section = self._section_at(seconds)
        if section.last is None:
            return (
                self._looked_at != (section, self.heard) and time.monotonic() > self._next_insides
            )
        return self._looked_at != (section, -1)

    def update_insides(self, seconds: float, check: Callable[[], object]) -> None:
        """Bring `insides` up to date for that time. `check` may raise to stop the work."""
        section, began = self._section_at(seconds), time.monotonic()
        recognizer = self._recognizer
        if section.last is not None:
            recognizer = self._make(section.setup)
            for first in range(section.first, section.last, _BLOCK):
                check()
                recognizer.push(self._run.audio(first, min(first + _BLOCK, section.last)))
            recognizer.finish()
        self._keep_insides(section, recognizer)
        self._next_insides = began + max(0.3, (time.monotonic() - began) / _LOOKING_SHARE)

    def _section_at(self, seconds: float) -> _Section:
        later = bisect_right(
            self._sections, clock.seconds_to_samples(seconds), key=attrgetter("first")
        )
        return self._sections[max(later - 1, 0)]

    def _keep_insides(self, section: _Section, recognizer: Any) -> None:
        self.insides = RecognizerInsides(
            clock.samples_to_seconds(section.first), recognizer.insides()
        )
        self._looked_at = section, self.heard if section.last is None else -1

    def _section_is_over(self) -> bool:
        section, now = self._sections[-1], self.heard // clock.SAMPLES_PER_SLICE
        seconds = clock.samples_to_seconds(self.heard - section.first)
        speech = self._run.sound.speech.rows[max(now - _PAUSE_SLICES, 0) : now]
        changed = section.setup is not self.wanted
        overdue = seconds >= 2 * SECTION_SECONDS or (changed and self.heard >= self._deadline)
        return overdue or ((changed or seconds >= SECTION_SECONDS) and not speech.any())

    def _end_section(self, keep_insides: bool = False) -> None:
        self._take(self._recognizer.finish)
        self._sections[-1].last, self._unknown_before = self.heard, self.unknown
        if keep_insides and self.name in OTHER_RECOGNIZERS:
            self._keep_insides(self._sections[-1], self._recognizer)
        self._recognizer = None

    def _make(self, setup: RecognizerSetup) -> Any:
        def make() -> Any:
            lexicon, own, taught = setup
            if taught:
                own = with_taught(own or shipped_own_model(self.name), taught)
            return make_recognizer(self.name, self._model(), lexicon, Parameters(), own)

        if self.name not in _warmed:
            # Loading kernels is no part of the CPU time that is shown.
            hear(make(), [read_audio(RESOURCES / "examples" / "six-sixteen-sixty.flac")])
            _warmed.add(self.name)
        recognizer = make()
        if self.name in OTHER_RECOGNIZERS:
            recognizer.watch()
        return recognizer

    def _take(self, work: Callable[[], list[Winner]]) -> None:
        began = time.thread_time()
        winners = work()
        self.cpu_seconds += time.thread_time() - began
        shift = clock.samples_to_seconds(self._sections[-1].first)
        self.winners += [
            replace(w, start=w.start + shift, end=w.end + shift, decided=w.decided + shift)
            for w in winners
        ]
        unknown = [(start + shift, end + shift) for start, end in self._recognizer.unknown()]
        self.unknown = self._unknown_before + unknown
        self.notes = tuple(getattr(self._recognizer, "notes", ()))
