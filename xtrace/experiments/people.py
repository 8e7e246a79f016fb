"""People's data, to lay over a plot: a column of times or steps, and one for each role."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from xtrace.errors import InputError
from xtrace.experiments.averages import Values
from xtrace.experiments.sheets import number_in, read_sheet


class PeoplesData(NamedTuple):
    """NaN stands for an empty cell."""

    name: str
    places: tuple[str, ...]
    """The first column: milliseconds, steps, or the names of bars."""
    columns: dict[str, Values]


def read_people(path: Path) -> PeoplesData:
    def is_heading(cells: list[str]) -> bool:
        return len([cell for cell in cells if cell and number_in(cell) is None]) > 1

    sheet = read_sheet(path, is_heading, "the name of the x axis, and then those of the roles")
    table = np.full((len(sheet.rows), len(sheet.columns) - 1), np.nan)
    for row, (line, cells) in zip(table, sheet.rows.items(), strict=True):
        for at, cell in enumerate(cells[1:]):
            if (number := number_in(cell)) is not None:
                row[at] = number
            elif cell.casefold() not in ("", "na", "nan"):
                raise InputError(
                    f"{cell!r:.40}, under {sheet.columns[at + 1]}, is no number", path, line
                )
    if not len(table):
        raise InputError("has no rows under its heading", path)
    places = tuple(cells[0] for cells in sheet.rows.values())
    return PeoplesData(path.name, places, dict(zip(sheet.columns[1:], table.T, strict=True)))
