"""The measure in focus, and how many cycles and repeats it is taken over."""

from functools import partial

from PyQt6.QtWidgets import QCheckBox, QGridLayout, QWidget

from xtrace.experiments import design
from xtrace.experiments.activations import MOST_CYCLES
from xtrace.gui.widgets.actions import ActionTable, text_button
from xtrace.gui.widgets.layouts import row
from xtrace.gui.workspaces.experiment.controls import (
    ChoiceField,
    NumberField,
    TextEntryField,
    attempt,
    labelled,
)
from xtrace.gui.workspaces.experiment.editor import ExperimentEditor
from xtrace.gui.workspaces.experiment.session import ExperimentSession

_CHOICES = {
    "of": (design.QUANTITIES, ("activation", "choice probability (Luce)", "share of looks")),
    "take": (
        design.TAKES,
        ("every cycle", "its peak", "its sum over cycles", "its last value",
         "recognition time", "whether the node won"),
    ),
    "among": (design.AMONG, ("watched", "all")),
}  # fmt: skip


class MeasurePanel(QWidget):
    """The controls of the measure in focus."""

    def __init__(
        self, session: ExperimentSession, edits: ExperimentEditor, table: ActionTable
    ) -> None:
        super().__init__()
        self._session, self._edits = session, edits
        self.choosers = {
            "of": ChoiceField("Plot each node's activation, or the probability of choosing it"),
            "take": ChoiceField("The whole curve, or one number from it"),
            "among": ChoiceField("The rivals in the choice rule", 5),
        }
        for name, chooser in self.choosers.items():
            chooser.activated.connect(partial(self._choose, name))
        tip = "One alignment for every item, such as best, strongest or slice 0"
        self.at = TextEntryField(
            "as each item says", tip, lambda text: self._set("at", text or None)
        )
        tip = "How sharply the choice rule favours the most active"
        self.k = NumberField(tip, (0, 200), 1, partial(self._set, "k"))
        tip = "The level at which a node counts as recognized"
        self.threshold = NumberField(tip, (0, 1), 0.05, partial(self._set, "threshold"))
        self.frequency = QCheckBox("weight by frequency")
        self.frequency.clicked.connect(
            lambda on: attempt(self, partial(self._set, "frequency", on))
        )
        tip = "How many cycles are measured. 0 is the whole run."
        self.cycles = NumberField(tip, (0, MOST_CYCLES), 10, partial(edits.set, ("cycles",)))
        tip = "How many times each item is run, with new noise each time"
        self.repeats = NumberField(tip, (1, 9999), 1, partial(edits.set, ("repeats",)))
        self.seed = NumberField("Of the noise", (0, 2**31), 1, partial(edits.set, ("seed",)))
        self._lay_out(table)
        session.changed.connect(self._show)

    def _lay_out(self, table: ActionTable) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 4, 6, 4)
        grid.setSpacing(4)
        choosers = self.choosers
        rows: list[dict[str, QWidget]] = [
            {"measure": choosers["of"]},
            {"take": choosers["take"]},
            {"at": self.at},
            {"among": choosers["among"], "k": self.k},
            {"": self.frequency},
            {"threshold": self.threshold, "cycles": self.cycles},
            {"seed": self.seed, "repeats": self.repeats},
        ]
        for number, controls in enumerate(rows):
            for column, (text, control) in enumerate(controls.items()):
                grid.addWidget(labelled(text, control), number, 2 * column)
                grid.addWidget(control, number, 2 * column + 1, 1, 1 if len(controls) > 1 else 3)
        buttons = (
            text_button(table, f"{verb} measure", verb.title()) for verb in ("add", "remove")
        )
        grid.addLayout(row(*buttons, None), len(rows), 1, 1, 3)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(rows) + 1, 1)

    def _choose(self, name: str, index: int) -> None:
        attempt(self, lambda: self._set(name, _CHOICES[name][0][index]))

    def _set(self, name: str, value: object) -> None:
        self._edits.set_measure(self._session.focus.measure, name, value)

    def _show(self) -> None:
        experiment = self._session.experiment
        self.setEnabled(experiment is not None)
        if experiment is None:
            return
        measure = experiment.measures[self._session.focus.measure]
        for name, (values, texts) in _CHOICES.items():
            self.choosers[name].offer(texts, values.index(getattr(measure, name)))
        self.at.put(str(measure.at or ""))
        self.frequency.setChecked(measure.frequency)
        for name in ("k", "threshold"):
            getattr(self, name).put(getattr(measure, name))
        for name in ("cycles", "repeats", "seed"):
            getattr(self, name).put(getattr(experiment, name))
        for control in (self.choosers["among"], self.k, self.frequency):
            control.setEnabled(measure.of != "activation" and measure.take != "won")
        self.choosers["of"].setEnabled(measure.take != "won")
        self.threshold.setEnabled(measure.take == "recognition")
