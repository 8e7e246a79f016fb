"""The stack of lanes on one time axis: the part of the window that is exported as a picture."""

from PyQt6.QtCore import QEvent, QObject, Qt, pyqtSignal
from PyQt6.QtWidgets import QSplitter, QStackedWidget, QVBoxLayout, QWidget

from xtrace import clock
from xtrace.gui.listen.frames import Node, as_node
from xtrace.gui.listen.lanes.clocks import ClockRuler
from xtrace.gui.listen.lanes.floating import FloatingLane
from xtrace.gui.listen.lanes.marks import MarkLane
from xtrace.gui.listen.lanes.phonemes import PhonemeLane
from xtrace.gui.listen.lanes.sound import SoundLane
from xtrace.gui.listen.lanes.timeline import Timeline
from xtrace.gui.listen.lanes.transcript import Transcript
from xtrace.gui.listen.lanes.words import WordLane
from xtrace.gui.listen.scene import Question, Scene
from xtrace.network.network import Winner


class Stage(QWidget):
    readout = pyqtSignal(str)

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self._scene, self._transport = scene, scene.session.transport
        self.transcript = Transcript(scene)
        self.words, self.floating = WordLane(scene), FloatingLane(scene)
        self.phonemes, self.sound = PhonemeLane(scene), SoundLane(scene)
        self.marks, self.ruler = MarkLane(scene), ClockRuler(scene)
        self.timeline = Timeline(scene)
        """Not inside the stage: the workspace places it."""
        self._word_views = QStackedWidget()
        self._word_views.addWidget(self.words)
        self._word_views.addWidget(self.floating)
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        for lane in (self._word_views, self.phonemes, self.sound):
            self.splitter.addWidget(lane)
        self.splitter.setSizes([3200, 5400, 1400])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        for part in (self.transcript, self.splitter, self.marks, self.ruler):
            layout.addWidget(part, part is self.splitter)
        self.setAutoFillBackground(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.marks.fit()
        self._connect()

    def _connect(self) -> None:
        scene = self._scene
        lanes = (self.words, self.floating, self.phonemes, self.sound, self.marks)
        for lane in (*lanes, self.ruler, self.timeline):
            lane.readout.connect(self.readout)
            lane.navigated.connect(lambda: setattr(self._transport, "follow", False))
        for seeker in (*lanes, self.timeline):
            seeker.seek.connect(self._seek)
        for view in (self.words, self.floating):
            view.chosen.connect(self._ask_word)
        self.words.name_clicked.connect(scene.toggle_pinned)
        QObject.installEventFilter(self.words, self)
        self.phonemes.chosen.connect(self._ask_phoneme)
        self.transcript.chosen.connect(self.go_to_winner)
        self.timeline.seek.connect(lambda: self.setFocus())
        scene.session.changed.connect(self.marks.fit)

    @property
    def is_floating(self) -> bool:
        return self._word_views.currentWidget() is self.floating

    def set_floating(self, floating: bool) -> None:
        self._word_views.setCurrentWidget(self.floating if floating else self.words)

    def go_to_winner(self, winner: Winner) -> None:
        """Bring a word into view as it stood once announced, and explain it."""
        self._transport.pause()
        self._transport.go_to(max(winner.cycle, self._transport.cycle))
        span = self._scene.span
        if winner.start < span.start or winner.end > span.stop:
            self._transport.go_to(winner.cycle)
        self._ask_word(as_node(winner))

    def _seek(self, seconds: float) -> None:
        self._transport.go_to(int(seconds * clock.SLICES_PER_SECOND))

    def _ask_word(self, node: Node | None) -> None:
        self._scene.ask(node and Question("word", node.word, node.start, node.end))

    def _ask_phoneme(self, row: int, at: int) -> None:
        """Of a class's row, the strongest phoneme is explained."""
        scene = self._scene
        levels = scene.run.picture(scene.cycle, at, at + 1).phonemes[0]
        phoneme = max(scene.phoneme_rows[row].members, key=lambda member: levels[member])
        scene.ask(Question("phoneme", scene.run.phonemes[phoneme], at, at + 1))

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if event and event.type() in (QEvent.Type.Resize, QEvent.Type.FontChange):
            self._scene.rows_that_fit = self.words.rows_that_fit()
            self.marks.fit()
        return False
