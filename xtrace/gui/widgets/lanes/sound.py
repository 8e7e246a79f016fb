"""A run's sound: its spectrogram, its waveform and its marks."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPixmap

from xtrace import clock
from xtrace.audio import Read
from xtrace.audio.analysis import WIDE_BAND_SECONDS
from xtrace.gui.models.scene import Scene
from xtrace.gui.models.sound_tiles import spectrogram, waveform
from xtrace.gui.models.tiles import Tiles, TileStrip
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import SceneLane
from xtrace.gui.widgets.timeaxis.lane import CENTRE, RIGHT
from xtrace.gui.widgets.timeaxis.painting import paint_colour_bar, to_image
from xtrace.gui.widgets.timeaxis.sound import paint_strip, paint_wave
from xtrace.marks.tiers import Mark, Tier
from xtrace.runs.run import Run
from xtrace.runs.spectrum import HIGH_DB, LOW_DB, TOP_HZ, spectrum_levels

_ROWS, _COLUMNS = 80, 64
_FAINTEST_PEAK = 0.05
"""The waveform is scaled to its peak in view, but noise alone is not blown up."""
_GROWTH_SAMPLES = clock.slices_to_samples(8)
"""A growing sound is drawn anew at each such step, which the look-ahead hides."""
MOST_TIERS = 3


class _RunSound(NamedTuple):
    read: Read
    rate: int = clock.SAMPLE_RATE
    seconds: float = 0.0


def _drawn_seconds(run: Run) -> float:
    samples = run.samples
    return clock.samples_to_seconds(
        samples if run.finished else samples - samples % _GROWTH_SAMPLES
    )


class SoundLane(SceneLane):
    """Draws a run's spectrogram over its waveform."""

    drag_selects = True
    reach_slices = 1
    spectrogram_share = 0.68
    """Of the height. The waveform has the rest."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._tiled: tuple[Run, int, Tiles, Tiles] | None = None
        self._still: tuple[object, QPixmap] = None, QPixmap()
        self._levels: tuple[TileStrip | None, np.ndarray] = None, np.zeros(0)

    def _strips(self, run: Run) -> list[TileStrip]:
        """The spectrogram and the waveform in view. Only new tiles are computed."""
        rows, strips = self.dots(_ROWS), []
        if not self._tiled or self._tiled[0] is not run or self._tiled[1] != rows:
            sound, window_ms = _RunSound(run.audio), round(1000 * WIDE_BAND_SECONDS)
            spectra = spectrogram(sound, window_ms, TOP_HZ, rows, _COLUMNS)
            self._tiled = run, rows, spectra, waveform(sound, _COLUMNS)
        for tiles in self._tiled[2:]:
            tiles.grow(_drawn_seconds(run), clock.slices_to_seconds(1))
            keys = tiles.keys(self.span.start, self.span.stop, self.dots(self.plot.width()) / 1.4)
            for key in keys:
                tiles.compute(key)
            strips += [tiles.strip(keys)] if keys else []
        return strips

    def plot_state(self) -> object:
        run = self.scene.sounding
        return super().plot_state(), run, min(_drawn_seconds(run), self.span.stop + 1)

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 4 * self.line_height)

    @property
    def _split(self) -> int:
        return round(self.height() * self.spectrogram_share)

    def paint_plot(self, painter: QPainter) -> None:
        run, span, plot = self.scene.sounding, self.span, self.plot
        colours = palette.current()
        painter.fillRect(plot, QColor(colours.unheard))
        if len(strips := self._strips(run)) < 2:
            return
        ratio, before = self.devicePixelRatioF(), self._still[0]
        look = strips, span.start, span.width, self.size(), ratio, colours.name
        if self.scene.exporting or look != before:
            self._paint_strips(painter, *strips)
            self._still = look, QPixmap()
        else:  # the view stands still
            if self._still[1].isNull():
                self._still = look, self.blank_picture()
                with QPainter(self._still[1]) as into:
                    self._paint_strips(into, *strips)
            painter.drawPixmap(0, 0, self._still[1])
        heard, end = clock.slices_to_seconds(self.scene.cycle + 1), _drawn_seconds(run)
        for start, opacity in ((heard, 0.5), (end, 1)):
            beyond = self.stretch(start, max(start, span.stop)) & plot
            painter.fillRect(beyond, palette.tint(colours.unheard, opacity))

    def _paint_strips(self, painter: QPainter, spectra: TileStrip, wave: TileStrip) -> None:
        box, levels = self.plot, self._levels
        painter.fillRect(box, QColor(palette.current().rest))
        box.setHeight(self._split)
        if levels[0] is not spectra:
            levels = self._levels = spectra, spectrum_levels(spectra.values)
        paint_strip(painter, self, box, spectra, to_image(levels[1], "spectrum"))
        if self.spectrogram_share < 1:
            box = self.plot.adjusted(0, self._split, 0, 0)
            paint_wave(painter, self, box, wave, _FAINTEST_PEAK)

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

    reach_slices = 1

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
