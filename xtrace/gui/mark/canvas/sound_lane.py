"""The base of the lanes that show the sound: it draws the tiles that exist, and asks for more."""

from functools import partial

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF
from PyQt6.QtWidgets import QSizePolicy

from xtrace.gui import theme
from xtrace.gui.mark.canvas.editor_lane import EditorLane
from xtrace.gui.mark.model.editor import Editor
from xtrace.gui.mark.model.tiles import Computed, Key, Strip, Tiles
from xtrace.gui.tasks import Job, Tasks
from xtrace.gui.timeaxis.lane import CENTRE, LEFT, RIGHT
from xtrace.marks import edits

WIDEST_TRACK_SECONDS = 60
_GUIDE_COLOUR = "#1f7ae0"


class SoundLane(EditorLane):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.tiles: dict[str, Tiles] = {}
        self._tasks = Tasks(self)
        self._asked: set[tuple[Computed, Key]] = set()
        self._wanted: list[tuple[Computed, Key]] = []
        self._problem = ""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(3 * self.line_height)

    def set_tiles(self, tiles: dict[str, Tiles]) -> None:
        self.tiles, self._problem = tiles, ""
        self._tasks.cancel()
        self.update()

    def strip_of(self, name: str, fineness: float = 1.0) -> Strip | None:
        """What is known of a track in the view, at about `fineness` columns to a pixel."""
        if (tiles := self.tiles.get(name)) is None:
            return None
        view = self.span.start, self.span.stop, self.plot.width() * fineness
        keys = tiles.keys(*view)
        self.want(tiles, tiles.missing(keys + tiles.keys(*view, spare=1)))
        return tiles.strip(keys) if keys else None

    def want(self, source: Computed, keys: list[Key]) -> None:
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
        self.update()

    def _fail(self, error: Exception) -> None:
        self._problem = f"This cannot be shown: {error}"
        self.update()

    def paint_note(self, painter: QPainter, text: str) -> None:
        colours = theme.current()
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
            for time in {time for mark in marks for time in (mark.start, mark.end)}:
                self.paint_time(painter, time)

    def paint_image(self, painter: QPainter, strip: Strip, image: QImage) -> None:
        """Only the columns in view are scaled."""
        first = max(0, int((self.span.start - strip.start) / strip.step) - 1)
        last = min(image.width(), int((self.span.stop - strip.start) / strip.step) + 2)
        target = self.stretch(strip.start + first * strip.step, strip.start + last * strip.step)
        painter.drawImage(target, image, QRectF(first, 0, last - first, image.height()))

    def paint_scale(self, painter: QPainter, share: float, text: str, right: bool = False) -> None:
        """A label in a margin, `share` of the way up."""
        line, plot = self.line_height, self.plot
        top = min(max((1 - share) * plot.height() - line / 2, 0), plot.height() - line)
        if right:
            painter.drawText(QRectF(plot.right() + 5, top, 9 * line, line), LEFT, text)
        else:
            painter.drawText(QRectF(0, top, plot.left() - 6, line), RIGHT, text)

    def value_at(self, name: str, seconds: float) -> np.ndarray | None:
        strip = self.strip_of(name)
        if strip is None or not strip.start <= seconds < strip.stop:
            return None
        column = strip.values[:, int((seconds - strip.start) / strip.step)]
        return None if np.isnan(column).any() else column


def _compute(wanted: list[tuple[Computed, Key]], job: Job) -> None:
    for tiles, key in wanted:
        tiles.compute(key)
        job.send(None)


def polygon(xs: np.ndarray, ys: np.ndarray) -> QPolygonF:
    return QPolygonF(list(map(QPointF, xs.tolist(), ys.tolist())))
