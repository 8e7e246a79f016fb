"""The whole run at a glance: its sound, words and changes, the part in view, and the playhead."""

from bisect import bisect_left
from operator import attrgetter

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPen, QPixmap, QPolygonF, QWheelEvent
from PyQt6.QtWidgets import QSizePolicy

from xtrace import clock
from xtrace.gui.models.scene import Scene
from xtrace.gui.models.span import TimeSpan
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.base import SceneLane
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import CENTRE, LEFT, RIGHT, Lane, clock_text
from xtrace.gui.widgets.timeaxis.painting import image_of, pool
from xtrace.runs.differences import describe_change
from xtrace.runs.run import Run


class Timeline(Lane):
    """The whole run at a glance. A drag scrubs, or with Shift selects."""

    seek = Signal(float)

    left_margin = SceneLane.left_margin
    right_margin = SceneLane.right_margin

    def __init__(self, scene: Scene, session: RunSession) -> None:
        super().__init__(TimeSpan())
        self._scene, self._session = scene, session
        self._anchor: float | None = None
        self._recorded: tuple[object, ...] = ()
        self._picture = QPixmap()
        self._state: object = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        for event in (scene.changed, scene.span.moved, scene.span.marked):
            event.connect(self._take)

    def sizeHint(self) -> QSize:
        return QSize(200, round(2.3 * self.line_height))

    def _take(self) -> None:
        if self._scene.is_stale:
            return
        session = self._session
        width = max(session.seconds, 0.1)
        if session.listening:
            # It grows by steps, so that the picture does not creep.
            width = 10 * 1.25 ** max(0, np.ceil(np.log(width / 10) / np.log(1.25)))
        self.span.width = float(width)
        self.span.playhead, self.span.selection = session.span.playhead, session.span.selection
        view, playhead = self._scene.span, round(self.x_of(self.span.playhead or 0))
        state = self._run_state(), playhead, view.start, view.width, view.selection
        if state != self._state:
            self._state = state
            self.redraw()

    def margins_state(self) -> object:
        return clock_text(self._session.seconds, 0 if self._session.listening else 1)

    def _run_state(self) -> tuple[Run, *tuple[object, ...]]:
        session = self._session
        run = session.shown if session.has_rerun(0, None) else session.heard
        pixel = max(25, clock.seconds_to_slices(4 * self.span.width / self.plot.width()))
        look = self.span.width, self.size(), palette.current(), self.line_height
        return run, run.cycles // pixel, run.finished, look, self._scene.differences

    def paint_plot(self, painter: QPainter) -> None:
        scene, colours, state = self._scene, palette.current(), self._run_state()
        run = state[0]
        if state != self._recorded:
            self._recorded, self._picture = state, self.blank_picture()
            with QPainter(self._picture) as still:
                still.setFont(self.font())
                self._paint_run(still, run)
        painter.drawPixmap(0, 0, self._picture)
        if scene.span.width < 0.99 * self.span.width and run.cycles:
            in_view = self.stretch(scene.span.start, scene.span.stop).adjusted(0, 0, 0, -1)
            painter.fillRect(in_view, palette.tint(colours.text, 0.1))
            painter.setPen(QPen(QColor(colours.faint), 1))
            painter.drawRect(in_view)

    def _paint_run(self, painter: QPainter, run: Run) -> None:
        colours, line = palette.current(), self.line_height
        heard = self.stretch(0, clock.slices_to_seconds(run.cycles))
        peaks = run.peaks(0, run.cycles)
        loudness = pool(np.maximum(-peaks[:, 0], peaks[:, 1]), self.dots(heard.width()))
        if len(loudness):
            heights = loudness / max(0.05, loudness.max()) * (self.height() - line - 3)
            above = np.linspace(self.height(), 0, self.dots(self.height()), False)[:, None]
            bars = (above <= heights) * np.uint32(QColor(colours.line).rgba())
            painter.drawImage(heard, image_of(bars))
        for start, end in self._scene.differences:
            changed = self.stretch(start, end).adjusted(0, 0, 1, 0)
            painter.fillRect(changed, palette.tint(colours.warning, 0.35))
        self._paint_words(painter, run)
        self._paint_uncomputed(painter, run)
        painter.setPen(QColor(colours.warning))
        painter.setBrush(QColor(colours.warning))
        changes = self._scene.recording.changes[1:]
        bottom, half = self.height(), line / 4
        for x in {round(self.x_of(clock.slices_to_seconds(change.cycle))) for change in changes}:
            corners = (x - half, bottom), (x + half, bottom), (x, bottom - 2 * half)
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))

    def _paint_uncomputed(self, painter: QPainter, run: Run) -> None:
        colours, done = palette.current(), clock.slices_to_seconds(run.cycles)
        if run.finished or self._session.listening or not self._session.seconds:
            return
        rest, text = self.stretch(done, self.span.width), "still being computed"
        painter.fillRect(rest, QBrush(QColor(colours.line), Qt.BrushStyle.BDiagPattern))
        painter.setPen(QColor(colours.text))
        if rest.width() > 1.5 * painter.fontMetrics().horizontalAdvance(text):
            painter.drawText(rest, CENTRE, f"{text}: {1 - done / self.span.width:.0%}")

    def _paint_words(self, painter: QPainter, run: Run) -> None:
        """A stroke for each word. They are named only if all names fit: a few would mislead."""
        colours, line, winners = palette.current(), self.line_height, run.winners[:]
        left, scale = self.plot.left(), self.plot.width() / self.span.width
        painter.setPen(QPen(QColor(colours.good), 2, cap=Qt.PenCapStyle.FlatCap))
        drawn_to = 0.0
        for winner in winners:
            if (start := left + winner.start * scale) >= drawn_to:
                drawn_to = max(start + 1, left + winner.end * scale - 1)
                painter.drawLine(QLineF(start, line + 1, drawn_to, line + 1))
        names, named_to = [], 0.0
        for winner in winners:
            wanted, width = (
                left + winner.start * scale,
                painter.fontMetrics().horizontalAdvance(winner.word),
            )
            start = max(wanted, named_to + line / 4)
            if start - wanted > 3 * line or (named_to := start + width) > self.plot.right():
                return
            names.append((QRectF(start, 0, width + 2, line), winner.word))
        painter.setPen(QColor(colours.text))
        for box, word in names:
            painter.drawText(box, LEFT, word)

    def paint_margins(self, painter: QPainter) -> None:
        painter.setPen(QColor(palette.current().faint))
        text = f"whole run\n{self.margins_state()} s"
        painter.drawText(QRectF(0, 0, self.plot.left() - 6, self.height()), RIGHT, text)

    def describe(self, seconds: float, y: float) -> str:
        changes = self._scene.recording.changes
        reach = clock.seconds_to_slices(6 * self.span.width / self.plot.width())
        cycle = clock.seconds_to_slices(seconds)
        near = range(
            *(
                bisect_left(changes, c, 1, key=attrgetter("cycle"))
                for c in (cycle - reach, cycle + reach + 1)
            )
        )
        if near:
            before, after = changes[near[0] - 1], changes[near[-1]]
            return f"Cycle {after.cycle}: {describe_change(before, after)}"
        return f"{clock_text(seconds)} s, cycle {cycle}. Drag to scrub, or with Shift to select."

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton:
            shift = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self._anchor = self.time_at(event.position().x()) if shift else None
            self._scene.span.select(0, 0)
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and event.buttons() & Qt.MouseButton.LeftButton:
            seconds = self.time_at(event.position().x())
            if self._anchor is None:
                self.seek.emit(seconds)
            else:
                self._scene.span.select(self._anchor, seconds)
        super().mouseMoveEvent(event)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event:
            self._scene.span.pan(-self.scrolls.read(event).notches * self._scene.span.width / 4)
            self.navigated.emit()

    def zoom_about(self, x: float, factor: float) -> None:
        """The timeline always shows the whole run, so a pinch zooms the lanes above it."""
        self._scene.span.zoom(factor, None)
