"""Turning arrays into pictures: colour maps, pooling, waveforms and the colour bar."""

from functools import cache, lru_cache

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPolygonF, QStaticText

from xtrace.colours import colour_map
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.timeaxis.lane import LEFT


def colour_table(name: str) -> np.ndarray:
    """`colour_map` in the present theme, as uint32 ARGB."""
    return _colour_table(name, palette.current() is palette.LIGHT)


@cache
def _colour_table(name: str, light: bool) -> np.ndarray:
    red, green, blue = colour_map(name, light).astype(np.uint32).T
    return np.asarray(0xFF000000 | red << 16 | green << 8 | blue, np.uint32)


def colour_of(level: int, colours: str) -> QColor:
    return QColor(int(colour_table(colours)[level]))


def to_image(levels: np.ndarray, colours: str) -> QImage:
    """`levels` is uint8 (rows, columns), with row 0 at the top."""
    return image_of(colour_table(colours).take(levels), QImage.Format.Format_RGB32)


def image_of(
    pixels: np.ndarray, kind: QImage.Format = QImage.Format.Format_ARGB32_Premultiplied
) -> QImage:
    """`pixels` is uint32 ARGB (rows, columns). By default 0 is transparent."""
    height, width = pixels.shape
    return QImage(pixels.tobytes(), width, height, 4 * width, kind).copy()


@lru_cache(maxsize=1024)
def laid_out(text: str, _font_key: str) -> QStaticText:
    """For `drawStaticText`, which is quicker than `drawText` for a name drawn in every frame."""
    static = QStaticText(text)
    static.setTextFormat(Qt.TextFormat.PlainText)
    return static


def paint_waveform(
    painter: QPainter,
    box: QRectF,
    lows: np.ndarray,
    highs: np.ndarray,
    colour: str,
    clipped: str = "",
) -> None:
    """Each column's lowest and highest sample, from -1 at the box's foot to 1 at its top."""
    colours = np.full(len(lows), QColor(colour).rgba(), np.uint32)
    if clipped:
        colours[np.maximum(-lows, highs) >= 0.99] = QColor(clipped).rgba()
    device = painter.device()
    rows = max(3, round(box.height() * (device.devicePixelRatioF() if device else 1))) | 1
    tops, bottoms = (np.rint((1 - each.clip(-1, 1)) * (rows // 2)) for each in (highs, lows))
    # Each column reaches its neighbour, so that a steep slope has no holes.
    tops[1:], bottoms[1:] = np.minimum(tops[1:], bottoms[:-1]), np.maximum(bottoms[1:], tops[:-1])
    row = np.arange(rows, dtype=np.float32)[:, None]
    painter.drawImage(box, image_of(((row >= tops) & (row <= bottoms)) * colours))


def pool(values: np.ndarray, columns: int) -> np.ndarray:
    """Shrink the first axis to at most `columns`, by the maximum, so that no peak is lost."""
    if len(values) <= columns:
        return values
    return np.maximum.reduceat(values, np.arange(columns) * len(values) // columns)


def paint_colour_bar(painter: QPainter, margin: QRectF, colours: str, low: str, high: str) -> None:
    """An upright bar in a lane's right margin, with its two ends named."""
    line = painter.fontMetrics().height()
    height = min(margin.height() - 8, 9 * line)
    bar = QRectF(margin.left() + 6, margin.center().y() - height / 2, line / 2, height)
    painter.drawImage(bar, to_image(np.arange(255, -1, -1, dtype=np.uint8)[:, None], colours))
    painter.setPen(QColor(palette.current().line))
    painter.drawRect(bar)
    painter.setPen(QColor(palette.current().faint))
    for text, top in ((high, bar.top()), (low, bar.bottom() - line)):
        painter.drawText(QRectF(bar.right() + 3, top, margin.width(), line), LEFT, text)


def polygon(xs: np.ndarray, ys: np.ndarray) -> QPolygonF:
    return QPolygonF(list(map(QPointF, xs.tolist(), ys.tolist())))
