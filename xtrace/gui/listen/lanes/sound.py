"""The sound: its spectrogram over its waveform."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QSize
from PyQt6.QtGui import QColor, QPainter

from xtrace import clock
from xtrace.gui import theme
from xtrace.gui.listen.lanes.base import SceneLane
from xtrace.gui.listen.scene import Scene
from xtrace.gui.listen.sound_tiles import HIGH_DB, LOW_DB, TOP_HZ, SoundTiles
from xtrace.gui.timeaxis.heatmap import paint_colour_bar, to_image
from xtrace.gui.timeaxis.lane import RIGHT

_FAINTEST_PEAK = 0.05
"""The waveform is scaled to its peak in view, but noise alone is not blown up."""


class SoundLane(SceneLane):
    drag_selects = True
    spectrogram_share = 0.68
    """Of the height. The waveform has the rest."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._tiles = SoundTiles()

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 4 * self.line_height)

    @property
    def _split(self) -> int:
        return round(self.height() * self.spectrogram_share)

    def paint_plot(self, painter: QPainter) -> None:
        run, span, plot = self.scene.recording, self.span, self.plot
        painter.fillRect(plot, QColor("#1a1b22"))
        tiles = list(self._tiles.cover(run, span.start, span.stop, plot.width())) if run else []
        if not run or not tiles:
            return
        painter.setClipRect(self.stretch(0, clock.samples_to_seconds(run.samples)) & plot)
        target = self.stretch(tiles[0].start, tiles[-1].stop)
        target.setHeight(self._split)
        painter.drawImage(target, to_image(np.hstack([tile.levels for tile in tiles]), "viridis"))
        target.setTop(self._split)
        target.setBottom(self.height())
        if self.spectrogram_share < 1:
            self._paint_waveform(painter, target, *np.hstack([tile.waveform for tile in tiles]))
        heard = clock.slices_to_seconds(self.scene.cycle + 1)
        painter.fillRect(self.stretch(heard, max(heard, span.stop)), QColor(26, 27, 34, 130))

    def _paint_waveform(
        self, painter: QPainter, target: QRectF, low: np.ndarray, high: np.ndarray
    ) -> None:
        peak = max(_FAINTEST_PEAK, -low.min(), high.max())
        rows = max(3, round(target.height())) | 1
        heights = np.linspace(peak, -peak, rows, dtype=np.float32)[:, None]
        inside = (heights >= low - peak / rows) & (heights <= high + peak / rows)
        painter.drawImage(target, to_image(np.where(inside, 50, 245).astype(np.uint8), "greys"))

    def paint_margins(self, painter: QPainter) -> None:
        self.paint_title(painter, "sound")
        plot, line = self.plot, self.line_height
        margin = QRectF(plot.right(), 0, self.width() - plot.right(), self.height())
        paint_colour_bar(painter, margin, "viridis", f"−{-LOW_DB}", f"−{-HIGH_DB}")
        painter.setPen(QColor(theme.current().faint))
        middle = (self._split + self.height() - line) / 2
        for text, top in (
            (f"{TOP_HZ // 1000} kHz", 0),
            ("0", self._split - line),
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
