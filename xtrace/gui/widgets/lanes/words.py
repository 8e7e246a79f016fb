"""The word nodes at one cycle: as a heatmap over their slices, and as floating words."""

from collections.abc import Iterator

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from xtrace import clock
from xtrace.gui.models.frames import RowKey, SceneFrame, WordNode
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import ACTIVATION, SceneLane
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import CENTRE, RIGHT
from xtrace.gui.widgets.timeaxis.painting import colour_of

_MOST_ROWS = 12
"""Unless the user asks for more, a tall lane gets tall rows, to be read from afar."""


class WordLane(SceneLane):
    """The word heatmap: a named row for each strong word, and a bar for each of its nodes."""

    chosen = Signal(object)
    """The node that was clicked."""
    name_clicked = Signal(str)

    invitation = " Click to see why."

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 3 * self.line_height)

    def rows_that_fit(self) -> int:
        return min(
            max(1, int((self.height() - self.foot_height) / (1.25 * self.line_height))), _MOST_ROWS
        )

    @property
    def row_height(self) -> float:
        return self.heat_height / max(1, len(self.scene.rows.keys))

    @property
    def _type_scale(self) -> float:
        lines = self.row_height / self.line_height
        return max(0.6, lines) if lines < 1 else min(max(1, 0.75 * lines), 1.4)

    def bars(self, frame: SceneFrame, nodes: list[WordNode]) -> Iterator[tuple[WordNode, QRectF]]:
        """Where those of the nodes that have a row are drawn."""
        scene, height = self.scene, self.row_height
        rows = {key: row for row, key in enumerate(scene.rows.keys)}
        both = scene.comparison == "both"
        share = height / 2 if both else height
        below = share if both and frame is scene.frame else 0
        left, scale = self.x_of(0), self.plot.width() / self.span.width / clock.SLICES_PER_SECOND
        for node in nodes:
            if (row := rows.get(scene.filters.key(node))) is not None:
                x, width = left + node.start * scale, max(1, (node.end - node.start) * scale)
                yield node, QRectF(x, row * height + below + 1, width, share - 2)

    def paint_plot(self, painter: QPainter) -> None:
        scene, plot = self.scene, self.plot
        self.paint_ground(painter)
        if scene.comparison == "difference" and scene.pinned_frame:
            self.paint_difference(painter, self._heat(scene.frame), self._heat(scene.pinned_frame))
        painter.setPen(palette.tint(palette.current().line, 0.6))
        for row in range(1, len(scene.rows.keys)):
            y = round(row * self.row_height)
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
        self.paint_unknown(painter)
        if scene.ahead:
            painter.setOpacity(palette.AHEAD_OPACITY)
            for node, bar in self.bars(
                scene.frame, scene.ahead.winners[len(scene.frame.winners) :]
            ):
                painter.fillRect(bar, colour_of(round(255 * node.activation), ACTIVATION))
            painter.setOpacity(1)
        if scene.comparison != "difference":
            for frame in scene.frames:
                self._paint_nodes(painter, frame)
        self.paint_hint(painter)

    def _heat(self, frame: SceneFrame) -> np.ndarray:
        """(slices, rows): the strongest node of each row over each slice."""
        rows = {key: row for row, key in enumerate(self.scene.rows.keys)}
        heat = np.zeros((len(frame.phonemes), len(self.scene.rows.keys)), np.uint8)
        for node in frame.nodes:
            if (row := rows.get(self.scene.filters.key(node))) is not None:
                span = slice(max(0, node.start - frame.first), max(0, node.end - frame.first))
                heat[span, row] = round(255 * node.activation)
        return heat

    def _paint_nodes(self, painter: QPainter, frame: SceneFrame) -> None:
        for node, bar in self.bars(frame, frame.nodes):
            if not node.finished:
                bar.adjust(0, bar.height() / 5, 0, -bar.height() / 5)
            painter.fillRect(bar, colour_of(round(255 * node.activation), ACTIVATION))
        bold = painter.font()
        bold.setBold(True)
        if not self.scene.pinned_frame:
            bold.setPointSizeF(bold.pointSizeF() * self._type_scale)
        painter.setFont(bold)
        metrics = painter.fontMetrics()
        for winner, bar in self.bars(frame, frame.winners):
            level = round(255 * winner.activation)
            painter.fillRect(bar, colour_of(level, ACTIVATION))
            painter.setPen(QPen(QColor(palette.current().good), 2))
            painter.drawRect(bar)
            shown = bar & self.plot
            if shown.width() > metrics.horizontalAdvance(winner.word) and (
                bar.height() > 0.8 * metrics.height()
            ):
                painter.setPen(
                    QColor("black" if colour_of(level, ACTIVATION).lightness() > 140 else "white")
                )
                painter.drawText(shown, CENTRE | Qt.TextFlag.TextDontClip, winner.word)
        painter.setFont(self.font())
        painter.setPen(QPen(QColor(palette.current().text), 2, Qt.PenStyle.DotLine))
        if frame is self.scene.frame:
            for _, bar in self.bars(frame, self.scene.selected_now()):
                painter.drawRect(bar.adjusted(-2, -1, 2, 1))

    def _winning_rows(self) -> set[RowKey]:
        return {self.scene.filters.key(won) for frame in self.scene.frames for won in frame.winners}

    def margins_state(self) -> object:
        rows = [(key, key in self.scene.claims) for key in self.scene.rows.keys]
        return super().margins_state(), rows, self._winning_rows()

    def paint_margins(self, painter: QPainter) -> None:
        scene, colours, height = self.scene, palette.current(), self.row_height
        self.paint_title(painter, "words, by slice")
        self.paint_scale(painter)
        won = self._winning_rows()
        left = self.line_height + 4
        width = self.plot.left() - left - 6
        font = painter.font()
        size = font.pointSizeF() * min(self._type_scale, 1.1)
        for row, key in enumerate(scene.rows.keys):
            if key is None:
                continue
            word, start = key
            font.setBold(key in won)
            font.setUnderline(word in scene.filters.pinned)
            painter.setPen(QColor(colours.text if key in scene.claims else colours.faint))
            name = word if start is None else f"{word} {clock.slices_to_seconds(start):.2f}"
            for share in (1, 0.9, 0.8, 0.72):
                font.setPointSizeF(share * size)
                painter.setFont(font)
                if painter.fontMetrics().horizontalAdvance(name) < width:
                    break
            name = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, int(width))
            box = QRectF(left, row * height, width, height)
            painter.drawText(box, RIGHT | Qt.TextFlag.TextDontClip, name)

    def node_at(self, at: QPointF) -> WordNode | None:
        """The strongest node under a point. Where there is a winner, it is that."""
        frame = self.scene.frame
        row = int(at.y() // self.row_height)
        under = [
            node
            for node, bar in self.bars(frame, frame.nodes + frame.winners)
            if bar.left() - 2 <= at.x() <= bar.right() + 2
            and int(bar.center().y() // self.row_height) == row
        ]
        return under[-1] if under else None

    def word_at(self, y: float) -> str | None:
        keys, row = self.scene.rows.keys, int(y // self.row_height)
        key = keys[row] if 0 <= row < len(keys) else None
        return key[0] if key else None

    def describe(self, seconds: float, y: float) -> str:
        place = f"{seconds:.2f} s, slice {int(seconds * clock.SLICES_PER_SECOND)}"
        node = self.node_at(QPointF(self.x_of(seconds), y))
        if node is None:
            word = self.word_at(y)
            return f"{place}: {word} has no node here.{self.invitation}" if word else place
        state = "winner" if node in self.scene.frame.winners else "node"
        return (
            f"{node.word}: {state if node.finished else 'unfinished node'} over slices {node.start}"
            f" to {node.end - 1}, activation {node.activation:.2f}.{self.invitation}"
        )

    def click(self, at: QPointF) -> None:
        word = self.word_at(at.y())
        if at.x() < self.plot.left():
            if word:
                self.name_clicked.emit(word)
        elif node := self.node_at(at):
            self.chosen.emit(node)
        else:
            here = clock.seconds_to_slices(self.time_at(at.x()))
            self.chosen.emit(self.scene.absent_node(word, here) if word else None)


class FloatingLane(WordLane):
    """TRACE's classic picture: each word floats at the height of its activation."""

    MOST = 60

    def _y_of(self, activation: float) -> float:
        top = self.line_height + 2
        return top + (1 - activation) * (self.height() - self.foot_height - top - 3)

    def labels(self) -> Iterator[tuple[SceneFrame, WordNode, QRectF]]:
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
            colour = colour_of(round(110 + 110 * node.activation), ACTIVATION)
            if len(self.scene.frames) > 1 and frame is not self.scene.frame:
                colour = QColor(palette.current().accent)
            elif won:
                colour = QColor(palette.current().good)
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
        painter.setPen(QColor(palette.current().faint))
        line = self.line_height
        for level in (0, 0.25, 0.5, 0.75, 1):
            y = self._y_of(level)
            painter.drawLine(QLineF(self.plot.left() - 4, y, self.plot.left(), y))
            top = min(y - line / 2, self.height() - line)
            painter.drawText(QRectF(0, top, self.plot.left() - 8, line), RIGHT, f"{level:g}")

    def node_at(self, at: QPointF) -> WordNode | None:
        return next((node for _, node, box in self.labels() if box.contains(at)), None)

    def word_at(self, y: float) -> str | None:
        return None
