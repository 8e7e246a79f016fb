"""Turning arrays into pictures: colour maps, pooling, and the colour bar."""

from functools import cache

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QImage, QPainter

from xtrace.gui import theme
from xtrace.gui.timeaxis.lane import LEFT


@cache
def colour_table(name: str) -> np.ndarray:
    """256 colours as uint32 ARGB: "greys" (white to black), or any of pyqtgraph's maps."""
    if name == "greys":
        rgb = np.repeat(np.arange(255, -1, -1)[:, None], 3, axis=1)
    else:
        from pyqtgraph import colormap

        rgb = colormap.get(name).getLookupTable(nPts=256, alpha=False)
    red, green, blue = rgb.astype(np.uint32).T
    return np.asarray(0xFF000000 | red << 16 | green << 8 | blue, np.uint32)


def colour_of(level: int, colours: str) -> QColor:
    return QColor(int(colour_table(colours)[level]))


def to_image(levels: np.ndarray, colours: str) -> QImage:
    """`levels` is uint8 (rows, columns), with row 0 at the top."""
    pixels = np.ascontiguousarray(colour_table(colours)[levels])
    height, width = pixels.shape
    return QImage(pixels.tobytes(), width, height, 4 * width, QImage.Format.Format_RGB32).copy()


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
    painter.setPen(QColor(theme.current().line))
    painter.drawRect(bar)
    painter.setPen(QColor(theme.current().faint))
    for text, top in ((high, bar.top()), (low, bar.bottom() - line)):
        painter.drawText(QRectF(bar.right() + 3, top, margin.width(), line), LEFT, text)
