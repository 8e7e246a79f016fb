"""A database's recordings with their states. The states are read in the background."""

import time
from collections import Counter
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtGui import QColor, QResizeEvent
from PyQt6.QtWidgets import QComboBox, QHeaderView, QTableView, QWidget

from xtrace.errors import InputError
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.layouts import column, note, row, text_box
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.gui.workspaces.mark.canvas.tier_lane import proposed_colour
from xtrace.marks.database import Database
from xtrace.marks.recordings import Recording

STATES = ("unmarked", "proposed", "confirmed", "unreadable")
_SIGNS = {"": "…", "unmarked": "○", "proposed": "◐", "confirmed": "●", "unreadable": "⚠"}
_TOP = QModelIndex()


def state_of(recording: Recording) -> str:
    try:
        return recording.state()
    except (InputError, OSError):
        return "unreadable"


def plain_table(model: QAbstractTableModel) -> QTableView:
    """Rows of one height, of which one is selected, with the first column taking what is left."""
    view = QTableView()
    view.setModel(model)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    rows, columns = view.verticalHeader(), view.horizontalHeader()
    if rows is not None and columns is not None:
        rows.hide()
        columns.setHighlightSections(False)
        columns.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return view


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.recordings: tuple[Recording, ...] = ()
        self.states: list[str] = []
        self.shown: list[int] = []

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: QModelIndex = _TOP) -> int:
        return 2

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        number = self.shown[index.row()]
        name, state = self.recordings[number].id, self.states[number]
        if role == Qt.ItemDataRole.DisplayRole:
            return f"{_SIGNS[state]} {state}" if index.column() else name
        if role == Qt.ItemDataRole.ToolTipRole:
            return palette.plain_tip(name)
        if role == Qt.ItemDataRole.ForegroundRole and index.column():
            colours = palette.current()
            shades = {
                "proposed": proposed_colour(),
                "confirmed": colours.good,
                "unreadable": colours.bad,
            }
            return QColor(shades.get(state, colours.faint))
        return None


class RecordingList(QWidget):
    """The list of a database's recordings, with filters by name and by state."""

    chosen = Signal(int)
    """A recording's number in the database."""

    def __init__(self) -> None:
        super().__init__()
        self.database: Database | None = None
        self.current: int | None = None
        self.rows = _Rows(self)
        self._numbers: dict[Path, int] = {}
        self._tasks, self._rereading = TaskRunner(self), TaskRunner(self)
        self._stale: set[int] = set()
        self.name_filter = text_box("Filter", clearable=True)
        self.state_filter = QComboBox()
        self.state_filter.addItems(["all", *STATES])
        self.view = plain_table(self.rows)
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if (header := self.view.horizontalHeader()) is not None:
            header.hide()
        self.counts = note()
        filters = row(self.name_filter, self.state_filter, grows=self.name_filter)
        column(self, filters, self.view, self.counts, grows=self.view, margins=(6, 0, 0, 4))
        self.name_filter.textChanged.connect(self._filter)
        self.state_filter.currentIndexChanged.connect(self._filter)
        self.view.clicked.connect(lambda index: self.chosen.emit(self.rows.shown[index.row()]))

    @property
    def recordings(self) -> tuple[Recording, ...]:
        return self.rows.recordings

    def show_database(self, database: Database) -> None:
        self.database, self.current, recordings = database, None, database.recordings
        self._numbers = {each.audio: number for number, each in enumerate(recordings)}
        self._rereading.cancel()
        self.rows.shown, self._stale = [], set()
        self.rows.recordings, self.rows.states = recordings, [""] * len(recordings)
        self.name_filter.clear()
        self.state_filter.setCurrentIndex(0)
        self._filter()

        def read_states(task: Task) -> dict[int, str]:
            found, sent = {}, time.monotonic()
            for number, recording in enumerate(recordings):
                task.report(number / len(recordings))
                found[number] = state_of(recording)
                if time.monotonic() - sent > 0.25:
                    task.send(found)
                    found, sent = {}, time.monotonic()
            return found

        self._tasks.submit(read_states, self._learn, partial=self._learn, title="Reading states")

    def _learn(self, states: dict[int, str]) -> None:
        for number, state in states.items():
            self.rows.states[number] = self.rows.states[number] or state
        self._states_changed()

    def number_of(self, recording: Recording) -> int | None:
        return self._numbers.get(recording.audio)

    def refresh(self, *numbers: int) -> None:
        """Read recordings' states again, in the background, as they may have many marks."""
        self._stale.update(numbers)
        stale = {each: self.recordings[each] for each in self._stale}

        def take(states: dict[int, str]) -> None:
            self._stale.clear()
            for each, state in states.items():
                self.rows.states[each] = state
            self._states_changed()

        self._rereading.submit(lambda _: {n: state_of(each) for n, each in stale.items()}, take)

    def _states_changed(self) -> None:
        if self.state_filter.currentIndex():
            self._filter()
        elif viewport := self.view.viewport():
            viewport.update()
        self._count()

    def _filter(self) -> None:
        name, wanted = self.name_filter.text().casefold(), self.state_filter.currentText()
        shown = [
            number
            for number, state in enumerate(self.rows.states)
            if wanted in ("all", state) and name in self.recordings[number].id.casefold()
        ]
        if shown != self.rows.shown:
            self.rows.beginResetModel()
            self.rows.shown = shown
            self.rows.endResetModel()
            self.set_current(self.current)
        self._count()

    def _count(self) -> None:
        counts = Counter(self.rows.states)
        parts = [f"{counts[state]:,}\u00a0{state}" for state in STATES if counts[state]]
        self.counts.setText(", ".join(parts) if self.rows.shown else "Nothing matches the filters")

    def set_current(self, number: int | None) -> None:
        self.current = number
        if number in self.rows.shown:
            index = self.rows.index(self.rows.shown.index(number), 0)
            self.view.setCurrentIndex(index)
            self.view.scrollTo(index)
        else:
            self.view.clearSelection()

    def neighbour(self, step: int) -> int | None:
        """The next (1) or previous (-1) recording that the filters let through."""
        here = -1 if self.current is None else self.current
        return next((n for n in self.rows.shown[::step] if (n - here) * step > 0), None)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        metrics = self.fontMetrics()
        self.setMinimumWidth(16 * metrics.height())
        self.view.setColumnWidth(1, metrics.horizontalAdvance("⚠ unreadable") + 12)
        if (rows := self.view.verticalHeader()) is not None:
            rows.setDefaultSectionSize(metrics.height() + 7)
