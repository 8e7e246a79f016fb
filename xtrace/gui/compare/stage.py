"""Compare's lanes on one time axis: the panel, the spectrogram, and one recognizer's insides."""

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from xtrace import clock
from xtrace.gui.compare.board import Board
from xtrace.gui.compare.lanes.base import LEFT_MARGIN, RIGHT_MARGIN
from xtrace.gui.compare.lanes.insides import InsidesStack
from xtrace.gui.compare.lanes.panel import Panel
from xtrace.gui.compare.session import CompareSession
from xtrace.gui.listen.lanes.sound import SoundLane
from xtrace.gui.listen.lanes.timeline import Timeline
from xtrace.gui.listen.scene import Scene
from xtrace.gui.timeaxis.lane import Lane
from xtrace.gui.timeaxis.ruler import Ruler


class CompareStage(QWidget):
    readout = pyqtSignal(str)

    def __init__(self, session: CompareSession, scene: Scene, board: Board) -> None:
        super().__init__()
        self._session, self._scene = session, scene
        self.panel, self.sound = Panel(session, board), SoundLane(scene)
        self.sound.spectrogram_share = 1
        self.insides, self.ruler = InsidesStack(scene), Ruler(session.span)
        self.timeline = Timeline(scene)
        """Not inside the stage: the workspace places it."""
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.setHandleWidth(3)
        for part in (self.panel, self.sound, self.insides):
            self.splitter.addWidget(part)
        self.splitter.setSizes([3700, 1300, 5000])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addWidget(self.splitter, 1)
        layout.addWidget(self.ruler)
        self.setAutoFillBackground(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        insides = self.insides
        for lane in (self.panel, self.sound, self.ruler, self.timeline):
            self._take_in(lane)
        self._take_in(insides.words)
        self._take_in(insides.phonemes)
        insides.added.connect(self._take_in)
        self.sound.seek.connect(self._seek)
        self.timeline.seek.connect(self._seek)

    def _take_in(self, lane: Lane) -> None:
        lane.left_margin, lane.right_margin = LEFT_MARGIN, RIGHT_MARGIN
        lane.readout.connect(self.readout)
        lane.navigated.connect(lambda: setattr(self._session.transport, "follow", False))

    def _seek(self, seconds: float) -> None:
        self._session.transport.go_to(int(seconds * clock.SLICES_PER_SECOND))
        self.setFocus()

    def refresh(self) -> None:
        name = self._session.chosen
        entrant = self._session.entrants.get(name)
        if name == "trace":
            remark = "TRACE's nodes at the playhead. Click another row above to see its insides."
        elif name == "hmm":
            remark = "The front end's estimates, which it searches"
        elif entrant is None or entrant.insides.views:
            remark = ""
        else:
            remark = "It has nothing to show" + (
                "." if entrant.finished or entrant.error else " yet."
            )
        self.insides.show_insides(name, entrant.insides if entrant else None, remark)
        self.panel.set_hint(self._scene.hint)
