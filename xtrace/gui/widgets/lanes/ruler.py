"""The ruler under a run's lanes, which carries the playhead's tag."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter

from xtrace import clock
from xtrace.gui.models.scene import Scene
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import SceneLane, within_view
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import CENTRE, Ruler


class ClockRuler(Ruler):
    """Seconds along it, and the cycle on its tag. A drag on either moves the playhead."""

    seek = Signal(float)
    left_margin = SceneLane.left_margin
    right_margin = SceneLane.right_margin

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene.span)
        self._scene = scene
        self._held_at: float | None = None
        """How far from the playhead its tag was taken hold of, in seconds."""
        self._shown: tuple[object, tuple[QRectF, str]] = None, (QRectF(), "")
        scene.changed.connect(self.redraw)
        self.setCursor(Qt.CursorShape.SizeHorCursor)

    def margins_state(self) -> object:
        return ()

    def stale_part(self) -> QRectF | None:
        (view, before), tag = self._shown, self.tag()
        self._shown = (self.span.start, self.span.width, self._scene.cycle < 0), tag
        if view != self._shown[0]:
            return self.plot
        return None if tag == before else (tag[0] | before[0]).adjusted(-1, 0, 1, 0)

    def tag(self) -> tuple[QRectF, str]:
        """It waits at the edge while the playhead is out of view."""
        span, plot, playhead = self.span, self.plot, self.span.playhead or 0.0
        text = f"cycle {self._scene.cycle}"
        text = (
            f"← {text}" if playhead < span.start else f"{text} →" if playhead > span.stop else text
        )
        width = self.fontMetrics().horizontalAdvance(text) + 12
        left = min(max(self.x_of(playhead) - width / 2, plot.left()), plot.right() - width)
        return QRectF(left, 0, width, self.height() - 2), text

    def paint_cursors(self, painter: QPainter) -> None:
        if self.span.playhead is not None and self._scene.cycle >= 0:
            box, text = self.tag()
            painter.fillRect(box, QColor(palette.current().playhead))
            painter.setPen(QColor(palette.current().canvas))
            painter.drawText(box, CENTRE, text)

    def describe(self, seconds: float, y: float) -> str:
        number = int(seconds * clock.SLICES_PER_SECOND)
        return f"Slice {number} is first heard in cycle {number}. Drag to move the playhead."

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event is None or event.button() != Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)
            return
        span, seconds = self.span, self.time_at(event.position().x())
        self._held_at = 0.0
        if (
            self.tag()[0].contains(event.position())
            and span.start <= (span.playhead or 0) <= span.stop
        ):
            self._held_at = seconds - clock.slices_to_seconds(1) * (self._scene.cycle + 0.5)
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and self._held_at is not None:
            seconds = self.time_at(event.position().x()) - self._held_at
            self.seek.emit(within_view(self.span, seconds))
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self._held_at = None
        super().mouseReleaseEvent(event)
