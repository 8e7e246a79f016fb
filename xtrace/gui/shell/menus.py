"""The menu bar, and the row of the workspaces' names in its corner."""

from collections.abc import Sequence

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QMenu, QMenuBar, QTabBar

from xtrace.gui.widgets import palette
from xtrace.gui.widgets.actions import ActionTable, shown_keys

PURPOSES = {
    "listen": "Watch the network hear a recording or the microphone, and tune it",
    "mark": "Mark the words and phonemes of recordings",
    "record": "Record prompted sentences in your own voice",
    "train": "Train a model on recordings, or adapt one to a voice",
    "experiment": "Plot classic effects of speech perception, on typed input or recordings",
    "compare": "Put the recognizers side by side",
}
WORKSPACES = tuple(PURPOSES)
"""Each is the class `<Name>Workspace` in `workspaces.<name>.workspace`, made when first shown."""


def key_of(workspace: str) -> str:
    return f"Ctrl+{WORKSPACES.index(workspace) + 1}"


class WorkspaceTabs(QTabBar):
    """Flat names, with a line under the one in front."""

    def __init__(self) -> None:
        super().__init__()
        self.setDrawBase(False)
        self.setUsesScrollButtons(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        for name, purpose in PURPOSES.items():
            key = shown_keys(key_of(name))
            self.setTabToolTip(self.addTab(name.title()), f"{purpose}  ({key})")

    def tabSizeHint(self, index: int) -> QSize:
        metrics = self.fontMetrics()
        width = metrics.horizontalAdvance(self.tabText(index)) + 24
        return QSize(width, metrics.height() + 6)

    def wheelEvent(self, event: object) -> None:
        """Qt would move the line without bringing that workspace to the front."""

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours = palette.current()
        with QPainter(self) as painter:
            for index in range(self.count()):
                box, in_front = self.tabRect(index), index == self.currentIndex()
                painter.setPen(QColor(colours.text if in_front else colours.faint))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.tabText(index))
                if in_front:
                    painter.fillRect(
                        box.adjusted(0, box.height() - 3, 0, 0), QColor(colours.accent)
                    )


def _with_mnemonic(name: str, taken: set[str]) -> str:
    """Marks its first letter that is still free for Alt, and takes that."""
    for at, letter in enumerate(name.upper()):
        if letter.isalpha() and letter not in taken:
            taken.add(letter)
            return f"{name[:at]}&{name[at:]}"
    return name


def fill_menu_bar(bar: QMenuBar, tables: Sequence[ActionTable]) -> None:
    """File, Edit and View come first and Help last; other menus keep the tables' order."""
    for old in bar.findChildren(QMenu):
        old.deleteLater()
    bar.clear()
    menus: dict[str, QMenu] = {}
    for table in tables:
        for action in table:
            top, _, sub = action.menu.partition("/")
            if top not in menus:
                menus[top] = QMenu(bar)
            if action.divide:
                menus.get(action.menu, menus[top]).addSeparator()
            if action.menu not in menus:
                menus[action.menu] = QMenu(sub, menus[top])
                menus[top].addMenu(menus[action.menu])
            menus[action.menu].addAction(table[action.name])
    place = {"File": -3, "Edit": -2, "View": -1, "Help": 1}
    tops = sorted((name for name in menus if "/" not in name), key=lambda n: place.get(n, 0))
    keys = (key for table in tables for action in table for key in action.keys.split())
    taken = {key.removeprefix("Alt+") for key in keys if key.startswith("Alt+")}
    for name in sorted(tops, key=lambda n: n not in place):
        menus[name].setTitle(_with_mnemonic(name, taken))
    for name in tops:
        bar.addMenu(menus[name])
        for table in tables:
            menus[name].aboutToShow.connect(table.refresh)
