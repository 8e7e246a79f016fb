"""A database label by label: counts, durations, and a gallery of each label's tokens."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtGui import QResizeEvent, QShowEvent
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from xtrace.errors import InputError
from xtrace.gui.mark.banner import plain_label
from xtrace.gui.mark.database.gallery import Gallery
from xtrace.gui.mark.database.histogram import Histogram, SmallHistogram
from xtrace.gui.mark.database.recording_list import plain_table
from xtrace.gui.mark.model.survey import ORDERS, TOKEN, Label, Survey
from xtrace.gui.mark.model.tracks import Display
from xtrace.gui.tasks import Job, Tasks
from xtrace.marks.database import Recording
from xtrace.marks.tiers import Marks

_HEADINGS = ("Label", "Count", "Median", "Durations")
_TOP = QModelIndex()


def _saved_marks(recording: Recording) -> Marks | None:
    """A file that cannot be read counts for nothing here. The list of recordings flags it."""
    try:
        return recording.marks()
    except InputError:
        return None


class _Labels(QAbstractTableModel):
    labels: Sequence[Label] = ()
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
            cells = (label.text, f"{len(label.tokens):,}", f"{label.median:.0f} ms", "")
            return cells[index.column()]
        if role == Qt.ItemDataRole.TextAlignmentRole and index.column():
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.UserRole:
            return label.histogram(self.bar_ms).tolist()
        return None


class LabelsPage(QWidget):
    """It shows what is saved, and reads the database's marks only when it is first shown."""

    def __init__(self) -> None:
        super().__init__()
        self.display = Display()
        self.survey: Survey | None = None
        self.label: Label | None = None
        self._recordings: Sequence[Recording] = ()
        self._stale: set[int] = set()
        self._tasks = Tasks(self)
        self.rows = _Labels(self)
        self.search = QLineEdit()
        self.search.setPlaceholderText("Search for a label")
        self.search.setClearButtonEnabled(True)
        self.tier = QComboBox()
        self.tier.setMinimumContentsLength(7)
        self.tier.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.table = plain_table(self.rows)
        self.table.setItemDelegateForColumn(3, SmallHistogram(self))
        self.summary = plain_label()
        self.order = QComboBox()
        self.order.addItems(ORDERS)
        self.histogram, self.gallery = Histogram(), Gallery()
        self._hint = plain_label("Click a token to hear it, and double-click to open it.")
        self._left = QWidget()
        left, right, both = QVBoxLayout(self._left), QVBoxLayout(), QHBoxLayout(self)
        for column, wide, narrow in (
            (left, self.search, self.tier),
            (right, self.summary, self.order),
        ):
            line = QHBoxLayout()
            line.addWidget(wide, 1)
            line.addWidget(narrow)
            column.addLayout(line)
            column.setContentsMargins(0, 0, 0, 0)
        left.addWidget(self.table)
        right.addWidget(self.histogram)
        right.addWidget(self.gallery, 1)
        right.addWidget(self._hint)
        both.setContentsMargins(4, 0, 6, 4)
        both.addWidget(self._left)
        both.addLayout(right, 1)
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
        self._recordings, self.survey, self._stale = recordings, None, set()
        self._list()
        self._bring_up_to_date()

    def refresh(self, number: int) -> None:
        self._stale.add(number)
        self._bring_up_to_date()

    def showEvent(self, event: QShowEvent | None) -> None:
        self._bring_up_to_date()
        self._show_tokens()

    def _bring_up_to_date(self) -> None:
        if not self.isVisible() or self._tasks.busy or (self.survey and not self._stale):
            return
        recordings, survey = self._recordings, self.survey.copy() if self.survey else Survey()
        numbers = sorted(self._stale) if self.survey else range(len(recordings))
        self._stale = set()

        def read(job: Job) -> Survey:
            for done, number in enumerate(numbers):
                job.report(done / len(numbers))
                survey.enter(number, _saved_marks(recordings[number]))
            survey.labels()
            return survey

        self._tasks.submit(read, self._take, title="" if self.survey else "Counting labels")

    def _take(self, survey: Survey) -> None:
        self.survey, tier = survey, self.tier.currentText()
        self.tier.clear()
        self.tier.addItems(survey.labels())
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
        if survey := self.survey:
            tiers = [self.tier.currentText(), *survey.labels()]
            self.tier.setCurrentText(next((t for t in tiers if survey.search(t, typed)), tiers[0]))
        self._list()

    def _list(self, keep: str | None = None) -> None:
        tier, survey = self.tier.currentText(), self.survey or Survey()
        self.rows.beginResetModel()
        self.rows.labels = survey.search(tier, self.search.text())
        self.rows.bar_ms = survey.bar_width(tier)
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
                "Reading the marks…" if self.survey is None
                else "No label matches the search." if self.survey.labels()
                else "No labels are saved yet. Mark a recording, or align the database."
            )  # fmt: skip
            return
        chosen = None if bar is None else label.bins(width) == bar
        tokens, lengths = label.ordered(self.order.currentText(), chosen), label.milliseconds
        count = f"{len(lengths):,}" if bar is None else f"{len(tokens):,} of {len(lengths):,}"
        self.summary.setText(
            f"“{label.text[:30]}”: {count} token{'s' * (len(lengths) != 1)}, "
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
        for column, lines in ((1, 3.6), (2, 3.8), (3, 6.2)):
            self.table.setColumnWidth(column, round(lines * line))
        if (rows := self.table.verticalHeader()) is not None:
            rows.setDefaultSectionSize(line + 7)
