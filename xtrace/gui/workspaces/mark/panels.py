"""The workspace's small panels: the display's settings, and the page shown with nothing open."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QShowEvent
from PyQt6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.workspaces.mark.model.autosave import abandoned_autosaves
from xtrace.gui.workspaces.mark.model.tracks import LIMITS, DisplaySettings

_SETTINGS = {
    "window_ms": ("Window", " ms", 1),
    "top_hz": ("Up to", " Hz", 500),
    "range_db": ("Range", " dB", 5),
    "contrast": ("Contrast", " %", 10),
    "pitch_floor_hz": ("Pitch", " Hz", 10),
    "pitch_ceiling_hz": ("to", " Hz", 50),
    "formant_ceiling_hz": ("Formant ceiling", " Hz", 100),
}


class DisplayPanel(QWidget):
    """Number boxes for the settings of the spectrogram, the pitch and the formants."""

    changed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._display = DisplaySettings()
        self.boxes: dict[str, QSpinBox] = {}
        line = QHBoxLayout(self)
        line.setContentsMargins(6, 0, 6, 0)
        line.setSpacing(4)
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
        self.boxes["formant_ceiling_hz"].setSpecialValueText("By voice")

    def _change(self, name: str, value: int) -> None:
        if value != getattr(self._display, name):
            self.changed.emit(replace(self._display, **{name: value}))  # type: ignore[arg-type]

    def show_display(self, display: DisplaySettings) -> None:
        self._display = display
        for name, box in self.boxes.items():
            box.setValue(getattr(display, name))


class ScopeBox(QComboBox):
    """The choice between the open recording and the database, shown once there is one."""

    def __init__(self) -> None:
        super().__init__()
        self.addItems(["This recording", "The database"])
        self.hide()

    @property
    def whole(self) -> bool:
        return self.currentIndex() == 1

    def offer_database(self) -> None:
        self.setCurrentIndex(1)
        self.show()


class WelcomePage(QWidget):
    """Shown while no recording is open: ways to open one, and autosaves to recover."""

    recovery_wanted = Signal(object)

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
        for autosave in islice(abandoned_autosaves(), 8):
            text = f"Recover the unsaved marks of {autosave.audio.name[:80]}".replace("&", "&&")
            self.recoveries.append(_button(text, partial(self.recovery_wanted.emit, autosave)))
            self._unsaved.addWidget(self.recoveries[-1], alignment=Qt.AlignmentFlag.AlignCenter)


def _button(text: str, run: Callable[[], object]) -> QPushButton:
    button = QPushButton(f"  {text}  ")
    button.setMinimumHeight(2 * button.fontMetrics().height())
    button.clicked.connect(lambda: run())
    return button
