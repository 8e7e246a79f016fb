"""The workspace's small panels: the display's settings, and the page shown with nothing open."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QAction, QShowEvent
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSpinBox, QVBoxLayout, QWidget

from xtrace.gui.mark.model.autosave import Leftover, leftovers
from xtrace.gui.mark.model.tracks import LIMITS, Display

_SETTINGS = {
    "window_ms": ("Window", " ms", 1),
    "top_hz": ("Up to", " Hz", 500),
    "range_db": ("Range", " dB", 5),
    "contrast": ("Contrast", " %", 10),
    "pitch_floor_hz": ("Pitch", " Hz", 10),
    "pitch_ceiling_hz": ("to", " Hz", 50),
}


class DisplayPanel(QWidget):
    changed = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self._display = Display()
        self.boxes: dict[str, QSpinBox] = {}
        line = QHBoxLayout(self)
        line.setContentsMargins(6, 0, 6, 0)
        for name, (title, unit, step) in _SETTINGS.items():
            box = self.boxes[name] = QSpinBox()
            box.setRange(*LIMITS[name])
            box.setSuffix(unit)
            box.setSingleStep(step)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(partial(self._change, name))
            line.addWidget(QLabel(title))
            line.addWidget(box)
        line.addStretch()

    def _change(self, name: str, value: int) -> None:
        if value != getattr(self._display, name):
            self.changed.emit(replace(self._display, **{name: value}))  # type: ignore[arg-type]

    def show_display(self, display: Display) -> None:
        self._display = display
        for name, box in self.boxes.items():
            box.setValue(getattr(display, name))


class Welcome(QWidget):
    recovery_wanted = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.recoveries: list[QPushButton] = []
        self._choices = QHBoxLayout()
        self._unsaved = QVBoxLayout()
        title = QLabel("<h1>Mark speech</h1>")
        text = QLabel(
            "Open a recording, or a folder of them, or drop one on this window.\n"
            "The recognizer proposes the words and phones, and you correct them."
        )
        column = QVBoxLayout(self)
        column.setSpacing(14)
        column.addStretch(2)
        for label in (title, text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(label)
        column.addLayout(self._choices)
        column.addLayout(self._unsaved)
        column.addStretch(3)

    def offer(self, actions: list[QAction]) -> None:
        self._choices.addStretch()
        for action in actions:
            self._choices.addWidget(_button(action.text(), action.trigger))
        self._choices.addStretch()

    def showEvent(self, event: QShowEvent | None) -> None:
        while self.recoveries:
            self.recoveries.pop().deleteLater()
        found: list[Leftover] = list(islice((e for e in leftovers() if os.path.exists(e.audio)), 8))
        for leftover in found:
            text = f"Recover the unsaved marks of {leftover.audio.name[:80]}".replace("&", "&&")
            self.recoveries.append(_button(text, partial(self.recovery_wanted.emit, leftover)))
            self._unsaved.addWidget(self.recoveries[-1], alignment=Qt.AlignmentFlag.AlignCenter)


def _button(text: str, run: Callable[[], object]) -> QPushButton:
    button = QPushButton(f"  {text}  ")
    button.setMinimumHeight(2 * button.fontMetrics().height())
    button.clicked.connect(lambda: run())
    return button
