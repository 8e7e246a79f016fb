"""The phoneme heatmap: a named row for each phoneme, grouped by manner of articulation."""

import math
from itertools import groupby, pairwise

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from xtrace import clock
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import SceneLane
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import RIGHT
from xtrace.gui.widgets.timeaxis.painting import laid_out
from xtrace.network.state import LIVE

LOOSE = Qt.TextFlag.TextDontClip
_SHORT = {"affricates": "affric.", "fricatives": "fricat.", "approximants": "approx.",
          "diphthongs": "diphth.", "silence": ""}  # fmt: skip
_FEEDBACK_RANGE = 0.04
_STRONG = 110
"""The least level, of 255, at which a slice's strongest phoneme is named under the map."""


class PhonemeLane(SceneLane):
    """The phoneme heatmap: a row for each phoneme, and a column for each slice."""

    chosen = Signal(int, int)
    """The row and the slice of the node that was clicked."""
    colours = "phonemes"
    reach_slices = LIVE + 10

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 8 * self.line_height)

    @property
    def row_height(self) -> float:
        return self.heat_height / max(1, len(self.scene.phoneme_rows))

    @property
    def difference_range(self) -> float:
        return _FEEDBACK_RANGE if self.scene.filters.feedback else super().difference_range

    def paint_plot(self, painter: QPainter) -> None:
        scene, frame = self.scene, self.scene.frame
        self.paint_ground(painter)
        if scene.ahead and not self.difference_range:
            painter.setOpacity(palette.AHEAD_OPACITY)
            self.paint_heat(painter, scene.ahead.phonemes, scene.ahead.first, self.colours)
            painter.setOpacity(1)
        if scene.without_feedback is not None:
            self.paint_difference(painter, frame.phonemes, scene.without_feedback)
        elif scene.comparison == "difference" and scene.pinned_frame:
            self.paint_difference(painter, frame.phonemes, scene.pinned_frame.phonemes)
        else:
            count = min(len(each.phonemes) for each in scene.frames)
            layers = np.stack([each.phonemes[:count] for each in scene.frames], axis=2)
            levels = layers.reshape(count, layers.shape[1] * layers.shape[2])
            self.paint_heat(painter, levels, frame.first, self.colours)
        painter.setPen(palette.tint(palette.current().text, 0.18))
        for _, first, _ in self._groups()[1:]:
            y = round(first * self.row_height)
            painter.drawLine(QLineF(self.plot.left(), y, self.plot.right(), y))
        self._paint_connections(painter)
        foot = self.plot.adjusted(0, self.heat_height, 0, 0)
        painter.fillRect(foot, QColor(palette.current().unheard))
        self._name_strongest(painter)

    @property
    def foot_height(self) -> int:
        return self.line_height

    def _groups(self) -> list[tuple[str, int, int]]:
        """Each class's name, first row and number of rows."""
        groups, first = [], 0
        for name, rows in groupby(self.scene.phoneme_rows, lambda row: row.group):
            groups.append((name, first, count := len(list(rows))))
            first += count
        return groups

    def _paint_connections(self, painter: QPainter) -> None:
        rows = {p: at for at, row in enumerate(self.scene.phoneme_rows) for p in row.members}
        painter.setPen(QPen(QColor(palette.current().playhead), 1.5))
        for phoneme, start, end in self.scene.connections:
            box = self.slices(start, end)
            box.setTop(rows[phoneme] * self.row_height - 1)
            box.setHeight(self.row_height + 2)
            painter.drawRect(box)

    def _name_strongest(self, painter: QPainter) -> None:
        """Write each stretch's strongest phoneme under it, or beside its place, or not at all."""
        frame, colours = self.scene.frame, palette.current()
        scale = self.plot.width() / self.span.width / clock.SLICES_PER_SECOND
        if not len(frame.phonemes) or scale < 1.5 or self.scene.filters.classes:
            return
        best = np.where(frame.phonemes.max(axis=1) >= _STRONG, frame.phonemes.argmax(axis=1), 0)
        edges = [0, *(np.flatnonzero(np.diff(best)) + 1).tolist(), len(best)]
        origin, font = self.x_of(clock.slices_to_seconds(frame.first)), self.font()
        font.setPointSizeF(font.pointSizeF() * min(max(scale / 4.5, 0.8), 1))
        painter.setFont(font)
        painter.setPen(QColor(colours.text))
        metrics, key, taken = painter.fontMetrics(), font.key(), -math.inf
        top = self.height() - (self.foot_height + metrics.height()) / 2
        for start, end in pairwise(edges):
            if (row := int(best[start])) and end - start >= 2:
                name = self.scene.phoneme_rows[row].name
                width = metrics.horizontalAdvance(name)
                wanted = origin + (start + end) / 2 * scale - width / 2
                if (left := max(wanted, taken + 3)) - wanted < 0.7 * self.line_height:
                    painter.drawStaticText(QPointF(left, top), laid_out(name, key))
                    taken = left + width

    def paint_margins(self, painter: QPainter) -> None:
        filters = self.scene.filters
        title = "feedback" if filters.feedback else "estimates" if filters.estimates else "phonemes"
        self.paint_title(painter, title)
        self.paint_scale(painter)
        colours, line, height = palette.current(), self.line_height, self.row_height
        rows, right = self.scene.phoneme_rows, self.plot.left()
        # Rows too thin for a line of type take turns between columns, with a tick for each.
        # Past two columns they could not be told apart, and the classes alone are named.
        columns = max(1, math.ceil(0.9 * line / height))
        columns = columns if columns <= 2 else 0
        step = 1.5 * line
        small = self.font()
        small.setPointSizeF(0.85 * small.pointSizeF())
        for number, (name, first, count) in enumerate(self._groups()):
            band = QRectF(line + 4, first * height, right - line - 4, count * height)
            if number % 2:
                painter.fillRect(band, palette.tint(colours.text, 0.07))
            tall = count > 1 and band.height() > 0.68 * line
            room = band.width() - columns * step - 5
            painter.setFont(small)
            painter.setPen(QColor(colours.faint))
            for text in (name, _SHORT.get(name, name)):
                if painter.fontMetrics().horizontalAdvance(text) <= room and tall:
                    painter.drawText(
                        band.adjusted(3, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter | LOOSE, text
                    )
                    break
        painter.drawText(QRectF(0, self.heat_height, right - 6, line), RIGHT, "strongest")
        if not columns:
            return
        names = self.font()
        names.setPointSizeF(names.pointSizeF() * min(1, columns * height / line))
        painter.setFont(names)
        for number, row in enumerate(rows):
            y = (number + 0.5) * height
            edge = right - 6 - (number % columns) * step
            painter.setPen(palette.tint(colours.faint, 0.5))
            painter.drawLine(QLineF(right - (2 if number % columns else 5), y, right, y))
            painter.setPen(QColor(colours.text))
            top = max(y - line / 2 - 1, -2)
            painter.drawText(QRectF(0, top, edge, line), RIGHT, row.name)

    def _cell(self, seconds: float, y: float) -> tuple[int, int]:
        row = min(max(int(y / self.row_height), 0), len(self.scene.phoneme_rows) - 1)
        return row, int(seconds * clock.SLICES_PER_SECOND)

    def describe(self, seconds: float, y: float) -> str:
        scene = self.scene
        row, at = self._cell(seconds, y)
        place = f"{scene.phoneme_rows[row].name} in slice {at} ({seconds:.2f} s)"
        levels = [
            frame.phonemes[at - frame.first, row] / 255
            for frame in scene.frames
            if 0 <= at - frame.first < len(frame.phonemes)
        ]
        if not levels:
            return f"{place}: not yet heard at cycle {scene.cycle}"
        kind = "estimate" if scene.filters.estimates else "activation"
        values = f"{levels[0]:.2f}" if len(levels) == 1 else "A {:.2f}, B {:.2f}".format(*levels)
        if scene.without_feedback is not None:
            added = levels[-1] - scene.without_feedback[at - scene.frame.first, row] / 255
            values += f", of which feedback added {added:+.2f},"
        return f"{place}: {kind} {values} at cycle {scene.cycle}"

    def click(self, at: QPointF) -> None:
        row, number = self._cell(self.time_at(at.x()), at.y())
        if self.plot.contains(at) and number <= self.scene.cycle:
            self.chosen.emit(row, number)
