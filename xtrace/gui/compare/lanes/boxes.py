"""A recognizer's labelled stretches in named rows, which may be shown a step at a time."""

from PyQt6.QtCore import QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from xtrace.gui import theme
from xtrace.gui.compare.lanes.base import CompareLane, paint_fitted
from xtrace.gui.timeaxis.span import TimeSpan
from xtrace.recognizers.insides import Box, Boxes

_TALLEST_ROW = 2.6


class BoxesLane(CompareLane):
    def __init__(self, span: TimeSpan, view: Boxes) -> None:
        super().__init__(span)
        self.view, self.offset = view, 0.0
        self.step: int | None = None
        """The last row that is shown, or None for all."""

    def show_view(self, view: Boxes, offset: float) -> None:
        self.view, self.offset = view, offset
        self.updateGeometry()
        self.update()

    def move_step(self, steps: int) -> None:
        """Past the last step all is shown, and on from there comes the first."""
        count = len(self.view.rows)
        step = ((count if self.step is None else self.step) + steps) % (count + 1)
        self.step = None if step == count else step
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(300, round(1.15 * max(len(self.view.rows), 1) * self.line_height))

    @property
    def row_height(self) -> float:
        return min(self.height() / max(len(self.view.rows), 1), _TALLEST_ROW * self.line_height)

    def shown(self) -> list[Box]:
        start, stop = self.span.start - self.offset, self.span.stop - self.offset
        last = len(self.view.rows) if self.step is None else self.step
        return [b for b in self.view.boxes if b.end > start and b.start < stop and b.row <= last]

    def paint_plot(self, painter: QPainter) -> None:
        colours, height, plot = theme.current(), self.row_height, self.plot
        tones = {"chosen": colours.accent, "mended": colours.good, "doubtful": colours.warning}
        if self.step is not None:
            band = QRectF(plot.left(), self.step * height, plot.width(), height)
            painter.fillRect(band, theme.tint(colours.accent, 0.13))
        self.paint_rules(painter, [row * height for row in range(1, len(self.view.rows))])
        left, scale = self.x_of(self.offset), plot.width() / self.span.width
        for box in self.shown():
            colour, width = tones.get(box.tone, colours.faint), (box.end - box.start) * scale
            place = QRectF(left + box.start * scale, box.row * height + 2, width, height - 4)
            if width < 4:
                painter.fillRect(place, theme.tint(colour, 0.4))
                continue
            place.adjust(0.5, 0, -1.5, 0)
            painter.fillRect(place, theme.tint(colour, 0.2 if box.level is None else 0.07))
            if box.level is not None:
                empty = (1 - min(max(box.level, 0), 1)) * place.width()
                painter.fillRect(place.adjusted(0, 0, -empty, 0), theme.tint(colour, 0.36))
            style = Qt.PenStyle.DashLine if box.tone == "doubtful" else Qt.PenStyle.SolidLine
            painter.setPen(QPen(theme.tint(colour, 0.45 if box.tone == "plain" else 1), 1, style))
            painter.drawRect(place)
            painter.setPen(QColor(colours.text))
            paint_fitted(painter, place & plot, box.text)

    def margins_state(self) -> object:
        return self.view.rows, self.step

    def paint_margins(self, painter: QPainter) -> None:
        colours, font = theme.current(), self.font()
        for row, name in enumerate(self.view.rows):
            to_come = self.step is not None and row > self.step
            font.setBold(row == self.step)
            painter.setFont(font)
            painter.setPen(theme.tint(colours.text, 0.35 if to_come else 1))
            self.paint_name(painter, name, row * self.row_height, self.row_height)

    def describe(self, seconds: float, y: float) -> str:
        row = int(y // self.row_height)
        for box in self.shown():
            if box.row == row and box.start <= seconds - self.offset < box.end:
                times = f"{box.start + self.offset:.2f} to {box.end + self.offset:.2f} s"
                return f"{self.view.rows[row]}: {box.text}, {times}.  {box.detail}"
        return super().describe(seconds, y)
