"""A database label by label: counts, durations, and a gallery of each label's tokens."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PyQt6.QtCore import QAbstractTableModel, QModelIndex, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PyQt6.QtWidgets import (
    QComboBox,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from xtrace.errors import InputError
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.layouts import NO_MARGINS, column, note, row, text_box
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.gui.widgets.timeaxis.lane import CENTRE, RIGHT
from xtrace.gui.workspaces.mark.database.gallery import TokenGallery
from xtrace.gui.workspaces.mark.database.recording_list import plain_table
from xtrace.gui.workspaces.mark.model.tracks import DisplaySettings
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks
from xtrace.marks.token_index import (
    BINS,
    ORDERS,
    TOKEN,
    LabelTokens,
    TokenIndex,
)
from xtrace.phonetics.symbols import as_ipa

_HEADINGS = ("Label", "Count", "Median", "Durations")
_TOP = QModelIndex()


def _saved_marks(recording: Recording) -> Marks | None:
    """A file that cannot be read counts for nothing here. The list of recordings flags it."""
    try:
        return recording.marks()
    except InputError:
        return None


class _Labels(QAbstractTableModel):
    labels: Sequence[LabelTokens] = ()
    bar_ms = 10.0

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.labels)

    def columnCount(self, parent: QModelIndex = _TOP) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return _HEADINGS[section] if wanted else None

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        label = self.labels[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            cells = (as_ipa(label.text), f"{len(label.tokens):,}", f"{label.median:.0f} ms", "")
            return cells[index.column()]
        if role == Qt.ItemDataRole.TextAlignmentRole and index.column():
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.UserRole:
            return label.histogram(self.bar_ms).tolist()
        return None


class LabelsPage(QWidget):
    """A database's saved labels with their tokens, read when the page is first shown."""

    def __init__(self) -> None:
        super().__init__()
        self.display = DisplaySettings()
        self.token_index: TokenIndex | None = None
        self.label: LabelTokens | None = None
        self._recordings: Sequence[Recording] = ()
        self._stale: set[int] = set()
        self._tasks = TaskRunner(self)
        self.rows = _Labels(self)
        self.search = text_box("Search for a label", clearable=True)
        self.tier = QComboBox()
        self.tier.setMinimumContentsLength(7)
        self.tier.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.table = plain_table(self.rows)
        self.table.setItemDelegateForColumn(3, SmallHistogram(self))
        self.summary = note(wrap=False)
        self.order = QComboBox()
        self.order.addItems(ORDERS)
        self.histogram, self.gallery = DurationHistogram(), TokenGallery()
        self._hint = note("Click a token to hear it, and double-click to open it.", wrap=False)
        self._left, right = QWidget(), QWidget()
        column(
            self._left,
            row(self.search, self.tier, grows=self.search),
            self.table,
            margins=NO_MARGINS,
        )
        parts = row(self.summary, self.order, grows=self.summary), self.histogram, self.gallery
        column(right, *parts, self._hint, grows=self.gallery, margins=NO_MARGINS)
        column(self, row(self._left, right, grows=right), margins=(4, 0, 6, 4))
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._go_to_gallery)
        self.tier.activated.connect(lambda: self._list())
        self.order.currentIndexChanged.connect(self._show_tokens)
        self.histogram.chosen.connect(self._show_tokens)
        if selection := self.table.selectionModel():
            selection.currentRowChanged.connect(lambda index: self._choose(index.row()))
        self.setFocusProxy(self.search)

    def show_recordings(self, recordings: Sequence[Recording]) -> None:
        self._tasks.cancel()
        self._recordings, self.token_index, self._stale = recordings, None, set()
        self._list()
        self._bring_up_to_date()

    def refresh(self, *numbers: int) -> None:
        self._stale.update(numbers)
        self._bring_up_to_date()

    def showEvent(self, event: QShowEvent | None) -> None:
        self._bring_up_to_date()
        self._show_tokens()

    def _bring_up_to_date(self) -> None:
        if not self.isVisible() or self._tasks.busy or (self.token_index and not self._stale):
            return
        recordings, token_index = (
            self._recordings,
            self.token_index.copy() if self.token_index else TokenIndex(),
        )
        numbers = sorted(self._stale) if self.token_index else range(len(recordings))
        self._stale = set()

        def read(task: Task) -> TokenIndex:
            for done, number in enumerate(numbers):
                task.report(done / len(numbers))
                token_index.enter(number, _saved_marks(recordings[number]))
            token_index.labels()
            return token_index

        self._tasks.submit(read, self._take, title="" if self.token_index else "Counting labels")

    def _take(self, token_index: TokenIndex) -> None:
        self.token_index, tier = token_index, self.tier.currentText()
        self.tier.clear()
        self.tier.addItems(token_index.labels())
        self.tier.setCurrentText(tier)
        text, bar = self.label.text if self.label else None, self.histogram.bar
        row = self.gallery.currentIndex().row()
        self._list(text)
        if self.label and self.label.text == text:  # Correcting a token keeps the place.
            self.histogram.bar = bar
            self._show_tokens()
            self.gallery.go_to(row)
        self._bring_up_to_date()

    def _search(self, typed: str) -> None:
        """A label that the chosen tier lacks is looked for in the others."""
        if token_index := self.token_index:
            tiers = [self.tier.currentText(), *token_index.labels()]
            self.tier.setCurrentText(
                next((t for t in tiers if token_index.search(t, typed)), tiers[0])
            )
        self._list()

    def _list(self, keep: str | None = None) -> None:
        tier, token_index = self.tier.currentText(), self.token_index or TokenIndex()
        self.rows.beginResetModel()
        self.rows.labels = token_index.search(tier, self.search.text())
        self.rows.bar_ms = token_index.bar_width(tier)
        self.rows.endResetModel()
        texts = [label.text for label in self.rows.labels]
        if texts:
            self.table.selectRow(texts.index(keep) if keep in texts else 0)
        else:
            self._choose(-1)

    def _choose(self, row: int) -> None:
        self.label = self.rows.labels[row] if row >= 0 else None
        self.histogram.bar = None
        self._show_tokens()

    def _show_tokens(self) -> None:
        label, width, bar = self.label, self.rows.bar_ms, self.histogram.bar
        for part in (self.histogram, self._hint, self.order):
            part.setVisible(label is not None)
        if label is None:
            self.gallery.show_tokens(np.zeros(0, TOKEN), self._recordings, self.display)
            self.summary.setText(
                "Reading the marks…" if self.token_index is None
                else "No label matches the search." if self.token_index.labels()
                else "No labels are saved yet. Mark a recording, or align the database."
            )  # fmt: skip
            return
        chosen = None if bar is None else label.bins(width) == bar
        tokens, lengths = label.ordered(self.order.currentText(), chosen), label.milliseconds
        count = f"{len(lengths):,}" if bar is None else f"{len(tokens):,} of {len(lengths):,}"
        self.summary.setText(
            f"“{as_ipa(label.text)[:30]}”: {count} token{'s' * (len(lengths) != 1)}, "
            f"mean {lengths.mean():.0f} ms, SD {lengths.std():.0f} ms"
        )
        self.histogram.show_counts(label.histogram(width), width)
        self.gallery.show_tokens(tokens, self._recordings, self.display)

    def _go_to_gallery(self) -> None:
        self.gallery.setFocus()
        self.gallery.go_to(0)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        line = self.fontMetrics().height()
        self._left.setFixedWidth(20 * line)
        for at, lines in ((1, 3.6), (2, 3.8), (3, 6.2)):
            self.table.setColumnWidth(at, round(lines * line))
        if (rows := self.table.verticalHeader()) is not None:
            rows.setDefaultSectionSize(line + 7)


def _bars(box: QRectF, counts: np.ndarray) -> list[QRectF]:
    width, tallest = box.width() / BINS, max(int(counts.max()), 1)
    heights = [count and max(1.5, box.height() * count / tallest) for count in counts.tolist()]
    return [
        QRectF(box.left() + index * width, box.bottom() - height, max(width - 1, 1), height)
        for index, height in enumerate(heights)
    ]


class SmallHistogram(QStyledItemDelegate):
    """Draws the counts that a cell gives as its user role."""

    def paint(
        self, painter: QPainter | None, option: QStyleOptionViewItem, index: QModelIndex
    ) -> None:
        super().paint(painter, option, index)
        selected = option.state & QStyle.StateFlag.State_Selected
        colour = QColor("white" if selected else palette.current().accent)
        counts = np.array(index.data(Qt.ItemDataRole.UserRole))
        for bar in _bars(QRectF(option.rect).adjusted(6, 3, -4, -3), counts):
            if painter:
                painter.fillRect(bar, colour)


class DurationHistogram(QWidget):
    """The durations of one label's tokens. A click on a bar picks out its tokens."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.counts = np.zeros(BINS, int)
        self.bar_ms = 10.0
        self.bar: int | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setToolTip("Click a bar to see only its tokens, and again to see all")

    def sizeHint(self) -> QSize:
        return QSize(200, 6 * self.fontMetrics().height())

    @property
    def plot(self) -> QRectF:
        line = self.fontMetrics().height()
        return QRectF(self.rect()).adjusted(3 * line, 2, -2.5 * line, -line - 2)

    def show_counts(self, counts: np.ndarray, bar_ms: float) -> None:
        self.counts, self.bar_ms = counts, bar_ms
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, plot, line = palette.current(), self.plot, self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.fillRect(plot, QColor(colours.canvas))
            for index, bar in enumerate(_bars(plot, self.counts)):
                painter.fillRect(
                    bar, palette.tint(colours.accent, 1 if self.bar in (None, index) else 0.35)
                )
            painter.setPen(QColor(colours.faint))
            painter.drawText(QRectF(0, 0, plot.left() - 5, line), RIGHT, f"{self.counts.max():,}")
            for index in range(0, BINS + 1, 5):
                x = plot.left() + plot.width() * index / BINS
                text = f"{index * self.bar_ms:g}" + ("+ ms" if index == BINS else "")
                painter.drawText(
                    QRectF(x - 3 * line, plot.bottom() + 2, 6 * line, line), CENTRE, text
                )

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event:
            bar = int((event.position().x() - self.plot.left()) * BINS // self.plot.width())
            self.bar = bar if bar != self.bar and 0 <= bar < BINS and self.counts[bar] else None
            self.update()
            self.chosen.emit()
