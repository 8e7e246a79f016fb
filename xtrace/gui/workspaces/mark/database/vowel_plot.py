"""Vowels by their first two formants, laid out as a vowel chart is."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from xtrace.gui.widgets import palette
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import CENTRE
from xtrace.gui.widgets.timeaxis.painting import polygon
from xtrace.gui.workspaces.mark.plot_axes import PlotAxes
from xtrace.phonetics.measurements import PhoneMeasurement
from xtrace.phonetics.symbols import as_ipa
from xtrace.phonetics.vowel_space import VowelSpace

_REACH_PIXELS = 10
_MANY = 2000
_MOST_GROUPS, _MOST_SPEAKERS = 400, 12


class VowelPlot(QWidget):
    """A dot for each vowel, and each label at its mean, in an ellipse."""

    chosen = Signal(object)
    readout = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.space, self.note = VowelSpace([]), ""
        self.ringed: PhoneMeasurement | None = None
        self.setMouseTracking(True)

    @property
    def vowels(self) -> list[PhoneMeasurement]:
        return self.space.vowels

    def show_space(self, space: VowelSpace, note: str) -> None:
        """`note` is shown if it has no vowels."""
        self.space, self.note, self.ringed = space, note, None
        self.update()

    def ring(self, row: PhoneMeasurement | None) -> None:
        self.ringed = row
        self.update()

    def _axes(self) -> PlotAxes:
        low, high = self.space.low, self.space.high
        return PlotAxes(self, (high[0], low[0]), (high[1], low[1]))

    def _pixels(self, points: np.ndarray) -> np.ndarray:
        axes = self._axes()
        return np.column_stack([axes.x_of(points[:, 0]), axes.y_of(points[:, 1])])

    def points(self) -> np.ndarray:
        """(vowels, 2): x and y in pixels. An outlier lies at the edge."""
        return self._pixels(self.space.within_limits)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, axes, points, space = palette.current(), self._axes(), self.points(), self.space
        lightness, few = 0.68 if colours is palette.DARK else 0.36, len(points) < _MANY
        keys = sorted({space.colour_key(group) for group in space.groups})
        shades = {
            key: QColor.fromHslF(0.618 * n % 1, 0.75, lightness) for n, key in enumerate(keys)
        }
        groups = [(group, shades[space.colour_key(group)]) for group in space.groups]
        with QPainter(self) as painter:
            axes.paint(painter, f"F2, {space.unit}", f"F1, {space.unit}")
            painter.setPen(QColor(colours.faint))
            painter.drawText(axes.box, CENTRE, "" if self.vowels else self.note)
            painter.setClipRect(axes.box.adjusted(-4, -4, 4, 4))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, few)
            cap = Qt.PenCapStyle.RoundCap if few else Qt.PenCapStyle.SquareCap
            for group, shade in groups:
                painter.setPen(QPen(palette.tint(shade.name(), 0.65), 6 if few else 2, cap=cap))
                painter.drawPoints(polygon(*points[group.members].T))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = painter.font()
            font.setBold(True)
            painter.setFont(font)
            for group, shade in groups[:_MOST_GROUPS]:
                painter.setPen(QPen(shade, 0))
                painter.drawPolyline(polygon(*self._pixels(group.ellipse).T))
            for group, shade in groups[:_MOST_GROUPS]:
                x, y = self._pixels(group.mean[None])[0].tolist()
                self._paint_name(painter, QRectF(x, y, 0, 0), group.label, shade)
            for number, key in enumerate(keys[:_MOST_SPEAKERS] if space.by_speaker else ()):
                line, name = painter.fontMetrics().height(), key[:16] or "No name"
                x = axes.box.right() - painter.fontMetrics().horizontalAdvance(name) / 2 - 4
                place = QRectF(x, axes.box.bottom() - (number + 0.7) * line, 0, 0)
                self._paint_name(painter, place, name, shades[key])
            for number, row in enumerate(self.vowels if self.ringed else ()):
                if row is self.ringed:
                    painter.setPen(QPen(QColor(colours.text), 2))
                    painter.drawEllipse(QPointF(*points[number]), 8, 8)

    @staticmethod
    def _paint_name(painter: QPainter, place: QRectF, text: str, colour: QColor) -> None:
        box = painter.boundingRect(place, CENTRE, text)
        painter.fillRect(box.adjusted(-2, 1, 2, -1), palette.tint(palette.current().canvas, 0.8))
        painter.setPen(colour)
        painter.drawText(box, CENTRE, text)

    def _under(self, event: QMouseEvent | None) -> PhoneMeasurement | None:
        if event is None or not self.vowels:
            return None
        distances = np.hypot(*(self.points() - (event.position().x(), event.position().y())).T)
        return self.vowels[distances.argmin()] if distances.min() <= _REACH_PIXELS else None

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if (row := self._under(event)) is None:
            self.unsetCursor()
            self.readout.emit("")
            return
        mark, word = row.segment.mark, as_ipa(row.segment.word[:40])
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.readout.emit(
            f"“{as_ipa(mark.text)}”{f' in “{word}”' * bool(word)}    F1 {row.f1:.0f} Hz    "
            f"F2 {row.f2:.0f} Hz    {row.audio.stem} at {mark.start:.2f} s"
        )

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if row := self._under(event):
            self.ring(row)
            self.chosen.emit(row)
