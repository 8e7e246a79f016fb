"""A run's sound: its spectrogram, its waveform and its marks."""

from bisect import bisect_left
from functools import partial

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPixmap

from xtrace import clock
from xtrace.audio.analysis import envelope, read_padded, spectrogram
from xtrace.gui.models.scene import Scene
from xtrace.gui.models.tiles import Tiles, TileStrip
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import SceneLane
from xtrace.gui.widgets.timeaxis.lane import CENTRE, RIGHT
from xtrace.gui.widgets.timeaxis.painting import paint_colour_bar, paint_waveform, to_image
from xtrace.marks.tiers import Mark, Tier
from xtrace.runs.run import Run

TOP_HZ = 8000
LOW_DB, HIGH_DB = -85, -10
_ROWS, _COLUMNS = 80, 64
_FAINTEST_PEAK = 0.05
"""The waveform is scaled to its peak in view, but noise alone is not blown up."""
_GROWTH_SAMPLES = clock.slices_to_samples(5)
"""A growing sound is drawn anew at each such step, which the look-ahead hides."""
MOST_TIERS = 3


def _measure(run: Run, rows: int, start: float, step: float) -> np.ndarray:
    """Rows: the lowest and the highest sample, then levels to 255 from the top frequency down."""
    times = start + step * (np.arange(_COLUMNS) + 0.5)
    decibels = spectrogram(run.audio, clock.SAMPLE_RATE, times, top_hz=TOP_HZ, rows=rows)
    levels = np.clip((decibels[::-1] - LOW_DB) * (255 / (HIGH_DB - LOW_DB)), 0, 255)
    first, hop = round(start * clock.SAMPLE_RATE), round(step * clock.SAMPLE_RATE)
    samples = read_padded(run.audio, first, first + hop * _COLUMNS)
    return np.vstack([envelope(samples, hop * np.arange(_COLUMNS + 1)), levels])


def _drawn_seconds(run: Run) -> float:
    samples = run.samples
    return clock.samples_to_seconds(
        samples if run.finished else samples - samples % _GROWTH_SAMPLES
    )


class SoundLane(SceneLane):
    """Draws a run's spectrogram over its waveform."""

    drag_selects = True
    spectrogram_share = 0.68
    """Of the height. The waveform has the rest."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._tiled: tuple[Run, int, Tiles] | None = None
        self._still: tuple[TileStrip | None, object, QPixmap] = None, None, QPixmap()

    def _strip(self, run: Run) -> TileStrip | None:
        """What is in view, at a column for each pixel or two. Only new tiles are computed."""
        rows = self.dots(_ROWS)
        if not self._tiled or self._tiled[0] is not run or self._tiled[1] != rows:
            finest, measure = clock.samples_to_seconds(8), partial(_measure, run, rows)
            self._tiled = run, rows, Tiles(measure, rows + 2, finest, 0, columns=_COLUMNS, most=256)
        tiles = self._tiled[2]
        tiles.grow(_drawn_seconds(run), clock.slices_to_seconds(1))
        keys = tiles.keys(self.span.start, self.span.stop, self.dots(self.plot.width()) / 2**0.5)
        for key in keys:
            tiles.compute(key)
        return tiles.strip(keys) if keys else None

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 4 * self.line_height)

    @property
    def _split(self) -> int:
        return round(self.height() * self.spectrogram_share)

    def paint_plot(self, painter: QPainter) -> None:
        run, span, plot = self.scene.recording, self.span, self.plot
        colours = palette.current()
        painter.fillRect(plot, QColor(colours.unheard))
        if (strip := self._strip(run)) is None:
            return
        target = self.stretch(strip.start, strip.stop)
        ratio = self.devicePixelRatioF()
        look = round(target.width()), self.height(), ratio, colours.name
        if self.scene.exporting or target.width() > 3 * plot.width():
            self._paint_strip(painter, strip, target)
        else:
            if strip is not self._still[0] or look != self._still[1]:
                still = QPixmap((target.size() * ratio).toSize())
                still.setDevicePixelRatio(ratio)
                still.fill(QColor(colours.rest))
                with QPainter(still) as into:
                    self._paint_strip(into, strip, target.translated(-target.left(), 0))
                self._still = strip, look, still
            painter.drawPixmap(round(target.left()), 0, self._still[2])
        heard, end = clock.slices_to_seconds(self.scene.cycle + 1), _drawn_seconds(run)
        for start, opacity in ((heard, 0.5), (end, 1)):
            beyond = self.stretch(start, max(start, span.stop)) & plot
            painter.fillRect(beyond, palette.tint(colours.unheard, opacity))

    def _paint_strip(self, painter: QPainter, strip: TileStrip, target: QRectF) -> None:
        target.setHeight(self._split)
        painter.drawImage(target, to_image(strip.values[2:].astype(np.uint8), "spectrum"))
        target.setTop(self._split)
        target.setBottom(self.height())
        if self.spectrogram_share < 1:
            lows, highs = strip.values[:2]
            peak = max(_FAINTEST_PEAK, -lows.min(), highs.max())
            painter.fillRect(target, QColor(palette.current().rest))
            paint_waveform(painter, target, lows / peak, highs / peak, palette.current().text)

    def paint_margins(self, painter: QPainter) -> None:
        self.paint_title(painter, "sound")
        plot, line = self.plot, self.line_height
        paint_colour_bar(painter, self.right, "spectrum", f"−{-LOW_DB}", f"−{-HIGH_DB}")
        painter.setPen(QColor(palette.current().faint))
        middle = (self._split + self.height() - line) / 2
        for text, top in (
            (f"{TOP_HZ // 1000} kHz", 0),
            ("0" if self._split > 2 * line else "", self._split - line),
            ("wave" if self.spectrogram_share < 1 else "", middle),
        ):
            painter.drawText(QRectF(0, top, plot.left() - 6, line), RIGHT, text)

    def describe(self, seconds: float, y: float) -> str:
        place = f"{seconds:.3f} s, slice {int(seconds * clock.SLICES_PER_SECOND)}"
        if y < self._split:
            place += f", {TOP_HZ * (1 - y / self._split):.0f} Hz"
        return f"{place}. Click to go here, or drag to select."

    def click(self, at: QPointF) -> None:
        self.span.select(0, 0)
        super().click(at)


class MarkLane(SceneLane):
    """Draws a recording's own marks, to hold the activations against."""

    @property
    def tiers(self) -> tuple[Tier, ...]:
        return self.scene.marks.tiers[:MOST_TIERS] if self.scene.marks else ()

    def fit(self) -> None:
        """Take a row for each tier, or no room at all."""
        self.setFixedHeight(len(self.tiers) * (self.line_height + 3))
        self.setVisible(bool(self.tiers))

    def _in_view(self, tier: Tier) -> tuple[Mark, ...]:
        first, last = (
            bisect_left(tier.marks, time, key=lambda mark: mark.start)
            for time in (self.span.start, self.span.stop)
        )
        return tier.marks[max(0, first - 1) : last]

    def paint_plot(self, painter: QPainter) -> None:
        colours, height = palette.current(), self.line_height + 3
        for row, tier in enumerate(self.tiers):
            for mark in self._in_view(tier):
                box = self.stretch(mark.start, mark.end)
                box.setTop(row * height)
                box.setHeight(height - 1)
                if mark.text:
                    painter.fillRect(box, palette.tint(colours.accent, 0.18))
                style = Qt.PenStyle.SolidLine if mark.confidence is None else Qt.PenStyle.DotLine
                painter.setPen(QPen(QColor(colours.accent), 1, style))
                painter.drawLine(QLineF(box.topLeft(), box.bottomLeft()))
                painter.setPen(QColor(colours.text))
                width = painter.fontMetrics().horizontalAdvance(mark.text)
                if tier.points:
                    box.setWidth(width + 6)
                if width < (box := box & self.plot).width() + 2:
                    painter.drawText(box, CENTRE | Qt.TextFlag.TextDontClip, mark.text)

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(palette.current().faint))
        height, width = self.line_height + 3, int(self.plot.left()) - 6
        for row, tier in enumerate(self.tiers):
            name = self.fontMetrics().elidedText(tier.name, Qt.TextElideMode.ElideRight, width)
            painter.drawText(QRectF(0, row * height, width, height), RIGHT, name)

    def describe(self, seconds: float, y: float) -> str:
        row = int(y // (self.line_height + 3))
        for tier in self.tiers[row : row + 1]:
            for mark in self._in_view(tier):
                if mark.start <= seconds < mark.end:
                    return f"{tier.name}: {mark.text} from {mark.start:.3f} to {mark.end:.3f} s"
        return super().describe(seconds, y)
