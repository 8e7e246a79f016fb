"""One recognizer hearing a run's sound, and what it has made of it so far. No Qt.

What a watched recognizer keeps grows with the sound. So a long sound is heard in laps of a minute
or so, each by a new recognizer, and the insides of an earlier lap are made again when asked for.
"""

import time
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, NamedTuple

from xtrace import clock
from xtrace.audio.files import read_audio
from xtrace.frontend.model import Model
from xtrace.gui.compare.taught import with_taught
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.recognizers.insides import View
from xtrace.recognizers.own_model import OwnModel, shipped_own_model
from xtrace.recognizers.protocol import RIVALS, hear, make_recognizer
from xtrace.runs.run import Run

LAP_SECONDS = 60
"""After this long a lap ends at the next pause, and after twice as long wherever it is."""
_PAUSE_SLICES = 20
_BLOCK = clock.seconds_to_samples(0.5)
_LEAST_BLOCK = clock.seconds_to_samples(0.2)
_LONGEST_WAIT = clock.seconds_to_samples(4)
_LOOKING_SHARE = 0.1
"""Of the time, the most that goes on fetching the insides of a lap that is still being heard."""

_warmed: set[str] = set()


class Equipment(NamedTuple):
    lexicon: Lexicon
    own: OwnModel | None = None
    taught: OwnModel | None = None


class Insides(NamedTuple):
    offset: float
    """When the views' second 0 is in the run."""
    views: list[View]


@dataclass(eq=False)
class _Lap:
    first: int
    equipment: Equipment
    last: int | None = None


class Entrant:
    """One thread calls `step` and `look`. The window reads the attributes when it likes."""

    def __init__(
        self, name: str, run: Run, model: Callable[[], Model], equipment: Equipment, first: int = 0
    ) -> None:
        self.name = name
        self.wanted = equipment
        self._deadline = 0
        self.winners: list[Winner] = []
        self.unknown: list[tuple[float, float]] = []
        self.notes: tuple[str, ...] = ()
        self.error: Exception | None = None
        self.cpu_seconds = 0.0
        self.heard = first
        """Up to this sample."""
        self.finished = False
        self.insides = Insides(0, [])
        self._run, self._model = run, model
        self._laps: list[_Lap] = []
        self._recognizer: Any = None
        self._unknown_before: list[tuple[float, float]] = []
        self._looked_at: tuple[_Lap, int] | None = None
        self._next_look = 0.0

    @property
    def has_sound_waiting(self) -> bool:
        if self.finished or self.error:
            return False
        return self._run.finished or self._run.samples - self.heard >= _LEAST_BLOCK

    def change(self, equipment: Equipment) -> None:
        """It holds from the next pause, or a few seconds on if none comes."""
        self._deadline, self.wanted = self._run.samples + _LONGEST_WAIT, equipment

    def step(self) -> None:
        """Hear the next block."""
        ended, samples = self._run.finished, self._run.samples
        if self._recognizer and self._lap_is_over():
            self._end_lap()
        if self._recognizer is None:
            self._laps.append(lap := _Lap(self.heard, self.wanted))
            self._recognizer = self._make(lap.equipment)
        last = min(self.heard + _BLOCK, samples)
        block = self._run.audio(self.heard, last)
        self._take(lambda: self._recognizer.push(block))
        self.heard = last
        if ended and last == samples:
            self._end_lap(keep_insides=True)
            self.finished = True

    def owes_look(self, seconds: float) -> bool:
        """Whether `insides` is out of date for that time."""
        if self.name not in RIVALS or self.error or not self._laps:
            return False
        lap = self._lap_at(seconds)
        if lap.last is None:
            return self._looked_at != (lap, self.heard) and time.monotonic() > self._next_look
        return self._looked_at != (lap, -1)

    def look(self, seconds: float, check: Callable[[], object]) -> None:
        """Bring `insides` up to date for that time. `check` may raise to stop the work."""
        lap, began = self._lap_at(seconds), time.monotonic()
        recognizer = self._recognizer
        if lap.last is not None:
            recognizer = self._make(lap.equipment)
            for first in range(lap.first, lap.last, _BLOCK):
                check()
                recognizer.push(self._run.audio(first, min(first + _BLOCK, lap.last)))
            recognizer.finish()
        self._keep_insides(lap, recognizer)
        self._next_look = began + max(0.3, (time.monotonic() - began) / _LOOKING_SHARE)

    def _lap_at(self, seconds: float) -> _Lap:
        later = bisect_right(self._laps, clock.seconds_to_samples(seconds), key=attrgetter("first"))
        return self._laps[max(later - 1, 0)]

    def _keep_insides(self, lap: _Lap, recognizer: Any) -> None:
        self.insides = Insides(clock.samples_to_seconds(lap.first), recognizer.insides())
        self._looked_at = lap, self.heard if lap.last is None else -1

    def _lap_is_over(self) -> bool:
        lap, now = self._laps[-1], self.heard // clock.SAMPLES_PER_SLICE
        seconds = clock.samples_to_seconds(self.heard - lap.first)
        speech = self._run.sound.speech.rows[max(now - _PAUSE_SLICES, 0) : now]
        changed = lap.equipment is not self.wanted
        overdue = seconds >= 2 * LAP_SECONDS or (changed and self.heard >= self._deadline)
        return overdue or ((changed or seconds >= LAP_SECONDS) and not speech.any())

    def _end_lap(self, keep_insides: bool = False) -> None:
        self._take(self._recognizer.finish)
        self._laps[-1].last, self._unknown_before = self.heard, self.unknown
        if keep_insides and self.name in RIVALS:
            self._keep_insides(self._laps[-1], self._recognizer)
        self._recognizer = None

    def _make(self, equipment: Equipment) -> Any:
        def make() -> Any:
            lexicon, own, taught = equipment
            if taught:
                own = with_taught(own or shipped_own_model(self.name), taught)
            return make_recognizer(self.name, self._model(), lexicon, Parameters(), own)

        if self.name not in _warmed:
            # Loading kernels is no part of the CPU time that is shown.
            hear(make(), [read_audio(RESOURCES / "examples" / "six-sixteen-sixty.flac")])
            _warmed.add(self.name)
        recognizer = make()
        if self.name in RIVALS:
            recognizer.watch()
        return recognizer

    def _take(self, work: Callable[[], list[Winner]]) -> None:
        began = time.thread_time()
        winners = work()
        self.cpu_seconds += time.thread_time() - began
        shift = clock.samples_to_seconds(self._laps[-1].first)
        self.winners += [
            replace(w, start=w.start + shift, end=w.end + shift, decided=w.decided + shift)
            for w in winners
        ]
        unknown = [(start + shift, end + shift) for start, end in self._recognizer.unknown()]
        self.unknown = self._unknown_before + unknown
        self.notes = tuple(getattr(self._recognizer, "notes", ()))
