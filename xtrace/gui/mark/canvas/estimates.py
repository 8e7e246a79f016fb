"""The front end's estimates, under the sound."""

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QImage, QPainter

from xtrace.gui import theme
from xtrace.gui.mark.canvas.sound_lane import WIDEST_TRACK_SECONDS, SoundLane
from xtrace.gui.mark.model.tiles import Strip
from xtrace.gui.timeaxis.heatmap import paint_colour_bar, to_image
from xtrace.gui.timeaxis.lane import CENTRE
from xtrace.lexicon.inventory import CLASSES, PHONEMES


class EstimatesLane(SoundLane):
    """A row for each phoneme, too thin to name: the best one is named where it lasts."""

    _drawn: tuple[Strip, QImage] | None = None

    def paint_sound(self, painter: QPainter) -> None:
        if self.span.width > WIDEST_TRACK_SECONDS:
            self.paint_note(painter, "Zoom in to a minute or less to see the phoneme estimates")
            return
        if (strip := self.strip_of("estimates")) is None:
            return
        values = np.nan_to_num(strip.values)
        if not (self._drawn and self._drawn[0] is strip):
            self._drawn = strip, to_image((255 * np.sqrt(values)).astype(np.uint8), "magma")
        self.paint_image(painter, strip, self._drawn[1])
        best, line = values.argmax(axis=0), self.line_height
        starts = np.flatnonzero(np.diff(best, prepend=-1)).tolist()
        painter.setPen(QColor("white"))
        for first, last in zip(starts, [*starts[1:], len(best)], strict=True):
            if best[first] and (last - first) * strip.step > 0.7 * line * self.pixel_seconds:
                x = self.x_of(strip.start + (first + last) / 2 * strip.step)
                y = best[first] * self.height() / len(PHONEMES)
                top = y - line if y > line else y + self.height() / len(PHONEMES)
                painter.drawText(
                    QRectF(x - line, top, 2 * line, line), CENTRE, PHONEMES[best[first]]
                )

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(theme.current().faint))
        for name in ("stops", "fricatives", "nasals", "vowels"):
            rows = [PHONEMES.index(phoneme) + 0.5 for phoneme in CLASSES[name]]
            self.paint_scale(painter, 1 - sum(rows) / len(rows) / len(PHONEMES), name)
        margin = QRectF(self.plot.right(), 0, self.width() - self.plot.right(), self.height())
        paint_colour_bar(painter, margin, "magma", "0", "best")

    def describe(self, seconds: float, y: float) -> str:
        column = self.value_at("estimates", seconds)
        if column is None or not column.any():
            return f"{seconds:.3f} s"
        shares = column / column.sum()
        best = (f"{PHONEMES[row]} {shares[row]:.0%}" for row in np.argsort(-shares)[:3])
        return "    ".join([f"{seconds:.3f} s", *best])
