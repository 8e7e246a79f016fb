"""What an experiment measured: tidy rows, averages over items, and their files."""

import csv
import io
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from xtrace.experiments.averages import Average, DesignCell, Values
from xtrace.experiments.batch import TrialResult
from xtrace.experiments.design import Experiment
from xtrace.experiments.measures import Measurement
from xtrace.experiments.networks import OF_1986
from xtrace.experiments.stimuli import share_at
from xtrace.outputs import table_with, writing_output
from xtrace.text import spreadsheet_text

RESULTS = table_with("a table of results", "measure", "condition", "role")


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
            each = np.array([_mean(_held(repeats, cycles))[0] for repeats in by_item.values()])
            own = [reading for repeats in by_item.values() for reading in repeats]
            nodes = frozenset(reading.watched.node for reading in own)
            missed = sum(math.isnan(reading.values[0]) for reading in own)
            averages[cell] = Average(first, *_mean(each), each, nodes, missed)
        return averages

    def rows(self, measure: str | None = None, *, average: bool = False) -> list[dict[str, Any]]:
        """A tidy table: a row for each value, of one measure by name or of all."""
        columns = self.columns(average)
        return [dict(zip(columns, row, strict=True)) for row in self._rows(measure, average)]

    def columns(self, average: bool) -> list[str]:
        shared = ["measure", "group", "condition", *(axis.name for axis in self.experiment.sweep)]
        if average:
            return [*shared, "share", "role", "cycle", "mean", "error", "items"]
        return [*shared, *"share role item repeat heard layer node slice cycle value".split()]

    def _rows(self, name: str | None, average: bool) -> Iterator[tuple[Any, ...]]:
        for number in self.experiment.numbers(name):
            measure = self.experiment.measures[number]
            for cell, about, first, columns in (self._means if average else self._each)(number):
                start = measure.name, cell.group, cell.condition, *cell.point, cell.share, cell.role
                for cycle, values in enumerate(zip(*columns, strict=True), first):
                    known = (None if math.isnan(value) else value for value in values)
                    yield *start, *about, cycle if measure.take == "curve" else None, *known

    def _means(self, number: int) -> Iterator[tuple[DesignCell, tuple[Any, ...], int, list[Any]]]:
        for cell, (first, mean, error, items, *_) in self.averages(number).items():
            yield cell, (), first, [mean.tolist(), error.tolist(), items.tolist()]

    def _each(self, number: int) -> Iterator[tuple[DesignCell, tuple[Any, ...], int, list[Any]]]:
        for outcome in self.outcomes:
            trial = self.experiment.items[outcome.trial.item].name, outcome.trial.repeat + 1
            for reading in outcome.readings[number]:
                node = reading.watched.layer, reading.watched.name, reading.slice
                cell, values = self._cell(outcome, reading), reading.values.tolist()
                yield cell, (*trial, outcome.heard, *node), reading.first_cycle, [values]

    def write_csv(self, file: IO[str], measure: str | None = None, average: bool = False) -> None:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(self.columns(average))
        # The 1986 network's numbers are meant to be compared with jTRACE's.
        written = partial(_cell_text, digits=12 if OF_1986 in self.experiment.networks else 6)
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


def _held(readings: Sequence[Measurement], cycles: NDArray[np.int64]) -> Values:
    return np.array([r.values.take(cycles - r.first_cycle, mode="clip") for r in readings], float)


def _mean(rows: Values) -> tuple[Values, Values, NDArray[np.int64]]:
    """Down the rows, passing over NaN: the mean, its standard error, and the count."""
    count = np.isfinite(rows).sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.nansum(rows, axis=0) / count
        error = np.sqrt(np.nansum((rows - mean) ** 2, axis=0) / (count - 1) / count)
    return mean, np.where(count > 1, error, np.nan), count


def _cell_text(value: object, digits: int) -> object:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return spreadsheet_text(value) if isinstance(value, str) else value
