"""What Listen and Compare share: a session, its sources of sound, and the timer that drives it."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtCore import QEvent, Qt, QTimer
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from xtrace.audio.files import AUDIO_SUFFIXES
from xtrace.gui import dialogs
from xtrace.gui.actions import Action
from xtrace.gui.listen.banner import Banner
from xtrace.gui.listen.devices import DeviceMenus
from xtrace.gui.listen.exports import Exports
from xtrace.gui.listen.models import Models
from xtrace.gui.listen.naming import NamingBar
from xtrace.gui.listen.navigation import Navigation
from xtrace.gui.listen.panels.lexicon import LexiconPanel
from xtrace.gui.listen.panels.parts import stacked
from xtrace.gui.listen.scene import Scene
from xtrace.gui.listen.session import Session
from xtrace.gui.listen.setups import LEXICON_SUFFIXES, Setups
from xtrace.gui.listen.side import Side
from xtrace.gui.listen.sources import Sources
from xtrace.gui.listen.toolbar import Toolbar
from xtrace.gui.settings import Settings
from xtrace.gui.workspace import Workspace
from xtrace.network.parameter_files import load_parameters

FRAME_MS = 16
"""A little under a cycle, so that a picture that has fallen behind catches up."""
_OPENS = "Recordings and runs (*.xtrace {});;All files (*)"


class Handover(NamedTuple):
    """What one such workspace has open, for another to take up."""

    session: Session
    model: str | Path
    """A shipped model's name, or a file."""


class HearingWorkspace(Workspace):
    """A subclass builds its widgets, and calls `offer`, `lay_out` and `start`."""

    exports: Exports

    def __init__(self, settings: Settings, session: Session) -> None:
        super().__init__(settings)
        self.session, self.scene = session, Scene(session)
        self.navigation = Navigation(self.scene)
        self.banner, self.side = Banner(), Side()
        self.sources = Sources(self, session, self.banner)
        self.devices = DeviceMenus(settings, session, self.sources)
        self.models = Models(self, session, self.sources, self.banner)
        self.setups = Setups(self, session, self.banner)
        self.naming = NamingBar(self, session)
        self._sought = ""

    def offer(self, tables: Iterable[list[Action]]) -> None:
        """Take the actions, and make the shared widgets that have buttons for them."""
        session = self.session
        for actions in tables:
            self.table.add(actions)
        self.toolbar = Toolbar(session, self.table)
        self.lexicon = LexiconPanel(session.vocabulary, lambda: session.model.phonemes, self.table)

    def lay_out(self, stage: QWidget, timeline: QWidget, *bars: QWidget) -> None:
        """The bars go above the stage."""
        toolbar = self.toolbar
        toolbar.held.connect(self.sources.hold)
        toolbar.cycle.editingFinished.connect(self.setFocus)
        across = QSplitter()
        across.addWidget(stacked(self.banner, self.naming, *bars, stage, timeline, grows=stage))
        across.addWidget(self.side)
        across.setChildrenCollapsible(False)
        across.setStretchFactor(0, 1)
        across.setStretchFactor(1, 1)
        across.setSizes([7700, 2300])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(toolbar)
        layout.addWidget(across, 1)
        QWidget.setFocusProxy(self, stage)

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
            self.refresh()
            self.table.refresh()
        self.sources.poll()
        self.models.poll()
        self.naming.poll()

    def advance(self) -> None:
        """A frame's work that goes on while another workspace is in front."""

    def refresh(self) -> None:
        """Bring the widgets up to date."""

    def _hint(self) -> str:
        session, feed = self.session, self.session.listening
        if feed and not session.recorded.winners and not self.scene.claims:
            start = "Hold T and say" if feed.hold_to_talk else "Say"
            return f"{start} a few words from the lexicon on the right."
        if session.copy and not session.copy.winners and self._all_too_faint():
            threshold = session.tuning.parameters.winner_threshold
            return f"No word now reaches the winner threshold, {threshold:g}. Lower it, or undo."
        if session.recorded.cycles:
            return ""
        if self.sources.waiting_for or (session.feed and session.feed.running):
            return f"{self.sources.waiting_for or 'Starting'}…"
        if session.feed:
            return "This recording has no sound in it."
        return "Open a recording or drop one here, choose an example, or press M and speak."

    def _all_too_faint(self) -> bool:
        finished = [node.activation for node in self.scene.frame.nodes if node.finished]
        return bool(finished) and max(finished) < self.session.tuning.parameters.winner_threshold

    def open_path(self, path: Path) -> None:
        if path.suffix.lower() == ".toml":
            self.session.tuning.apply(load_parameters(path))
        elif path.suffix.lower() == ".model":
            self.models.use(path)
        elif path.suffix.lower() in LEXICON_SUFFIXES:
            self.setups.load_lexicon(path)
        else:
            self.sources.open(path)

    def choose_file(self) -> None:
        kinds = _OPENS.format(" ".join(f"*{suffix}" for suffix in sorted(AUDIO_SUFFIXES)))
        folder = str(Path(next(iter(self.settings.texts("recent_files")), "")).parent)
        if path := dialogs.file_to_open(self, "Open a recording or a run", kinds, folder):
            self.open_path(path)

    def listen(self, on: bool = True) -> None:
        self.sources.listen(on)

    def set_hold_to_talk(self, on: bool) -> None:
        if feed := self.session.listening:
            feed.hold_to_talk = on

    def toggle_playing(self) -> None:
        transport = self.session.transport
        (transport.pause if transport.running else transport.play)()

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
        self.session.transport.pause()

    def may_close(self) -> bool:
        return self.exports.may_close() and self.setups.may_close()

    def shutdown(self) -> None:
        self.session.close()
