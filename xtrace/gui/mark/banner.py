"""Notices above the canvas, which stay until they are answered and never block the keys."""

from collections.abc import Callable, Mapping
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from xtrace.gui import theme


def plain_label(text: str = "") -> QLabel:
    """A label that shows any text as it is, and whose length cannot widen the window."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return label


class Banner(QWidget):
    """Holds one notice for each topic."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: dict[str, str] = {}
        self._rows: dict[str, QWidget] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self.hide()

    def tell(
        self, topic: str, text: str, choices: Mapping[str, Callable[[], object]] | None = None
    ) -> None:
        self.dismiss(topic)
        self.texts[topic], self._rows[topic] = text, (row := QWidget())
        label = plain_label(text[:600])
        label.setWordWrap(True)
        line = QHBoxLayout(row)
        line.setContentsMargins(10, 3, 4, 3)
        line.addWidget(label, 1)
        for name, choice in {**(choices or {}), "Dismiss": None}.items():
            button = QPushButton(name)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(partial(self._choose, topic, choice))
            line.addWidget(button)
        self._column.addWidget(row)
        self.show()

    def _choose(self, topic: str, choice: Callable[[], object] | None, _: bool = False) -> None:
        self.dismiss(topic)
        if choice:
            choice()

    def dismiss(self, *topics: str) -> None:
        for topic in topics:
            if row := self._rows.pop(topic, None):
                del self.texts[topic]
                row.hide()
                row.deleteLater()
        self.setVisible(bool(self._rows))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.tint(theme.current().warning, 0.22))
