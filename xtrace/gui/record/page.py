"""How the Record workspace is laid out, and its list of takes."""

from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QListWidget, QProgressBar, QSplitter, QToolBar, QVBoxLayout, QWidget

from xtrace.gui import theme
from xtrace.gui.listen.panels.parts import column, note, row, text_button
from xtrace.gui.record.book import Book
from xtrace.gui.timeaxis.lane import CENTRE

if TYPE_CHECKING:
    from xtrace.gui.record.workspace import RecordWorkspace

ENOUGH_SECONDS = 180


class _Takes(QListWidget):
    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        if not self.count():
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.current().faint))
                style = CENTRE | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), style, "No takes yet.")


class TakeList(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.folder, self.total = note(), note()
        self.list, self._bar = _Takes(), QProgressBar()
        self.list.setAlternatingRowColors(True)
        self.folder.setToolTip("Where the takes are kept")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._bar.setRange(0, ENOUGH_SECONDS)
        self._bar.setTextVisible(False)
        self._bar.setFixedHeight(8)
        self.column = column(self)
        for part in self.folder, self.list, self.total, self._bar:
            self.column.addWidget(part)

    def show_book(self, book: Book, selected: str | None = None) -> None:
        self.folder.setText(str(book.folder).replace("/", "/\N{ZERO WIDTH SPACE}"))
        names, seconds = list(book.sentences), sum(book.seconds.values())
        self.list.clear()
        self.list.addItems(f"{name[4:]}   {' '.join(book.sentences[name])}" for name in names)
        if selected in names:
            self.list.setCurrentRow(names.index(selected))
        length = f"{seconds // 60:.0f}:{int(seconds % 60):02}"
        aim = "Aim for three minutes." if seconds < ENOUGH_SECONDS else "That is enough to train."
        self.total.setText(f"Takes: {len(names)}, lasting {length}. {aim}")
        self._bar.setValue(min(round(seconds), ENOUGH_SECONDS))


def lay_out(w: "RecordWorkspace") -> None:
    bar = QToolBar()
    groups = (
        {"folder": "Folder", "lexicon": "Lexicon"},
        {"record": "Record", "skip": "Skip"},
        {"play": "Play", "retake": "Retake", "keep": "Keep anyway", "delete": "Delete"},
        {"level": "Check level"},
    )
    for group in groups:
        for name, label in group.items():
            bar.addWidget(w.table.button(name, label))
        bar.addSeparator()
    bar.addWidget(w.meter)
    onward = (text_button(w.table, name, w.table[name].text()) for name in ("mark", "train"))
    w.takes.column.addLayout(row(None, *onward))
    stage, across = QWidget(), QSplitter()
    parts = column(stage)
    parts.addWidget(w.prompt, 2)
    parts.addWidget(w.view, 3)
    across.addWidget(stage)
    across.addWidget(w.takes)
    across.setChildrenCollapsible(False)
    across.setSizes([7000, 3000])
    whole = QVBoxLayout(w)
    whole.setContentsMargins(0, 0, 0, 0)
    whole.setSpacing(0)
    whole.addWidget(bar)
    whole.addWidget(across, 1)
    w.setFocusProxy(w.takes.list)
