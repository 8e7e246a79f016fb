"""The table of measurements, beside the plot of its vowels."""

from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtGui import QHideEvent, QShowEvent
from PyQt6.QtWidgets import QCheckBox, QComboBox, QHeaderView, QLabel, QSpinBox, QWidget

from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.layouts import column, note, row, side_by_side, tool_button
from xtrace.gui.widgets.tasks import Signal, TaskRunner
from xtrace.gui.workspaces.mark.database.recording_list import plain_table
from xtrace.gui.workspaces.mark.database.vowel_plot import VowelPlot
from xtrace.gui.workspaces.mark.model.measuring import MeasuredScope, measure_scope
from xtrace.gui.workspaces.mark.model.scope import MarkScope
from xtrace.gui.workspaces.mark.model.tracks import CHOSEN_CEILING, LIMITS
from xtrace.gui.workspaces.mark.notices import tell_with_list
from xtrace.gui.workspaces.mark.panels import ScopeBox
from xtrace.phonetics.measurements import PhoneMeasurement, as_csv, save_table
from xtrace.phonetics.search import SearchHit
from xtrace.phonetics.symbols import as_ipa
from xtrace.phonetics.vowel_space import VowelSpace

_COLUMNS: list[tuple[str, Callable[[PhoneMeasurement], Any], str]] = [
    ("File", lambda each: each.audio.stem, ""),
    ("Speaker", lambda each: each.segment.speaker, ""),
    ("Word", lambda each: as_ipa(each.segment.word), ""),
    ("Label", lambda each: as_ipa(each.segment.mark.text), ""),
    ("Start", lambda each: each.segment.mark.start, ".2f"),
    ("ms", lambda each: 1000 * (each.segment.mark.end - each.segment.mark.start), ".0f"),
    ("F0", lambda each: each.f0, ".0f"),
    ("F1", lambda each: each.f1, ".0f"),
    ("F2", lambda each: each.f2, ".0f"),
    ("F3", lambda each: each.f3, ".0f"),
    ("Ceiling", lambda each: each.ceiling, ".0f"),
]
"""Each heading, with its value and the format of a number."""
_FALLING = Qt.SortOrder.DescendingOrder
_TOP = QModelIndex()


class _MeasurementRows(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.shown: list[PhoneMeasurement] = []
        self._order = -1, Qt.SortOrder.AscendingOrder

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: QModelIndex = _TOP) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return _COLUMNS[section][0] if wanted else None

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        _, value_of, form = _COLUMNS[index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            value = value_of(self.shown[index.row()])
            return "" if value is None else format(value, form)
        if role == Qt.ItemDataRole.TextAlignmentRole and form:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = column, order
        self.show_rows(self.shown)

    def show_rows(self, rows: list[PhoneMeasurement]) -> None:
        """What could not be measured comes last in either order."""
        if self._order[0] >= 0:
            value_of, falling = _COLUMNS[self._order[0]][1], self._order[1] == _FALLING
            known = [each for each in rows if value_of(each) is not None]
            empty = [each for each in rows if value_of(each) is None]
            rows = sorted(known, key=value_of, reverse=falling) + empty
        self.beginResetModel()
        self.shown = rows
        self.endResetModel()


class MeasurementsPage(QWidget):
    """Measures each time that it is shown. A click on a vowel asks for it to be opened."""

    status = Signal(str)
    hit_chosen = Signal(object)
    ceiling_changed = Signal(int)

    def __init__(self, banner: Banner, scope: Callable[[bool], MarkScope]) -> None:
        """`scope` gives the whole database, or else the open recording."""
        super().__init__()
        self._banner, self._scope, self._measured = banner, scope, MeasuredScope()
        self._current = False
        """Whether what was last measured is for the marks and the ceiling as they now are."""
        self._tasks, self._saving = TaskRunner(self), TaskRunner(self)
        self.scope_box, self.kind, self.speaker = ScopeBox(), QComboBox(), QComboBox()
        self.kind.addItems(["Vowels", "All phones"])
        self.speaker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.speaker.hide()
        self.ceiling = QSpinBox()
        self.ceiling.setRange(*LIMITS["formant_ceiling_hz"])
        self.ceiling.setSingleStep(100)
        self.ceiling.setSuffix(" Hz")
        self.ceiling.setKeyboardTracking(False)
        self.ceiling.setSpecialValueText("By voice")
        self.ceiling.setToolTip("At its lowest, it is chosen for each speaker from their vowels")
        self.rows, self.plot, self.summary = _MeasurementRows(self), VowelPlot(), note(wrap=False)
        self.table = plain_table(self.rows)
        if (headings := self.table.horizontalHeader()) is not None:
            headings.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.table.setSortingEnabled(True)
        self._save = tool_button("Save as CSV…", self.save, "The rows that are shown", "save")
        choices = self.scope_box, self.kind, self.speaker, QLabel(" Ceiling"), self.ceiling
        self.lobanov, self.by_speaker = QCheckBox("Lobanov"), QCheckBox("By speaker")
        self.lobanov.setToolTip("Each speaker's formants as standard deviations from their mean")
        self._save_plot = tool_button(
            "Save the plot…", self.save_plot, "As SVG, PDF or PNG", "save"
        )
        plotted = QWidget()
        options = row(self.lobanov, self.by_speaker, None, self._save_plot)
        column(plotted, options, self.plot, grows=self.plot, margins=(4, 0, 0, 0))
        for option in self.lobanov, self.by_speaker:
            option.toggled.connect(self._filter)
        both = side_by_side(self.table, plotted, sizes=[540, 460])
        column(self, row(*choices, None, self._save), both, self.summary, grows=both)
        self.scope_box.activated.connect(self.measure)
        self.ceiling.valueChanged.connect(self.ceiling_changed)
        self.ceiling.valueChanged.connect(self.measure)
        for box in (self.kind, self.speaker):
            box.currentIndexChanged.connect(self._filter)
        self.plot.readout.connect(self.status)
        self.plot.chosen.connect(self._open)
        self.table.activated.connect(lambda index: self._open(self.rows.shown[index.row()]))
        if selection := self.table.selectionModel():
            selection.currentRowChanged.connect(self._ring)
        self.setFocusProxy(self.table)

    def _size_table(self) -> None:
        headings, rows = self.table.horizontalHeader(), self.table.verticalHeader()
        metrics, line = self.fontMetrics(), self.fontMetrics().height()
        if headings is not None and rows is not None:
            rows.setDefaultSectionSize(line + 7)
            for at, (title, _, form) in enumerate(_COLUMNS):
                if form or title == "Label":
                    widest = {"Start": "3599.99", "Label": title, "Ceiling": title}.get(
                        title, "8888"
                    )
                    headings.resizeSection(at, metrics.horizontalAdvance(widest) + line)
                else:
                    headings.setSectionResizeMode(at, QHeaderView.ResizeMode.Stretch)

    def showEvent(self, event: QShowEvent | None) -> None:
        self._size_table()
        self.measure()

    def hideEvent(self, event: QHideEvent | None) -> None:
        self._tasks.cancel()
        self._banner.clear("measured")

    def measure(self) -> None:
        """The table starts empty, as its rows might be of other marks, and fills as they come."""
        if not self.isVisible():
            return
        scope, earlier = self._scope(self.scope_box.whole), self._measured
        ceiling, current = self.ceiling.value(), self.table.currentIndex().row()
        fixed = None if ceiling == CHOSEN_CEILING else ceiling

        def take(measured: MeasuredScope) -> None:
            self._take(measured)
            if current >= 0:  # Correcting a vowel keeps the place.
                self.table.selectRow(min(current, len(self.rows.shown) - 1))

        self._tasks.submit(
            lambda task: measure_scope(scope, fixed, earlier, task.report, task.send),
            take,
            partial=self._take,
            title="Measuring",
        )
        self._current = False
        self._filter()

    def _take(self, measured: MeasuredScope) -> None:
        self._measured, chosen = measured, self.speaker.currentData()
        names = sorted({each.segment.speaker for own in measured.rows.values() for each in own})
        self.speaker.clear()
        self.speaker.addItem("All speakers")
        for name in names:
            self.speaker.addItem(name[:30] or "No name", name)
        self.speaker.setCurrentIndex(names.index(chosen) + 1 if chosen in names else 0)
        self.speaker.setVisible(len(names) > 1)
        self.table.setColumnHidden(0, len(measured.rows) < 2)
        self.table.setColumnHidden(1, len(names) < 2)
        self.by_speaker.setVisible(len(names) > 1)
        self._current = True
        self._filter()
        self._banner.clear("measured")
        if problems := [str(each) for each in measured.problems]:
            text = f"Measured {len(measured.rows):,} of {len(measured.recordings):,}."
            text, listed = (text, problems) if problems[1:] else (f"{text} {problems[0]}.", [])
            tell_with_list(self._banner, "measured", text, "Problems and notes", listed)

    def _filter(self) -> None:
        speaker, every_phone = self.speaker.currentData(), self.kind.currentIndex()
        rows = [
            each
            for own in (self._measured.rows.values() if self._current else ())
            for each in own
            if speaker in (None, each.segment.speaker) and (every_phone or each.is_vowel)
        ]
        self.rows.show_rows(rows)
        busy, space = (
            self._tasks.busy,
            VowelSpace(rows, self.lobanov.isChecked(), self.by_speaker.isChecked()),
        )
        self.plot.show_space(space, "Measuring…" if busy else "No vowels are measured")
        self._save.setEnabled(bool(rows) and not busy)
        self._save_plot.setEnabled(bool(space.vowels) and not busy)
        self.summary.setText(
            f"Rows: {len(rows):,}. Click a dot, or double-click a row, to go to it."
            if not busy
            else f"Measuring… Rows so far: {len(rows):,}"
        )

    def _ring(self, index: QModelIndex) -> None:
        self.plot.ring(self.rows.shown[index.row()] if index.isValid() else None)

    def _open(self, chosen: PhoneMeasurement) -> None:
        self.table.selectRow(next(n for n, each in enumerate(self.rows.shown) if each is chosen))
        self.hit_chosen.emit(SearchHit(self._measured.recordings[chosen.audio], chosen.segment))

    def save(self) -> None:
        rows = self.rows.shown
        if path := dialogs.file_to_save(self, "Save the table", "CSV (*.csv)", "measurements.csv"):
            self._saving.submit(
                lambda _: save_table(path, as_csv(rows)),
                lambda _: self.status.emit(f"Saved {path.name}. Rows: {len(rows):,}"),
                title="Saving the table",
            )

    def save_plot(self) -> None:
        from xtrace.phonetics import figures

        space = self.plot.space
        if path := dialogs.file_to_save(self, "Save the plot", figures.KINDS, "vowels"):
            self._saving.submit(
                lambda _: figures.save_vowel_plot(path, space),
                lambda _: self.status.emit(f"Saved {path.name}"),
                title="Drawing",
            )
