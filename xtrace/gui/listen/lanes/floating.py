"""TRACE's classic picture: each word floats at the height of its activation."""

from collections.abc import Iterator

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from xtrace.gui import theme
from xtrace.gui.listen.frames import Frame, Node
from xtrace.gui.listen.lanes.base import ACTIVATION
from xtrace.gui.listen.lanes.words import WINNER, WordLane
from xtrace.gui.timeaxis.heatmap import colour_of
from xtrace.gui.timeaxis.lane import CENTRE, RIGHT


class FloatingLane(WordLane):
    MOST = 60

    def _y_of(self, activation: float) -> float:
        top = self.line_height + 2
        return top + (1 - activation) * (self.height() - top - 3)

    def labels(self) -> Iterator[tuple[Frame, Node, QRectF]]:
        """The strongest first. A name goes above its line, or below, or else is left out."""
        taken: list[QRectF] = []
        metrics, line = self.fontMetrics(), self.line_height
        for frame in self.scene.frames[::-1]:
            won = {(winner.word, winner.start) for winner in frame.winners}
            rest = [node for node in frame.nodes[::-1] if (node.word, node.start) not in won]
            for node in frame.winners + rest[: self.scene.filters.top or self.MOST]:
                width = 1.15 * metrics.horizontalAdvance(node.word)
                middle = self.slices(node.start, node.end).center().x()
                box = QRectF(middle - width / 2, self._y_of(node.activation) - line, width, line)
                for place in (box, box.translated(0, line)):
                    if not any(place.adjusted(0, 2, 0, -2).intersects(other) for other in taken):
                        taken.append(place)
                        yield frame, node, place
                        break

    def paint_plot(self, painter: QPainter) -> None:
        self.paint_ground(painter)
        self.paint_unknown(painter)
        font, selected = painter.font(), self.scene.selected_now()
        for frame, node, box in self.labels():
            won = node in frame.winners
            colour = colour_of(round(130 + 125 * node.activation), ACTIVATION)
            if len(self.scene.frames) > 1 and frame is not self.scene.frame:
                colour = QColor("#7fb2ff")
            elif won:
                colour = QColor(WINNER)
            stretch = self.slices(node.start, node.end)
            style = Qt.PenStyle.SolidLine if node.finished else Qt.PenStyle.DotLine
            painter.setPen(QPen(colour, 3 if node in selected else 1, style))
            y = self._y_of(node.activation)
            painter.drawLine(QLineF(stretch.left(), y, stretch.right(), y))
            font.setBold(won)
            painter.setFont(font)
            painter.drawText(box, CENTRE | Qt.TextFlag.TextDontClip, node.word)
        self.paint_hint(painter)

    def paint_margins(self, painter: QPainter) -> None:
        self.paint_title(painter, "word activation")
        painter.setPen(QColor(theme.current().faint))
        line = self.line_height
        for level in (0, 0.25, 0.5, 0.75, 1):
            y = self._y_of(level)
            painter.drawLine(QLineF(self.plot.left() - 4, y, self.plot.left(), y))
            top = min(y - line / 2, self.height() - line)
            painter.drawText(QRectF(0, top, self.plot.left() - 8, line), RIGHT, f"{level:g}")

    def node_at(self, at: QPointF) -> Node | None:
        return next((node for _, node, box in self.labels() if box.contains(at)), None)

    def word_at(self, y: float) -> str | None:
        return None
