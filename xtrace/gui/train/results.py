"""A training's curves, and its figures before and after."""

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtWidgets import QGridLayout, QLabel, QWidget

from xtrace.gui import theme
from xtrace.gui.listen.panels.parts import note
from xtrace.training.events import Outcome

_CONFUSIONS_NAMED = 5
_MARGIN = 1.03


class Curve(pg.PlotWidget):
    """One measure, by step."""

    def __init__(self, series: int, dots: bool = False) -> None:
        self._line = None
        super().__init__(enableMenu=False)
        self._series = series
        self.steps: list[float] = []
        self.values: list[float] = []
        self._line = self.plotItem.plot(symbol="o" if dots else None, symbolSize=6)
        self._line.setDownsampling(auto=True, method="mean")
        self.plotItem.setMouseEnabled(False, False)
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(0, 8, 12, 0)
        self.plotItem.getAxis("left").setWidth(3 * self.fontMetrics().height())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(70)
        self._colour()
        self.show_points([], [])

    def add_point(self, step: float, value: float, steps: int) -> None:
        self.steps.append(step)
        self.values.append(value)
        self.show_points(self.steps, self.values, steps)

    def show_points(self, steps: list[float], values: list[float], last: int = 100) -> None:
        self.steps, self.values = steps, values
        if self._line:
            self._line.setData(steps, values)
        self.plotItem.setRange(
            xRange=(0, _MARGIN * last), yRange=(0, 1.1 * max(values, default=1) or 1), padding=0
        )

    def _colour(self) -> None:
        colours = theme.current()
        self.setBackground(colours.canvas)
        for side in "left", "bottom":
            self.plotItem.getAxis(side).setPen(colours.line)
            self.plotItem.getAxis(side).setTextPen(colours.faint)
        if self._line:
            self._line.setPen(colours.series[self._series])
            self._line.setSymbolPen(None)
            self._line.setSymbolBrush(colours.series[self._series])

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._line:
            self._colour()
        super().changeEvent(event)


class FiguresTable(QWidget):
    MEASURES = ("slices wrong", "phonemes right", "phonemes in top 3", "word error")

    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 4, 0, 4)
        grid.setVerticalSpacing(2)
        self.cells = {name: (QLabel(), QLabel()) for name in self.MEASURES}
        heads = QLabel("On held-out takes"), QLabel("before"), QLabel("after")
        rows = [heads, *((QLabel(name), *cells) for name, cells in self.cells.items())]
        for at, labels in enumerate(rows):
            for column, label in enumerate(labels):
                font = label.font()
                font.setBold(at == 0 or column == 2)
                label.setFont(font)
                side = Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft
                grid.addWidget(label, at, column, side)
        self.remarks = note()
        grid.addWidget(self.remarks, len(rows), 0, 1, 3)
        self.show_outcome(None)

    def show_outcome(self, outcome: Outcome | None) -> None:
        both = (outcome.before, outcome.after) if outcome else (None, None)
        for name, labels in self.cells.items():
            for label, figures in zip(labels, both, strict=True):
                label.setText(figures.cells().get(name, "–") if figures else "–")
        text = "No take was held out, so there are no figures." if outcome else ""
        if outcome and outcome.before and (after := outcome.after):
            worst = ", ".join(
                f"{a} as {b} ({n})" for n, a, b in outcome.confusions()[:_CONFUSIONS_NAMED]
            )
            text = (
                f"Takes: {outcome.held_out}, with {after.words} words and {after.phonemes} "
                f"phonemes. Before: {outcome.before.model}. Most confused: {worst or 'none'}."
            )
        self.remarks.setText(text)
