"""Mark's lanes of sound: the waveform, the spectrogram and the phoneme estimates."""

from functools import partial

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPen
from PyQt6.QtWidgets import QSizePolicy

from xtrace.gui.models.tiles import Key, Tiles, TileSource, TileStrip
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.gui.widgets.timeaxis.lane import CENTRE, LEFT, RIGHT
from xtrace.gui.widgets.timeaxis.painting import paint_colour_bar, to_image
from xtrace.gui.widgets.timeaxis.sound import paint_strip, paint_wave
from xtrace.gui.workspaces.mark.canvas.editor_lane import EditorLane
from xtrace.gui.workspaces.mark.canvas.label_cache import LabelCache
from xtrace.gui.workspaces.mark.canvas.overlays import CurveOverlay, FormantOverlay
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.tracks import DisplaySettings, darkness
from xtrace.lexicon.inventory import CLASSES, PHONEMES
from xtrace.marks import edits

WIDEST_TRACK_SECONDS = 60
_GUIDE_COLOUR = "#1f7ae0"
WIDEST_SPECTROGRAM_SECONDS = 300
POWER_DB = (-70, 0)
# The spectrogram is black on white in both themes, so what lies over it has colours of its own.
_PITCH_COLOUR, _POWER_COLOUR, _FORMANT_COLOUR = "#0a5cff", "#e07000", "#ff1f1f"
_WIDEST_FORMANT_SECONDS = 20
_FORMANTS_TO_A_PIXEL = 0.22


class TrackLane(EditorLane):
    """The base of Mark's lanes of sound. It draws the tiles that exist, and asks for more."""

    def __init__(self, editor: MarkEditor) -> None:
        super().__init__(editor)
        self.tiles: dict[str, Tiles] = {}
        self._tasks = TaskRunner(self)
        self._asked: set[tuple[TileSource, Key]] = set()
        self._wanted: list[tuple[TileSource, Key]] = []
        self._problem = ""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(3 * self.line_height)

    def set_tiles(self, tiles: dict[str, Tiles]) -> None:
        self.tiles, self._problem = tiles, ""
        self._tasks.cancel()
        self.update()

    def strip_of(self, name: str, fineness: float = 1.0) -> TileStrip | None:
        """What is known of a track in the view, at about `fineness` columns to a pixel."""
        if (tiles := self.tiles.get(name)) is None:
            return None
        view = self.span.start, self.span.stop, self.plot.width() * fineness
        keys = tiles.keys(*view)
        self.want(tiles, tiles.missing(keys + tiles.keys(*view, spare=1)))
        return tiles.strip(keys) if keys else None

    def want(self, source: TileSource, keys: list[Key]) -> None:
        """While painting: have these computed in the background, and then paint again."""
        self._wanted += [(source, key) for key in keys]

    def paint_sound(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paint_plot(self, painter: QPainter) -> None:
        self._wanted = []
        painter.save()
        self.paint_sound(painter)
        painter.restore()
        self._paint_guides(painter)
        if self._problem:
            self.paint_note(painter, self._problem)
        elif self._wanted and not (self._tasks.busy and self._asked.issuperset(self._wanted)):
            self._asked = set(self._wanted)
            work = partial(_compute, self._wanted)
            self._tasks.submit(work, self._repaint, self._fail, partial=self._repaint)

    def _repaint(self, _: object) -> None:
        self.redraw()

    def _fail(self, error: Exception) -> None:
        self._problem = f"This cannot be shown: {error}"
        self.update()

    def paint_note(self, painter: QPainter, text: str) -> None:
        colours = palette.current()
        box = painter.boundingRect(self.plot, CENTRE, text).adjusted(-8, -3, 8, 3)
        painter.fillRect(box, QColor(colours.canvas))
        painter.setPen(QColor(colours.faint))
        painter.drawText(box, CENTRE, text)

    def _in_view(self) -> list[int]:
        tier = self.editor.tier
        found = edits.touching(tier, self.span.start, self.span.stop) if tier else []
        return found if len(found) < self.plot.width() / 10 else []

    def shows_boundaries(self) -> bool:
        return bool(self._in_view())

    def _paint_guides(self, painter: QPainter) -> None:
        """The selected tier's boundaries, drawn through the sound."""
        if tier := self.editor.tier:
            marks = [tier.marks[index] for index in self._in_view()]
            painter.setPen(QPen(QColor(_GUIDE_COLOUR), 1, Qt.PenStyle.DashLine))
            self.paint_times(painter, {time for mark in marks for time in (mark.start, mark.end)})

    def paint_scale(self, painter: QPainter, share: float, text: str, right: bool = False) -> None:
        """A label in a margin, `share` of the way up."""
        line, plot = self.line_height, self.plot
        top = min(max((1 - share) * plot.height() - line / 2, 0), plot.height() - line)
        if right:
            painter.drawText(QRectF(plot.right() + 5, top, 9 * line, line), LEFT, text)
        else:
            painter.drawText(QRectF(0, top, plot.left() - 6, line), RIGHT, text)

    def value_at(self, name: str, seconds: float, fineness: float = 1.0) -> np.ndarray | None:
        strip = self.strip_of(name, fineness)
        if strip is None or not strip.start <= seconds < strip.stop:
            return None
        column = strip.values[:, int((seconds - strip.start) / strip.step)]
        return None if np.isnan(column).all() else column


def _compute(wanted: list[tuple[TileSource, Key]], task: Task) -> None:
    for tiles, key in wanted:
        tiles.compute(key)
        task.send(None)


class WaveformLane(TrackLane):
    """Draws the waveform, scaled to the loudest sample in view."""

    marks_onsets = True
    _peak = 1.0

    def paint_sound(self, painter: QPainter) -> None:
        if strip := self.strip_of("waveform", 2 * self.devicePixelRatioF()):
            self._peak = paint_wave(painter, self, self.plot, strip, 0.01)

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(palette.current().faint))
        for share, value in ((1, self._peak), (0.5, 0), (0, -self._peak)):
            self.paint_scale(painter, share, f"{value:.2g}".replace("-", "−"))


class EstimatesLane(TrackLane):
    """The front end's estimates, a row for each phoneme. The best is named where it lasts."""

    _drawn: tuple[TileStrip, QImage, list[tuple[int, int, int]]] | None = None
    _names: LabelCache | None = None

    def paint_sound(self, painter: QPainter) -> None:
        if self.span.width > WIDEST_TRACK_SECONDS:
            self.paint_note(painter, "Zoom in to a minute or less to see the phoneme estimates")
            return
        if (strip := self.strip_of("estimates")) is None:
            return
        if not (self._drawn and self._drawn[0] is strip):
            values = np.nan_to_num(strip.values)
            best = values.argmax(axis=0)
            starts = np.flatnonzero(np.diff(best, prepend=-1)).tolist()
            runs = list(zip(starts, [*starts[1:], len(best)], best[starts].tolist(), strict=True))
            self._drawn = strip, to_image((255 * np.sqrt(values)).astype(np.uint8), "magma"), runs
        paint_strip(painter, self, self.plot, strip, self._drawn[1])
        line, row, width = self.line_height, self.height() / len(PHONEMES), self.width()
        left, pixels, names = self.x_of(strip.start), strip.step / self.pixel_seconds, []
        for first, last, phoneme in self._drawn[2]:
            x, y = left + (first + last) / 2 * pixels, phoneme * row
            if phoneme and (last - first) * pixels > 0.7 * line and 0 < x < width:
                names.append(
                    (x, y - line / 2 if y > line else y + row + line / 2, PHONEMES[phoneme])
                )
        if self._names is None or self._names.font != self.font():
            self._names = LabelCache(self.font())
        painter.setPen(QColor("white"))
        self._names.paint(painter, names)

    def margins_state(self) -> object:
        return ()

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(palette.current().faint))
        for name in ("stops", "fricatives", "nasals", "vowels"):
            rows = [PHONEMES.index(phoneme) + 0.5 for phoneme in CLASSES[name]]
            self.paint_scale(painter, 1 - sum(rows) / len(rows) / len(PHONEMES), name)
        paint_colour_bar(painter, self.right, "magma", "0", "best")

    def describe(self, seconds: float, y: float) -> str:
        column = self.value_at("estimates", seconds)
        if column is None or not column.any():
            return f"{seconds:.3f} s"
        shares = column / column.sum()
        best = (f"{PHONEMES[row]} {shares[row]:.0%}" for row in np.argsort(-shares)[:3])
        return "    ".join([f"{seconds:.3f} s", *best])


class SpectrogramLane(TrackLane):
    """Draws the spectrogram, with the tracks of pitch, power and formants over it."""

    marks_onsets = True
    display = DisplaySettings()
    top_hz = 5000.0
    _drawn: tuple[TileStrip, DisplaySettings, QImage] | None = None
    _loudest = -60.0

    def __init__(self, editor: MarkEditor) -> None:
        super().__init__(editor)
        self._overlays = {
            "power": CurveOverlay(_POWER_COLOUR),
            "pitch": CurveOverlay(_PITCH_COLOUR),
            "formants": FormantOverlay(_FORMANT_COLOUR),
        }

    def set_tiles(self, tiles: dict[str, Tiles]) -> None:
        self._loudest = SpectrogramLane._loudest
        super().set_tiles(tiles)

    def paint_sound(self, painter: QPainter) -> None:
        if self.span.width > WIDEST_SPECTROGRAM_SECONDS:
            self.paint_note(painter, "Zoom in to five minutes or less to see the spectrogram")
            return
        if strip := self.strip_of("spectrogram", self.devicePixelRatioF()):
            if not (self._drawn and self._drawn[0] is strip and self._drawn[1] == self.display):
                # As in Praat the loudest in view is black, but a pause is not raised to noise.
                loudest = float(np.fmax.reduce(strip.values, axis=None, initial=-200))
                self._loudest = max(self._loudest, loudest)
                levels = darkness(
                    strip.values[::-1], max(loudest, self._loudest - 15), self.display
                )
                self._drawn = strip, self.display, to_image(levels, "greys")
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            paint_strip(painter, self, self.plot, strip, self._drawn[2])
        if self.span.width <= WIDEST_TRACK_SECONDS:
            display = self.display
            self._paint_track(painter, "power", POWER_DB)
            hertz = display.pitch_floor_hz, display.pitch_ceiling_hz
            self._paint_track(painter, "pitch", hertz)
        elif self.tiles.keys() & {"power", "pitch"}:
            self.paint_note(painter, "Zoom in to a minute or less to see pitch and power")
        if self.span.width <= _WIDEST_FORMANT_SECONDS:
            self._paint_track(painter, "formants", (0, self.top_hz))
        elif "formants" in self.tiles and self.span.width <= WIDEST_TRACK_SECONDS:
            self.paint_note(painter, f"Zoom in to {_WIDEST_FORMANT_SECONDS} s to see formants")

    def _paint_track(self, painter: QPainter, name: str, scale: tuple[float, float]) -> None:
        if strip := self.strip_of(name, _FORMANTS_TO_A_PIXEL if name == "formants" else 0.4):
            self._overlays[name].paint(painter, self, strip, scale)

    def margins_state(self) -> object:
        return self.display, self.top_hz

    def paint_margins(self, painter: QPainter) -> None:
        colours, display = palette.current(), self.display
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
            paint_colour_bar(painter, self.right, "greys", f"−{display.range_db}", "0 dB")

    def describe(self, seconds: float, y: float) -> str:
        parts = [f"{seconds:.3f} s", f"{(1 - y / self.height()) * self.top_hz:.0f} Hz"]
        for name, unit in (("pitch", "Hz"), ("power", "dB")):
            if (value := self.value_at(name, seconds)) is not None:
                parts.append(f"{name} {value[0]:.0f} {unit}")
        if self.span.width <= _WIDEST_FORMANT_SECONDS:
            found = self.value_at("formants", seconds, _FORMANTS_TO_A_PIXEL)
            formants = enumerate(() if found is None else found[:3], 1)
            parts += [f"F{number} {hertz:.0f} Hz" for number, hertz in formants if hertz > 0]
        return "    ".join(parts)
