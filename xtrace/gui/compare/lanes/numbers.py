"""A recognizer's numbers by frame: named rows as a heatmap, or named curves."""

import math
from typing import Generic, TypeVar

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QSize
from PyQt6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from xtrace.gui import theme
from xtrace.gui.compare.lanes.base import CompareLane, paint_fitted, resized
from xtrace.gui.listen.lanes.base import ACTIVATION
from xtrace.gui.timeaxis.heatmap import colour_table, paint_colour_bar, pool
from xtrace.gui.timeaxis.lane import LEFT, RIGHT
from xtrace.gui.timeaxis.span import TimeSpan
from xtrace.recognizers.insides import Curves, Heat

Numbers = TypeVar("Numbers", Heat, Curves)
_MOST_NAMED = 20
"""Rows that are each given a line's height. More have their names in columns."""


def _number(value: float) -> str:
    return f"{value:.3g}".replace("-", "−")


class _NumbersLane(CompareLane, Generic[Numbers]):
    def __init__(self, span: TimeSpan, view: Numbers) -> None:
        super().__init__(span)
        self.view: Numbers = view
        self.offset = 0.0

    def show_view(self, view: Numbers, offset: float) -> None:
        self.view, self.offset = view, offset
        self.updateGeometry()
        self.update()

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


class HeatLane(_NumbersLane[Heat]):
    def minimumSizeHint(self) -> QSize:
        rows = len(self.view.rows)
        lines = max(0.8 * rows, 2.5) if rows <= _MOST_NAMED else min(0.38 * rows, 16)
        return QSize(300, round(lines * self.line_height))

    def paint_plot(self, painter: QPainter) -> None:
        shares, target = self.in_view()
        if not shares.size:
            return
        levels = np.where(np.isnan(shares), -1, 255 * shares).astype(np.int16)
        levels = pool(levels, max(1, round(target.width()))).T
        levels = pool(levels, max(1, self.height()))
        pixels = np.where(levels < 0, 0, colour_table(ACTIVATION)[levels]).astype(np.uint32)
        height, width = pixels.shape
        content = pixels.tobytes()
        image = QImage(content, width, height, 4 * width, QImage.Format.Format_ARGB32_Premultiplied)
        painter.drawImage(target, image)

    def paint_margins(self, painter: QPainter) -> None:
        view, line = self.view, self.line_height
        paint_colour_bar(painter, self.right, ACTIVATION, _number(view.low), _number(view.high))
        painter.setPen(QColor(theme.current().text))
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


class CurvesLane(_NumbersLane[Curves]):
    def minimumSizeHint(self) -> QSize:
        return QSize(300, min(max(len(self.view.names), 2), 8) * self.line_height + 4)

    def _colour(self, number: int) -> QColor:
        series = theme.current().series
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
                line = QPolygonF(list(map(QPointF, xs[run].tolist(), ys[run].tolist())))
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
        painter.setPen(QColor(theme.current().faint))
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
