"""The tiers, a row each. Proposals are dashed and tinted, with a bar for their confidence."""

from collections.abc import Callable

import numpy as np
from PyQt6.QtCore import QLineF, QPoint, QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QFont, QMouseEvent, QPainter, QPen, QWheelEvent
from PyQt6.QtWidgets import QSizePolicy

from xtrace.gui.widgets import palette
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.lane import CENTRE, LEFT, RIGHT
from xtrace.gui.widgets.timeaxis.painting import image_of
from xtrace.gui.workspaces.mark.canvas.editor_lane import EditorLane
from xtrace.gui.workspaces.mark.canvas.label_cache import LabelCache
from xtrace.gui.workspaces.mark.model.editor import DOUBTFUL, MarkEditor
from xtrace.gui.workspaces.mark.model.inventory import LabelInventory
from xtrace.marks import edits
from xtrace.marks.tiers import Mark, tier_role
from xtrace.phonetics.symbols import as_ipa

_ROW_LINES = 2.5
_THINNEST_ROW_LINES = 1.5
_FULL_ROWS = 4
_THIN_ROWS = 8


def proposed_colour() -> str:
    return palette.current().series[-1]


class TierLane(EditorLane):
    """Draws the tiers and their marks, a row for each tier."""

    label_wanted = Signal()
    rename_wanted = Signal()
    menu_wanted = Signal(QPoint, float, object)
    """Where on the screen, at which time, and the boundary that is there if one is."""

    def __init__(
        self, editor: MarkEditor, inventory_of: Callable[[int], LabelInventory | None]
    ) -> None:
        super().__init__(editor)
        self._inventory_of = inventory_of
        self._right_press: QPoint | None = None
        self._first = 0
        self._caches: dict[tuple[bool, bool], LabelCache] = {}
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        editor.edited.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        count = max(len(self.editor.marks.tiers), 1)
        lines = min(count, _FULL_ROWS) * _ROW_LINES, min(count, _THIN_ROWS) * _THINNEST_ROW_LINES
        return QSize(200, int(max(lines) * self.line_height) + 1)

    def rows(self) -> range:
        """The tiers in view. Where there are too many to show, they follow the selected one."""
        count, selected = len(self.editor.marks.tiers), self.editor.place.tier
        room = min(count, max(1, int(self.height() / (_THINNEST_ROW_LINES * self.line_height))))
        self._first = max(0, min(max(self._first, selected - room + 1), selected, count - room))
        return range(self._first, self._first + room)

    def row(self, tier: int) -> QRectF:
        rows, plot = self.rows(), self.plot
        height = self.height() / max(len(rows), 1)
        top = round((tier - rows.start) * height)
        return QRectF(plot.left(), top, plot.width(), round((tier - rows.start + 1) * height) - top)

    def box(self, tier: int, mark: Mark) -> QRectF:
        """The part of a mark that is in view."""
        row = self.row(tier)
        row.setLeft(self.x_of(max(mark.start, self.span.start)))
        row.setRight(self.x_of(min(mark.end, self.span.stop)))
        return row

    def tier_at(self, y: float) -> int:
        rows = self.rows()
        return rows[min(max(int(y * len(rows) / self.height()), 0), len(rows) - 1)] if rows else 0

    def click(self, time: float, tier: int) -> None:
        marks = self.editor.marks
        mark = edits.mark_at(marks, tier, time) if marks.tiers else None
        self.editor.select(*((mark.start, mark.end) if mark else (time, time)), tier)

    def paint_plot(self, painter: QPainter) -> None:
        colours, marks = palette.current(), self.editor.marks
        if not marks.tiers:
            painter.setPen(QColor(colours.faint))
            painter.drawText(self.plot, CENTRE, "There are no tiers: add one from the Tier menu")
        for index in self.rows():
            row, tier = self.row(index), marks.tiers[index]
            painter.setPen(QColor(colours.line))
            painter.drawLine(QLineF(row.topLeft(), row.topRight()))
            shown = edits.touching(tier, self.span.start, self.span.stop)
            if index == self.editor.place.tier and (mark := self.editor.mark):
                painter.fillRect(self.box(index, mark), palette.tint(colours.accent, 0.3))
            if len(shown) > row.width() / 5:
                self._paint_crowd(painter, index, row)
            else:
                self._paint_marks(painter, index, [tier.marks[each] for each in shown])

    def _paint_crowd(self, painter: QPainter, index: int, row: QRectF) -> None:
        """Too many marks to tell apart: a stroke where any begins, and where any is doubtful."""
        colours, onsets = palette.current(), self.editor.onsets()[index]
        xs = np.arange(row.left(), row.right() + 1)
        times = self.span.start + (xs - row.left()) * self.pixel_seconds
        for starts, colour, top in (
            (onsets.all, colours.faint, row.top() + 4),
            (onsets.doubtful_starts, colours.warning, row.center().y()),
        ):
            busy = np.diff(np.searchsorted(starts, times))[None] > 0
            box = QRectF(row.left(), top, busy.size, row.bottom() - 4 - top)
            painter.drawImage(box, image_of(busy * np.uint32(QColor(colour).rgba())))

    def _paint_marks(self, painter: QPainter, index: int, marks: list[Mark]) -> None:
        colours, row, span = palette.current(), self.row(index), self.span
        scale, edge, proposed = row.width() / span.width, row.left(), proposed_colour()
        top, height, line = round(row.top()), round(row.height()), self.line_height
        strokes: dict[str, list[tuple[int, int, int]]] = {
            colour: [] for colour in (colours.text, proposed, colours.warning)
        }
        fills = {colour: (palette.tint(colour, 0.12), QColor(colour)) for colour in strokes}
        starts, labels = {mark.start for mark in marks}, []
        for mark in marks:
            left = round(edge + max(mark.start - span.start, -9 / scale) * scale)
            right = round(edge + min(mark.end - span.start, span.width + 9 / scale) * scale)
            colour = colours.text
            if mark.confidence is not None:
                colour = colours.warning if mark.confidence < DOUBTFUL else proposed
                if mark.text:
                    sure = round((right - left) * mark.confidence)
                    painter.fillRect(left, top, right - left, height, fills[colour][0])
                    painter.fillRect(left, top + height - 4, sure, 3, fills[colour][1])
            if mark.start == mark.end:
                gap = line // 2 if mark.text else 0
                strokes[colour].append((left, top, top + height // 2 - gap))
                strokes[colour].append((left, top + height // 2 + gap, top + height))
                left, right = left - 3 * line, right + 3 * line
            elif mark.start > 0:
                strokes[colour].append((left, top, top + height))
            if mark.end > mark.start and mark.end not in starts and mark.end < span.duration:
                strokes[colours.text].append((right, top, top + height))
            if mark.text and right - left > line / 2:
                labels.append((left, right, mark))
        self._paint_labels(painter, index, top + height / 2, labels)
        # Thin lines side by side: Qt strokes a wide, dotted line many times more slowly.
        shifts = (-1, 0) if len(marks) < row.width() / 16 else (0,)
        for colour, lines in strokes.items():
            pen = QPen(QColor(colour), 1)
            if colour != colours.text:
                pen.setDashPattern([2 * len(shifts) - 1, 2])
            painter.setPen(pen)
            painter.drawLines([QLineF(x + s, a, x + s, b) for x, a, b in lines for s in shifts])

    def _label_cache(self, italic: bool, small: bool) -> LabelCache:
        font = QFont(self.font())
        font.setItalic(italic)
        font.setPointSizeF(font.pointSizeF() * (0.75 if small else 1))
        if (italic, small) not in self._caches or self._caches[italic, small].font != font:
            self._caches[italic, small] = LabelCache(font)
        return self._caches[italic, small]

    def _paint_labels(
        self, painter: QPainter, index: int, y: float, labels: list[tuple[int, int, Mark]]
    ) -> None:
        """Each between its two x: smaller or cut short if need be, and red if it is strange."""
        colours, inventory, metrics = (
            palette.current(),
            self._inventory_of(index),
            self.fontMetrics(),
        )
        usual = self._label_cache(False, False), self._label_cache(True, False)
        styles: dict[tuple[bool, bool, bool], list[tuple[float, float, str]]] = {}
        line = metrics.height()
        painter.setPen(QColor(colours.bad))
        for left, right, mark in labels:
            text, italic = as_ipa(mark.text[:300]).replace("\n", " ↵ "), mark.confidence is not None
            x, room, width = (left + right) / 2, right - left, usual[italic].width(text)
            if width >= 1.6 * room and room < 1.3 * line:
                text = "…"
            elif width >= 1.6 * room:
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
            if strange := inventory is not None and inventory.lacks(mark.text):
                half, foot = min(width, room) / 2, y + line / 2
                painter.drawLine(QLineF(x - half, foot, x + half, foot))
            styles.setdefault((italic, room < width < 1.6 * room, strange), []).append((x, y, text))
        for (italic, small, strange), own in styles.items():
            painter.setPen(QColor(colours.bad if strange else colours.text))
            self._label_cache(italic, small).paint(painter, own)

    def paint_cursors(self, painter: QPainter) -> None:
        colours, place, tier = palette.current(), self.editor.place, self.editor.tier
        painter.setPen(QPen(QColor(colours.bad), 1))
        self.paint_times(painter, {place.start, place.end})
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(colours.canvas))
        painter.setPen(QPen(QColor(colours.accent), 1.5))
        for _, ring in self.handles():
            painter.drawEllipse(ring)
        on_boundary = tier and edits.boundary_at(tier, place.start) is not None
        if on_boundary and self.span.start < place.start <= self.span.stop:
            row = self.row(place.tier)
            handle = QRectF(round(self.x_of(place.start)) - 2, row.top(), 4, row.height())
            if tier and tier.points:
                handle.setHeight(row.height() / 4)
            painter.fillRect(handle, QColor(colours.bad))
        if self.span.playhead is not None:
            painter.setPen(QPen(QColor(colours.playhead), 2))
            self.paint_times(painter, [self.span.playhead])

    def handles(self) -> list[tuple[int, QRectF]]:
        """On each tier that has no boundary at the cursor: a ring that adds one."""
        time, tiers, size = self.editor.place.start, self.editor.marks.tiers, 0.7 * self.line_height
        if self.editor.place.end > time or not self.span.start < time < self.span.stop:
            return []
        free = (tier for tier in self.rows() if edits.boundary_at(tiers[tier], time) is None)
        return [
            (n, QRectF(self.x_of(time) - size / 2, self.row(n).top() + 1, size, size)) for n in free
        ]

    def _handle_at(self, at: QPointF) -> int | None:
        return next(
            (n for n, ring in self.handles() if ring.adjusted(-2, -1, 2, 2).contains(at)), None
        )

    def margins_state(self) -> object:
        return self.editor.place.tier, self.rows(), [tier.name for tier in self.editor.marks.tiers]

    def _short_name(self, name: str, width: int) -> str:
        """A speaker's name is cut short before the word that tells their tiers apart."""
        metrics, name = self.fontMetrics(), " ".join(name[:100].split())
        speaker, ending = tier_role(name)[0], ""
        if speaker and metrics.horizontalAdvance(name) > width:
            name, ending = speaker, f" {name.rpartition(' - ')[2]}"
        room = width - metrics.horizontalAdvance(ending)
        short = metrics.elidedText(name, Qt.TextElideMode.ElideRight, room)
        return (short if short.strip("…") else name[:1]) + ending

    def paint_margins(self, painter: QPainter) -> None:
        colours, tiers, rows = palette.current(), self.editor.marks.tiers, self.rows()
        for index in rows:
            row, selected = self.row(index), index == self.editor.place.tier
            box = QRectF(0, row.top(), row.left() - 6, row.height())
            if selected:
                painter.fillRect(box.adjusted(0, 0, 6, 0), palette.tint(colours.accent, 0.3))
            name = self._short_name(tiers[index].name, int(box.width()))
            painter.setPen(QColor(colours.text if selected else colours.faint))
            painter.drawText(box, RIGHT, name)
        painter.setPen(QColor(colours.faint))
        hidden = ((rows.start, "↑", rows.start), (len(tiers) - rows.stop, "↓", rows.stop - 1))
        for count, arrow, index in hidden:
            if count > 0:
                box = self.row(index).translated(self.plot.width() + 5, 0)
                painter.drawText(box, LEFT, f"{arrow} {count}")

    def describe(self, seconds: float, y: float) -> str:
        if self._handle_at(QPointF(self.x_of(seconds), y)) is not None:
            return "Click to add a boundary here"
        marks = self.editor.marks
        mark = edits.mark_at(marks, self.tier_at(y), seconds) if marks.tiers else None
        return f"{seconds:.3f} s" if mark is None else describe_mark(mark)

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton:
            self.mousePressEvent(event)
            self.end_drag(keep=False)
            on_name = event.position().x() < self.plot.left()
            (self.rename_wanted if on_name else self.label_wanted).emit()

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        tier = self._handle_at(event.position()) if event else None
        if event and tier is not None and event.button() == Qt.MouseButton.LeftButton:
            self.pressed.emit()
            self.editor.select(self.editor.place.start, tier=tier)
            self.editor.add_boundary()
            return
        super().mousePressEvent(event)
        is_right = event is not None and event.button() == Qt.MouseButton.RightButton
        self._right_press = event.pos() if event and is_right else None

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        super().mouseReleaseEvent(event)
        if event and self._right_press is not None and event.pos() == self._right_press:
            place = self.editor.place
            self.editor.select(place.start, place.end, self.tier_at(event.position().y()))
            at, where = event.position(), event.globalPosition().toPoint()
            self.menu_wanted.emit(where, self.time_at(at.x()), self.boundary_near(at))

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event and event.position().x() < self.plot.left():
            if steps := self.scrolls.steps(event):
                self.pressed.emit()
                place = self.editor.place
                self.editor.select(place.start, place.end, place.tier - steps)
        else:
            super().wheelEvent(event)


def describe_mark(mark: Mark) -> str:
    parts = [f"“{' '.join(as_ipa(mark.text[:80]).split())}”"] if mark.text else []
    if mark.end > mark.start:
        parts.append(f"{mark.start:.3f} to {mark.end:.3f} s")
        parts.append(f"{1000 * (mark.end - mark.start):.0f} ms")
    else:
        parts.append(f"{mark.start:.3f} s")
    if mark.confidence is not None:
        parts.append(f"proposed, confidence {mark.confidence:.0%}")
    return "    ".join(parts)
