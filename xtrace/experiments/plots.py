"""Charts as a figure for a paper. In SVG and PDF the text stays text."""

import os
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from xtrace.errors import InputError
from xtrace.evaluation.sweep_plot import PLOT_SUFFIXES
from xtrace.experiments.charts import DASHES, MOST_KEYS, Chart
from xtrace.outputs import PLOT, writing_output

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6250c8", "#666666")
"""Mostly Okabe and Ito's, which colour-blind readers can tell apart."""
_PANEL_INCHES = 3.9, 3.4
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "xtrace",
    "pdf.fonttype": 42,
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_NO_DATE = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def check_plot(path: str | os.PathLike[str]) -> str:
    if (suffix := Path(path).suffix.lower()) not in PLOT_SUFFIXES:
        raise InputError("a plot is saved as .svg, .pdf or .png", path)
    return suffix


def save_charts(path: str | os.PathLike[str], charts: Sequence[Chart], title: str) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    suffix = check_plot(path)
    charts = [panel for chart in charts for panel in chart.panels()]
    columns = 2 if len(charts) == 4 else min(len(charts), 3 if len(charts) < 10 else 4)
    rows = -(-len(charts) // columns)
    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        size = _PANEL_INCHES[0] * columns, _PANEL_INCHES[1] * rows + 0.3
        figure = Figure(size, dpi=300, layout="constrained")
        figure.suptitle(_plain(title, 45 * columns))
        for number, chart in enumerate(charts):
            _draw(figure.add_subplot(rows, columns, number + 1), chart)
        with writing_output(path, PLOT) as file:
            figure.savefig(file, format=suffix[1:], metadata=_NO_DATE.get(suffix))


def _plain(text: str, most: int = 40) -> str:
    text = "".join(sign if sign.isprintable() else " " for sign in text)
    return text if len(text) <= most else text[: most - 1] + "…"


def _colours(chart: Chart) -> list[Any]:
    from matplotlib import colormaps

    count = len(chart.colours)
    if chart.graded or count > len(COLOURS):
        return list(colormaps["viridis"](np.linspace(0, 0.9, count)))
    return list(COLOURS[:count])


def _dash(number: int) -> Any:
    return (0, pattern) if (pattern := DASHES[number % len(DASHES)]) else "-"


def _draw(axes: Any, chart: Chart) -> None:
    colours = _colours(chart)
    for number, dash, x, y, error, each in chart.series:
        look = {"color": colours[number], "linestyle": _dash(dash), "linewidth": 1.4}
        known, spread = np.isfinite(y), np.isfinite(error)
        band = x[spread], (y - error)[spread], (y + error)[spread]
        if chart.kind == "curves":
            axes.plot(x, y, **look)
            axes.fill_between(*band, color=colours[number], alpha=0.15, lw=0)
        elif chart.kind == "points":
            axes.plot(x, y, marker="o", markersize=3.5, **look)
            axes.vlines(*band, color=colours[number], linewidth=0.8)
        else:
            axes.bar(x[known], y[known], 0.9 * chart.width, color=colours[number], alpha=0.85)
            axes.vlines(*band, color="k", linewidth=1)
            axes.plot(each[:, 0] + chart.width / 5, each[:, 1], "k.", markersize=2.5, alpha=0.6)
    for data in chart.people:
        axes.plot(data.x, data.y, "o", markersize=3.5, mfc="white", color=colours[data.colour])
    axes.set_title(_plain(chart.title), loc="right", y=0.9, fontsize=8)
    if chart.threshold is not None:
        axes.axhline(chart.threshold, color="0.6", linewidth=0.7, zorder=0)
    if chart.kind == "bars":
        upright = len(chart.ticks) > 5
        width = 30 if upright else 40 // max(1, len(chart.ticks))
        names = [textwrap.fill(_plain(tick), width) for tick in chart.ticks]
        axes.set_xticks(range(len(names)), names, rotation=90 * upright, fontsize=8)
        axes.set_xlim(-0.55, max(len(names), 1) - 0.45)
    axes.set(ylabel=textwrap.fill(_plain(chart.y_label, 100), 34), ylim=chart.y_range)
    axes.set_xlabel("\n".join(filter(None, [chart.x_label, *chart.note.split("; ")])))
    axes.margins(x=0 if chart.kind == "curves" else 0.05)
    _legend(axes, chart, colours)


def _legend(axes: Any, chart: Chart, colours: list[Any]) -> None:
    """Above the axes, in reading order: rows of colours, and then rows of dashes."""
    from matplotlib.lines import Line2D

    width = 6 if chart.kind == "bars" else 1.8
    parts: list[list[tuple[Any, str]]] = [
        [
            (Line2D([], [], color=colours[n], lw=width, solid_capstyle="butt"), chart.colours[n])
            for n in chart.keyed_colours
        ],
        [
            (Line2D([], [], color="0.2", linestyle=_dash(n)), name)
            for n, name in enumerate(chart.dashes[:MOST_KEYS])
        ],
    ]
    if not parts[0]:
        return
    longest = max(len(_plain(name)) for part in parts for _, name in part)
    columns = max(1, min(max(map(len, parts)), 58 // (longest + 7)))
    blank = Line2D([], [], linestyle="none"), ""
    rows = [key for part in parts for key in part + [blank] * (-len(part) % columns)]
    keys, names = zip(*(key for n in range(columns) for key in rows[n::columns]), strict=True)
    legend = axes.legend(
        keys, ["x"] * len(names), loc="lower left", bbox_to_anchor=(0, 1),
        ncols=columns, frameon=False, borderaxespad=0, columnspacing=1, fontsize=8,
    )  # fmt: skip
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(_plain(name))  # given to `legend`, a name that begins with _ would be dropped
