"""Many small plots with the same axes, one for each setting of a sweep."""

import math
from collections.abc import Sequence

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from xtrace.experiments.charts import Chart
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.tasks import Signal

_ALIGN = Qt.AlignmentFlag


class SmallMultiples(QWidget):
    """The axes are named once, at the left and below."""

    seek = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.panels: Sequence[Chart] = ()
        self._colours: Sequence[QColor] = ()
        self._cycle, self._x = 0, (0.0, 1.0)

    def draw(self, panels: Sequence[Chart], colours: Sequence[QColor]) -> None:
        self.panels, self._colours = panels, colours
        x = np.concatenate([series.x for panel in panels for series in panel.series])
        self._x = float(x.min()), float(x.max()) + (x.min() == x.max())
        self.update()

    def show_cycle(self, cycle: int) -> None:
        if cycle != self._cycle:
            self._cycle = cycle
            self.update()

    def _boxes(self) -> list[QRectF]:
        line, count = self.fontMetrics().height(), len(self.panels)
        room = QRectF(self.rect()).adjusted(2.2 * line, 0, 0, -2 * line)
        columns = min(
            max(round(math.sqrt(count * room.width() / max(1.4 * room.height(), 1))), 1), count
        )
        width, height = room.width() / columns, room.height() / -(-count // columns)
        corners = (divmod(number, columns) for number in range(count))
        cells = (QRectF(room.left() + c * width, r * height, width, height) for r, c in corners)
        return [cell.adjusted(0, line, -6, -3) for cell in cells]

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if not self.panels:
            return
        colours, line, first = palette.current(), self.fontMetrics().height(), self.panels[0]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            boxes = self._boxes()
            for panel, box in zip(self.panels, boxes, strict=True):
                self._paint_panel(painter, panel, box)
                painter.setPen(QColor(colours.faint))
                if box.left() == boxes[0].left():
                    side = QRectF(0, box.top(), box.left() - 4, box.height())
                    painter.drawText(side, _ALIGN.AlignRight | _ALIGN.AlignTop, f"{first.top:.3g}")
                    painter.drawText(side, _ALIGN.AlignRight | _ALIGN.AlignBottom, "0")
                if box.top() == boxes[-1].top():
                    foot = QRectF(box.left(), box.bottom(), box.width(), line)
                    painter.drawText(foot, _ALIGN.AlignLeft, f"{self._x[0]:.4g}")
                    painter.drawText(foot, _ALIGN.AlignRight, f"{self._x[1]:.4g}")
            painter.setPen(QColor(colours.text))
            axes = f"{first.y_label}, over {first.x_label}"
            painter.drawText(self.rect(), _ALIGN.AlignHCenter | _ALIGN.AlignBottom, axes)

    def _paint_panel(self, painter: QPainter, panel: Chart, box: QRectF) -> None:
        colours, metrics = palette.current(), self.fontMetrics()
        (left, right), (low, high) = self._x, panel.y_range

        def point(x: float, y: float) -> QPointF:
            across, up = (x - left) / (right - left), (y - low) / (high - low)
            return QPointF(box.left() + across * box.width(), box.bottom() - up * box.height())

        painter.fillRect(box, QColor(colours.canvas))
        painter.setPen(QColor(colours.text))
        title = metrics.elidedText(panel.title, Qt.TextElideMode.ElideLeft, int(box.width()))
        painter.drawText(QPointF(box.left(), box.top() - metrics.descent()), title)
        painter.setClipRect(box)
        for series in panel.series + panel.people:
            painter.setPen(QPen(self._colours[series.colour], 1.5))
            points = [point(x, y) for x, y in zip(series.x, series.y, strict=True) if y == y]
            if any(series is each for each in panel.people):
                for at in points:
                    painter.drawEllipse(at, 1.5, 1.5)
            elif points[1:]:
                painter.drawPolyline(*points)
        if panel.kind == "curves":
            painter.setPen(QColor(colours.playhead))
            painter.drawLine(*(point(panel.x_of(self._cycle), y) for y in (low, high)))
        painter.setClipping(False)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        for panel, box in zip(self.panels, self._boxes(), strict=True):
            if event and panel.kind == "curves" and box.contains(event.position()):
                share = (event.position().x() - box.left()) / box.width()
                self.seek.emit(panel.cycle_at(self._x[0] + share * (self._x[1] - self._x[0])))
