"""Turning arrays into pictures: colour maps, pooling, waveforms and the colour bar."""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPolygonF, QStaticText

from xtrace.gui.widgets import palette
from xtrace.gui.widgets.timeaxis.lane import LEFT

_FULL_ACTIVATION = 0.82
"""Winners settle a little below this, so here the colour map has reached its strongest hue."""


def colour_table(name: str) -> np.ndarray:
    """256 colours as uint32 ARGB: "greys" (white to black), any of pyqtgraph's maps, or one that
    follows the theme: "activation", "phonemes", "difference" or "spectrum"."""
    return _colour_table(name, palette.current() is palette.LIGHT)


@cache
def _colour_table(name: str, light: bool) -> np.ndarray:
    red, green, blue = _rgb(name, light).astype(np.uint32).T
    return np.asarray(0xFF000000 | red << 16 | green << 8 | blue, np.uint32)


def _rgb(name: str, light: bool) -> np.ndarray:
    if name == "activation":
        magma = _rgb("magma", light)
        if light:
            return _blend([[255, 255, 255], *magma[:40:-1], [0, 0, 0]], 0.06, _FULL_ACTIVATION)
        return _blend([magma[0], *magma, [255, 255, 255]], 0, _FULL_ACTIVATION)
    if name == "phonemes":  # many are half active, so the middle is held back
        shares = np.linspace(0, 1 / _FULL_ACTIVATION, 256)
        levels = 255 * _FULL_ACTIVATION * np.minimum(shares, shares**1.8)
        return np.asarray(_rgb("activation", light)[np.rint(levels).astype(int)])
    if name == "difference":
        middle = [255, 255, 255] if light else [0, 0, 4]
        ends = ([10, 80, 190], [200, 90, 0]) if light else ([90, 180, 255], [255, 214, 60])
        return _blend([ends[0], middle, middle, ends[1]], 0.497, 0.503)
    if name == "spectrum":
        return _rgb("greys" if light else "viridis", light)
    if name == "greys":
        return np.repeat(np.arange(255, -1, -1)[:, None], 3, axis=1)
    from pyqtgraph import colormap

    return np.asarray(colormap.get(name).getLookupTable(nPts=256, alpha=False))


def _blend(colours: ArrayLike, low: float, high: float) -> np.ndarray:
    """From the first colour to the last. The others are spread evenly from `low` to `high`."""
    stops = np.array(colours, float)
    places = [0, *np.linspace(low, high, len(stops) - 2), 1]
    return np.rint([np.interp(np.linspace(0, 1, 256), places, each) for each in stops.T]).T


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
