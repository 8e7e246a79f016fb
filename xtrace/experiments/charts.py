"""What a measure's plot shows. The window and the exported figure both draw from this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from xtrace.experiments.averages import Average, DesignCell, Values
from xtrace.experiments.design import Experiment
from xtrace.experiments.linking import fit_of
from xtrace.experiments.measures import SLICE_MS
from xtrace.experiments.networks import OF_1986
from xtrace.experiments.people import PeoplesData
from xtrace.experiments.sheets import number_in

Kind = Literal["curves", "points", "bars"]

MOST_SERIES = 120
MOST_IN_A_PANEL, MOST_PANELS = 8, 30
"""More lines than that, of more than three settings, get a panel for each setting."""
MOST_KEYS = 16
"""In each of the legend's two parts: colours and dashes."""
DASHES: tuple[tuple[float, ...], ...] = ((), (3, 2), (1, 1.6), (5, 1.6, 1, 1.6), (7, 3), (1, 4))
"""Lengths of dash and gap, in line widths."""


class Series(NamedTuple):
    """One line or one set of bars, with its errors."""

    colour: int
    dash: int
    x: Values
    y: Values
    error: Values
    each: Values
    """For bars, the items' own values: (x, y) rows."""


@dataclass(frozen=True)
class Chart:
    """One measure's plot: its series, axes and legend."""

    kind: Kind
    x_label: str
    y_label: str
    series: list[Series]
    colours: list[str]
    """The legend: what each colour stands for."""
    dashes: list[str]
    graded: bool
    """The colours are the steps of a continuum, and so come from a colour map."""
    ticks: list[str]
    """For bars, the name at each whole x."""
    width: float
    """Of a bar."""
    top: float | None
    """The highest value there can be."""
    threshold: float | None
    note: str
    ms_at_zero: float | None = None
    """Where curves run over milliseconds, the place of cycle 0."""
    people: list[Series] = field(default_factory=list)
    title: str = ""

    def x_of(self, cycle: float) -> float:
        return cycle if self.ms_at_zero is None else self.ms_at_zero + SLICE_MS * cycle

    def cycle_at(self, x: float) -> int:
        return round(x if self.ms_at_zero is None else (x - self.ms_at_zero) / SLICE_MS)

    def panels(self) -> list["Chart"]:
        """Itself, or small multiples with the same axes."""
        if len(self.series) <= MOST_IN_A_PANEL or not 3 < len(self.dashes) <= MOST_PANELS:
            return [self]
        top = self.y_range[1] / 1.03
        return [
            replace(
                self,
                series=[each._replace(dash=0) for each in self.series if each.dash == number],
                dashes=[],
                title=name,
                top=top,
            )
            for number, name in enumerate(self.dashes)
        ]

    @property
    def keyed_colours(self) -> list[int]:
        """Those that the legend names. Of a long continuum they are a few, with both its ends."""
        count = len(self.colours)
        if not self.graded:
            return list(range(min(count, MOST_KEYS)))
        shown = count if count <= 7 else 5
        return [round(at) for at in np.linspace(0, count - 1, shown)]

    @property
    def y_range(self) -> tuple[float, float]:
        ends = [np.zeros(1)]
        for each in self.series + self.people:
            error = np.nan_to_num(each.error)
            ends += [each.y - error, each.y + error, each.each[:, 1]]
        low, high = np.nanmin(np.concatenate(ends)), np.nanmax(np.concatenate(ends))
        top = max(self.top or 0, float(high)) or 1.0
        return 1.05 * float(low) - 0.015 * top * (self.kind != "bars"), 1.03 * top


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def _numbered(names: list[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def chart_of(experiment: Experiment, number: int, averages: Mapping[DesignCell, Average]) -> Chart:
    """Curves run over cycles. A single value goes over a continuum, else a sweep, else as bars."""
    measure = experiment.measures[number]
    cells = _unmirrored(averages) if measure.of == "choice" else list(averages)
    curves, stepped = measure.take == "curve", any(cell.share is not None for cell in cells)
    swept = not curves and not stepped and bool(experiment.sweep)
    kind: Kind = "curves" if curves else "points" if stepped or swept else "bars"
    groups, conditions = {cell.group for cell in cells}, {cell.condition for cell in cells}

    def setting(cell: DesignCell) -> str:
        values = zip(experiment.sweep, cell.point, strict=True)
        point = [f"{axis.name} {value:g}" for axis, value in values][swept:]
        return _joined(
            cell.group * (len(groups) > 1), cell.condition * (len(conditions) > 1), *point
        )

    names = _role_names(averages)
    roles, settings = [names[cell.role] for cell in cells], [setting(cell) for cell in cells]
    graded = curves and stepped
    if graded:
        colours = ["no steps" if c.share is None else f"{c.share:.0%}" for c in cells]
        dashes = [_joined(*pair) for pair in zip(roles, settings, strict=True)]
    elif kind != "bars" and len(set(roles)) == 1 and len(set(settings)) > 1:
        colours, dashes = settings, [""] * len(cells)
    else:
        colours, dashes = roles, settings
    colour_of, dash_of = _numbered(colours), _numbered(dashes)
    width = 0.8 / max(1, len(colour_of))

    timed = curves and OF_1986 not in experiment.networks
    lines: dict[tuple[int, int], list[tuple[Values, Average]]] = {}
    for cell, colour, dash in zip(cells, colours, dashes, strict=True):
        average = averages[cell]
        if kind == "bars":
            x = dash_of[dash] + (colour_of[colour] + 0.5) * width - 0.4
        else:
            x = average.first_cycle if curves else cell.point[0] if swept else cell.share or 0.0
        key = colour_of[colour], 0 if kind == "bars" else dash_of[dash]
        along = x + np.arange(len(average.mean), dtype=float)
        along = (average.ms_at_zero or 0) + SLICE_MS * along if timed else along
        lines.setdefault(key, []).append((along, average))
    series = [_series(*key, parts, kind == "bars") for key, parts in lines.items()]

    over = experiment.sweep[0].name if swept else "share of the second sound"
    cycles = "ms of sound heard" if timed else "cycle"
    cycles += ", from the onset" * any(item.onset for item in experiment.items)
    thresholds = [
        m.threshold for m in experiment.measures if (m.take, m.of) == ("recognition", measure.of)
    ]
    chart = Chart(
        kind=kind,
        x_label={"curves": cycles, "points": over, "bars": ""}[kind],
        y_label=measure.label + (f" of {roles[0]}" if colours is settings else ""),
        series=series[:MOST_SERIES],
        colours=list(colour_of),
        dashes=list(dash_of) if kind != "bars" and len(dash_of) > 1 else [],
        graded=graded or (colours is settings and len(colour_of) > MOST_IN_A_PANEL),
        ticks=list(dash_of) if kind == "bars" else [],
        width=width,
        top=None if measure.take in ("total", "recognition") else 1.0,
        threshold=thresholds[0] if curves and thresholds else None,
        note=_note([averages[cell] for cell in cells], len(series)),
        ms_at_zero=averages[cells[0]].ms_at_zero if timed and cells else None,
    )
    return _with_people(chart, experiment.people) if experiment.people else chart


def _with_people(chart: Chart, people: PeoplesData) -> Chart:
    """A column goes with the colour that has its name. The fit is to that colour's first line."""
    ticks = [tick.casefold() for tick in chart.ticks]
    along = [ticks.index(p.casefold()) if p.casefold() in ticks else None for p in people.places]
    x = np.array(along if chart.kind == "bars" else list(map(number_in, people.places)), float)
    names = [
        {name.casefold(), *name.casefold().removesuffix(")").split(" (")} for name in chart.colours
    ]
    laid, ours, theirs = [], [], []
    for name, y in people.columns.items():
        own = (
            s for s in chart.series if {name.casefold(), f"/{name.casefold()}/"} & names[s.colour]
        )
        if (line := next(own, None)) and (known := np.isfinite(x + y)).any():
            at = x[known] + (line.x[0] - round(line.x[0])) * (chart.kind == "bars")
            laid.append(Series(line.colour, 0, at, y[known], 0 * at, np.zeros((0, 2))))
            ours += np.interp(at, line.x, line.y).tolist()
            theirs += y[known].tolist()
    told = f"circles are {people.name}: {fit_of(np.array(ours), np.array(theirs))}" if laid else ""
    told = told or f"{people.name} has no column named as a line here"
    return replace(chart, people=laid, note="; ".join(filter(None, [chart.note, told])))


def _unmirrored(averages: Mapping[DesignCell, Average]) -> list[DesignCell]:
    """In a choice between two, one line is the other upside down. With several pairs, one of each
    is enough."""
    cells = list(averages)
    firsts, seconds = cells[::2], cells[1::2]
    pairs = len(cells) == 2 * len(seconds) and len({cell.role for cell in cells}) == 2
    if pairs and len({(c.group, c.condition, c.point) for c in cells}) > 1:
        sums = (averages[a].mean + averages[b].mean for a, b in zip(firsts, seconds, strict=True))
        if len({cell.role for cell in firsts}) == 1 and all(np.allclose(s, 1) for s in sums):
            return firsts
    return cells


def _role_names(averages: Mapping[DesignCell, Average]) -> dict[str, str]:
    """A role that one node fills is named with it, as in `cohort (beetle)`."""
    nodes: dict[str, set[str]] = {}
    for cell, average in averages.items():
        nodes.setdefault(cell.role, set()).update(average.nodes)
    return {
        role: role if others or role.startswith(node) else f"{role} ({node})"
        for role, (node, *others) in nodes.items()
    }


def _series(colour: int, dash: int, parts: list[tuple[Values, Average]], bars: bool) -> Series:
    parts = sorted(parts, key=lambda part: part[0][0])
    x, y, error = (
        np.concatenate(column)
        for column in zip(*((x, a.mean, a.error) for x, a in parts), strict=True)
    )
    each = [(x[0], v) for x, a in parts if bars and len(a.each) > 1 for v in a.each[:, 0]]
    return Series(colour, dash, x, y, error, np.array(each).reshape(-1, 2))


def _note(averages: Sequence[Average], series: int) -> str:
    counts = sorted({len(average.each) for average in averages})
    notes = []
    if counts and counts[-1] > 1:
        many = f"{counts[0]} to {counts[-1]}" if counts[1:] else counts[0]
        notes.append(f"mean ± standard error of {many} items")
    if missed := sum(average.missed for average in averages):
        notes.append(f"left out: {missed:,} that never reached the threshold")
    if series > MOST_SERIES:
        notes.append(f"the first {MOST_SERIES} of {series} lines")
    return "; ".join(notes)
