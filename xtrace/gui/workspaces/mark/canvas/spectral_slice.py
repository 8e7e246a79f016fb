"""The spectrum at the cursor, in a panel beside the canvas."""

from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QLineF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QShowEvent
from PyQt6.QtWidgets import QSizePolicy, QWidget

from xtrace.audio.analysis import spectral_slice
from xtrace.audio.formants import formants
from xtrace.audio.recording import AudioFile
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.tasks import Signal, TaskRunner
from xtrace.gui.widgets.timeaxis.lane import CENTRE
from xtrace.gui.widgets.timeaxis.painting import polygon
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.tracks import DisplaySettings, ceiling_for
from xtrace.gui.workspaces.mark.plot_axes import PlotAxes
from xtrace.marks.tiers import Tier

_RANGE_DB = 80


@dataclass(frozen=True)
class SpectralSlice:
    """The level at each frequency at one time, and the formants there if they are shown."""

    seconds: float
    hertz: np.ndarray
    decibels: np.ndarray
    formants: list[float]


def _measure(
    sound: AudioFile, seconds: float, display: DisplaySettings, voice: Tier | None
) -> SpectralSlice:
    read, rate = sound.read, sound.rate
    levels = spectral_slice(read, rate, seconds, display.window_ms / 1000, display.top_hz)
    shown = []
    if display.formants:
        ceiling = ceiling_for(sound, display.fixed_ceiling_hz, voice)
        found = formants(read, rate, np.array([seconds]), ceiling)[0, :4]
        shown = found[found < levels[0][-1]].tolist()
    return SpectralSlice(seconds, *levels, shown)


class SpectralSlicePanel(QWidget):
    """Draws the spectrum at the cursor, or in the middle of the selection."""

    readout = Signal(str)

    def __init__(self, editor: MarkEditor) -> None:
        super().__init__()
        self.slice: SpectralSlice | None = None
        self._editor, self._display = editor, DisplaySettings()
        self._tasks = TaskRunner(self)
        self._asked: object = None
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Expanding)
        editor.span.marked.connect(self._follow)

    def sizeHint(self) -> QSize:
        return QSize(17 * self.fontMetrics().height(), 100)

    def show_display(self, display: DisplaySettings) -> None:
        self._display = display
        self.setVisible(display.spectrum)
        self._follow()

    def showEvent(self, event: QShowEvent | None) -> None:
        self._follow()

    def _follow(self) -> None:
        document, place = self._editor.document, self._editor.place
        if document and self.isVisible():
            wanted = document.sound, (place.start + place.end) / 2, self._display, document.voice
            if wanted != self._asked:
                self._asked = wanted
                self._tasks.submit(lambda _: _measure(*wanted), self._take)

    def _take(self, found: SpectralSlice) -> None:
        self.slice = found
        self.update()

    def _axes(self, shown: SpectralSlice) -> PlotAxes:
        top = max(10 * np.ceil(shown.decibels.max() / 10 + 0.5), -40)
        return PlotAxes(self, (0, shown.hertz[-1] + shown.hertz[0]), (top - _RANGE_DB, top))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if (shown := self.slice) is None:
            return
        colours, axes, line = palette.current(), self._axes(shown), self.fontMetrics().height()
        with QPainter(self) as painter:
            axes.paint(painter, "Hz", f"dB at {shown.seconds:.3f} s")
            painter.setClipRect(box := axes.box)
            painter.setPen(QPen(QColor(colours.bad), 1, Qt.PenStyle.DashLine))
            for number, hertz in enumerate(shown.formants, 1):
                x = round(axes.x_of(hertz))
                painter.drawLine(QLineF(x, box.top() + line, x, box.bottom()))
                painter.drawText(QRectF(x - line, box.top(), 2 * line, line), CENTRE, f"F{number}")
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            curve = polygon(axes.x_of(shown.hertz), axes.y_of(shown.decibels))
            painter.setPen(QPen(QColor(colours.accent), 0))
            for shift in (0, 0.7):  # Qt strokes a wide, smooth line many times more slowly
                painter.drawPolyline(curve.translated(shift, shift))

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and (shown := self.slice):
            at = np.abs(self._axes(shown).x_of(shown.hertz) - event.position().x()).argmin()
            self.readout.emit(f"{shown.hertz[at]:.0f} Hz    {shown.decibels[at]:.0f} dB")
