"""The measure's plot, under its legend. A click or a drag on curves moves the playhead."""

import html
import re

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QPointF, QSize, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QMouseEvent, QPalette, QPen, QResizeEvent
from PyQt6.QtWidgets import QLabel, QStackedLayout, QWidget

from xtrace.experiments.charts import DASHES, MOST_KEYS, Chart, Series
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.actions import ActionTable
from xtrace.gui.widgets.layouts import column, note, row, stacked
from xtrace.gui.widgets.plots import StillPlot
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.widgets.timeaxis.painting import colour_of
from xtrace.gui.workspaces.experiment.controls import ChoiceField
from xtrace.gui.workspaces.experiment.session import ExperimentSession
from xtrace.gui.workspaces.experiment.small_multiples import SmallMultiples

_DASH_SIGNS = ("───", "– – –", "· · · ·", "– · –", "— —", "·  ·  ·")
_MOST_BANDS = 12
_MOST_TICK_LINES = 4


def _colours(chart: Chart) -> list[QColor]:
    count, series = len(chart.colours), palette.current().series
    if chart.graded or count > len(series):
        low, high = (70, 255) if palette.current() is palette.DARK else (0, 215)
        return [colour_of(round(level), "viridis") for level in np.linspace(low, high, count)]
    return [QColor(name) for name in series[:count]]


def _pen(colour: QColor, width: float, dash: int = 0) -> QPen:
    pen: QPen = pg.mkPen(colour, width=width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if pattern := DASHES[dash % len(DASHES)]:
        pen.setDashPattern(pattern)
    return pen


def _unbroken(text: str) -> str:
    """Markup for plain text that is not wrapped at its spaces or dashes."""
    return html.escape(re.sub("([-–—|/])", "\\1\u2060", text)).replace(" ", "&nbsp;")


def _wrapped(name: str, metrics: QFontMetrics, room: int) -> list[str]:
    lines = [""]
    for word in name[:80].split():
        if lines[-1].endswith(",") or metrics.horizontalAdvance(f"{lines[-1]} {word}") > room:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".strip()
    cut = (metrics.elidedText(line, Qt.TextElideMode.ElideRight, room) for line in lines if line)
    return list(cut)[:_MOST_TICK_LINES]


class ChartCanvas(StillPlot):
    """Draws a `Chart` as curves, points or bars, with a pinned one faint behind it."""

    seek = Signal(int)
    chart: Chart | None = None

    def __init__(self) -> None:
        super().__init__()
        self.getPlotItem().layout.setContentsMargins(2, 8, 10, 2)
        self.playhead = pg.InfiniteLine()

    def sizeHint(self) -> QSize:
        return QSize(200, 150)

    def draw(self, chart: Chart, pinned: Chart | None) -> None:
        plot, colours, self.chart = self.getPlotItem(), palette.current(), chart
        self.colour_axes(colours.text)
        plot.clear()
        for side, label in (("left", chart.y_label), ("bottom", chart.x_label)):
            axis = plot.getAxis(side)
            axis.setStyle(tickFont=self.font(), maxTickLevel=1)
            axis.enableAutoSIPrefix(False)
            axis.label.setFont(self.font())
            axis.setLabel(html.escape(label) or None, color=colours.text)
        self._fit_labels(chart)
        if pinned and (pinned.kind, pinned.y_label) != (chart.kind, chart.y_label):
            pinned = None
        for drawn, faint in ((pinned, True), (chart, False)):
            for series in drawn.series if drawn else ():
                self._add(drawn or chart, series, faint)
        for each in chart.people:
            look = {
                "pen": pg.mkPen(_colours(chart)[each.colour], width=1.5),
                "brush": colours.canvas,
            }
            plot.addItem(pg.ScatterPlotItem(each.x, each.y, size=7, **look))
        if chart.threshold is not None:
            plot.addItem(pg.InfiniteLine(chart.threshold, 0, pg.mkPen(colours.faint)))
        if chart.kind == "curves":
            self.playhead.setPen(pg.mkPen(colours.playhead, width=1.5))
            plot.addItem(self.playhead, ignoreBounds=True)
        x = np.concatenate([series.x for series in chart.series] or [np.arange(2.0)])
        x = np.arange(len(chart.ticks)) if chart.ticks else x
        edge = {"curves": 0, "points": 0.04 * np.ptp(x) or 0.5, "bars": 0.5}[chart.kind]
        lows, highs = zip(*(each.y_range for each in (chart, pinned or chart)), strict=True)
        plot.setRange(
            xRange=(x.min() - edge, x.max() + edge), yRange=(min(lows), max(highs)), padding=0
        )

    def show_cycle(self, cycle: int) -> None:
        if self.chart:
            self.playhead.setValue(self.chart.x_of(cycle))

    def _fit_labels(self, chart: Chart) -> None:
        """To the room that there is: names of bars are wrapped, then made smaller, then cut."""
        plot, font, metrics = self.getPlotItem(), self.font(), self.fontMetrics()
        room = max(int((self.width() - 4 * metrics.height()) / max(len(chart.ticks), 1)) - 10, 1)
        words = (word for name in chart.ticks for word in name.split())
        if (widest := max(map(metrics.horizontalAdvance, words), default=0)) > room:
            font.setPointSizeF(self.fontInfo().pointSizeF() * max(0.95 * room / widest, 0.65))
        names = [_wrapped(name, QFontMetrics(font), room) for name in chart.ticks]
        axis, lines = plot.getAxis("bottom"), max(map(len, names), default=2)
        axis.setTickFont(font)
        axis.setTicks([list(enumerate(map("\n".join, names)))] if names else None)
        axis.setHeight(lines * QFontMetrics(font).height() + 10)
        tall = self.height() - lines * metrics.height() - 20
        label = chart.y_label
        if metrics.horizontalAdvance(label) > tall:
            label = metrics.elidedText(label.split(": ")[-1], Qt.TextElideMode.ElideRight, tall)
        plot.getAxis("left").setLabel(html.escape(label), color=palette.current().text)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.chart:
            self._fit_labels(self.chart)

    def _add(self, chart: Chart, series: Series, faint: bool) -> None:
        plot, text = self.getPlotItem(), palette.current().text
        colour, (x, y) = _colours(chart)[series.colour], (series.x, series.y)
        error, known = np.nan_to_num(series.error), np.isfinite(y)
        colour.setAlphaF(0.4 if faint else 1)
        if not known.any():
            return
        if chart.kind == "bars":
            style = (
                {"pen": pg.mkPen(text), "brush": pg.mkBrush(None)} if faint else {"brush": colour}
            )
            bars = pg.BarGraphItem(x=x[known], height=y[known], width=0.9 * chart.width, **style)
            bars.setZValue(faint)
            plot.addItem(bars)
        else:
            pen = _pen(colour, self.fontMetrics().height() / (10 if faint else 6.5), series.dash)
            plot.addItem(pg.PlotCurveItem(x, y, pen=pen, antialias=True, connect="finite"))
        if faint:
            return
        if chart.kind != "curves":
            dots = series.each if chart.kind == "bars" else np.stack([x, y], axis=1)
            dots = dots[np.isfinite(dots[:, 1])] + [chart.width / 5 * (chart.kind == "bars"), 0]
            mark = QColor(text) if chart.kind == "bars" else colour
            plot.addItem(pg.ScatterPlotItem(pos=dots, size=6, pen=None, brush=mark))
            plot.addItem(pg.ErrorBarItem(x=x[known], y=y[known], height=2 * error[known], pen=mark))
        elif error.any() and len(chart.series) <= _MOST_BANDS:
            edges = (pg.PlotCurveItem(x, y + side * error) for side in (-1, 1))
            plot.addItem(pg.FillBetweenItem(*edges, brush=palette.tint(colour.name(), 0.13)))

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and event.buttons() and self.chart and self.chart.kind == "curves":
            at: QPointF = self.mapToScene(event.position().toPoint())
            self.seek.emit(self.chart.cycle_at(self.getPlotItem().vb.mapSceneToView(at).x()))

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        pass


class ChartView(QWidget):
    """A chart under its legend, or a message in its place."""

    def __init__(self) -> None:
        super().__init__()
        self.canvas, self.legend, self.message = ChartCanvas(), note(), note()
        self._drawn: tuple[Chart, Chart | None] | None = None
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(20)
        self.footnote: QLabel = note()
        self.footnote.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.footnote.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.multiples = SmallMultiples()
        self.multiples.hide()
        (plots := QWidget()).setLayout(row(self.canvas, self.multiples))
        whole = stacked(self.legend, plots, self.footnote, grows=plots, spacing=3)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.message)
        self._pages.addWidget(whole)

    def tell(self, message: str) -> None:
        """In place of a plot."""
        self.message.setText(message)
        self._pages.setCurrentIndex(0)

    def draw(self, chart: Chart, pinned: Chart | None) -> None:
        self.message.clear()
        self._pages.setCurrentIndex(1)
        if not self._drawn or self._drawn[0] is not chart or self._drawn[1] is not pinned:
            self._drawn = chart, pinned
            self._redraw()

    def _redraw(self) -> None:
        if not self._drawn:
            return
        chart, pinned = self._drawn
        panels = chart.panels()
        self.canvas.setVisible(len(panels) == 1)
        self.multiples.setVisible(len(panels) > 1)
        if panels[1:]:
            self.multiples.draw(panels, _colours(chart))
            chart, pinned = panels[0], None
        else:
            self.canvas.draw(chart, pinned)
        keys = [f"<span style='color:{colour.name()}'>■</span>" for colour in _colours(chart)]
        keys += [_unbroken(_DASH_SIGNS[n % len(DASHES)]) for n in range(len(chart.dashes))]
        names = (_unbroken(f" {name:.40}") for name in (*chart.colours, *chart.dashes))
        entries = [f"<b>{key}</b>{name}" for key, name in zip(keys, names, strict=True)]
        count = len(chart.colours)
        rows = [entries[n] for n in chart.keyed_colours], entries[count:][:MOST_KEYS]
        self.legend.setText("<br>".join(" &nbsp; ".join(row) for row in rows if row))
        self.footnote.setText("; ".join(filter(None, [chart.note, "A is faint" * bool(pinned)])))

    def changeEvent(self, event: QEvent | None) -> None:
        if event and event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._redraw()


class ResultsPane(QWidget):
    """The chart, under the choice of measure and the buttons that export it."""

    def __init__(self, session: ExperimentSession, plot: ChartView, table: ActionTable) -> None:
        super().__init__()
        self._session, self._plot = session, plot
        self.measures = ChoiceField("Which of the experiment's measures is plotted", 15)
        self.measures.activated.connect(
            lambda n: session.look_at(session.focus._replace(measure=n))
        )
        exports = table.button("export plot", "Plot"), table.button("export trials", "CSV")
        heading = row(
            self.measures, table.button("average", "All items"), *exports, grows=self.measures
        )
        column(self, heading, plot, grows=plot)
        session.changed.connect(self._list_measures)
        session.computed.connect(self._show)

    def _list_measures(self) -> None:
        if experiment := self._session.experiment:
            names = [measure.label for measure in experiment.measures]
            self.measures.offer(names, self._session.focus.measure)

    def _show(self) -> None:
        session = self._session
        if session.message or not session.plotted:
            self._plot.tell(session.message)
        elif not session.plotted.chart.series:
            self._plot.tell("No word became active. Name words or /phonemes/ in the Watch box.")
        else:
            self._plot.draw(session.plotted.chart, session.pinned)
