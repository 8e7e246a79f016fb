"""How the Record workspace is laid out, and its list of takes."""

from typing import TYPE_CHECKING

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import QHBoxLayout, QListWidget, QProgressBar, QToolBar, QVBoxLayout, QWidget

from xtrace.gui.listen.panels.parts import column, note, row, text_button
from xtrace.gui.record.book import Book

if TYPE_CHECKING:
    from xtrace.gui.record.workspace import RecordWorkspace

ENOUGH_SECONDS = 180


class TakeList(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.folder, self.total, self.list, self._bar = (
            note(),
            note(),
            QListWidget(),
            QProgressBar(),
        )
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
        self.total.setText(f"Takes: {len(names)}, lasting {length}. Aim for three minutes.")
        self._bar.setValue(min(round(seconds), ENOUGH_SECONDS))


def lay_out(w: "RecordWorkspace") -> None:
    bar = QToolBar()
    bar.setIconSize(QSize(20, 20))
    groups = (
        {"folder": "Folder", "lexicon": "Lexicon"},
        {"record": "Record", "skip": "Another sentence"},
        {"play": "Play", "retake": "Retake", "keep": "Keep anyway", "delete": "Delete"},
        {"level": "Check the level"},
    )
    for group in groups:
        for name, label in group.items():
            bar.addWidget(w.table.button(name, label))
        bar.addSeparator()
    bar.addWidget(w.meter)
    onward = (text_button(w.table, name, w.table[name].text()) for name in ("mark", "train"))
    w.takes.column.addLayout(row(None, *onward))
    stage, both, whole = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(w)
    stage.setContentsMargins(6, 0, 0, 4)
    stage.addWidget(w.prompt, 2)
    stage.addWidget(w.view, 3)
    both.addLayout(stage, 7)
    both.addWidget(w.takes, 3)
    whole.setContentsMargins(0, 0, 0, 0)
    whole.addWidget(bar)
    whole.addLayout(both, 1)
    w.setFocusProxy(w.takes.list)
