"""Histograms of duration: a small one in each row of a table, and a large one to click in."""

import numpy as np
from PyQt6.QtCore import QModelIndex, QRectF, QSize, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QSizePolicy, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from xtrace.gui import theme
from xtrace.gui.mark.model.survey import BINS
from xtrace.gui.timeaxis.lane import CENTRE, RIGHT


def _bars(box: QRectF, counts: np.ndarray) -> list[QRectF]:
    width, tallest = box.width() / BINS, max(int(counts.max()), 1)
    heights = [count and max(1.5, box.height() * count / tallest) for count in counts.tolist()]
    return [
        QRectF(box.left() + index * width, box.bottom() - height, max(width - 1, 1), height)
        for index, height in enumerate(heights)
    ]


class SmallHistogram(QStyledItemDelegate):
    """Draws the counts that a cell gives as its user role."""

    def paint(
        self, painter: QPainter | None, option: QStyleOptionViewItem, index: QModelIndex
    ) -> None:
        super().paint(painter, option, index)
        selected = option.state & QStyle.StateFlag.State_Selected
        colour = QColor("white" if selected else theme.current().accent)
        counts = np.array(index.data(Qt.ItemDataRole.UserRole))
        for bar in _bars(QRectF(option.rect).adjusted(6, 3, -4, -3), counts):
            if painter:
                painter.fillRect(bar, colour)


class Histogram(QWidget):
    chosen = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.counts = np.zeros(BINS, int)
        self.bar_ms = 10.0
        self.bar: int | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setToolTip("Click a bar to see only its tokens, and again to see all")

    def sizeHint(self) -> QSize:
        return QSize(200, 6 * self.fontMetrics().height())

    @property
    def plot(self) -> QRectF:
        line = self.fontMetrics().height()
        return QRectF(self.rect()).adjusted(3 * line, 2, -2.5 * line, -line - 2)

    def show_counts(self, counts: np.ndarray, bar_ms: float) -> None:
        self.counts, self.bar_ms = counts, bar_ms
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, plot, line = theme.current(), self.plot, self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.fillRect(plot, QColor(colours.canvas))
            for index, bar in enumerate(_bars(plot, self.counts)):
                painter.fillRect(
                    bar, theme.tint(colours.accent, 1 if self.bar in (None, index) else 0.35)
                )
            painter.setPen(QColor(colours.faint))
            painter.drawText(QRectF(0, 0, plot.left() - 5, line), RIGHT, f"{self.counts.max():,}")
            for index in range(0, BINS + 1, 5):
                x = plot.left() + plot.width() * index / BINS
                text = f"{index * self.bar_ms:g}" + ("+ ms" if index == BINS else "")
                painter.drawText(
                    QRectF(x - 3 * line, plot.bottom() + 2, 6 * line, line), CENTRE, text
                )

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event:
            bar = int((event.position().x() - self.plot.left()) * BINS // self.plot.width())
            self.bar = bar if bar != self.bar and 0 <= bar < BINS and self.counts[bar] else None
            self.update()
            self.chosen.emit()
