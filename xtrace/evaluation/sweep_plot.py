"""A sweep's picture: each parameter's curve through the best point, and a map of the first two."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from xtrace.evaluation.sweep_table import Point, SweepRow
from xtrace.outputs import PLOT, writing_output

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
_MOST_TICKS = 10


def save_plot(path: Path, names: Sequence[str], rows: Mapping[Point, SweepRow], title: str) -> None:
    from matplotlib.figure import Figure

    panels = len(names) + (len(names) > 1)
    columns = 2 if panels == 4 else min(panels, 3)
    lines = -(-panels // columns)
    figure = Figure((4.6 * columns, 3.6 * lines + 0.3), dpi=120, layout="constrained")
    figure.suptitle(title, parse_math=False)
    best = min(rows, key=lambda point: rows[point].word_error)
    for index, name in enumerate(names):
        _curve(figure.add_subplot(lines, columns, index + 1), name, index, best, rows)
    if len(names) > 1:
        _map(figure.add_subplot(lines, columns, panels), names, rows)
    with writing_output(path, PLOT) as file:
        figure.savefig(file, format=path.suffix[1:].lower())


def _curve(axes: Any, name: str, index: int, best: Point, rows: Mapping[Point, SweepRow]) -> None:
    def others(point: Point) -> Point:
        return point[:index] + point[index + 1 :]

    along = sorted(point for point in rows if others(point) == others(best))
    values = [point[index] for point in along]
    error, low, high = 100 * np.array([rows[point][:3] for point in along]).T
    axes.fill_between(values, low, high, alpha=0.2, linewidth=0, label="95% interval")
    axes.plot(values, error, "o-", label="others at their best" if others(best) else "word error")
    axes.set(xlabel=name, ylabel="word error (%)", ylim=(0, None))
    axes.grid(alpha=0.3)
    if index == 0:
        axes.legend(frameon=False)


def _map(axes: Any, names: Sequence[str], rows: Mapping[Point, SweepRow]) -> None:
    places = [
        {value: at for at, value in enumerate(sorted({point[index] for point in rows}))}
        for index in (0, 1)
    ]
    least = np.full((len(places[1]), len(places[0])), np.nan)
    for point, row in rows.items():
        cell = places[1][point[1]], places[0][point[0]]
        least[cell] = np.fmin(least[cell], 100 * row.word_error)
    image = axes.imshow(least, origin="lower", aspect="auto", cmap="viridis_r")
    for axis, name, values in zip((axes.xaxis, axes.yaxis), names, places, strict=False):
        shown = list(values)[:: -(-len(values) // _MOST_TICKS)]
        axis.set_ticks([values[value] for value in shown], [f"{value:.3g}" for value in shown])
        axis.set_label_text(name)
    label = "least word error (%)" if len(names) > 2 else "word error (%)"
    axes.figure.colorbar(image, label=label)
