"""A recording's own marks, to hold the activations against."""

from bisect import bisect_left

from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from xtrace.gui import theme
from xtrace.gui.listen.lanes.base import SceneLane
from xtrace.gui.timeaxis.lane import CENTRE, RIGHT
from xtrace.marks.tiers import Mark, Tier

MOST_TIERS = 3


class MarkLane(SceneLane):
    @property
    def tiers(self) -> tuple[Tier, ...]:
        return self.scene.marks.tiers[:MOST_TIERS] if self.scene.marks else ()

    def fit(self) -> None:
        """Take a row for each tier, or no room at all."""
        self.setFixedHeight(len(self.tiers) * (self.line_height + 3))
        self.setVisible(bool(self.tiers))

    def _in_view(self, tier: Tier) -> tuple[Mark, ...]:
        first, last = (
            bisect_left(tier.marks, time, key=lambda mark: mark.start)
            for time in (self.span.start, self.span.stop)
        )
        return tier.marks[max(0, first - 1) : last]

    def paint_plot(self, painter: QPainter) -> None:
        colours, height = theme.current(), self.line_height + 3
        for row, tier in enumerate(self.tiers):
            for mark in self._in_view(tier):
                box = self.stretch(mark.start, mark.end)
                box.setTop(row * height)
                box.setHeight(height - 1)
                if mark.text:
                    painter.fillRect(box, theme.tint(colours.accent, 0.18))
                style = Qt.PenStyle.SolidLine if mark.confidence is None else Qt.PenStyle.DotLine
                painter.setPen(QPen(QColor(colours.accent), 1, style))
                painter.drawLine(QLineF(box.topLeft(), box.bottomLeft()))
                painter.setPen(QColor(colours.text))
                width = painter.fontMetrics().horizontalAdvance(mark.text)
                if tier.points:
                    box.setWidth(width + 6)
                if width < (box := box & self.plot).width() + 2:
                    painter.drawText(box, CENTRE | Qt.TextFlag.TextDontClip, mark.text)

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(theme.current().faint))
        height, width = self.line_height + 3, int(self.plot.left()) - 6
        for row, tier in enumerate(self.tiers):
            name = self.fontMetrics().elidedText(tier.name, Qt.TextElideMode.ElideRight, width)
            painter.drawText(QRectF(0, row * height, width, height), RIGHT, name)

    def describe(self, seconds: float, y: float) -> str:
        row = int(y // (self.line_height + 3))
        for tier in self.tiers[row : row + 1]:
            for mark in self._in_view(tier):
                if mark.start <= seconds < mark.end:
                    return f"{tier.name}: {mark.text} from {mark.start:.3f} to {mark.end:.3f} s"
        return super().describe(seconds, y)
