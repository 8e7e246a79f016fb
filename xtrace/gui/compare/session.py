"""The state of the Compare workspace: TRACE's run, and the others that hear its sound. No Qt."""

import operator
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from xtrace import clock
from xtrace.errors import InputError
from xtrace.frontend.model import Model
from xtrace.frontend.sessions import with_own_statistics
from xtrace.gui.compare.differences import Said
from xtrace.gui.compare.entrant import Entrant, Equipment
from xtrace.gui.compare.guides import ABOUT
from xtrace.gui.compare.taught import TEACHABLE
from xtrace.gui.events import Event
from xtrace.gui.listen.feed import Feed, RunFeed
from xtrace.gui.listen.microphone_feed import MicrophoneFeed
from xtrace.gui.listen.session import Session
from xtrace.lexicon.entries import Lexicon
from xtrace.marks.tiers import Marks
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.recognizers.own_model import OwnModel
from xtrace.runs.run import Run

_LIVE_SECONDS = 7.0
"""In view: more than in Listen, as a word must stay until the slowest has named it."""


class Row(NamedTuple):
    """How one recognizer stands."""

    name: str
    winners: list[Winner]
    unknown: list[tuple[float, float]]
    heard_seconds: float
    finished: bool
    cpu_seconds: float | None
    notes: tuple[str, ...] = ()
    problem: str = ""


class CompareSession(Session):
    """Nothing is pinned or re-run here. A change has the sound heard afresh, and timed."""

    def __init__(self, model: Model, lexicon: Lexicon, parameters: Parameters) -> None:
        super().__init__(model, lexicon, parameters)
        self.entrants: dict[str, Entrant] = {}
        self.own: dict[str, OwnModel] = {}
        """For the rivals that do not use their shipped models."""
        self.said: Said | None = None
        self.by_transcript = True
        """Differences are from what was said, where that is known, and not from TRACE."""
        self.chosen = "trace"
        self.stale = False
        """The lexicon or the parameters have changed since the sound was heard."""
        self.stopped = False
        """The user has cancelled the entrants' work."""
        self.entered = Event()
        """There are new entrants."""
        self._taught: OwnModel | None = None
        self._fitted: Callable[[], Model] = lambda: model

    @property
    def looking_at(self) -> float:
        """The time whose insides are wanted: the playhead's, or the nearest in view."""
        span = self.span
        return min(max(span.playhead or 0, span.start), span.stop)

    @property
    def done(self) -> bool:
        return self.recorded.finished and all(e.finished or e.error for e in self.entrants.values())

    def begin(self, source: Feed | Run, marks: Marks | None = None) -> None:
        if isinstance(source, Run) and source.samples and source.phonemes == self.model.phonemes:
            self.tuning.apply(source.changes[-1].parameters)
            self.vocabulary.use(source.changes[-1].lexicon)
            source = RunFeed(source, Run(source.name), self.model, self.setup)
        self.entrants, self.said = {}, None
        super().begin(source, marks)
        if self.listening:
            self.span.reset(0, _LIVE_SECONDS)
        if self.feed is None or isinstance(self.feed, MicrophoneFeed):
            self._fitted = partial(with_own_statistics, self.model)
        else:
            self._fitted = cache(self.feed.fitted_model)
        self.stale = False
        if self.feed or self.recorded.samples:
            self._enter([name for name in ABOUT if name != "trace"])

    def hear_again(self, feed: Feed) -> None:
        self.begin(feed, self.marks)

    def take_lexicon(self, lexicon: Lexicon) -> None:
        super().take_lexicon(lexicon)
        self.stale = False
        self._equip()

    def use_own(self, name: str, own: OwnModel | None) -> None:
        """None is the shipped one."""
        self.own = {each: model for each, model in (self.own | {name: own}).items() if model}
        self._equip()

    def use_taught(self, taught: OwnModel | None) -> None:
        self._taught = taught
        self._equip()

    def choose(self, name: str) -> None:
        self.chosen = name

    def choose_next(self, steps: int) -> None:
        names = list(ABOUT)
        self.chosen = names[(names.index(self.chosen) + steps) % len(names)]

    def row(self, name: str) -> Row:
        if entrant := self.entrants.get(name):
            seconds, error = clock.samples_to_seconds(entrant.heard), entrant.error
            problem = str(error) if isinstance(error, InputError) else repr(error) if error else ""
            if self.stopped and not (entrant.finished or problem):
                problem = "cancelled: F5 starts again"
            return Row(name, entrant.winners, entrant.unknown, seconds, entrant.finished,
                       entrant.cpu_seconds, entrant.notes, problem)  # fmt: skip
        run, feed = self.recorded if name == "trace" else Run(), self.feed
        start, stop = map(clock.seconds_to_slices, (self.span.start, self.span.stop))
        unknown = run.picture(run.cycles, start, stop).unknown
        cpu = feed.timings.front_end + feed.timings.network if feed else None
        seconds = clock.samples_to_seconds(run.samples)
        return Row(name, run.winners, unknown, seconds, run.finished, cpu)

    def _equipment(self, name: str) -> Equipment:
        taught = self._taught if name in TEACHABLE else None
        return Equipment(self.vocabulary.lexicon, self.own.get(name), taught)

    def _enter(self, names: list[str]) -> None:
        """While listening they begin at the present."""
        run = self.recorded
        first = run.samples if self.listening and self.entrants else 0
        self.entrants = self.entrants | {
            name: Entrant(name, run, self._fitted, self._equipment(name), first) for name in names
        }
        self.stopped = False
        self.entered.emit()

    def _equip(self) -> None:
        """While listening, a change holds from the next pause."""
        afresh = []
        for name, entrant in self.entrants.items():
            wanted = self._equipment(name)
            if all(map(operator.is_, entrant.wanted, wanted)):
                continue
            if self.listening and not entrant.error:
                entrant.change(wanted)
            else:
                afresh.append(name)
        if afresh:
            self._enter(afresh)

    def _take_setup(self) -> None:
        if feed := self.listening:
            feed.wanted = self.setup
            self._equip()
        else:
            self.stale = bool(self.entrants)
