"""The waveform, scaled to the loudest sample in view."""

import numpy as np
from PyQt6.QtCore import QLineF
from PyQt6.QtGui import QColor, QPainter, QPen

from xtrace.gui import theme
from xtrace.gui.mark.canvas.sound_lane import SoundLane, polygon


class WaveformLane(SoundLane):
    _peak = 1.0

    def paint_sound(self, painter: QPainter) -> None:
        colours, plot = theme.current(), self.plot
        middle = plot.height() / 2
        painter.setPen(QColor(colours.line))
        painter.drawLine(QLineF(plot.left(), middle, plot.right(), middle))
        if (strip := self.strip_of("waveform", 2)) is None:
            return
        xs = np.arange(plot.left(), plot.right())
        times = self.span.start + (xs - plot.left()) * self.pixel_seconds
        columns = ((times - strip.start) / strip.step).astype(int)
        columns = columns[columns < strip.values.shape[1]]
        if not len(columns):
            return
        lows, highs = np.nan_to_num(strip.values[:, : columns[-1] + 3], posinf=1, neginf=-1)
        self._peak = max(0.01, -float(lows[columns[0] :].min()), float(highs[columns[0] :].max()))
        scale = -0.95 * middle / self._peak
        painter.setPen(QPen(QColor(colours.text), 0))
        if strip.step > self.pixel_seconds:
            each = np.arange(columns[0], len(lows))
            xs = self.x_of(strip.start) + each * strip.step / self.pixel_seconds
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.drawPolyline(polygon(xs, middle + scale * lows[each]))
            return
        tops = middle + scale * np.maximum.reduceat(highs, columns)
        bottoms = middle + scale * np.minimum.reduceat(lows, columns)
        # Each pixel's stroke reaches its neighbour's, so that a steep slope has no holes.
        tops[1:], bottoms[1:] = (
            np.minimum(tops[1:], bottoms[:-1]),
            np.maximum(bottoms[1:], tops[:-1]),
        )
        left = xs[: len(columns)].tolist()
        painter.drawLines(list(map(QLineF, left, tops.tolist(), left, bottoms.tolist())))

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(theme.current().faint))
        for share, value in ((1, self._peak), (0.5, 0), (0, -self._peak)):
            self.paint_scale(painter, share, f"{value:.2g}".replace("-", "−"))
