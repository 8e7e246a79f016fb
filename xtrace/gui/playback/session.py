"""A run while it is heard and played, and moving about in it. No Qt."""

from pathlib import Path

from xtrace import clock
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.gui.models.runs import USUAL_SECONDS, ShownRuns, runs_with
from xtrace.gui.models.scene import Scene
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.devices import ChosenDevicePlayer
from xtrace.gui.playback.feed import Feed, FileFeed, MicrophoneFeed, RunFeed
from xtrace.gui.playback.transport import SPEEDS, Transport
from xtrace.lexicon.entries import Lexicon
from xtrace.marks.tiers import Marks
from xtrace.network.network import TAIL_SLICES, Winner
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.runs.run import Run

SHOWN_WHOLE_SECONDS = 7.0
LIVE_SECONDS = 5.0
"""In view while listening: a usual sentence."""
_PLAYHEAD_PLACE = 0.88
_UTTERANCE_PLACE = 0.06
_SPEAKING_SLICES, _OF_SLICES = 6, 15
"""Someone speaks when so many of the latest slices are speech. A click has fewer."""
_RESTING_CYCLES = 28


class RunSession(ShownRuns):
    """The shown runs, with the feed that makes them grow and the transport that plays them."""

    def __init__(
        self, model: Model, lexicon: Lexicon, parameters: Parameters, settings: Settings
    ) -> None:
        super().__init__(model, lexicon, parameters)
        self.transport = Transport(self.span, ChosenDevicePlayer(settings))
        self.feed: Feed | None = None
        self._abandoned: list[Feed] = []
        self.audio_path: Path | None = None
        self.saved: tuple[Run, int] | None = None
        """The recording whose run was saved last, and how many cycles it had then."""
        self._recovered_from: Path | None = None
        self._to_pin: tuple[Run, str] | None = None
        """Another model's result, which becomes A once `recorded` is whole."""
        self.spoken_to: int | None = None
        """The last cycle in which the microphone heard speech."""
        self.tuning.changed.connect(self._take_setup)
        self.lexicon_editor.changed.connect(self._take_setup)

    @property
    def listening(self) -> MicrophoneFeed | None:
        feed = self.feed
        return feed if isinstance(feed, MicrophoneFeed) and not feed.stopping else None

    @property
    def resting(self) -> bool:
        """Live, but in a pause. The last utterance stays in view, and a slider re-runs it."""
        transport, spoken_to = self.transport, self.spoken_to
        return (
            transport.live
            and spoken_to is not None
            and transport.cycle - spoken_to > _RESTING_CYCLES
        )

    @property
    def lexicon_name(self) -> str:
        """Of the one in use, or with nothing open, of the one that will be."""
        editor = self.lexicon_editor
        return editor.lexicon.name if self.feed or self.recorded.changes else editor.own_name

    @property
    def _spoken(self) -> Run:
        """The run that the sound first came into."""
        return self.feed.source if isinstance(self.feed, RunFeed) else self.recorded

    @property
    def speech_is_unsaved(self) -> bool:
        """Whether the sound is the microphone's, and in no file that the user has saved."""
        feed, run, shown = self.feed, self._spoken, self.recorded
        saved = self.saved in ((run, run.cycles), (shown, shown.cycles))
        own = (feed and feed.from_microphone) or self._recovered_from
        return bool(own and run.cycles and not saved)

    @property
    def has_speech(self) -> bool:
        run = self._spoken
        return bool(run.winners or run.sound.speech.rows.sum() >= _SPEAKING_SLICES)

    @property
    def has_own_words(self) -> bool:
        """Whether a sentence of the user's own, and no example, has just been heard."""
        own = self.feed is not None and not (
            self.audio_path and RESOURCES in self.audio_path.parents
        )
        return own and len(self.recorded.winners) > 2 and (self.resting or self.settled)

    @property
    def kept_in(self) -> Path | None:
        """The file that holds the unsaved sound against a crash, if one holds all of it."""
        run = self._spoken
        return self._recovered_from or (None if run.store.problem else run.store.path)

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
            self._abandoned.append(self.feed)
        self.tuning.replay(None)
        self.feed = source if isinstance(source, Feed) else None
        self.recorded = source.run if isinstance(source, Feed) else source
        self.take_other_hearing()
        self.audio_path = source.path if isinstance(source, FileFeed) else None
        self.marks = marks or self.recorded.marks
        self.pinned, self._to_pin, self.excerpt = None, None, None
        if not isinstance(source, RunFeed):
            self.saved = self._recovered_from = None
        self.recorded_model = (
            self.model_name if self.feed else self.recorded.model_name or "unnamed"
        )
        self.transport.load(self.recorded, isinstance(source, MicrophoneFeed))
        if self.feed:
            self.feed.start()
        elif self.recorded.changes:
            self.tuning.borrow(self.recorded.changes[-1].parameters)
            self._adopt_recorded_setup()
        self.rerun_wanted, self.rerun, self.other_rerun = False, None, None
        seconds = self.seconds
        usual, self.spoken_to = LIVE_SECONDS if self.listening else USUAL_SECONDS, None
        self.transport.expect(clock.seconds_to_slices(seconds), None)
        self.span.reset(
            seconds, seconds if 0 < seconds <= SHOWN_WHOLE_SECONDS and not self.listening else usual
        )
        self.changed.emit()

    def note_recovered(self, path: Path) -> None:
        """The run that was just begun is the microphone's unsaved one in that file."""
        self._recovered_from = path

    def hear_again(self, feed: Feed) -> None:
        """Take up a feed of the same sound. What is shown will be pinned, if they compare."""
        before, name = self.shown, self.recorded_model
        comparable = self.settled and before.cycles and before.phonemes == self.model.phonemes
        self.begin(feed, self.marks)
        if comparable:
            self._to_pin = before, name

    def close(self) -> None:
        self.transport.pause()
        for feed in filter(None, (self.feed, *self._abandoned)):
            feed.stop()

    def stop_listening(self) -> None:
        """It returns at once. The feed finishes the run, and `tick` then takes that up."""
        if feed := self.listening:
            feed.abandon()

    def wait_for_microphone(self) -> None:
        """Until a stopped feed has let go of the device. Call it off the window's thread."""
        for feed in (self.feed, *self._abandoned):
            if isinstance(feed, MicrophoneFeed) and feed.stopping:
                feed.stop()

    def revert(self) -> None:
        """Back to what was recorded. Undo brings the sliders' places back."""
        if not self.listening:
            self._adopt_recorded_setup()
        self._drop_rerun()

    def tick(self) -> None:
        """Move the playhead and the view on by one frame."""
        transport, span = self.transport, self.span
        self._abandoned = [feed for feed in self._abandoned if feed.running]
        if transport.listening and isinstance(feed := self.feed, MicrophoneFeed):
            if not feed.running:
                feed.abandon()
                was_live = transport.live
                transport.stop_listening()
                if was_live:  # the last utterance stays in view, as it was recorded
                    transport.stop_following()
                    self._drop_rerun()
                if feed.wanted != self.setup:
                    self._take_setup()
                self.changed.emit()
            elif transport.player.audible:
                feed.ignore_own_sound()
        if self._to_pin and self.recorded.finished and self.recorded.changes:
            (self.pinned, self.pinned_model), self._to_pin = self._to_pin, None
            self.changed.emit()
        transport.expect(clock.seconds_to_slices(self.seconds), self.excerpt)
        transport.tick()
        if self.take_other_hearing():
            self._drop_stale_reruns()
            self.changed.emit()
        if transport.live:
            self._follow_speech()
            if self.rerun_wanted and not self.resting:
                self._drop_rerun()
        replaying = len(self.recorded.changes) > 1 and not (self.rerun_wanted or transport.live)
        self.tuning.replay(
            self.recorded.change_at(transport.cycle).parameters if replaying else None
        )
        now = clock.slices_to_seconds(transport.cycle + 1)
        span.set_duration(self.seconds + span.width * transport.listening)
        moved = now != span.playhead
        span.set_playhead(now if self.recorded.cycles else None)
        if transport.follow and moved and not transport.live:
            span.reveal(now, 0.6)
            if transport.running and now > span.start + _PLAYHEAD_PLACE * span.width:
                span.pan(now - _PLAYHEAD_PLACE * span.width - span.start)

    def _follow_speech(self) -> None:
        """The view moves only with speech. An utterance that starts out of view gets a new page."""
        span, cycle, before = self.span, self.transport.cycle, self.spoken_to
        latest = self.recorded.sound.speech.rows[max(cycle + 1 - _OF_SLICES, 0) : cycle + 1]
        if latest.sum() >= _SPEAKING_SLICES:
            self.spoken_to = cycle
        if not self.transport.follow:
            return
        reached = clock.slices_to_seconds(cycle if self.spoken_to is None else self.spoken_to)
        if before != self.spoken_to and (before is None or reached > span.stop):
            began = reached - clock.slices_to_seconds(_SPEAKING_SLICES)
            span.pan(began - _UTTERANCE_PLACE * span.width - span.start)
        elif not span.start <= reached <= span.start + _PLAYHEAD_PLACE * span.width:
            span.pan(reached - _PLAYHEAD_PLACE * span.width - span.start)

    def _take_setup(self) -> None:
        if feed := self.listening:
            feed.wanted = self.setup
        if (self.transport.live and not self.resting) or not (self.feed or self.recorded.cycles):
            return
        if runs_with(self.recorded, self.setup):
            self._drop_rerun()
        else:
            self.rerun_wanted = True


class RunNavigator:
    """Moves the playhead by words and by changes, and zooms the view."""

    def __init__(self, scene: Scene, session: RunSession) -> None:
        self._scene, self._session = scene, session
        self._transport, self._span = session.transport, scene.span

    def _winners(self) -> list[Winner]:
        """Of the whole run, even while only a part of it has been re-run."""
        session = self._session
        return (session.shown if session.has_rerun(0, None) else session.heard).winners

    def _go(self, cycle: int) -> None:
        self._transport.step(cycle - self._transport.cycle)

    def next_word(self, direction: int) -> None:
        """Go to the cycle that announced the next word, or the one before."""
        now = self._transport.cycle
        beyond = (w for w in self._winners()[::direction] if direction * (w.cycle - now) > 0)
        if winner := next(beyond, None):
            self._go(winner.cycle)

    def find_word(self, text: str) -> None:
        """Go to the next winner that holds the text, coming round at the end."""
        piece = "_".join(text.casefold().split())
        found = [winner for winner in self._winners() if piece in winner.word.casefold()]
        found = [winner for winner in found if winner.word.casefold() == piece] or found
        if not found:
            raise InputError(f"“{text}” was not heard in this run.")
        self._go(next((w for w in found if w.cycle > self._transport.cycle), found[0]).cycle)

    def next_change(self) -> None:
        """Go to just after the next word that differs between A and B."""
        cycles = [self.settled_after(end) for _, end in self._scene.differences]
        self._go(next((cycle for cycle in cycles if cycle > self._transport.cycle), cycles[0]))

    def settled_after(self, seconds: float) -> int:
        """A cycle by which any word that ends then has been announced."""
        deadline = self._session.tuning.parameters.deadline_cycles
        return min(clock.seconds_to_slices(seconds) + deadline, self._transport.last)

    def change_speed(self, steps: int) -> None:
        at = SPEEDS.index(self._transport.speed) + steps
        self._transport.set_speed(SPEEDS[min(max(at, 0), len(SPEEDS) - 1)])

    def zoom(self, factor: float) -> None:
        span = self._span
        in_view = span.playhead is not None and span.start <= span.playhead <= span.stop
        span.zoom(factor, span.playhead if in_view else None)

    def zoom_to_selection(self) -> None:
        if self._span.selection:
            self._span.show(*self._span.selection)

    def zoom_out_fully(self) -> None:
        self.zoom(1e-6)
