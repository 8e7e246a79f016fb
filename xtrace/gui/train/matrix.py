"""The confusion matrix of the held-out phonemes."""

import numpy as np
from PyQt6.QtCore import QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from xtrace.gui import theme
from xtrace.gui.timeaxis.heatmap import colour_of, to_image
from xtrace.gui.timeaxis.lane import CENTRE, LEFT
from xtrace.training.events import Outcome

_COLOURS = "magma"
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LOOSE = Qt.TextFlag.TextDontClip


class ConfusionMatrix(QWidget):
    pointed = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[str] = []
        self.counts = np.zeros((0, 0), np.int64)
        self.setMouseTracking(True)
        self.setMinimumSize(200, 200)

    def show_outcome(self, outcome: Outcome | None) -> None:
        self.labels = []
        if outcome and outcome.after:
            seen = outcome.labels_seen()
            self.labels = [outcome.labels[at] for at in seen]
            self.counts = np.array(outcome.after.confusion)[np.ix_(seen, seen)]
        self.update()

    def grid(self) -> QRectF:
        metrics = self.fontMetrics()
        margin = max(map(metrics.horizontalAdvance, [*self.labels, "mm"])) + 10
        top, bottom = margin + metrics.height() + 6, 2 * metrics.height()
        return QRectF(margin, top, self.width() - margin - 8, self.height() - top - bottom)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.canvas))
            painter.setPen(QColor(colours.faint))
            if not self.labels:
                text = (
                    "When the training ends, the confusion matrix\nof the held-out takes is here."
                )
                painter.drawText(self.rect(), CENTRE, text)
                return
            title = QRectF(0, 2, self.width(), self.fontMetrics().height() + 4)
            painter.drawText(title, CENTRE, "Each marked phoneme (row), and what it was named")
            self._paint_scale(painter, self.grid())
            self._paint_cells(painter, self.grid())

    def _paint_scale(self, painter: QPainter, grid: QRectF) -> None:
        line = self.fontMetrics().height()
        bar = QRectF(grid.center().x(), grid.bottom() + 0.7 * line, 6 * line, 0.6 * line)
        painter.drawImage(bar, to_image(np.arange(256, dtype=np.uint8)[None], _COLOURS))
        painter.drawText(
            bar.translated(-bar.width() - 6, 0), _RIGHT | _LOOSE, "share of the row: 0"
        )
        painter.drawText(bar.translated(bar.width() + 6, 0), LEFT | _LOOSE, "1")

    def _paint_cells(self, painter: QPainter, grid: QRectF) -> None:
        width, height = grid.width() / len(self.labels), grid.height() / len(self.labels)
        shares = self.counts / np.maximum(self.counts.sum(axis=1, keepdims=True), 1)
        levels = np.round(255 * shares).astype(np.uint8)
        painter.drawImage(grid, to_image(levels, _COLOURS))
        font = QFont(self.font())
        font.setPixelSize(max(min(int(min(width, height)) - 1, self.fontInfo().pixelSize()), 5))
        painter.setFont(font)
        painter.setPen(QColor(theme.current().text))
        for at, label in enumerate(self.labels):
            beside = QRectF(0, grid.top() + at * height, grid.left() - 4, height)
            painter.drawText(beside, _RIGHT | _LOOSE, label)
            painter.save()
            painter.translate(grid.left() + at * width, grid.top() - 4)
            painter.rotate(-90)
            painter.drawText(QRectF(0, 0, grid.left(), width), LEFT | _LOOSE, label)
            painter.restore()
        font.setPixelSize(max(font.pixelSize() - 2, 5))
        painter.setFont(font)
        for row, column in np.argwhere(self.counts):
            cell = QRectF(grid.left() + column * width, grid.top() + row * height, width, height)
            if QFontMetrics(font).horizontalAdvance(text := str(self.counts[row, column])) <= width:
                light = colour_of(int(levels[row, column]), _COLOURS).lightness() > 150
                painter.setPen(QColor("black" if light else "white"))
                painter.drawText(cell, CENTRE | _LOOSE, text)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        grid, text, count = self.grid(), "", len(self.labels)
        if event and count and grid.contains(at := event.position()):
            row = min(int((at.y() - grid.top()) / grid.height() * count), count - 1)
            column = min(int((at.x() - grid.left()) / grid.width() * count), count - 1)
            text = (
                f"{self.labels[row]} was named {self.labels[column]} in "
                f"{self.counts[row, column]} of {self.counts[row].sum()}"
            )
        self.pointed.emit(text)
