"""Drawing a waveform or a spectrogram into a lane, from its tiles."""

import numpy as np
from PyQt6.QtCore import QLineF, QRectF
from PyQt6.QtGui import QColor, QImage, QPainter, QPen

from xtrace.gui.models.tiles import TileStrip
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.timeaxis.lane import Lane
from xtrace.gui.widgets.timeaxis.painting import paint_waveform, polygon


def paint_strip(
    painter: QPainter, lane: Lane, box: QRectF, strip: TileStrip, image: QImage
) -> None:
    """`image` has a column for each of the strip's. Only those in view are scaled."""
    first = max(0, int((lane.span.start - strip.start) / strip.step) - 1)
    last = min(image.width(), int((lane.span.stop - strip.start) / strip.step) + 2)
    target = lane.stretch(strip.start + first * strip.step, strip.start + last * strip.step)
    target.setTop(box.top())
    target.setBottom(box.bottom())
    painter.drawImage(target, image, QRectF(first, 0, last - first, image.height()))


def paint_wave(painter: QPainter, lane: Lane, box: QRectF, strip: TileStrip, least: float) -> float:
    """Scaled to the peak in view, which it returns. That is at `least` so high."""
    colours, middle, ratio = palette.current(), box.center().y(), lane.devicePixelRatioF()
    painter.setPen(QColor(colours.line))
    painter.drawLine(QLineF(box.left(), middle, box.right(), middle))
    pixel_seconds = lane.span.width / box.width()
    times = lane.span.start + np.arange(0, box.width(), 1 / ratio) * pixel_seconds
    columns = ((times - strip.start) / strip.step).astype(int)
    columns = columns[columns < strip.values.shape[1]]
    if not len(columns):
        return least
    lows, highs = np.nan_to_num(strip.values[:, : columns[-1] + 3], posinf=1, neginf=-1)
    peak = max(least, -float(lows[columns[0] :].min()), float(highs[columns[0] :].max()))
    share = 0.95 / peak
    if strip.step > pixel_seconds / ratio and np.array_equal(lows, highs):  # single samples
        each = np.arange(columns[0], len(lows))
        xs = lane.x_of(strip.start) + each * strip.step / pixel_seconds
        painter.setPen(QPen(QColor(colours.text), 0))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.drawPolyline(polygon(xs, middle - share * box.height() / 2 * lows[each]))
    else:
        lows, highs = np.minimum.reduceat(lows, columns), np.maximum.reduceat(highs, columns)
        drawn = QRectF(box.left(), box.top(), len(columns) / ratio, box.height())
        paint_waveform(painter, drawn, share * lows, share * highs, colours.text)
    return peak
