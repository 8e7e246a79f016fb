"""The scale of seconds under a stack of lanes."""

import math

from PyQt6.QtCore import QLineF, QRectF, QSize
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QSizePolicy

from xtrace.gui import theme
from xtrace.gui.timeaxis.lane import LEFT, RIGHT, Lane
from xtrace.gui.timeaxis.span import TimeSpan

_STEPS = (
    *(digit * 10.0**power for power in range(-4, 1) for digit in (1, 2, 5)),
    *(10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 36000),
)


def clock_text(seconds: float, decimals: int = 2) -> str:
    """Such as 7.25, 1:07.25 or 1:00:07.25."""
    minutes, rest = divmod(round(seconds, decimals), 60)
    if not minutes:
        return f"{rest:.{decimals}f}"
    hours, minutes = divmod(int(minutes), 60)
    tail = f"{rest:0{decimals + 3 if decimals else 2}.{decimals}f}"
    return f"{hours}:{minutes:02}:{tail}" if hours else f"{minutes}:{tail}"


def ticks(start: float, stop: float, most: float) -> list[tuple[float, str]]:
    """Round times between two, with their labels."""
    step = next((step for step in _STEPS if step * most >= stop - start), _STEPS[-1])
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    numbers = range(math.ceil(start / step - 1e-6), math.floor(stop / step) + 1)
    return [(number * step, clock_text(number * step, decimals)) for number in numbers]


class Ruler(Lane):
    def __init__(self, span: TimeSpan, name: str = "seconds") -> None:
        super().__init__(span)
        self._name = name
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(200, self.line_height + 4)

    def paint_plot(self, painter: QPainter) -> None:
        colours, line = theme.current(), self.line_height
        painter.fillRect(self.plot, QColor(colours.window))
        painter.setPen(QColor(colours.faint))
        for time, label in ticks(self.span.start, self.span.stop, self.plot.width() / (5 * line)):
            x = round(self.x_of(time))
            painter.drawLine(QLineF(x, 0, x, line / 2))
            if x + 4 + painter.fontMetrics().horizontalAdvance(label) < self.plot.right():
                painter.drawText(QRectF(x + 4, 0, 6 * line, self.height()), LEFT, label)

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(theme.current().faint))
        painter.drawText(QRectF(0, 0, self.plot.left() - 6, self.height()), RIGHT, self._name)
