"""The plot, under the choice of measure and the buttons that export it."""

from PyQt6.QtWidgets import QWidget

from xtrace.gui.actions import ActionTable
from xtrace.gui.experiment.bench import Bench
from xtrace.gui.experiment.controls import Chooser
from xtrace.gui.experiment.plot import Plot
from xtrace.gui.listen.panels.parts import column, row


class ResultsPane(QWidget):
    def __init__(self, bench: Bench, plot: Plot, table: ActionTable) -> None:
        super().__init__()
        self._bench, self._plot = bench, plot
        self.measures = Chooser("Which of the experiment's measures is plotted", 15)
        self.measures.activated.connect(lambda n: bench.look_at(bench.focus._replace(measure=n)))
        exports = table.button("export plot", "Plot"), table.button("export trials", "CSV")
        heading = row(self.measures, table.button("average", "All items"), *exports)
        heading.setStretch(0, 1)
        stack = column(self)
        stack.addLayout(heading)
        stack.addWidget(plot, 1)
        bench.changed.connect(self._list_measures)
        bench.computed.connect(self._show)

    def _list_measures(self) -> None:
        if experiment := self._bench.experiment:
            names = [measure.label for measure in experiment.measures]
            self.measures.offer(names, self._bench.focus.measure)

    def _show(self) -> None:
        bench = self._bench
        if bench.message or not bench.plotted:
            self._plot.tell(bench.message)
        elif not bench.plotted.chart.series:
            self._plot.tell("No word became active. Name words or /phonemes/ in the Watch box.")
        else:
            self._plot.draw(bench.plotted.chart, bench.pinned)
