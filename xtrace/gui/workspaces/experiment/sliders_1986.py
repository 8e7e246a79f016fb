"""The 1986 network's sliders, whose changes are written into the experiment's text."""

from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

from PyQt6.QtWidgets import QGridLayout, QLabel, QWidget

from xtrace.errors import InputError
from xtrace.experiments.networks import OF_1986
from xtrace.gui.models.tuning import ParameterTuning
from xtrace.gui.widgets.actions import ActionTable
from xtrace.gui.widgets.layouts import column, row, scrolling
from xtrace.gui.widgets.sliders import ParameterRow
from xtrace.gui.workspaces.experiment.controls import TextEntryField, labelled
from xtrace.gui.workspaces.experiment.document import Changes, ExperimentDocument
from xtrace.network.parameters import Parameters, Spec
from xtrace.trace1986.parameters import CONTINUUM, IDLE, SPECS_1986, Parameters1986


class FileTuning1986(ParameterTuning):
    """Gives sliders the 1986 network's parameters, by their dotted names."""

    def __init__(self, document: ExperimentDocument, refuse: Callable[[str], object]) -> None:
        """`refuse` is told why a slider cannot go where it was moved."""
        super().__init__(Parameters())
        self._document, self._refuse = document, refuse
        self.current = Parameters1986()
        self._by_name = SimpleNamespace(**self.current.values())
        document.changed.connect(self._follow)

    @property
    def shown(self) -> Any:
        return self._by_name

    def _follow(self) -> None:
        experiment = self._document.experiment
        if experiment and experiment.parameters_1986 != self.current:
            self.current = experiment.parameters_1986
            self._by_name = SimpleNamespace(**self.current.values())
            self.changed.emit()

    def write(self, name: str, value: object, gesture: object = None) -> None:
        key = self._document.parameter_keys(OF_1986).get(name, ("parameters", name))
        self._document.change([(key, value)], gesture)

    def set(self, name: str, value: Any, gesture: object = None) -> None:
        try:
            self.write(name, int(value) if float(value).is_integer() else value, gesture)
        except InputError as error:
            self._refuse(error.cause)
            self.changed.emit()

    def use(self, preset: Parameters1986) -> None:
        """The continuum stays, as the input needs it."""
        changes: Changes = self._document.without_parameters(OF_1986)
        values = preset.changes() | {CONTINUUM: self.current.continuum}
        changes += [(("parameters", name), value) for name, value in values.items() if value != ""]
        self._document.change(changes)


def slider_label(name: str) -> str:
    """jTRACE's names stay as its users know them, but for one that would crowd the sliders."""
    return name if "." in name else name.replace("_", " ").replace("Normalization", " norm.")


def slider_grid(holder: QWidget) -> QGridLayout:
    grid = QGridLayout(holder)
    grid.setContentsMargins(0, 0, 2, 0)
    grid.setHorizontalSpacing(4)
    grid.setVerticalSpacing(2)
    grid.setColumnStretch(0, 1)
    return grid


def add_rows(
    grid: QGridLayout, specs: Sequence[Spec], tuning: ParameterTuning
) -> dict[str, ParameterRow]:
    rows = {spec.name: ParameterRow(spec, tuning) for spec in specs}
    for name, each in rows.items():
        each.place(grid, grid.rowCount())
        each.slider.name = slider_label(name)
    return rows


class ParameterPanel1986(QWidget):
    """A slider for each of the 1986 network's parameters, and a box for its continuum."""

    def __init__(self, tuning: FileTuning1986, table: ActionTable) -> None:
        super().__init__()
        groups: dict[str, list[Spec]] = {}
        for spec in (each for each in SPECS_1986 if each.group != IDLE):
            groups.setdefault("" if spec.main else spec.group, []).append(spec)
        sliders, self.rows = QWidget(), dict[str, ParameterRow]()
        grid = slider_grid(sliders)
        for name, specs in groups.items():
            if name:
                heading = QLabel(f"<b>{name}</b>")
                heading.setContentsMargins(0, 6, 0, 0)
                grid.addWidget(heading, grid.rowCount(), 0, 1, 3)
            self.rows |= add_rows(grid, specs, tuning)
        tip = "Two phonemes and a count. With bp7, the input's digits 0 to 6 go from b to p."
        self.continuum = TextEntryField(
            "such as bp7", tip, lambda text: tuning.write(CONTINUUM, text or None)
        )
        last = grid.rowCount()
        grid.addWidget(labelled(CONTINUUM, self.continuum), last, 0)
        grid.addWidget(self.continuum, last, 1, 1, 3)
        grid.setRowStretch(last + 1, 1)
        tuning.changed.connect(lambda: self.continuum.put(tuning.current.continuum))
        buttons = table.buttons({"presets": "Presets", "pin": "Pin as A"})
        history = map(table.button, ("undo", "redo", "reset"))
        column(self, row(*buttons, None, *history), scrolling(sliders))
