"""The sliders of the parameters."""

import itertools
import math
import time
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import QGridLayout, QLabel, QWidget

from xtrace.gui.models.tuning import ParameterTuning
from xtrace.gui.widgets.actions import ActionTable
from xtrace.gui.widgets.layouts import column, row, scrolling, tool_button
from xtrace.gui.widgets.palette import plain_tip
from xtrace.gui.widgets.slider_controls import NamedSlider, NumberBox
from xtrace.network.parameters import SPECS, Spec

if TYPE_CHECKING:
    from xtrace.evaluation.sensitivity import Sensitivity

STEPS = 1000
_FIRST = "word_decay", "phoneme_decay"
_IN_STRIP = 4
_SAME_GESTURE_SECONDS = 0.6


class ParameterRow:
    """One parameter's slider, number box and reset button."""

    def __init__(self, spec: Spec, tuning: ParameterTuning) -> None:
        self._spec, self._tuning = spec, tuning
        self._gesture, self._touched = object(), -math.inf
        self._shown = math.nan
        low, high = spec.slider_range
        self._steps = round(high - low) if spec.integer else STEPS
        self.slider = NamedSlider(spec.name.replace("_", " "))
        self.slider.setRange(0, self._steps)
        self.box = NumberBox()
        self.box.setDecimals(spec.decimals)
        self.box.setRange(spec.low, spec.high)
        self.box.setSingleStep(1 if spec.integer else 0.01 if spec.high <= 2 else 0.1)
        reset = partial(tuning.set, spec.name, spec.default)
        self.reset = tool_button("", reset, f"Reset to {spec.default:g}", "reset")
        self.reset.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for part in self.slider, self.box:
            part.setToolTip(plain_tip(f"{spec.help}\nFrom {spec.low:g} to {spec.high:g}."))
            part.setStatusTip(spec.help)
            part.setAccessibleName(self.slider.name)
        self.show()
        self.slider.sliderPressed.connect(self._end_gesture)
        self.slider.sliderReleased.connect(self._end_gesture)
        self.slider.valueChanged.connect(lambda step: self._move(spec.value_at(step / self._steps)))
        self.slider.nudged.connect(self._nudge)
        self.box.valueChanged.connect(self._move)
        tuning.changed.connect(self.show)
        tuning.replayed.connect(self.show)

    def place(self, grid: QGridLayout, row: int) -> None:
        for at, part in enumerate((self.slider, self.box, self.reset)):
            grid.addWidget(part, row, at)

    def show(self) -> None:
        value = getattr(self._tuning.shown, self._spec.name)
        if value == self._shown:
            return
        self._shown = value
        with QSignalBlocker(self.slider), QSignalBlocker(self.box):
            if self._spec.value_at(self.slider.value() / self._steps) != value:
                self.slider.setValue(round(self._steps * self._spec.share_of(value)))
            self.box.setValue(value)
        self.reset.setEnabled(value != self._spec.default)

    def show_effect(self, found: "Sensitivity | None") -> None:
        """The curve of errors is as tall as the slider, and the remark says what it spans."""
        slider, spec = self.slider, self._spec
        slider.curve, slider.best, slider.remark = (), None, "no effect" if found else ""
        tip = f"{spec.help}\nFrom {spec.low:g} to {spec.high:g}."
        if found and found.effect:
            least = min(found.errors.values())
            heights = {v: (errors - least) / found.effect for v, errors in found.errors.items()}
            slider.curve = [(spec.share_of(value), height) for value, height in heights.items()]
            slider.best = (spec.share_of(found.best_value), 0) if found.gain else None
            slider.remark = f"{least}–{least + found.effect}"
            tip += "".join(f"\n{v:g}: {errors} errors" for v, errors in found.errors.items())
        slider.setToolTip(plain_tip(tip))
        slider.update()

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
        sliders, self._grid = QWidget(), QGridLayout()
        sliders.setLayout(self._grid)
        self._grid.setContentsMargins(0, 0, 2, 0)
        self._grid.setHorizontalSpacing(2)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(0, 1)
        self._grid.setRowStretch(2 * len(SPECS), 1)
        self._headings: list[QLabel] = []
        self.show_effects([], True)
        buttons = table.buttons({"presets": "Presets", "pin": "Pin as A"})
        history = map(table.button, ("undo", "redo", "reset"))
        column(self, row(*buttons, None, *history), scrolling(sliders))

    def show_effects(self, found: Sequence["Sensitivity"], ranked: bool) -> None:
        """Once they are `ranked`, the sliders stand in that order, or with none in the usual."""
        by_name = {each.name: each for each in found}
        for name, each in self.rows.items():
            each.show_effect(by_name.get(name))
        first = list(by_name or _FIRST)
        groups = {"By effect on the test set's errors" * bool(found): first}
        for spec in SPECS:
            if spec.name not in first:
                groups.setdefault("" if spec.main else spec.group, []).append(spec.name)
        if ranked:
            self._arrange(groups)

    def _arrange(self, groups: dict[str, list[str]]) -> None:
        while self._grid.takeAt(0):
            pass
        while self._headings:
            (heading := self._headings.pop()).hide()
            heading.deleteLater()
        lines = itertools.count()
        for title, names in groups.items():
            if title:
                self._headings.append(heading := QLabel(f"<b>{title}</b>"))
                heading.setContentsMargins(0, 4, 0, 0)
                self._grid.addWidget(heading, next(lines), 0, 1, 3)
            for name in names:
                self.rows[name].place(self._grid, next(lines))


class SliderStrip(QWidget):
    """The first of the main parameters side by side, for when the panels are hidden."""

    def __init__(self, tuning: ParameterTuning) -> None:
        super().__init__()
        main = [spec for spec in SPECS if spec.main][:_IN_STRIP]
        self.rows = {spec.name: ParameterRow(spec, tuning) for spec in main}
        layout = row()
        layout.setContentsMargins(8, 2, 4, 0)
        for each in self.rows.values():
            for part in each.slider, each.box, each.reset:
                layout.addWidget(part, part is each.slider)
            each.reset.hide()
            layout.addSpacing(8)
        self.setLayout(layout)
