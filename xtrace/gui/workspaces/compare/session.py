"""The state of the Compare workspace: TRACE's run, and the others that hear its sound. No Qt."""

import operator
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from xtrace import clock
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.sessions import with_own_statistics
from xtrace.gui.models.events import Event
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.feed import Feed, MicrophoneFeed, RunFeed
from xtrace.gui.playback.session import RunSession
from xtrace.gui.workspaces.compare.compared_recognizer import ComparedRecognizer, RecognizerSetup
from xtrace.gui.workspaces.compare.differences import KnownTranscript
from xtrace.gui.workspaces.compare.guides import ABOUT
from xtrace.lexicon.entries import Lexicon
from xtrace.marks.tiers import Marks
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.recognizers.own_model import OwnModel
from xtrace.recognizers.pnn.taught_classes import TEACHABLE
from xtrace.runs.run import Run

_LIVE_SECONDS = 7.0
"""In view: more than in Listen, as a word must stay until the slowest has named it."""


class RecognizerStatus(NamedTuple):
    """How one recognizer stands."""

    name: str
    winners: list[Winner]
    unknown: list[tuple[float, float]]
    heard_seconds: float
    finished: bool
    cpu_seconds: float | None
    notes: tuple[str, ...] = ()
    problem: str = ""


class CompareSession(RunSession):
    """A run and the recognizers that hear it. A change has it heard afresh, not re-run."""

    def __init__(
        self, model: Model, lexicon: Lexicon, parameters: Parameters, settings: Settings
    ) -> None:
        super().__init__(model, lexicon, parameters, settings)
        self.usual_hearing = "live"  # as the other recognizers hear
        self.recognizers: dict[str, ComparedRecognizer] = {}
        self.own: dict[str, OwnModel] = {}
        """For the rivals that do not use their shipped models."""
        self.said: KnownTranscript | None = None
        self.by_transcript = True
        """Differences are from what was said, where that is known, and not from TRACE."""
        self.chosen = "trace"
        self.stale = False
        """The lexicon or the parameters have changed since the sound was heard."""
        self.stopped = False
        """The user has cancelled the recognizers' work."""
        self.entered = Event()
        """There are new recognizers."""
        self._taught: OwnModel | None = None
        self._fitted: Callable[[], Model] = lambda: model

    @property
    def looking_at(self) -> float:
        """The time whose insides are wanted: the playhead's, or the nearest in view."""
        span = self.span
        return min(max(span.playhead or 0, span.start), span.stop)

    @property
    def done(self) -> bool:
        return self.recorded.finished and all(
            e.finished or e.error for e in self.recognizers.values()
        )

    def begin(self, source: Feed | Run, marks: Marks | None = None) -> None:
        if isinstance(source, Run) and source.samples and source.phonemes == self.model.phonemes:
            self.tuning.borrow(source.changes[-1].parameters)
            self.lexicon_editor.borrow(source.changes[-1].lexicon)
            source = RunFeed(source, Run(source.name), self.model, self.setup)
        self.recognizers, self.said = {}, None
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
        self._update_setups()

    def use_own(self, name: str, own: OwnModel | None) -> None:
        """None is the shipped one."""
        self.own = {each: model for each, model in (self.own | {name: own}).items() if model}
        self._update_setups()

    def use_taught(self, taught: OwnModel | None) -> None:
        self._taught = taught
        self._update_setups()

    def choose(self, name: str) -> None:
        self.chosen = name

    def choose_next(self, steps: int) -> None:
        names = list(ABOUT)
        self.chosen = names[(names.index(self.chosen) + steps) % len(names)]

    def row(self, name: str) -> RecognizerStatus:
        if compared := self.recognizers.get(name):
            seconds, error = clock.samples_to_seconds(compared.heard), compared.error
            problem = str(error) if isinstance(error, InputError) else repr(error) if error else ""
            if self.stopped and not (compared.finished or problem):
                problem = "cancelled: F5 starts again"
            figures = seconds, compared.finished, compared.cpu_seconds, compared.notes, problem
            return RecognizerStatus(name, compared.winners, compared.unknown, *figures)
        run, feed = self.recorded if name == "trace" else Run(), self.feed
        start, stop = map(clock.seconds_to_slices, (self.span.start, self.span.stop))
        unknown = run.picture(run.cycles, start, stop).unknown
        cpu = feed.timings.front_end + feed.timings.network if feed else None
        seconds = clock.samples_to_seconds(run.samples)
        return RecognizerStatus(name, run.winners, unknown, seconds, run.finished, cpu)

    def _setup_of(self, name: str) -> RecognizerSetup:
        taught = self._taught if name in TEACHABLE else None
        return RecognizerSetup(self.lexicon_editor.lexicon, self.own.get(name), taught)

    def _enter(self, names: list[str]) -> None:
        """While listening they begin at the present."""
        run = self.recorded
        first = run.samples if self.listening and self.recognizers else 0
        self.recognizers = self.recognizers | {
            name: ComparedRecognizer(name, run, self._fitted, self._setup_of(name), first)
            for name in names
        }
        self.stopped = False
        self.entered.emit()

    def _update_setups(self) -> None:
        """While listening, a change holds from the next pause."""
        afresh = []
        for name, compared in self.recognizers.items():
            wanted = self._setup_of(name)
            if all(map(operator.is_, compared.wanted, wanted)):
                continue
            if self.listening and not compared.error:
                compared.change(wanted)
            else:
                afresh.append(name)
        if afresh:
            self._enter(afresh)

    def _take_setup(self) -> None:
        if feed := self.listening:
            feed.wanted = self.setup
            self._update_setups()
        else:
            self.stale = bool(self.recognizers)
