"""The ruler, which tells TRACE's two clocks apart: slices along it, and the cycle at its flag."""

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter

from xtrace import clock
from xtrace.gui import theme
from xtrace.gui.listen.lanes.base import SceneLane
from xtrace.gui.listen.scene import Scene
from xtrace.gui.timeaxis.lane import CENTRE
from xtrace.gui.timeaxis.ruler import Ruler


class ClockRuler(Ruler):
    left_margin = SceneLane.left_margin
    right_margin = SceneLane.right_margin

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene.span, "slices, in s")
        self._scene = scene

    def paint_cursors(self, painter: QPainter) -> None:
        playhead, plot = self.span.playhead, self.plot
        if playhead is None or not self.span.start <= playhead <= self.span.stop:
            return
        text = f"as at cycle {self._scene.cycle}"
        width = painter.fontMetrics().horizontalAdvance(text) + 12
        left = min(max(self.x_of(playhead) - width / 2, plot.left()), plot.right() - width)
        flag = QRectF(left, 0, width, self.height() - 2)
        painter.fillRect(flag, QColor(theme.current().playhead))
        painter.setPen(QColor(theme.current().canvas))
        painter.drawText(flag, CENTRE, text)

    def describe(self, seconds: float, y: float) -> str:
        return (
            f"Slice {int(seconds * clock.SLICES_PER_SECOND)}. Across is when in the speech."
            " The playhead is when in the processing (the cycle)."
        )
