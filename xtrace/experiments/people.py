"""People's data, to lay over a plot: a column of times or steps, and one for each role."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xtrace.errors import InputError
from xtrace.experiments.averages import Values
from xtrace.experiments.sheets import Sheet, number_in, read_sheet

_AXIS = re.compile(r"(?<![a-z])(ms|msec|milliseconds|time|steps?)(?![a-z])", re.IGNORECASE)


class PeoplesData(NamedTuple):
    """NaN stands for an empty cell."""

    name: str
    places: tuple[str, ...]
    """Milliseconds, steps, or the names of bars."""
    columns: dict[str, Values]


def _axis(sheet: Sheet) -> int:
    """The first column, unless that holds shares and another is named like an axis."""
    firsts = (number_in(cells[0]) for cells in sheet.rows.values())
    if any(number is not None and number > 1 for number in firsts):
        return 0
    named = (at for at, name in enumerate(sheet.columns) if _AXIS.search(name))
    return next(named, 0)


def read_people(path: Path) -> PeoplesData:
    def is_heading(cells: list[str]) -> bool:
        return len([cell for cell in cells if cell and number_in(cell) is None]) > 1

    sheet = read_sheet(path, is_heading, "the name of the x axis, and then those of the roles")
    if not sheet.rows:
        raise InputError("has no rows under its heading", path)
    axis, columns = _axis(sheet), {}
    for at, name in enumerate(sheet.columns):
        numbers = [number_in(cells[at]) for cells in sheet.rows.values()]
        if at == axis or all(number is None for number in numbers):
            continue
        for (line, cells), number in zip(sheet.rows.items(), numbers, strict=True):
            if number is None and cells[at].casefold() not in ("", "na", "n/a", "nan"):
                raise InputError(f"{cells[at]!r:.40}, under {name}, is no number", path, line)
        columns[name] = np.array(numbers, dtype=float)
    if not columns:
        raise InputError("has no column of numbers for a role", path)
    places = tuple(cells[axis] for cells in sheet.rows.values())
    return PeoplesData(path.name, places, columns)
