"""The state of the Listen workspace: the run, its copies, and what it is run with. No Qt."""

from pathlib import Path

from xtrace import clock
from xtrace.frontend.model import Model
from xtrace.gui.events import Event
from xtrace.gui.listen.feed import Feed, FileFeed, RunFeed, Setup
from xtrace.gui.listen.microphone_feed import MicrophoneFeed
from xtrace.gui.listen.transport import Transport
from xtrace.gui.listen.tuning import Tuning
from xtrace.gui.listen.vocabulary import Vocabulary
from xtrace.gui.timeaxis.span import TimeSpan
from xtrace.lexicon.entries import Lexicon
from xtrace.marks.tiers import Marks
from xtrace.network.network import TAIL_SLICES
from xtrace.network.parameters import Parameters
from xtrace.runs.run import Run

USUAL_SECONDS = 4.0
SHOWN_WHOLE_SECONDS = 7.0
WIDEST_SECONDS = 30.0
_PLAYHEAD_PLACE = 0.88


class Session:
    def __init__(self, model: Model, lexicon: Lexicon, parameters: Parameters) -> None:
        self.model, self.model_name = model, "english"
        self.recorded_model = self.pinned_model = ""
        """The names of the models that those runs were heard with. A saved run's is not known."""
        self.tuning = Tuning(parameters)
        self.vocabulary = Vocabulary(lexicon)
        self.span = TimeSpan(USUAL_SECONDS, narrowest=0.2, widest=WIDEST_SECONDS)
        self.transport = Transport(self.span)
        self.recorded = Run()
        """Empty until something is opened."""
        self.feed: Feed | None = None
        self._abandoned: list[Feed] = []
        self.audio_path: Path | None = None
        self.marks: Marks | None = None
        self.overruled = False
        """The sliders or the lexicon have left the recorded ones, so a re-run is wanted."""
        self.copy: Run | None = None
        """The latest re-run, which may be of only the part in view."""
        self.pinned: Run | None = None
        """A, where B is `shown`."""
        self._to_pin: tuple[Run, str] | None = None
        """Another model's result, which becomes A once `recorded` is whole."""
        self.changed = Event()
        """Another run is shown or pinned."""
        self.tuning.changed.connect(self._take_setup)
        self.vocabulary.changed.connect(self._take_setup)

    @property
    def setup(self) -> Setup:
        return self.tuning.parameters, self.vocabulary.lexicon

    @property
    def shown(self) -> Run:
        return self.copy or self.recorded

    @property
    def listening(self) -> MicrophoneFeed | None:
        feed = self.feed
        return feed if isinstance(feed, MicrophoneFeed) and self.transport.listening else None

    @property
    def settled(self) -> bool:
        """Whether `shown` is a whole run that is up to date with the sliders."""
        return self.recorded.finished and (not self.overruled or self.has_copy(0, None))

    @property
    def seconds(self) -> float:
        """The run's length, with the part of a file that is still to be computed."""
        feed, cycles = self.feed, self.recorded.cycles
        if isinstance(feed, FileFeed | RunFeed) and feed.running:
            slices = clock.samples_to_slices(clock.seconds_to_samples(feed.seconds))
            cycles = max(cycles, slices + TAIL_SLICES)
        return clock.slices_to_seconds(cycles)

    def begin(self, source: Feed | Run, marks: Marks | None = None) -> None:
        """Take up a feed that has not been started, or a finished run with its own setup."""
        self.transport.pause()
        if self.feed:
            self.feed.abandon()
            self._abandoned = [feed for feed in (*self._abandoned, self.feed) if feed.running]
        self.tuning.replay(None)
        self.feed = source if isinstance(source, Feed) else None
        self.recorded = source.run if isinstance(source, Feed) else source
        self.audio_path = source.path if isinstance(source, FileFeed) else None
        self.marks, self.pinned, self._to_pin = marks, None, None
        self.recorded_model = self.model_name if self.feed else "as saved"
        self.transport.load(self.recorded, isinstance(source, MicrophoneFeed))
        if self.feed:
            self.feed.start()
        else:
            self._adopt_recorded_setup()
        self.overruled, self.copy = False, None
        seconds = self.seconds
        self.span.reset(seconds, seconds if 0 < seconds <= SHOWN_WHOLE_SECONDS else USUAL_SECONDS)
        self.changed.emit()

    def hear_again(self, feed: Feed) -> None:
        """Take up a feed of the same sound. What is shown will be pinned, if they compare."""
        before, name = self.shown, self.recorded_model
        comparable = self.settled and before.cycles and before.phonemes == self.model.phonemes
        self.begin(feed, self.marks)
        if comparable:
            self._to_pin = before, name

    def take_lexicon(self, lexicon: Lexicon) -> None:
        """The one that a feed has just begun with, so there is nothing to re-run."""
        self.vocabulary.use(lexicon)
        self._drop_copy()

    def close(self) -> None:
        self.transport.pause()
        for feed in filter(None, (self.feed, *self._abandoned)):
            feed.stop()

    def stop_listening(self) -> None:
        if feed := self.listening:
            feed.stop()
            self.transport.stop_listening()
            self.changed.emit()

    def revert(self) -> None:
        """Back to what was recorded. Undo brings the sliders' places back."""
        if not self.listening:
            self._adopt_recorded_setup()
        self._drop_copy()

    def pin(self, pinned: bool) -> None:
        self.pinned = self.shown if pinned else None
        self.pinned_model = self.recorded_model
        self.changed.emit()

    def has_copy(self, start: int, stop: int | None) -> bool:
        """Whether the copy has the present setup, and those cycles."""
        copy, cycles = self.copy, self.recorded.cycles
        return (
            copy is not None
            and _runs_with(copy, self.setup)
            and copy.first_cycle <= max(start, 0)
            and copy.cycles >= (cycles if stop is None else min(stop, cycles))
        )

    def offer_copy(self, copy: Run) -> None:
        if self.overruled and copy.sound is self.recorded.sound:
            self.copy = copy
            self.changed.emit()

    def tick(self) -> None:
        """Move the playhead and the view on by one frame."""
        transport, span = self.transport, self.span
        if feed := self.listening:
            if not feed.running:
                self.stop_listening()
            elif transport.player.audible:
                feed.ignore_own_sound()
        if self._to_pin and self.recorded.finished and self.recorded.changes:
            (self.pinned, self.pinned_model), self._to_pin = self._to_pin, None
            self.changed.emit()
        transport.tick()
        if transport.live and self.overruled:
            self._drop_copy()
        replaying = len(self.recorded.changes) > 1 and not (self.overruled or self.listening)
        self.tuning.replay(
            self.recorded.change_at(transport.cycle).parameters if replaying else None
        )
        now = clock.slices_to_seconds(transport.cycle + 1)
        ahead = (1 - _PLAYHEAD_PLACE) * span.width if self.listening else 0
        span.set_duration(self.seconds + ahead)
        moved = now != span.playhead
        span.set_playhead(now if self.recorded.cycles else None)
        if transport.follow and moved:
            span.reveal(now, _PLAYHEAD_PLACE if transport.live else 0.6)
            if transport.running and now > span.start + _PLAYHEAD_PLACE * span.width:
                span.pan(now - _PLAYHEAD_PLACE * span.width - span.start)

    def _adopt_recorded_setup(self) -> None:
        if self.recorded.changes:
            self.tuning.apply(self.recorded.changes[-1].parameters)
            self.vocabulary.use(self.recorded.changes[-1].lexicon)

    def _take_setup(self) -> None:
        if feed := self.listening:
            feed.wanted = self.setup
        if self.transport.live or not (self.feed or self.recorded.cycles):
            return
        if _runs_with(self.recorded, self.setup):
            self._drop_copy()
        else:
            self.overruled = True

    def _drop_copy(self) -> None:
        self.overruled, self.copy = False, None
        self.changed.emit()


def _runs_with(run: Run, setup: Setup) -> bool:
    """Whether the run had this setup throughout."""
    return len(run.changes) == 1 and (
        run.changes[0].parameters == setup[0] and run.changes[0].lexicon is setup[1]
    )
