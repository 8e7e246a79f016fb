"""A slider for every parameter, made from their specs."""

from PyQt6.QtWidgets import QGridLayout, QLabel, QWidget

from xtrace.gui.actions import ActionTable
from xtrace.gui.listen.panels.parts import column, row, scrolling
from xtrace.gui.listen.panels.slider import ParameterRow
from xtrace.gui.listen.tuning import Tuning
from xtrace.network.parameters import SPECS, Spec


class ParameterPanel(QWidget):
    def __init__(self, tuning: Tuning, table: ActionTable) -> None:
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
        layout = column(self)
        layout.addLayout(
            row(
                table.button("presets", "Presets"),
                table.button("pin", "Pin as A"),
                None,
                *map(table.button, ("undo", "redo", "reset")),
            )
        )
        layout.addWidget(scrolling(sliders))
