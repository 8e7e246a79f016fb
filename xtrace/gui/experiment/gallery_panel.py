"""The gallery: a row for each effect, on typed input and on audio."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from xtrace.experiments.gallery import EFFECTS, gallery


class GalleryPanel(QTableWidget):
    def __init__(self, choose: Callable[[Path], object]) -> None:
        super().__init__(len(EFFECTS), 2)
        self._cells: dict[tuple[int, int], Path] = {}
        files = gallery()
        for number, (name, title) in enumerate(EFFECTS.items()):
            for column, (twin, text) in enumerate(((name, title), (f"{name}-audio", "on audio"))):
                self._cells[number, column] = files[twin].resolve()
                self.setItem(number, column, QTableWidgetItem(text))
        self.setShowGrid(False)
        self.setFrameShape(QTableWidget.Shape.NoFrame)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        if (side := self.verticalHeader()) and (top := self.horizontalHeader()):
            side.hide()
            top.hide()
            side.setMinimumSectionSize(self.fontMetrics().height())
            side.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            top.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            top.setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.cellClicked.connect(lambda *cell: choose(self._cells[cell]))

    def mark(self, path: Path | None) -> None:
        self.clearSelection()
        for cell in (cell for cell, each in self._cells.items() if each == path):
            self.setCurrentCell(*cell)
