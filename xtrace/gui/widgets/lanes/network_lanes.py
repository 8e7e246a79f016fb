"""The stack of lanes on one time axis: the part of the window that is exported as a picture."""

from typing import Literal

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QSplitter, QStackedWidget, QWidget

from xtrace.gui.models.frames import WordNode, as_node
from xtrace.gui.models.scene import NodeQuestion, Scene
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets.lanes.base import SceneLane
from xtrace.gui.widgets.lanes.contests import ContestLane
from xtrace.gui.widgets.lanes.phonemes import PhonemeLane
from xtrace.gui.widgets.lanes.ruler import ClockRuler
from xtrace.gui.widgets.lanes.sound import MarkLane, SoundLane
from xtrace.gui.widgets.lanes.timeline import Timeline
from xtrace.gui.widgets.lanes.transcript import TranscriptView
from xtrace.gui.widgets.lanes.words import FloatingLane, WordLane
from xtrace.gui.widgets.layouts import stacked
from xtrace.gui.widgets.tasks import Signal
from xtrace.network.network import Winner

WordView = Literal["cycles", "slices", "floating"]
_PRESENTED_SHARE = 0.53
"""Of the window's height, for the words in presentation mode."""


class NetworkLanes(QWidget):
    """The transcript and the lanes of words, phonemes, sound and marks, on one time axis."""

    readout = Signal(str)

    def __init__(self, scene: Scene, session: RunSession) -> None:
        super().__init__()
        self._scene, self._transport = scene, session.transport
        self.transcript = TranscriptView(scene)
        self.words, self.floating = WordLane(scene), FloatingLane(scene)
        self.contests = ContestLane(scene)
        self.phonemes, self.sound = PhonemeLane(scene), SoundLane(scene)
        self.marks, self.ruler = MarkLane(scene), ClockRuler(scene)
        self.timeline = Timeline(scene, session)
        """Not inside the stage: the workspace places it."""
        self._word_views = QStackedWidget()
        self._views: dict[WordView, SceneLane] = {
            "slices": self.words, "floating": self.floating, "cycles": self.contests
        }  # fmt: skip
        for view in self._views.values():
            self._word_views.addWidget(view)
        self.word_view: WordView = "slices"
        self._heatmap: WordView = "slices"
        self._usual_sizes: list[int] | None = None
        """The splitter's, while presenting."""
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        for lane in (self._word_views, self.phonemes, self.sound):
            self.splitter.addWidget(lane)
        self.splitter.setSizes([3200, 5400, 1400])
        parts = self.transcript, self.splitter, self.marks, self.ruler
        stacked(*parts, grows=self.splitter, inside=self)
        self.setAutoFillBackground(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.marks.fit()
        self._connect()

    def _connect(self) -> None:
        scene = self._scene
        lanes = (*self._views.values(), self.phonemes, self.sound, self.marks)
        for lane in (*lanes, self.ruler, self.timeline):
            lane.readout.connect(self.readout)
            lane.navigated.connect(self._transport.stop_following)
        for seek in (*(lane.seek for lane in lanes), self.ruler.seek, self.timeline.seek):
            seek.connect(self._transport.seek)
        for view in (self.words, self.floating, self.contests):
            view.chosen.connect(self._ask_word)
        self.words.name_clicked.connect(scene.toggle_pinned)
        QObject.installEventFilter(self.words, self)
        self.transcript.readout.connect(self.readout)
        self.phonemes.chosen.connect(self._ask_phoneme)
        self.transcript.chosen.connect(self.go_to_winner)
        self.timeline.seek.connect(lambda: self.setFocus())
        scene.runs.changed.connect(self.marks.fit)

    @property
    def is_floating(self) -> bool:
        return self.word_view == "floating"

    def set_up_for_sentences(self) -> None:
        self.show_words("cycles")
        self.transcript.set_two_lines(True)
        self.splitter.setSizes([5400, 3500, 1100])

    def set_floating(self, floating: bool) -> None:
        self.show_words("floating" if floating else self._heatmap)

    def show_words(self, view: WordView) -> None:
        self.word_view = view
        if view != "floating":
            self._heatmap = view
        self._word_views.setCurrentWidget(self._views[view])
        self._scene.has_rows = view == "slices"
        self._scene.refresh()

    def present(self, on: bool) -> None:
        """For a projector, the words get most of the room."""
        self.phonemes.setMinimumHeight(30 if on else 0)
        if on and self._usual_sizes is None:
            self._usual_sizes = self.splitter.sizes()
            self._favour_words()
        elif not on and self._usual_sizes is not None:
            sizes, self._usual_sizes = self._usual_sizes, None
            self.sound.show()
            self.splitter.setSizes(sizes)

    def _favour_words(self) -> None:
        window = self.window() or self
        words = round(_PRESENTED_SHARE * window.height())
        rest, sound = self.splitter.height() - words, self.sound.minimumSizeHint().height()
        self.sound.setVisible(roomy := rest > 3 * sound)
        self.splitter.setSizes([words, max(rest - sound * roomy - 8, 30), sound * roomy])

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._usual_sizes is not None:
            self._favour_words()

    def look_like(self, other: "NetworkLanes") -> None:
        """Take another's size, shares and choice of view."""
        self.show_words(other.word_view)
        self.transcript.set_two_lines(other.transcript.two_lines)
        self.sound.setHidden(other.sound.isHidden())
        self.phonemes.setMinimumHeight(other.phonemes.minimumHeight())
        self.resize(other.size())
        self.grab()  # lays it out, though it is hidden
        self.splitter.setSizes(other.splitter.sizes())

    def go_to_winner(self, winner: Winner) -> None:
        """Bring a word into view as it stood once announced, and explain it."""
        self._transport.pause()
        self._transport.go_to(max(winner.cycle, self._transport.cycle))
        span = self._scene.span
        if winner.start < span.start or winner.end > span.stop:
            self._transport.go_to(winner.cycle)
        self._ask_word(as_node(winner))

    def _ask_word(self, node: WordNode | None) -> None:
        self._scene.ask(node and NodeQuestion("word", node.word, node.start, node.end))

    def _ask_phoneme(self, row: int, at: int) -> None:
        """Of a class's row, the strongest phoneme is explained."""
        scene = self._scene
        levels = scene.run.picture(scene.cycle, at, at + 1).phonemes[0]
        phoneme = max(scene.phoneme_rows[row].members, key=lambda member: levels[member])
        scene.ask(NodeQuestion("phoneme", scene.run.phonemes[phoneme], at, at + 1))

    def changeEvent(self, event: QEvent | None) -> None:
        if event and event.type() == QEvent.Type.FontChange:
            self.marks.fit()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if event and event.type() in (QEvent.Type.Resize, QEvent.Type.FontChange):
            self._scene.rows_that_fit = self.words.rows_that_fit()
        return False
