"""A dendrogram on the time axis: each region a box, resting on the two that it was merged from."""

from collections.abc import Sequence

import numpy as np
from PyQt6.QtCore import QEvent, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPen

from xtrace.gui import theme
from xtrace.gui.timeaxis.lane import CENTRE, RIGHT, Lane
from xtrace.gui.timeaxis.span import TimeSpan
from xtrace.recognizers.insides import Dendrogram, Region

_THINNEST_PIXELS = 3
"""A chosen or hovered region is drawn at least this tall."""


class Regions:
    """Paints regions on any lane, and finds the one under a point."""

    def __init__(self, regions: Sequence[Region] = ()) -> None:
        self._regions = regions
        table = np.array([region[:4] for region in regions], np.float64).reshape(-1, 4)
        self._start, self._end, self._low, self._high = table.T

    def __len__(self) -> int:
        return len(self._regions)

    def at(self, lane: Lane, seconds: float, y: float) -> Region | None:
        share = min(max(1 - y / lane.height(), 0.0), 1 - 1e-9)
        during = (self._start <= seconds) & (seconds < self._end)
        found = np.flatnonzero(during & (self._low <= share) & (share < self._high))
        return self._regions[found[0]] if len(found) else None

    def paint(self, painter: QPainter, lane: Lane, hovered: Region | None = None) -> None:
        """Regions under two pixels wide are left out, so the cost is bounded at any zoom."""
        colours, span = theme.current(), lane.span
        wide = self._end - self._start >= 2 * span.width / lane.plot.width()
        seen = np.flatnonzero(wide & (self._end > span.start) & (self._start < span.stop))
        regions = [self._regions[index] for index in seen.tolist()]
        plot, height = lane.plot, lane.height()
        lefts, rights = (
            np.clip((times[seen] - span.start) * plot.width() / span.width, -4, plot.width() + 4)
            for times in (self._start, self._end)
        )
        # The longer a region holds together, the likelier it is to be one sound.
        lasting = self._high[seen] - self._low[seen]
        shades = [theme.tint(colours.faint, opacity) for opacity in np.linspace(0.03, 0.28, 11)]
        table = (
            lefts + plot.left(),
            (1 - self._high[seen]) * height,
            rights - lefts,
            lasting * height,
        )
        boxes = list(map(QRectF, *(column.tolist() for column in table)))
        for box, shade in zip(
            boxes, np.minimum(25 * lasting, 10).astype(int).tolist(), strict=True
        ):
            painter.fillRect(box, shades[shade])
        painter.setPen(QPen(QColor(colours.faint), 0))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for box in boxes:
            painter.drawRect(box)
        chosen = [region for region in regions if region.chosen]
        for colour, opacity, marked in (
            (colours.accent, 0.4, chosen),
            (colours.warning, 0.35, [hovered] if hovered else []),
        ):
            painter.setPen(QPen(QColor(colour), 1.5))
            painter.setBrush(theme.tint(colour, opacity))
            for region in marked:
                painter.drawRect(_box(lane, region))
        painter.setPen(QColor(colours.text))
        for region in regions:
            if region.text:
                _paint_name(painter, lane, region)


def _box(lane: Lane, region: Region) -> QRectF:
    box = lane.stretch(region.start, region.end) & lane.plot.adjusted(-4, 0, 4, 0)
    height = max((region.high - region.low) * lane.height(), _THINNEST_PIXELS)
    top = min((1 - region.high) * lane.height(), lane.height() - height)
    return QRectF(box.left(), top, box.width(), height)


def _paint_name(painter: QPainter, lane: Lane, region: Region) -> None:
    """In the box, or just over it if the box is too flat."""
    box, line = _box(lane, region), lane.line_height
    if lane.fontMetrics().horizontalAdvance(region.text) <= box.width() + 2:
        top = box.center().y() - line / 2 if box.height() > 0.8 * line else box.top() - line
        top = min(max(top, 0), lane.height() - line)
        painter.drawText(QRectF(box.left() - 2, top, box.width() + 4, line), CENTRE, region.text)


def paint_distance_scale(painter: QPainter, lane: Lane) -> None:
    line, width = lane.line_height, lane.plot.left() - 6
    painter.setPen(QColor(theme.current().faint))
    painter.drawText(QRectF(0, 0, width, line), RIGHT, "unlike")
    painter.drawText(QRectF(0, lane.height() - line, width, line), RIGHT, "alike")


def describe_region(region: Region) -> str:
    milliseconds = 1000 * (region.end - region.start)
    times = f"{region.start:.3f} to {region.end:.3f} s ({milliseconds:.0f} ms)"
    return f"{region.text}    {times}" if region.text else times


class DendrogramLane(Lane):
    """Shows a `Dendrogram`. The chosen regions are coloured, as is the one under the mouse."""

    def __init__(self, span: TimeSpan, view: Dendrogram | None = None) -> None:
        super().__init__(span)
        self.hovered: Region | None = None
        self._regions = Regions()
        self.setMinimumHeight(4 * self.line_height)
        self.set_view(view)

    def set_view(self, view: Dendrogram | None) -> None:
        self._regions, self.hovered = Regions(view.regions if view else ()), None
        self.update()

    def region_at(self, seconds: float, y: float) -> Region | None:
        return self._regions.at(self, seconds, y)

    def paint_plot(self, painter: QPainter) -> None:
        self._regions.paint(painter, self, self.hovered)

    def paint_margins(self, painter: QPainter) -> None:
        paint_distance_scale(painter, self)

    def describe(self, seconds: float, y: float) -> str:
        region = self.region_at(seconds, y)
        return describe_region(region) if region else super().describe(seconds, y)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        super().mouseMoveEvent(event)
        if event:
            at = event.position()
            inside = self.plot.contains(at)
            self._hover(self.region_at(self.time_at(at.x()), at.y()) if inside else None)

    def leaveEvent(self, event: QEvent | None) -> None:
        super().leaveEvent(event)
        self._hover(None)

    def _hover(self, region: Region | None) -> None:
        if region != self.hovered:
            self.hovered = region
            self.update()
