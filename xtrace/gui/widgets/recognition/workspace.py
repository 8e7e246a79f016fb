"""What Listen and Compare share: a session, its sources of sound, and the timer that drives it."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtCore import QEvent, Qt, QTimer
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QWidget

from xtrace.gui.models.actions import Action
from xtrace.gui.models.lexicon_editor import LARGE
from xtrace.gui.models.scene import Scene
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.session import RunNavigator, RunSession
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.layouts import SidePanels, side_by_side, stacked
from xtrace.gui.widgets.lexicon_panel import LexiconPanel
from xtrace.gui.widgets.menus import AUDIO_PATTERNS, LEXICON_SUFFIXES
from xtrace.gui.widgets.recognition.exporter import RunExporter
from xtrace.gui.widgets.recognition.keeping import SpeechKeeper
from xtrace.gui.widgets.recognition.model_chooser import ModelChooser
from xtrace.gui.widgets.recognition.naming import NamingBar
from xtrace.gui.widgets.recognition.setup_files import SetupFileActions
from xtrace.gui.widgets.recognition.sources import SoundSources
from xtrace.gui.widgets.recognition.toolbar import RecognitionToolbar
from xtrace.gui.widgets.workspace import Workspace
from xtrace.network.winners import least_activation

FRAME_MS = 16
"""A little under a cycle, so that a picture that has fallen behind catches up."""
LIVE_FRAME_MS, RESTING_FRAME_MS = 30, 120
"""While the microphone's engine needs the processor too, and in a pause."""
_LIVE_FRAMES_TO_A_REFRESH = 3
"""Of the toolbar and the menus, whose styled widgets are slow to paint."""


class SessionHandover(NamedTuple):
    """What one such workspace has open, for another to take up."""

    session: RunSession
    model: str | Path
    """A shipped model's name, or a file."""


class RecognitionWorkspace(Workspace):
    """The base of Listen and Compare. A subclass calls `offer`, `lay_out` and `start`."""

    exports: RunExporter

    def __init__(self, settings: Settings, session: RunSession) -> None:
        super().__init__(settings)
        self.session, self.scene = session, Scene(session, session.transport)
        self.navigation = RunNavigator(self.scene, session)
        self.banner, self.side = Banner(), SidePanels()
        self.keeper = SpeechKeeper(self, session, lambda then: self.exports.save_run(then))
        self.sources = SoundSources(self, session, self.banner, self.keeper)
        self.models = ModelChooser(self, session, self.sources, self.banner)
        self.setups = SetupFileActions(self, session, self.banner)
        self.naming = NamingBar(self, session)
        self._sought = ""
        self._frames = 0

    def offer(self, tables: Iterable[list[Action]]) -> None:
        """Take the actions, and make the shared widgets that have buttons for them."""
        session = self.session
        for actions in tables:
            self.table.add(actions)
        self.toolbar = RecognitionToolbar(session, self.table)
        self.lexicon = LexiconPanel(session.lexicon_editor, lambda: session.model.phonemes)

    def lay_out(self, lanes: QWidget, timeline: QWidget, *bars: QWidget) -> None:
        """The bars go above the stage."""
        toolbar = self.toolbar
        toolbar.held.connect(self.sources.hold)
        toolbar.cycle.editingFinished.connect(self.setFocus)
        middle = stacked(self.banner, self.naming, *bars, lanes, timeline, grows=lanes)
        across = side_by_side(middle, self.side, sizes=[7700, 2300])
        stacked(toolbar, across, grows=across, inside=self, spacing=0)
        self.setFocusProxy(lanes)

    def start(self) -> None:
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.tick)
        self._timer.start(FRAME_MS)

    def tick(self) -> None:
        """One frame: pull what is new from the engine and the player."""
        self.session.tick()
        self.advance()
        if self.isVisible():
            self.scene.refresh()
            self.scene.set_hint(self._hint())
            self._frames += 1
            if not self.session.transport.live or self._frames % _LIVE_FRAMES_TO_A_REFRESH == 0:
                self.table.refresh()
                self.toolbar.refresh()
            self.refresh()
        self.sources.poll()
        self.models.poll()
        self.naming.poll()
        session, interval = self.session, FRAME_MS
        if session.transport.live and not session.rerun_wanted:
            silent = session.resting or session.spoken_to is None
            interval = RESTING_FRAME_MS if silent else LIVE_FRAME_MS
        if interval != self._timer.interval():
            self._timer.setInterval(interval)

    def advance(self) -> None:
        """A frame's work that goes on while another workspace is in front."""

    def refresh(self) -> None:
        """Bring the widgets up to date."""

    def _hint(self) -> str:
        session, feed = self.session, self.session.listening
        if feed and not session.recorded.winners and session.spoken_to is None:
            start = "Hold T and say" if feed.hold_to_talk else "Say"
            lexicon = session.lexicon_editor.lexicon
            if len(lexicon.entries) >= LARGE:
                return f"{start} any sentence."
            return f"{start} a few words from the lexicon “{lexicon.name}”."
        if session.rerun and not session.rerun.winners and self._all_too_faint():
            threshold = session.tuning.parameters.winner_threshold
            return f"No word now reaches the winner threshold, {threshold:g}. Lower it, or undo."
        if session.transport.is_far_ahead and self.scene.cycle >= session.shown.cycles:
            return "This stretch is still being computed…"
        if session.recorded.cycles:
            return ""
        if self.sources.waiting_for or (session.feed and session.feed.running):
            return f"{self.sources.waiting_for or 'Starting'}…"
        if session.feed:
            return "This recording has no sound in it."
        return "Open a recording or drop one here, choose an example, or press M and speak."

    def _all_too_faint(self) -> bool:
        finished = [node.activation for node in self.scene.frame.nodes if node.finished]
        return bool(finished) and max(finished) < least_activation(self.session.tuning.parameters)

    def open_path(self, path: Path) -> None:
        if path.suffix.lower() == ".toml":
            self.setups.use_parameters(path)
        elif path.suffix.lower() == ".model":
            self.models.use(path)
        elif path.suffix.lower() in LEXICON_SUFFIXES:
            self.setups.load_lexicon(path)
        else:
            self.sources.open(path)

    def choose_file(self) -> None:
        kinds = f"Recordings and runs (*.xtrace {AUDIO_PATTERNS});;All files (*)"
        folder = str(Path(next(iter(self.settings.texts("recent_files")), "")).parent)
        if path := dialogs.file_to_open(self, "Open a recording or a run", kinds, folder):
            self.open_path(path)

    def listen(self, on: bool = True) -> None:
        self.sources.listen(on)

    def set_hold_to_talk(self, on: bool) -> None:
        if feed := self.session.listening:
            feed.hold_to_talk = on

    def find_word(self) -> None:
        if text := dialogs.ask_text(
            self, "Jump to the next place where this was heard:", self._sought
        ):
            self._sought = text
            self.navigation.find_word(text)

    def add_word(self) -> None:
        self.side.reveal(self.lexicon)
        self.lexicon.begin_adding()

    def can_write(self) -> bool:
        return self.session.recorded.cycles > 0 and not self.exports.busy

    def deselect(self) -> None:
        self.scene.span.select(0, 0)
        self.scene.ask(None)
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_T and not event.modifiers():
            self.sources.hold(True)
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_T and not event.isAutoRepeat():
            self.sources.hold(False)
        else:
            super().keyReleaseEvent(event)

    def event(self, event: QEvent | None) -> bool:
        if event and event.type() == QEvent.Type.WindowDeactivate:
            self.sources.hold(False)  # the key's release will go elsewhere
        return super().event(event)

    def leave(self) -> None:
        self.sources.listen(False)
        if not self.session.transport.live:  # or it comes to rest at the end of the run
            self.session.transport.pause()

    def may_close(self) -> bool:
        return self.exports.may_close() and self.setups.may_close() and self.keeper.may_close()

    def shutdown(self) -> None:
        self.session.close()
        self.keeper.close()
