"""The Listen workspace: its parts, laid out and driven by one timer."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import QByteArray, QEvent, Qt, QTimer
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from xtrace import clock
from xtrace.audio.files import AUDIO_SUFFIXES
from xtrace.frontend.model import load_model
from xtrace.gui import dialogs
from xtrace.gui.icons import icon
from xtrace.gui.listen import commands
from xtrace.gui.listen.banner import Banner
from xtrace.gui.listen.compare_bar import CompareBar
from xtrace.gui.listen.exports import Exports
from xtrace.gui.listen.models import Models
from xtrace.gui.listen.navigation import Navigation
from xtrace.gui.listen.panels.filter import FilterPanel
from xtrace.gui.listen.panels.lexicon import LexiconPanel
from xtrace.gui.listen.panels.monitor import MonitorPanel
from xtrace.gui.listen.panels.parameters import ParameterPanel
from xtrace.gui.listen.panels.parts import scrolling
from xtrace.gui.listen.panels.scoring import ScoringPanel
from xtrace.gui.listen.panels.why import WhyPanel
from xtrace.gui.listen.recents import Recents
from xtrace.gui.listen.reruns import Reruns
from xtrace.gui.listen.scene import Question, Scene
from xtrace.gui.listen.session import Session
from xtrace.gui.listen.setups import Setups
from xtrace.gui.listen.side import Side
from xtrace.gui.listen.sources import Sources
from xtrace.gui.listen.stage import Stage
from xtrace.gui.listen.toolbar import Toolbar
from xtrace.gui.settings import Settings
from xtrace.gui.workspace import Workspace
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.network.parameter_files import load_parameters
from xtrace.network.parameters import Parameters

if TYPE_CHECKING:
    from xtrace.gui.listen.pinned_set import Slip

FRAME_MS = 16
"""A little under a cycle, so that a picture that has fallen behind catches up."""
_OPENS = "Recordings and runs (*.xtrace {});;All files (*)"


class ListenWorkspace(Workspace):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.session = session = Session(load_model(), load_lexicon(), Parameters())
        self.scene = scene = Scene(session)
        self.navigation = Navigation(scene)
        self.banner, self.stage, self.side = Banner(), Stage(scene), Side()
        self.sources = Sources(self, session, self.banner)
        self.models = Models(self, session, self.sources, self.banner)
        self.recents = Recents(self, self.banner, self.open_path)
        self.setups = Setups(self, session, self.banner)
        self.exports = Exports(self, scene, self.stage)
        self.reruns = Reruns(self, session)
        self.scoring = ScoringPanel(session, partial(self.banner.tell_all, "test set"))
        self.why, self.monitor = WhyPanel(scene), MonitorPanel(scene)
        for actions in commands.TABLES:
            self.table.add(actions(self))
        self.scoring.lay_out(self.table)
        self.toolbar = Toolbar(session, self.table)
        self.compare_bar = CompareBar(scene, self.table)
        self.parameters = ParameterPanel(session.tuning, self.table)
        self.filter = FilterPanel(scene, self.table)
        self.lexicon = LexiconPanel(session.vocabulary, lambda: session.model.phonemes, self.table)
        self._slip: Slip | None = None
        self._sought = ""
        self._showing_pause = False
        self._lay_out()
        self._connect()
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.tick)
        self._timer.start(FRAME_MS)

    def _lay_out(self) -> None:
        self.side.add_group({"Parameters": self.parameters, "Filter": scrolling(self.filter)})
        self.side.add_group(
            {
                "Lexicon": self.lexicon,
                "Why": scrolling(self.why),
                "Test set": self.scoring,
                "Monitor": scrolling(self.monitor),
            }
        )
        self.side.setSizes([5000, 5000])
        self._across = QSplitter()
        self._across.addWidget(
            _stacked(
                self.banner, self.compare_bar, self.stage, self.stage.timeline, grows=self.stage
            )
        )
        self._across.addWidget(self.side)
        self._across.setChildrenCollapsible(False)
        self._across.setStretchFactor(0, 1)
        self._across.setStretchFactor(1, 1)
        self._across.setSizes([7700, 2300])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.toolbar)
        layout.addWidget(self._across, 1)
        QWidget.setFocusProxy(self, self.stage)
        for name, splitter in self._splitters().items():
            saved = self.settings.get(name, "").encode(errors="replace")
            splitter.restoreState(QByteArray.fromBase64(QByteArray(saved)))

    def _splitters(self) -> dict[str, QSplitter]:
        return {
            "listen_width": self._across,
            "listen_side": self.side,
            "listen_lanes": self.stage.splitter,
        }

    def _connect(self) -> None:
        self.stage.readout.connect(self.status)
        self.toolbar.hold.pressed.connect(partial(self.sources.hold, True))
        self.toolbar.hold.released.connect(partial(self.sources.hold, False))
        self.toolbar.cycle.editingFinished.connect(self.setFocus)
        self.scoring.chosen.connect(self._open_slip)
        self.models.changed.connect(self.scoring.pin_again)
        self.models.changed.connect(partial(self.scene.set_compare, "b"))
        self.scene.asked.connect(self._reveal_why)
        self.session.tuning.changed.connect(self.table.refresh)

    def _reveal_why(self) -> None:
        if self.scene.question:
            self.side.reveal(self.why, lines=27)

    def tick(self) -> None:
        """One frame: pull what is new from the engine, the player and the re-runs."""
        self.session.tick()
        self.reruns.poll()
        if self._slip and self.session.settled:
            self._show_slip(self._slip)
        if self.isVisible():
            self.scene.refresh()
            self.scene.set_hint(self._hint())
            for part in (self.toolbar, self.why, self.scoring, self.monitor, self.table):
                part.refresh()
            if self._showing_pause != self.session.transport.running:
                self._showing_pause = self.session.transport.running
                self.table["play"].setIcon(icon("pause" if self._showing_pause else "play"))
        self.sources.poll()
        self.models.poll()

    def _hint(self) -> str:
        session, feed = self.session, self.session.listening
        if feed and not session.recorded.winners and not self.scene.claims:
            start = "Hold T and say" if feed.hold_to_talk else "Say"
            return f"{start} a few words from the lexicon on the right."
        if session.recorded.cycles:
            return ""
        if self.sources.waiting_for or (session.feed and session.feed.running):
            return f"{self.sources.waiting_for or 'Starting'}…"
        if session.feed:
            return "This recording has no sound in it."
        return "Open a recording or drop one here, choose an example, or press M and speak."

    def open_path(self, path: Path) -> None:
        self._slip = None
        if path.suffix.lower() == ".toml":
            self.session.tuning.apply(load_parameters(path))
        elif path.suffix.lower() == ".model":
            self.models.use(path)
        elif path.suffix.lower() in (".txt", ".dict"):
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
        if on and not self.side.isHidden():
            self.side.reveal(self.lexicon)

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
        self.lexicon.word.setFocus()
        self.lexicon.word.selectAll()

    def search_rows(self) -> None:
        self.side.reveal(self.filter)
        self.filter.search.setFocus()

    def deselect(self) -> None:
        self.scene.span.select(0, 0)
        self.scene.ask(None)
        self.setFocus()

    def pin_test_set(self) -> None:
        self.side.reveal(self.scoring)
        self.scoring.choose_folder()

    def _open_slip(self, slip: "Slip") -> None:
        self._slip = None
        self.sources.open(slip.audio, lambda: setattr(self, "_slip", slip), keep=False)

    def _show_slip(self, slip: "Slip") -> None:
        """Select an error's stretch, for Space to play, and ask about the word that was said."""
        self._slip = None
        if self.session.audio_path == slip.audio:
            self.session.transport.go_to(self.navigation.settled_after(slip.end))
            self.scene.span.select(slip.start, slip.end)
            start, end = map(clock.seconds_to_slices, (slip.start, slip.end))
            word = slip.said or slip.heard or ""
            self.scene.ask(Question("word", self.scene.spelling_of(word) or word, start, end))
            self.side.reveal(self.scoring)
            self.setFocus()

    def open_as_marks(self) -> None:
        session, run = self.session, self.session.shown
        words = tuple(
            Mark(w.start, w.end, w.word, w.activation) for w in run.winners if w.end > w.start
        )
        marks = Marks((Tier("words", words),), 0.0, clock.samples_to_seconds(run.samples))
        self.marks_offered.emit(session.audio_path or run.audio(0, run.samples), marks, run.name)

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

    def gestures(self) -> list[tuple[str, str]]:
        return [*commands.GESTURES, ("Hold T, or the button", "Talk")]

    def leave(self) -> None:
        self.sources.listen(False)
        self.session.transport.pause()

    def may_close(self) -> bool:
        return self.exports.may_close() and self.setups.may_close()

    def shutdown(self) -> None:
        self.session.close()
        for name, splitter in self._splitters().items():
            self.settings.set(name, splitter.saveState().toBase64().data().decode())


def _stacked(*parts: QWidget, grows: QWidget) -> QWidget:
    stack = QWidget()
    layout = QVBoxLayout(stack)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(1)
    for part in parts:
        layout.addWidget(part, part is grows)
    return stack
