"""The spectrogram, with the pitch and power tracks over it."""

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QImage, QPainter, QPen

from xtrace.gui import theme
from xtrace.gui.mark.canvas.sound_lane import WIDEST_TRACK_SECONDS, SoundLane, polygon
from xtrace.gui.mark.model.tiles import Strip, Tiles
from xtrace.gui.mark.model.tracks import Display, darkness
from xtrace.gui.timeaxis.heatmap import paint_colour_bar, to_image

WIDEST_SPECTROGRAM_SECONDS = 300
POWER_DB = (-70, 0)

# The spectrogram is black on white in both themes, so what lies over it has colours of its own.
_PITCH_COLOUR, _POWER_COLOUR = "#0a5cff", "#e07000"
_STROKES = (
    (0, -1.8, "white"),
    (0, 1.8, "white"),
    (0, -0.8, ""),
    (0, 0.8, ""),
    (0.7, 0, ""),
    (-0.3, 0, ""),
)


class SpectrogramLane(SoundLane):
    display = Display()
    top_hz = 5000.0
    _drawn: tuple[Strip, Display, QImage] | None = None
    _loudest = -60.0

    def set_tiles(self, tiles: dict[str, Tiles]) -> None:
        self._loudest = SpectrogramLane._loudest
        super().set_tiles(tiles)

    def paint_sound(self, painter: QPainter) -> None:
        if self.span.width > WIDEST_SPECTROGRAM_SECONDS:
            self.paint_note(painter, "Zoom in to five minutes or less to see the spectrogram")
            return
        if strip := self.strip_of("spectrogram"):
            if not (self._drawn and self._drawn[0] is strip and self._drawn[1] == self.display):
                # As in Praat the loudest in view is black, but a pause is not raised to noise.
                loudest = float(np.fmax.reduce(strip.values, axis=None, initial=-200))
                self._loudest = max(self._loudest, loudest)
                levels = darkness(
                    strip.values[::-1], max(loudest, self._loudest - 15), self.display
                )
                self._drawn = strip, self.display, to_image(levels, "greys")
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            self.paint_image(painter, strip, self._drawn[2])
        if self.span.width <= WIDEST_TRACK_SECONDS:
            display = self.display
            self._paint_track(painter, "power", POWER_DB, _POWER_COLOUR)
            hertz = display.pitch_floor_hz, display.pitch_ceiling_hz
            self._paint_track(painter, "pitch", hertz, _PITCH_COLOUR)
        elif self.tiles.keys() & {"power", "pitch"}:
            self.paint_note(painter, "Zoom in to a minute or less to see pitch and power")

    def _paint_track(
        self, painter: QPainter, name: str, scale: tuple[float, float], colour: str
    ) -> None:
        if (strip := self.strip_of(name, 0.4)) is None:
            return
        values = strip.values[0]
        xs = (
            self.x_of(strip.start)
            + (np.arange(len(values)) + 0.5) * strip.step / self.pixel_seconds
        )
        ys = self.height() * (1 - np.maximum(values - scale[0], 0) / (scale[1] - scale[0]))
        spare = strip.step / self.pixel_seconds
        shown = ~np.isnan(ys) & (xs > self.plot.left() - spare) & (xs < self.plot.right() + spare)
        known = np.flatnonzero(shown)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            line = polygon(xs[run], ys[run])
            # Hairlines side by side: Qt strokes a wide, smooth line many times more slowly.
            for across, down, shade in _STROKES:
                painter.setPen(QPen(QColor(shade or colour), 0))
                painter.drawPolyline(line.translated(across, down))

    def paint_margins(self, painter: QPainter) -> None:
        colours, display = theme.current(), self.display
        painter.setPen(QColor(colours.faint))
        room = self.height() / (1.8 * self.line_height)
        step = next((s for s in (100, 250, 500, 1000, 2000, 5000) if s * room > self.top_hz), 10000)
        for hertz in range(0, int(self.top_hz - step / 2), step):
            self.paint_scale(painter, hertz / self.top_hz, str(hertz))
        self.paint_scale(painter, 1, f"{self.top_hz:.0f} Hz")
        scales = []
        if "pitch" in self.tiles:
            scales.append((colours.accent, display.pitch_floor_hz, display.pitch_ceiling_hz, "Hz"))
        if "power" in self.tiles:
            scales.append((colours.warning, *POWER_DB, "dB"))
        for index, (colour, low, high, unit) in enumerate(scales):
            inset = 1.5 * index * self.line_height / self.height()
            painter.setPen(QColor(colour))
            self.paint_scale(painter, 1 - inset, f"{high} {unit}", right=True)
            self.paint_scale(painter, inset, f"{low} {unit}".replace("-", "−"), right=True)
        if not scales:
            margin = QRectF(self.plot.right(), 0, self.width() - self.plot.right(), self.height())
            paint_colour_bar(painter, margin, "greys", f"−{display.range_db}", "0 dB")

    def describe(self, seconds: float, y: float) -> str:
        parts = [f"{seconds:.3f} s", f"{(1 - y / self.height()) * self.top_hz:.0f} Hz"]
        for name, unit in (("pitch", "Hz"), ("power", "dB")):
            if (value := self.value_at(name, seconds)) is not None:
                parts.append(f"{name} {value[0]:.0f} {unit}")
        return "    ".join(parts)
