"""What an experiment measured: tidy rows, averages over items, and their files."""

import csv
import io
import math
import os
import statistics
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import product
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.experiments.averages import Average, DesignCell, Values
from xtrace.experiments.batch import TrialResult
from xtrace.experiments.design import Experiment
from xtrace.experiments.measures import SLICE_MS, Measurement
from xtrace.experiments.networks import OF_1986
from xtrace.experiments.sheets import number_in
from xtrace.experiments.stimuli import share_at
from xtrace.outputs import table_with, writing_output
from xtrace.text import spreadsheet_text

RESULTS = table_with("a table of results", "measure", "condition", "role")


class _Rows(NamedTuple):
    cell: DesignCell
    about: tuple[Any, ...]
    first_cycle: int
    columns: list[list[float]]
    ms_at_zero: float | None
    carried: list[str | None]


class Results:
    """The outcome of `run_experiment`."""

    def __init__(self, experiment: Experiment, outcomes: Iterable[TrialResult]) -> None:
        self.experiment, self.outcomes = experiment, list(outcomes)
        self._points = list(product(*(axis.values for axis in experiment.sweep)))

    def __repr__(self) -> str:
        names = ", ".join(measure.name for measure in self.experiment.measures)
        return f"<results of {len(self.outcomes):,} trials, with the measures {names}>"

    def _cell(self, outcome: TrialResult, reading: Measurement) -> DesignCell:
        trial, experiment = outcome.trial, self.experiment
        item, condition = experiment.items[trial.item], experiment.conditions[trial.condition]
        point, share = self._points[trial.point], share_at(item, trial.step)
        return DesignCell(item.group, condition.name, point, share, reading.watched.role)

    def averages(self, number: int) -> dict[DesignCell, Average]:
        """Each item's repeats are averaged first. A shorter curve holds its end values."""
        cells: dict[DesignCell, dict[int, list[Measurement]]] = {}
        for outcome in self.outcomes:
            for reading in outcome.readings[number]:
                by_item = cells.setdefault(self._cell(outcome, reading), {})
                by_item.setdefault(outcome.trial.item, []).append(reading)
        readings = [each for o in self.outcomes for each in o.readings[number]]
        first = min((each.first_cycle for each in readings), default=0)
        stop = max((each.first_cycle + len(each.values) for each in readings), default=0)
        cycles = np.arange(first, stop)
        averages = {}
        for cell, by_item in cells.items():
            own = [reading for repeats in by_item.values() for reading in repeats]
            times = [reading.ms_at_zero for reading in own if reading.ms_at_zero is not None]
            ms = round(statistics.median_low(times), 3) if times else None
            each = np.array([_mean(_held(repeats, cycles, ms))[0] for repeats in by_item.values()])
            nodes = frozenset(reading.watched.node for reading in own)
            missed = sum(math.isnan(reading.values[0]) for reading in own)
            averages[cell] = Average(first, *_mean(each), each, nodes, missed, ms)
        return averages

    def rows(self, measure: str | None = None, *, average: bool = False) -> list[dict[str, Any]]:
        """A tidy table: a row for each value, of one measure by name or of all."""
        columns = self.columns(average)
        return [dict(zip(columns, row, strict=True)) for row in self._rows(measure, average)]

    def columns(self, average: bool) -> list[str]:
        shared = ["measure", "group", "condition", *(axis.name for axis in self.experiment.sweep)]
        if average:
            return [*shared, "share", "role", "cycle", "mean", "error", "items", "ms"]
        ours = [*shared, *"share role item repeat heard layer node slice cycle value ms".split()]
        return ours + [f"item_{name}" if name in ours else name for name in self._carried]

    @cached_property
    def _carried(self) -> list[str]:
        """A table's `condition` takes the place of the experiment's, if that has none."""
        named = any(condition.name for condition in self.experiment.conditions)
        return [name for name in self.experiment.carried if named or name != "condition"]

    def _rows(self, name: str | None, average: bool) -> Iterator[tuple[Any, ...]]:
        for number in self.experiment.numbers(name):
            measure = self.experiment.measures[number]
            for cell, about, first, columns, zero, more in (self._means if average else self._each)(
                number
            ):
                start = measure.name, cell.group, cell.condition, *cell.point, cell.share, cell.role
                for cycle, values in enumerate(zip(*columns, strict=True), first):
                    known = [None if math.isnan(value) else value for value in values]
                    at = {"curve": cycle, "recognition": known[0]}.get(measure.take)
                    ms = None if at is None or zero is None else zero + SLICE_MS * at
                    yield (
                        *start,
                        *about,
                        cycle if measure.take == "curve" else None,
                        *known,
                        ms,
                        *more,
                    )

    def _means(self, number: int) -> Iterator[_Rows]:
        for cell, each in self.averages(number).items():
            columns = [each.mean.tolist(), each.error.tolist(), each.items.tolist()]
            yield _Rows(cell, (), each.first_cycle, columns, each.ms_at_zero, [])

    def _each(self, number: int) -> Iterator[_Rows]:
        for outcome in self.outcomes:
            item = self.experiment.items[outcome.trial.item]
            trial, more = (
                (item.name, outcome.trial.repeat + 1, outcome.heard),
                item.carried(self._carried),
            )
            for each in outcome.readings[number]:
                about = *trial, each.watched.layer, each.watched.name, each.slice
                cell = self._cell(outcome, each)
                cell = cell._replace(condition=cell.condition or item.columns.get("condition", ""))
                yield _Rows(
                    cell, about, each.first_cycle, [each.values.tolist()], each.ms_at_zero, more
                )

    def write_csv(self, file: IO[str], measure: str | None = None, average: bool = False) -> None:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(spreadsheet_text, self.columns(average)))
        # The 1986 network's numbers are meant to be compared with jTRACE's.
        written = partial(cell_text, digits=12 if OF_1986 in self.experiment.networks else 6)
        writer.writerows(map(written, row) for row in self._rows(measure, average))

    def save_csv(
        self, path: str | os.PathLike[str], measure: str | None = None, *, average: bool = False
    ) -> None:
        with writing_output(path, RESULTS) as file:
            text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="")
            self.write_csv(text, measure, average)
            text.detach()

    def save_plot(self, path: str | os.PathLike[str], measure: str | None = None) -> None:
        """The averages as SVG, PDF or PNG, with a panel for each measure."""
        from xtrace.experiments.charts import chart_of
        from xtrace.experiments.plots import save_charts

        numbers = self.experiment.numbers(measure)
        charts = [chart_of(self.experiment, n, self.averages(n)) for n in numbers]
        save_charts(path, charts, self.experiment.title)


def _held(readings: Sequence[Measurement], cycles: NDArray[np.int64], ms: float | None) -> Values:
    """Typed and spoken items are averaged at the same time, and not in the same cycle."""
    late = [round(((r.ms_at_zero or 0) - (ms or 0)) / SLICE_MS) for r in readings]
    held = (
        r.values.take(cycles - r.first_cycle - n, mode="clip")
        for r, n in zip(readings, late, strict=True)
    )
    return np.array(list(held), float)


def _mean(rows: Values) -> tuple[Values, Values, NDArray[np.int64]]:
    """Down the rows, passing over NaN: the mean, its standard error, and the count."""
    count = np.isfinite(rows).sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.nansum(rows, axis=0) / count
        error = np.sqrt(np.nansum((rows - mean) ** 2, axis=0) / (count - 1) / count)
    return mean, np.where(count > 1, error, np.nan), count


def cell_text(value: object, digits: int = 6) -> object:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    is_text = isinstance(value, str) and number_in(value) is None
    return spreadsheet_text(str(value)) if is_text else value
