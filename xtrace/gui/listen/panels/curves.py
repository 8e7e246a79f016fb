"""A small plot of named curves over cycles, with the playhead on it."""

from collections.abc import Mapping

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QSize, Qt

from xtrace.gui import theme


class Curves(pg.PlotWidget):
    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        plot = self.getPlotItem()
        # pyqtgraph leaves this menu with no owner.
        plot.ctrlMenu.setParent(self, Qt.WindowType.Popup)
        plot.hideButtons()
        plot.setMouseEnabled(False, False)
        self.setMinimumHeight(80)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.names: list[str] = []
        self._playhead = pg.InfiniteLine()

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def draw(self, cycles: np.ndarray, curves: Mapping[str, tuple[np.ndarray, str]]) -> None:
        """Each curve has its values and its colour. The first is drawn heaviest."""
        plot, colours = self.getPlotItem(), theme.current()
        self.setBackground(colours.canvas)
        for side in ("left", "bottom"):
            plot.getAxis(side).setPen(colours.line)
            plot.getAxis(side).setTextPen(colours.faint)
        plot.getAxis("left").setWidth(2.2 * self.fontMetrics().height())
        plot.clear()
        self.names = list(curves)
        plot.addItem(pg.InfiniteLine(0, angle=0, pen=colours.line))
        for number, (values, colour) in enumerate(curves.values()):
            pen = pg.mkPen(colour, width=1.6 if number else 3.2)
            plot.addItem(
                pg.PlotCurveItem(cycles, values, pen=pen, antialias=True, connect="finite")
            )
        self._playhead.setPen(pg.mkPen(colours.playhead))
        plot.addItem(self._playhead, ignoreBounds=True)

    def set_cycle(self, cycle: int) -> None:
        self._playhead.setValue(cycle)
