"""The bars under the tiers, each of which plays its part of the sound."""

from itertools import pairwise

from PyQt6.QtCore import QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter
from PyQt6.QtWidgets import QSizePolicy

from xtrace.gui.widgets import palette
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import CENTRE, RIGHT, Lane
from xtrace.gui.workspaces.mark.canvas.editor_lane import EditorLane
from xtrace.gui.workspaces.mark.model.editor import MarkEditor

_WHOLE_SHARE = 0.25


class PlayBars(Lane):
    """Above: the view, divided at the cursor or the selection. Below: all of it, and everything."""

    play_wanted = Signal(float, float)
    left_margin, right_margin = EditorLane.left_margin, EditorLane.right_margin

    def __init__(self, editor: MarkEditor) -> None:
        super().__init__(editor.span)
        self._editor = editor
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def sizeHint(self) -> QSize:
        return QSize(200, 2 * self.line_height + 4)

    def margins_state(self) -> object:
        return ()

    def bars(self) -> list[tuple[QRectF, float, float, str]]:
        """Each with its seconds and its name."""
        span, place, half = self.span, self._editor.place, self.height() / 2
        stop = min(span.stop, span.duration)
        cuts = sorted({time for time in (place.start, place.end) if span.start < time < stop})
        parts = pairwise([span.start, *cuts, stop])
        found = [(self.stretch(*part).adjusted(0, 0, 0, -half), *part, "") for part in parts]
        below, width = self.plot.adjusted(0, half, 0, 0), self.plot.width()
        return [
            *found,
            (below.adjusted(0, 0, -_WHOLE_SHARE * width, 0), span.start, stop, "in view, "),
            (below.adjusted((1 - _WHOLE_SHARE) * width, 0, 0, 0), 0.0, span.duration, "all, "),
        ]

    def paint_plot(self, painter: QPainter) -> None:
        colours = palette.current()
        painter.fillRect(self.plot, QColor(colours.window))
        for box, start, end, name in self.bars():
            chosen = (start, end) == self.span.selection and not name
            fill = palette.tint(colours.accent, 0.4) if chosen else QColor(colours.button)
            painter.fillRect(box.adjusted(1, 1, -1, -1), fill)
            for text in f"▸ {name}{end - start:.3f} s", "▸":
                if painter.fontMetrics().horizontalAdvance(text) + 4 < box.width():
                    painter.drawText(box, CENTRE, text)
                    break

    def paint_cursors(self, painter: QPainter) -> None:
        pass

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(palette.current().faint))
        painter.drawText(QRectF(0, 0, self.plot.left() - 6, self.height()), RIGHT, "play")

    def _under(self, at: QPointF) -> tuple[float, float] | None:
        return next(((start, end) for box, start, end, _ in self.bars() if box.contains(at)), None)

    def describe(self, seconds: float, y: float) -> str:
        part = self._under(QPointF(self.x_of(seconds), y))
        return "Click to play from {:.3f} to {:.3f} s".format(*part) if part else ""

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        super().mousePressEvent(event)
        if (
            event
            and event.button() == Qt.MouseButton.LeftButton
            and (part := self._under(event.position()))
        ):
            self.play_wanted.emit(*part)
