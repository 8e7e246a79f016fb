"""A lane for each kind of view that a recognizer gives: heat, curves and boxes."""

import math
from typing import Generic, TypeVar

import numpy as np
from PyQt6.QtCore import QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from xtrace.gui.models.span import TimeSpan
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import ACTIVATION
from xtrace.gui.widgets.timeaxis.lane import LEFT, RIGHT
from xtrace.gui.widgets.timeaxis.painting import (
    colour_table,
    image_of,
    paint_colour_bar,
    polygon,
    pool,
)
from xtrace.gui.workspaces.compare.lanes.base import CompareLane, paint_fitted, resized
from xtrace.recognizers.insides import Box, BoxesView, CurvesView, HeatmapView

Shown = TypeVar("Shown")
Numbers = TypeVar("Numbers", HeatmapView, CurvesView)
_MOST_NAMED = 20
"""Rows that are each given a line's height. More have their names in columns."""
_TALLEST_ROW = 2.6


def _number(value: float) -> str:
    return f"{value:.3g}".replace("-", "−")


class _ViewLane(CompareLane, Generic[Shown]):
    def __init__(self, span: TimeSpan, view: Shown) -> None:
        super().__init__(span)
        self.view, self.offset = view, 0.0

    def show_view(self, view: Shown, offset: float) -> None:
        self.view, self.offset = view, offset
        self.updateGeometry()
        self.update()


class _NumbersLane(_ViewLane[Numbers]):
    def frame_at(self, seconds: float) -> int:
        return math.floor((seconds - self.offset) / self.view.hop_seconds)

    def in_view(self) -> tuple[np.ndarray, QRectF]:
        """The frames in view from 0 at `low` to 1 at `high`, and where they go."""
        view = self.view
        first = max(self.frame_at(self.span.start) - 1, 0)
        values = view.values[first : max(self.frame_at(self.span.stop) + 2, 0)]
        start, stop = (self.offset + n * view.hop_seconds for n in (first, first + len(values)))
        shares = np.clip((values - view.low) / ((view.high - view.low) or 1), 0, 1)
        return shares, self.stretch(start, stop)


class HeatLane(_NumbersLane[HeatmapView]):
    """Draws a recognizer's named rows of numbers as a heatmap."""

    def minimumSizeHint(self) -> QSize:
        rows = len(self.view.rows)
        lines = max(0.8 * rows, 2.5) if rows <= _MOST_NAMED else min(0.38 * rows, 16)
        return QSize(300, round(lines * self.line_height))

    def paint_plot(self, painter: QPainter) -> None:
        shares, target = self.in_view()
        if not shares.size:
            return
        levels = np.where(np.isnan(shares), -1, 255 * shares).astype(np.int16)
        levels = pool(levels, self.dots(target.width())).T
        levels = pool(levels, self.dots(self.height()))
        pixels = np.where(levels < 0, 0, colour_table(ACTIVATION)[levels]).astype(np.uint32)
        painter.drawImage(target, image_of(pixels))

    def paint_margins(self, painter: QPainter) -> None:
        view, line = self.view, self.line_height
        paint_colour_bar(painter, self.right, ACTIVATION, _number(view.low), _number(view.high))
        painter.setPen(QColor(palette.current().text))
        height = self.height() / max(len(view.rows), 1)
        columns = math.ceil(0.72 * line / height)
        if columns > 1:
            painter.setFont(resized(self.font(), 0.8))
        longest = max(map(len, view.rows), default=0)
        skip = math.ceil(columns / (4 if longest <= 4 else 2))
        columns = math.ceil(columns / skip)
        width = min((self.plot.left() - 10) / columns, line * (longest / 2 + 1))
        tall = max(height * columns * skip, 0.8 * line)
        for number, name in enumerate(view.rows[::skip]):
            top = min(max((number * skip + 0.5) * height - tall / 2, 0), self.height() - tall)
            left = self.plot.left() - 6 - width * (columns - number % columns)
            paint_fitted(painter, QRectF(left, top, width, tall), name, RIGHT)

    def describe(self, seconds: float, y: float) -> str:
        view, frame = self.view, self.frame_at(seconds)
        row = min(int(y * len(view.rows) / self.height()), len(view.rows) - 1)
        if row < 0 or not 0 <= frame < len(view.values) or np.isnan(view.values[frame, row]):
            return super().describe(seconds, y)
        return f"{seconds:.2f} s, {view.rows[row]}: {_number(view.values[frame, row])} {view.unit}"


class CurvesLane(_NumbersLane[CurvesView]):
    """Draws a recognizer's numbers as named curves."""

    def minimumSizeHint(self) -> QSize:
        return QSize(300, min(max(len(self.view.names), 2), 8) * self.line_height + 4)

    def _colour(self, number: int) -> QColor:
        series = palette.current().series
        return QColor(series[number % len(series)])

    def paint_plot(self, painter: QPainter) -> None:
        shares, target = self.in_view()
        if not shares.size:
            return
        shares = pool(shares, max(1, round(target.width() / 2)))
        xs = target.left() + (np.arange(len(shares)) + 0.5) * target.width() / len(shares)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for number, ys in enumerate((2 + (1 - shares) * (self.height() - 4)).T):
            painter.setPen(QPen(self._colour(number), 1))
            known = np.flatnonzero(~np.isnan(ys))
            for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
                line = polygon(xs[run], ys[run])
                # Two thin lines are drawn many times faster than a thick one.
                painter.drawPolyline(line)
                painter.drawPolyline(line.translated(0.5, 0.7))

    def paint_margins(self, painter: QPainter) -> None:
        view, line = self.view, self.line_height
        height = min(line, self.height() / max(len(view.names), 1))
        top = (self.height() - height * len(view.names)) / 2
        for number, name in enumerate(view.names):
            painter.setPen(self._colour(number))
            self.paint_name(painter, name, top + number * height, height)
        painter.setPen(QColor(palette.current().faint))
        for value, top in ((view.high, 0), (view.low, self.height() - line)):
            box = QRectF(self.right.left() + 6, top, self.right.width() - 8, line)
            paint_fitted(painter, box, _number(value), LEFT)

    def describe(self, seconds: float, y: float) -> str:
        view, frame = self.view, self.frame_at(seconds)
        if not 0 <= frame < len(view.values):
            return super().describe(seconds, y)
        named = zip(view.names, view.values[frame].tolist(), strict=True)
        values = ", ".join(f"{name} {_number(v)}" for name, v in named if not math.isnan(v))
        return f"{seconds:.2f} s: {values} {view.unit}" if values else super().describe(seconds, y)


class BoxesLane(_ViewLane[BoxesView]):
    """Draws a recognizer's labelled stretches in rows, all at once or a step at a time."""

    step: int | None = None
    """The last row that is shown, or None for all."""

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
        colours, height, plot = palette.current(), self.row_height, self.plot
        tones = {"chosen": colours.accent, "mended": colours.good, "doubtful": colours.warning}
        if self.step is not None:
            band = QRectF(plot.left(), self.step * height, plot.width(), height)
            painter.fillRect(band, palette.tint(colours.accent, 0.13))
        self.paint_rules(painter, [row * height for row in range(1, len(self.view.rows))])
        left, scale = self.x_of(self.offset), plot.width() / self.span.width
        for box in self.shown():
            colour, width = tones.get(box.tone, colours.faint), (box.end - box.start) * scale
            place = QRectF(left + box.start * scale, box.row * height + 2, width, height - 4)
            if width < 4:
                painter.fillRect(place, palette.tint(colour, 0.4))
                continue
            place.adjust(0.5, 0, -1.5, 0)
            painter.fillRect(place, palette.tint(colour, 0.2 if box.level is None else 0.07))
            if box.level is not None:
                empty = (1 - min(max(box.level, 0), 1)) * place.width()
                painter.fillRect(place.adjusted(0, 0, -empty, 0), palette.tint(colour, 0.36))
            style = Qt.PenStyle.DashLine if box.tone == "doubtful" else Qt.PenStyle.SolidLine
            painter.setPen(QPen(palette.tint(colour, 0.45 if box.tone == "plain" else 1), 1, style))
            painter.drawRect(place)
            painter.setPen(QColor(colours.text))
            paint_fitted(painter, place & plot, box.text)

    def margins_state(self) -> object:
        return self.view.rows, self.step

    def paint_margins(self, painter: QPainter) -> None:
        colours, font = palette.current(), self.font()
        for row, name in enumerate(self.view.rows):
            to_come = self.step is not None and row > self.step
            font.setBold(row == self.step)
            painter.setFont(font)
            painter.setPen(palette.tint(colours.text, 0.35 if to_come else 1))
            self.paint_name(painter, name, row * self.row_height, self.row_height)

    def describe(self, seconds: float, y: float) -> str:
        row = int(y // self.row_height)
        for box in self.shown():
            if box.row == row and box.start <= seconds - self.offset < box.end:
                times = f"{box.start + self.offset:.2f} to {box.end + self.offset:.2f} s"
                return f"{self.view.rows[row]}: {box.text}, {times}.  {box.detail}"
        return super().describe(seconds, y)
