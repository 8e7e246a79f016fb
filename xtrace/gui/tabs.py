"""The workspaces, and the row of their names."""

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QColor, QKeySequence, QPainter, QPaintEvent
from PyQt6.QtWidgets import QTabBar

from xtrace.gui import theme

PURPOSES = {
    "listen": "Watch the network hear a recording or the microphone, and tune it",
    "mark": "Mark the words and phonemes of recordings",
    "record": "Record prompted sentences in your own voice",
    "train": "Make a model from a database, or adapt one",
    "experiment": "Run the network on made-up input",
    "compare": "Put the recognizers side by side",
}
WORKSPACES = tuple(PURPOSES)
"""Each is the class `<Name>Workspace` in `xtrace.gui.<name>.workspace`, made when first shown."""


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
            key = QKeySequence(key_of(name)).toString(QKeySequence.SequenceFormat.NativeText)
            self.setTabToolTip(self.addTab(name.title()), f"{purpose}  ({key})")

    def tabSizeHint(self, index: int) -> QSize:
        metrics = self.fontMetrics()
        width = metrics.horizontalAdvance(self.tabText(index)) + 24
        return QSize(width, metrics.height() + 6)

    def wheelEvent(self, event: object) -> None:
        """Qt would move the line without bringing that workspace to the front."""

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            for index in range(self.count()):
                box, in_front = self.tabRect(index), index == self.currentIndex()
                painter.setPen(QColor(colours.text if in_front else colours.faint))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.tabText(index))
                if in_front:
                    painter.fillRect(
                        box.adjusted(0, box.height() - 3, 0, 0), QColor(colours.accent)
                    )
