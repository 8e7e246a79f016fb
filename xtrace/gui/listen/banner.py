"""Messages above the lanes. They never block the window."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QToolButton, QVBoxLayout, QWidget

from xtrace.gui import dialogs, theme
from xtrace.gui.icons import icon
from xtrace.gui.listen.panels.parts import note, row, sentence

Choices = Mapping[str, Callable[[], object]]
_MOST_SHOWN = 12


class Notice(QWidget):
    def __init__(self, text: str, choices: Choices, close: Callable[[], object]) -> None:
        super().__init__()
        self.text = text
        self.buttons = {name: QToolButton() for name in (*choices, "Close")}
        for name, button in self.buttons.items():
            button.setText(name)
            button.clicked.connect(lambda: close())
            if name in choices:
                button.clicked.connect(lambda _, run=choices[name]: run())
        self.buttons["Close"].setIcon(icon("close"))
        self.buttons["Close"].setAutoRaise(True)
        layout = row(note(text), *self.buttons.values())
        layout.setStretch(0, 1)
        layout.setContentsMargins(10, 2, 4, 2)
        self.setLayout(layout)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.tint(theme.current().warning, 0.25))


class Banner(QWidget):
    """At most one notice on each topic."""

    def __init__(self) -> None:
        super().__init__()
        self.notices: dict[str, Notice] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(1)

    def tell(self, topic: str, text: str, choices: Choices | None = None) -> None:
        self.clear(topic)
        self.notices[topic] = Notice(sentence(text), choices or {}, partial(self.clear, topic))
        self._layout.addWidget(self.notices[topic])

    def tell_all(self, topic: str, texts: Sequence[str]) -> None:
        """The first of some warnings, with a button for the rest."""
        self.clear(topic)
        every = partial(dialogs.tell, self, "\n\n".join(texts[:_MOST_SHOWN]))
        if texts:
            self.tell(topic, texts[0], {f"{len(texts) - 1} more": every} if texts[1:] else None)

    def clear(self, topic: str) -> None:
        if notice := self.notices.pop(topic, None):
            notice.hide()
            notice.deleteLater()
