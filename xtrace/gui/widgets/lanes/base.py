"""What the Listen lanes share: a scene to draw, and the left button."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QBrush, QColor, QImage, QMouseEvent, QPainter
from PyQt6.QtWidgets import QApplication

from xtrace import clock
from xtrace.gui.models.scene import Scene
from xtrace.gui.models.span import TimeSpan
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import CENTRE, Lane
from xtrace.gui.widgets.timeaxis.painting import paint_colour_bar, pool, to_image

ACTIVATION = "activation"
DIFFERENCE = "difference"
"""Blue, through rest's colour where nothing differs, to yellow or orange."""
DIFFERENCE_RANGE = 0.25
_PLAYHEAD_REACH = 4
"""Pixels from the playhead within which a drag takes hold of it."""


def difference_levels(b: np.ndarray, a: np.ndarray, most: float) -> np.ndarray:
    """Two arrays of levels as one for `DIFFERENCE`, whose ends are `most` activation either way."""
    change = (b.astype(np.float32) - a) / (2 * most)
    return np.asarray(np.clip(127.5 + change, 0, 255), np.uint8)


def within_view(span: TimeSpan, seconds: float) -> float:
    """A time for the playhead that will not make the view move under a drag."""
    return min(max(seconds, span.start), span.stop - clock.slices_to_seconds(1))


class SceneLane(Lane):
    """The base of the lanes that draw a scene. A drag pans, moves the playhead if it starts
    there, or with Shift selects."""

    seek = Signal(float)
    """The user wants the playhead at this time."""

    left_margin = 7.5
    right_margin = 3.8
    drag_selects = False
    colours = ACTIVATION
    reach_slices: int | None = None
    """How far behind the playhead a new cycle can change the picture. None is anywhere."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene.span)
        self.scene = scene
        self._pressed: QPointF | None = None
        self._selecting = self._scrubbing = False
        self._anchor = 0.0
        self._dragged = False
        self._shown: tuple[object, int] = None, 0
        scene.changed.connect(self.redraw)

    def redraw(self) -> None:
        if not self.scene.is_stale:
            super().redraw()

    def plot_state(self) -> object:
        """All that the plot depends on, but the cycle."""
        scene, span = self.scene, self.span
        view = span.start, span.width, span.selection, span.playhead is None, scene.pointed
        chosen = scene.filters, scene.comparison, scene.question, scene.connections, scene.hint
        return view, chosen, scene.drawn_runs, scene.run.finished, scene.ahead, scene.marks

    def stale_part(self) -> QRectF | None:
        """While time merely runs, only the stretch behind the playhead."""
        (state, before), cycle = self._shown, self.scene.cycle
        self._shown = self.plot_state(), cycle
        if state != self._shown[0] or self.reach_slices is None:
            return self.plot
        first, last = min(before, cycle) - self.reach_slices, max(before, cycle) + 2
        stale = self.slices(first, last).adjusted(-2, 0, 2 * self.line_height, 0) & self.plot
        return stale if before != cycle and not stale.isEmpty() else None

    def paint_cursors(self, painter: QPainter) -> None:
        if pointed := self.scene.pointed:
            painter.fillRect(self.slices(*pointed), palette.tint(palette.current().text, 0.16))
        super().paint_cursors(painter)

    def margins_state(self) -> object:
        return (
            self.scene.filters,
            self.scene.comparison,
            self.scene.phoneme_rows,
            id(self.scene.marks),
        )

    def slices(self, start: int, end: int) -> QRectF:
        return self.stretch(clock.slices_to_seconds(start), clock.slices_to_seconds(end))

    def paint_heat(self, painter: QPainter, levels: np.ndarray, first: int, colours: str) -> None:
        """`levels` is uint8 (slices, rows), from slice `first` on."""
        if levels.size:
            target = self.slices(first, first + len(levels))
            target.setHeight(self.heat_height)
            image = to_image(pool(levels, self.dots(target.width())).T, colours)
            painter.drawImage(target, self.for_export(image))

    def for_export(self, image: QImage) -> QImage:
        """A viewer of SVG would blur a picture that it has to enlarge."""
        if self.scene.exporting:
            return image.scaled(image.width() * 4, image.height() * 16)
        return image

    def paint_difference(self, painter: QPainter, b: np.ndarray, a: np.ndarray) -> None:
        count = min(len(a), len(b))
        levels = difference_levels(b[:count], a[:count], self.difference_range)
        self.paint_heat(painter, levels, self.scene.frame.first, DIFFERENCE)

    def paint_ground(self, painter: QPainter) -> None:
        """Rest's colour up to the present cycle, and a paler one for what is still to come."""
        painter.fillRect(self.plot, QColor(palette.current().unheard))
        heard = self.slices(0, self.scene.cycle + 1) & self.plot
        painter.fillRect(heard, QColor(palette.current().rest))

    @property
    def heat_height(self) -> int:
        return max(1, self.height() - self.foot_height)

    @property
    def foot_height(self) -> int:
        """Of the strip under a heatmap's rows, where stretches are named."""
        return round(0.85 * self.line_height)

    def paint_unknown(self, painter: QPainter, behind_rows: bool = True) -> None:
        colours, small = palette.current(), self.font()
        small.setPointSizeF(0.85 * small.pointSizeF())
        for start, end in self.scene.frame.unknown:
            stretch = self.stretch(start, end) & self.plot
            if behind_rows:
                painter.fillRect(stretch, QBrush(QColor(colours.line), Qt.BrushStyle.BDiagPattern))
            stretch.setTop(self.height() - self.foot_height)
            painter.fillRect(stretch, QColor(colours.line))
            painter.setFont(small)
            painter.setPen(QColor(colours.text))
            fits = stretch.width() > painter.fontMetrics().horizontalAdvance("? unknown")
            if stretch.width() > 0:
                text = "? unknown" if fits else "?"
                painter.drawText(stretch, CENTRE | Qt.TextFlag.TextDontClip, text)
        painter.setFont(self.font())

    def paint_hint(self, painter: QPainter) -> None:
        if text := self.scene.hint:
            box, flags = self.plot.adjusted(12, 0, -12, 0), CENTRE | Qt.TextFlag.TextWordWrap
            large = self.font()
            large.setPointSizeF(1.25 * large.pointSizeF())
            painter.setFont(large)
            ground = painter.boundingRect(box, flags, text).adjusted(-8, -4, 8, 4)
            painter.fillRect(ground, palette.tint(palette.current().unheard, 0.85))
            painter.setPen(QColor(palette.current().text))
            painter.drawText(box, flags, text)

    @property
    def difference_range(self) -> float:
        """0 while the lane shows no difference."""
        return DIFFERENCE_RANGE if self.scene.comparison == "difference" else 0

    def paint_scale(self, painter: QPainter) -> None:
        if most := self.difference_range:
            ends = f"−{most}", f"+{most}"
            paint_colour_bar(painter, self.right, DIFFERENCE, *ends)
        else:
            paint_colour_bar(painter, self.right, self.colours, "0", "1")
        painter.setPen(QColor(palette.current().text))

    def paint_title(self, painter: QPainter, title: str) -> None:
        """The lane's name, upright at its far left."""
        painter.save()
        painter.setPen(QColor(palette.current().faint))
        painter.translate(2, self.height())
        painter.rotate(-90)
        box = QRectF(0, 0, self.height(), self.line_height)
        if painter.fontMetrics().horizontalAdvance(title) <= box.width():
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, title)
        painter.restore()

    def click(self, at: QPointF) -> None:
        if self.plot.contains(at):
            self.seek.emit(self.time_at(at.x()))

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        super().mousePressEvent(event)
        if event and event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragged = event.position(), False
            shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._selecting = shift or self.drag_selects
            self._anchor, playhead = self.time_at(event.position().x()), self.span.playhead
            self._scrubbing = (
                playhead is not None
                and not self._selecting
                and abs(self.x_of(playhead) - event.position().x()) <= _PLAYHEAD_REACH
            )

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and self._pressed is not None:
            x = event.position().x()
            if not self._dragged and abs(x - self._pressed.x()) >= QApplication.startDragDistance():
                self._dragged = True
                if not (self._selecting or self._scrubbing):
                    self.grab_time(self._pressed.x())
            if self._dragged and self._selecting:
                self.span.select(self._anchor, self.time_at(x))
            elif self._dragged and self._scrubbing:
                self.seek.emit(within_view(self.span, self.time_at(x)))
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        super().mouseReleaseEvent(event)
        pressed, self._pressed = self._pressed, None
        if pressed is not None and not self._dragged:
            self.click(pressed)
