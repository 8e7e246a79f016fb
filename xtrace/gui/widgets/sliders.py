"""The sliders of the parameters."""

import math
import time
from functools import partial

from PyQt6.QtCore import QEvent, QLocale, QSignalBlocker, QSize, Qt
from PyQt6.QtGui import QKeyEvent, QMouseEvent, QValidator, QWheelEvent
from PyQt6.QtWidgets import QDoubleSpinBox, QGridLayout, QLabel, QSlider, QStyle, QWidget

from xtrace.gui.models.tuning import ParameterTuning
from xtrace.gui.widgets.actions import ActionTable
from xtrace.gui.widgets.layouts import column, row, scrolling, tool_button
from xtrace.gui.widgets.palette import plain_tip
from xtrace.gui.widgets.scrolling import ScrollReader
from xtrace.gui.widgets.tasks import Signal
from xtrace.network.parameters import SPECS, Spec

STEPS = 1000
_IN_STRIP = 4
_SAME_GESTURE_SECONDS = 0.6
_NUDGES: dict[int, int] = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Down: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Up: 1,
    Qt.Key.Key_PageDown: -10,
    Qt.Key.Key_PageUp: 10,
}


class JumpSlider(QSlider):
    """A slider that jumps to where it is pressed, and keeps the arrow keys while in focus."""

    nudged = Signal(int)
    """By so many of the number box's steps, with a key or the wheel."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMinimumWidth(60)
        self._scrolls = ScrollReader()

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in _NUDGES:
            if event.type() == QEvent.Type.KeyPress:
                self.nudged.emit(_NUDGES[event.key()])
            event.accept()
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event and (steps := self._scrolls.steps(event)):
            self.nudged.emit(steps)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            if abs(self._value_at(event) - self.value()) * self.width() > 8 * self.maximum():
                self.setValue(self._value_at(event))

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and self.isSliderDown():
            self.setValue(self._value_at(event))

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self.setSliderDown(False)

    def _value_at(self, event: QMouseEvent) -> int:
        style = self.style()
        handle = style.pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self) if style else 0
        x = math.floor(event.position().x() - handle / 2)
        return QStyle.sliderValueFromPosition(0, self.maximum(), x, self.width() - handle)


class NumberBox(QDoubleSpinBox):
    """A box for a number, which takes a decimal point or a comma, whatever the locale."""

    def __init__(self) -> None:
        super().__init__()
        self.setLocale(QLocale.c())
        self.setKeyboardTracking(False)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)

    def sizeHint(self) -> QSize:
        """Room for the digits alone: the rest goes to the slider."""
        width = self.fontMetrics().horizontalAdvance(self.textFromValue(self.maximum()))
        return QSize(width + 12, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def validate(self, text: str | None, position: int) -> tuple[QValidator.State, str, int]:
        return super().validate((text or "").replace(",", "."), position)


class ParameterRow:
    """One parameter's name, slider, number box and reset button."""

    def __init__(self, spec: Spec, tuning: ParameterTuning) -> None:
        self._spec, self._tuning = spec, tuning
        self._gesture, self._touched = object(), -math.inf
        self._shown = math.nan
        low, high = spec.slider_range
        self._steps = round(high - low) if spec.integer else STEPS
        # Where the useful values crowd at the low end, that end is given more of the slider.
        crowded = spec.default - low < (high - low) / 5 and not spec.integer
        self._power = 2 if crowded else 1
        self.label = QLabel(spec.name.replace("_", " "))
        self.slider = JumpSlider()
        self.slider.setRange(0, self._steps)
        self.box = NumberBox()
        self.box.setDecimals(0 if spec.integer else 3 if spec.high <= 2 else 2)
        self.box.setRange(spec.low, spec.high)
        self.box.setSingleStep(1 if spec.integer else 0.01 if spec.high <= 2 else 0.1)
        reset = partial(tuning.set, spec.name, spec.default)
        self.reset = tool_button("", reset, f"Reset to {spec.default:g}", "reset")
        self.reset.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for part in (self.label, self.slider, self.box):
            part.setToolTip(plain_tip(f"{spec.help}\nFrom {spec.low:g} to {spec.high:g}."))
            part.setStatusTip(spec.help)
            part.setAccessibleName(self.label.text())
        self.show()
        self.slider.sliderPressed.connect(self._end_gesture)
        self.slider.sliderReleased.connect(self._end_gesture)
        self.slider.valueChanged.connect(lambda step: self._move(self._value_of(step)))
        self.slider.nudged.connect(self._nudge)
        self.box.valueChanged.connect(self._move)
        tuning.changed.connect(self.show)
        tuning.replayed.connect(self.show)

    def place(self, grid: QGridLayout, row: int) -> None:
        for at, part in enumerate((self.label, self.slider, self.box, self.reset)):
            grid.addWidget(part, row, at)

    def show(self) -> None:
        value = getattr(self._tuning.shown, self._spec.name)
        if value == self._shown:
            return
        self._shown = value
        with QSignalBlocker(self.slider), QSignalBlocker(self.box):
            if self._value_of(self.slider.value()) != value:
                self.slider.setValue(self._step_of(value))
            self.box.setValue(value)
        self.reset.setEnabled(value != self._spec.default)

    def _value_of(self, step: int) -> float:
        (low, high), share = self._spec.slider_range, step / self._steps
        value = (
            low * (high / low) ** share
            if self._spec.scale == "log"
            else low + (high - low) * share**self._power
        )
        return min(max(round(value, self.box.decimals()), low), high)

    def _step_of(self, value: float) -> int:
        low, high = self._spec.slider_range
        value = min(max(value, low), high)  # the number box goes further than the slider
        if self._spec.scale == "log":
            return round(self._steps * math.log(value / low) / math.log(high / low))
        return round(self._steps * ((value - low) / (high - low)) ** (1 / self._power))

    def _nudge(self, steps: int) -> None:
        self.box.setValue(self.box.value() + steps * self.box.singleStep())

    def _end_gesture(self) -> None:
        self._gesture = object()

    def _move(self, value: float) -> None:
        """A drag is one step to undo, and so is a burst of the wheel or of a held key."""
        now = time.monotonic()
        if not self.slider.isSliderDown() and now - self._touched > _SAME_GESTURE_SECONDS:
            self._end_gesture()
        self._touched = now
        self._tuning.set(self._spec.name, value, self._gesture)


class ParameterPanel(QWidget):
    """A row for every parameter, under the buttons for presets and undo."""

    def __init__(self, tuning: ParameterTuning, table: ActionTable) -> None:
        super().__init__()
        self.rows = {spec.name: ParameterRow(spec, tuning) for spec in SPECS}
        groups: dict[str, list[Spec]] = {"": []}
        for spec in SPECS:
            groups.setdefault("" if spec.main else spec.group, []).append(spec)
        sliders = QWidget()
        grid = QGridLayout(sliders)
        grid.setContentsMargins(0, 0, 2, 0)
        grid.setHorizontalSpacing(4)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for name, specs in groups.items():
            if name:
                heading = QLabel(f"<b>{name}</b>")
                heading.setContentsMargins(0, 6, 0, 0)
                grid.addWidget(heading, grid.rowCount(), 0, 1, 4)
            for spec in specs:
                self.rows[spec.name].place(grid, grid.rowCount())
        grid.setRowStretch(grid.rowCount(), 1)
        buttons = table.buttons({"presets": "Presets", "pin": "Pin as A"})
        history = map(table.button, ("undo", "redo", "reset"))
        column(self, row(*buttons, None, *history), scrolling(sliders))


class SliderStrip(QWidget):
    """The first of the main parameters side by side, for when the panels are hidden."""

    def __init__(self, tuning: ParameterTuning) -> None:
        super().__init__()
        main = [spec for spec in SPECS if spec.main][:_IN_STRIP]
        self.rows = {spec.name: ParameterRow(spec, tuning) for spec in main}
        layout = row()
        layout.setContentsMargins(8, 2, 4, 0)
        for each in self.rows.values():
            for part in (each.label, each.slider, each.box, each.reset):
                layout.addWidget(part, part is each.slider)
            each.reset.hide()
            layout.addSpacing(8)
        self.setLayout(layout)
