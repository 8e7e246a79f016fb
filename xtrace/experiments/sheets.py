"""A table as a spreadsheet saves it: its heading, and its rows with their lines."""

import csv
import io
import math
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from xtrace.errors import InputError
from xtrace.text import from_spreadsheet_text, read_text

SUFFIXES = ".csv", ".tsv", ".txt"
_LIMIT_BYTES = 4 << 20
_MOST_COLUMNS, _MOST_TITLE_LINES = 200, 20


class Sheet(NamedTuple):
    """Every row has a cell for each column that has a name."""

    columns: list[str]
    rows: dict[int, list[str]]
    """By line."""


def read_sheet(path: Path, is_heading: Callable[[list[str]], bool], wanted: str) -> Sheet:
    """The heading is the first line that passes, with whichever separator gives it most columns."""
    lines = read_text(path, _LIMIT_BYTES).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for above, line in enumerate(islice(lines, _MOST_TITLE_LINES)):
        ways = {sign: _cells(next(csv.reader([line[:20_000]], delimiter=sign))) for sign in ",;\t"}
        if passed := [sign for sign, cells in ways.items() if is_heading(cells)]:
            sign = max(passed, key=lambda each: len(ways[each]))
            return _below(ways[sign], "\n".join(lines[above + 1 :]), sign, above + 1, path)
    raise InputError(f"has no heading with {wanted}", path)


def _cells(row: list[str]) -> list[str]:
    return [from_spreadsheet_text(cell.replace("\xa0", " ").strip()) for cell in row]


def _below(heading: list[str], text: str, sign: str, line: int, path: Path) -> Sheet:
    named = [at for at, name in enumerate(heading) if name]
    folded = [heading[at].casefold() for at in named]
    if len(named) > _MOST_COLUMNS:
        raise InputError(f"has more than {_MOST_COLUMNS} columns", path, line)
    if twice := [name for name in folded if folded.count(name) > 1]:
        raise InputError(f"has the column {twice[0]!r:.40} twice", path, line)
    reader = csv.reader(io.StringIO(text), delimiter=sign, skipinitialspace=True, strict=True)
    rows = {}
    try:
        for cells in map(_cells, reader):
            if any(cells[len(heading) :]):
                cause = "has more cells than the heading: put a cell with a comma in quotes"
                raise InputError(cause, path, line + reader.line_num)
            if any(cells):
                rows[line + reader.line_num] = [(cells + [""] * len(heading))[at] for at in named]
    except csv.Error as error:
        raise InputError(f"cannot be read: {error}", path, line + reader.line_num) from None
    return Sheet([heading[at] for at in named], rows)


def number_in(cell: str) -> float | None:
    """With a decimal point or comma, or as a percentage."""
    try:
        number = float(cell.replace(",", ".").replace("−", "-").removesuffix("%"))
    except ValueError:
        return None
    return number / (100 if cell.endswith("%") else 1) if math.isfinite(number) else None
