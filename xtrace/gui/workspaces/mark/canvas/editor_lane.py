"""What all lanes of the marking canvas share: the cursor, and what the left button does."""

from collections.abc import Iterable
from dataclasses import dataclass

from PyQt6.QtCore import QLineF, QPointF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPen

from xtrace.gui.widgets import palette
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import Lane
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.history import EditPlace
from xtrace.marks import edits

GRAB_PIXELS = 10
_CLICK_PIXELS = 3  # A press that moves less than this is a click.


@dataclass
class _Press:
    x: float
    anchor: float
    boundary: float | None
    alone: bool = False
    moved: bool = False
    onset: bool = False


class EditorLane(Lane):
    """The base of Mark's lanes. A drag selects, or moves the boundary that it starts at."""

    pressed = Signal()
    """Sent before a click does anything else."""
    left_margin = 5.0
    right_margin = 4.0
    marks_onsets = False
    """Whether a click here marks one, while they are marked by the transcript."""

    def __init__(self, editor: MarkEditor) -> None:
        super().__init__(editor.span)
        self.editor = editor
        self._press: _Press | None = None
        editor.edited.connect(self.update)

    @property
    def pixel_seconds(self) -> float:
        return self.span.width / self.plot.width()

    def tier_at(self, y: float) -> int:
        return self.editor.place.tier

    def click(self, time: float, tier: int) -> None:
        self.editor.select(time, tier=tier)

    def shows_boundaries(self) -> bool:
        return True

    def boundary_near(self, at: QPointF) -> float | None:
        """The grab zone leaves the middle third of a short interval free for selecting it."""
        marks, tier, time = self.editor.marks, self.tier_at(at.y()), self.time_at(at.x())
        if not marks.tiers or not self.shows_boundaries():
            return None
        boundary = edits.nearest_boundary(marks, tier, time)
        onsets = self.editor.takes_onset and self.marks_onsets  # which may lie close together
        reach = (_CLICK_PIXELS if onsets else GRAB_PIXELS) * self.pixel_seconds
        if mark := edits.mark_at(marks, tier, time):
            reach = min(reach, max((mark.end - mark.start) / 3, 2 * self.pixel_seconds))
        return boundary if boundary is not None and abs(boundary - time) <= reach else None

    def paint_cursors(self, painter: QPainter) -> None:
        colours, place = palette.current(), self.editor.place
        if self.span.selection:
            selected = self.stretch(*self.span.selection) & self.plot
            painter.fillRect(selected, palette.tint(colours.accent, 0.14))
        painter.setPen(QPen(QColor(colours.bad), 1))
        self.paint_times(painter, {place.start, place.end})
        if self.span.playhead is not None:
            painter.setPen(QPen(QColor(colours.playhead), 2))
            self.paint_times(painter, [self.span.playhead])

    def paint_times(self, painter: QPainter, times: Iterable[float]) -> None:
        """A line through the lane at each."""
        start, stop, height = self.span.start, self.span.stop, self.height()
        if shown := [time for time in times if start <= time <= stop]:
            left, pixel = self.plot.left(), self.pixel_seconds
            xs = (round(left + (time - start) / pixel) for time in shown)
            painter.drawLines([QLineF(x, 0, x, height) for x in xs])

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self.pressed.emit()
        if event is None or event.button() != Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)
            return
        at, place = event.position(), self.editor.place
        time, tier = self.time_at(at.x()), self.tier_at(at.y())
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if at.x() < self.plot.left() - GRAB_PIXELS or at.x() > self.plot.right() + GRAB_PIXELS:
            self.editor.select(place.start, place.end, tier)
        elif (boundary := self.boundary_near(at)) is not None:
            self._press = _Press(at.x(), time, boundary, shift)
            self.editor.select(boundary, tier=tier)
        elif self.editor.takes_onset and self.marks_onsets:
            self._press = _Press(at.x(), time, None, shift, onset=True)
        elif shift:
            self._press = _Press(at.x(), _far_end(place, time), None)
            self.editor.select(self._press.anchor, time)
        else:
            self._press = _Press(at.x(), time, None)
            self.click(time, tier)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        super().mouseMoveEvent(event)
        if event is None:
            return
        at, press = event.position(), self._press
        if press is None:
            if self.boundary_near(at) is None or not self.plot.contains(at):
                self.unsetCursor()
            else:
                self.setCursor(Qt.CursorShape.SplitHCursor)
        elif press.moved or abs(at.x() - press.x) >= _CLICK_PIXELS:
            press.moved, time = True, self.time_at(at.x())
            if press.boundary is None:
                self.editor.select(press.anchor, time)
            else:
                target = self._landing(press.boundary, press.boundary + time - press.anchor)
                self.editor.drag(press.boundary, target, press.alone)
            if not self.span.start <= time <= self.span.stop:
                self.span.pan((time - min(max(time, self.span.start), self.span.stop)) / 4)

    def _landing(self, origin: float, target: float) -> float:
        """A boundary dropped on one of another tier comes to share it."""
        marks = self.editor.document.marks if self.editor.document else self.editor.marks
        for tier in set(range(len(marks.tiers))) - {self.editor.place.tier}:
            near = edits.nearest_boundary(marks, tier, target)
            if near not in (None, origin) and abs((near or 0) - target) < 3 * self.pixel_seconds:
                return near or 0.0
        return self.editor.snapped(target)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        super().mouseReleaseEvent(event)
        self.end_drag(keep=True)

    def end_drag(self, keep: bool) -> None:
        press, self._press = self._press, None
        if press and keep and press.onset and not press.moved and self.editor.takes_onset:
            self.editor.takes_onset(self.editor.snapped(press.anchor), press.alone)
        elif press:
            self.editor.drop(keep)


def _far_end(place: EditPlace, time: float) -> float:
    return place.start if abs(time - place.start) > abs(time - place.end) else place.end
