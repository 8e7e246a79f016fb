"""Every token of a label as a small spectrogram. Only those in view are computed."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from cachetools import LRUCache
from PyQt6.QtCore import QAbstractListModel, QModelIndex, QRectF, QSize, Qt, QTimer
from PyQt6.QtGui import QColor, QImage, QKeyEvent, QPainter, QPen
from PyQt6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from xtrace.audio.analysis import spectrogram
from xtrace.audio.recording import AudioFile
from xtrace.errors import InputError
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.gui.widgets.timeaxis.lane import CENTRE, LEFT, RIGHT
from xtrace.gui.widgets.timeaxis.painting import to_image
from xtrace.gui.workspaces.mark.model.tracks import DisplaySettings, darkness
from xtrace.marks.recordings import Recording
from xtrace.marks.token_index import TOKEN

_COLUMNS, _ROWS = 160, 96
_KEPT_BYTES = 64 << 20
_TOP = QModelIndex()

Token = tuple[int, float, float]
"""A recording's number, and the token's start and end in it."""


def with_context(start: float, end: float) -> tuple[float, float]:
    margin = max(0.05, (end - start) / 5)
    return start - margin, end + margin


def _draw(
    tokens: list[Token],
    recordings: Sequence[Recording],
    display: DisplaySettings,
    ratio: float,
    task: Task,
) -> None:
    columns, rows = round(_COLUMNS * ratio), round(_ROWS * ratio)
    for token in tokens:
        times = np.linspace(*with_context(*token[1:]), columns)
        try:
            with AudioFile(recordings[token[0]].audio) as sound:
                window, top_hz = display.window_ms / 1000, min(display.top_hz, sound.rate / 2)
                picture = spectrogram(sound.read, sound.rate, times, window, top_hz, rows)
            image = to_image(darkness(picture[::-1], max(picture.max(), -70), display), "greys")
        except InputError:
            image = QImage()
        task.send((token, image))


class _Tokens(QAbstractListModel):
    tokens = np.zeros(0, TOKEN)

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.tokens)

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return None


class _Card(QStyledItemDelegate):
    def __init__(self, gallery: "TokenGallery") -> None:
        super().__init__(gallery)
        self._gallery = gallery

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex) -> QSize:
        line, viewport = option.fontMetrics.height(), self._gallery.viewport()
        room = (viewport.width() if viewport else 0) - 2
        return QSize(max(room // max(1, room // (10 * line)), line), 8 * line)

    def paint(
        self, painter: QPainter | None, option: QStyleOptionViewItem, index: QModelIndex
    ) -> None:
        if painter:
            selected = bool(option.state & QStyle.StateFlag.State_Selected)
            painter.save()
            self._gallery.paint_card(painter, QRectF(option.rect), index.row(), selected)
            painter.restore()


class TokenGallery(QListView):
    """A label's tokens as small spectrograms. A click plays one, a double click opens it."""

    play_wanted = Signal(int, float, float)
    open_wanted = Signal(int, float, float)

    def __init__(self) -> None:
        super().__init__()
        self.pictures: LRUCache[Token, QImage] = LRUCache(
            _KEPT_BYTES, lambda image: max(image.sizeInBytes(), 1)
        )
        self.rows = _Tokens(self)
        self._recordings: Sequence[Recording] = ()
        self._display = DisplaySettings()
        self._wanted: dict[Token, None] = {}
        self._tasks = TaskRunner(self)
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._draw_wanted)
        self.setModel(self.rows)
        self.setItemDelegate(_Card(self))
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setUniformItemSizes(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setLayoutMode(QListView.LayoutMode.Batched)
        self.setBatchSize(5000)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.clicked.connect(lambda index: self.play_wanted.emit(*self.token(index.row())))
        self.doubleClicked.connect(lambda index: self.open_wanted.emit(*self.token(index.row())))

    def show_tokens(
        self, tokens: np.ndarray, recordings: Sequence[Recording], display: DisplaySettings
    ) -> None:
        self._tasks.cancel()
        self._wanted.clear()
        if recordings is not self._recordings or display != self._display:
            self.pictures.clear()
        elif len(tokens) == len(self.rows.tokens) and (tokens == self.rows.tokens).all():
            self._repaint()
            return
        self._recordings, self._display = recordings, display
        self.rows.beginResetModel()
        self.rows.tokens = tokens
        self.rows.endResetModel()

    def go_to(self, row: int) -> None:
        if row >= 0:
            self.setCurrentIndex(self.rows.index(min(row, self.rows.rowCount() - 1)))

    def token(self, row: int) -> Token:
        token = self.rows.tokens[row]
        return int(token["recording"]), float(token["start"]), float(token["end"])

    def paint_card(self, painter: QPainter, card: QRectF, row: int, selected: bool) -> None:
        colours, line, token = palette.current(), self.fontMetrics().height(), self.token(row)
        number, start, end = token
        if selected:
            painter.fillRect(card, palette.tint(colours.accent, 0.45))
        box = card.adjusted(5, 5, -5, -line - 7)
        painter.fillRect(box, QColor(colours.window))
        painter.setPen(QColor(colours.faint))
        if (image := self.pictures.get(token)) is None:
            self._wanted[token] = None
            if not self._soon.isActive():
                self._soon.start(0)
        elif image.isNull():
            painter.drawText(box, CENTRE, "unreadable")
        else:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(box, image)
            first, last = with_context(start, end)
            margin = box.width() * (start - first) / (last - first)
            proposed = np.isfinite(self.rows.tokens[row]["confidence"])
            style = Qt.PenStyle.DotLine if proposed else Qt.PenStyle.SolidLine
            painter.setPen(QPen(QColor(colours.accent), 2, style))
            for x in (round(box.left() + margin), round(box.right() - margin)):
                painter.drawLine(x, round(box.top()) + 1, x, round(box.bottom()) - 1)
        caption, length = QRectF(box.left(), box.bottom() + 2, box.width(), line), ""
        if end > start:
            length = f"{1000 * (end - start):.0f} ms"
        room = int(caption.width()) - self.fontMetrics().horizontalAdvance(length) - 8
        name = self.fontMetrics().elidedText(
            self._recordings[number].id, Qt.TextElideMode.ElideMiddle, room
        )
        painter.setPen(QColor(colours.text))
        painter.drawText(caption, RIGHT, length)
        painter.setPen(QColor(colours.text if selected else colours.faint))
        painter.drawText(caption, LEFT, name)

    def _draw_wanted(self) -> None:
        """Each repaint names what lacks in view, so a fast scroll leaves nothing queued."""
        if not self._tasks.busy and self._wanted:
            tokens = [token for token in self._wanted if token not in self.pictures][-100:][:12]
            work = partial(_draw, tokens, self._recordings, self._display, self.devicePixelRatioF())
            self._tasks.submit(work, lambda _: self._repaint(), partial=self._keep)
        self._wanted.clear()

    def _keep(self, drawn: tuple[Token, QImage]) -> None:
        self.pictures[drawn[0]] = drawn[1]

    def _repaint(self) -> None:
        if viewport := self.viewport():
            viewport.update()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        row = self.currentIndex().row()
        if event and row >= 0 and event.key() == Qt.Key.Key_Space:
            self.play_wanted.emit(*self.token(row))
        elif event and row >= 0 and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.open_wanted.emit(*self.token(row))
        else:
            super().keyPressEvent(event)
