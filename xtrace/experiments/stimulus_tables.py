"""A table of stimuli, as researchers keep it, turned into an experiment's values."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from xtrace import clock
from xtrace.errors import InputError
from xtrace.experiments.design import VERSION
from xtrace.experiments.fields import ExperimentSource
from xtrace.experiments.sheets import SUFFIXES, number_in, read_sheet
from xtrace.experiments.stimuli import load_recording
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.files import lexicon_brought_by

ROLES = "target", "cohort", "rhyme", "competitor", "unrelated"
_ONSET = re.compile(r"onset[ _(\[]*(ms|s|)[)\]]?")
_NOTHING = "", "na", "n/a", "-"


class StimulusTable(NamedTuple):
    """The rows that can be run, and why the others cannot."""

    values: dict[str, Any]
    source: ExperimentSource
    left_out: list[InputError]


def _is_heading(cells: list[str]) -> bool:
    return any(cell.casefold() in ("audio", "input") for cell in cells)


def is_stimulus_table(path: Path) -> bool:
    try:
        return path.suffix.lower() in SUFFIXES and bool(read_sheet(path, _is_heading, ""))
    except InputError as error:
        return error.line is not None


def read_stimulus_table(path: Path) -> StimulusTable:
    sheet = read_sheet(path, _is_heading, "a column audio or input")
    items, lines, left_out = [], [], []
    for line, cells in sheet.rows.items():
        try:
            item = _item(dict(zip(sheet.columns, cells, strict=True)))
            if "audio" in item:
                audio = ExperimentSource("", path).find(item["audio"]).absolute()
                item["audio"] = audio.as_posix()
                try:
                    seconds = clock.samples_to_seconds(len(load_recording(audio).samples))
                except InputError as error:
                    left_out.append(InputError(f"left out: {error}", path, line))
                    continue
                _check_onset(item, seconds)
        except InputError as error:
            raise InputError(error.cause, path, line) from None
        items.append(item)
        lines.append(line)
    if not items:
        raise left_out[0] if left_out else InputError("has no rows under its heading", path)
    spoken = ENGLISH if any("audio" in item for item in items) else "everyday"
    lexicon = {"file": lexicon_brought_by(path.absolute().parent) or spoken}
    values = {"version": VERSION, "title": path.stem, "lexicon": lexicon, "item": items}
    return StimulusTable(values, ExperimentSource("", path, tuple(lines)), left_out)


def _item(row: dict[str, str]) -> dict[str, Any]:
    item: dict[str, Any] = {}
    watch, columns = dict[str, str](), dict[str, str]()
    for column, cell in row.items():
        name, given = " ".join(column.casefold().split()), cell.casefold() not in _NOTHING
        if name in ("audio", "input", "group", "item"):
            item |= {"name" if name == "item" else name: cell} if cell else {}
        elif onset := _ONSET.fullmatch(name):
            item |= {"onset": _onset(cell, onset[1] or "s")} if given else {}
        elif name in ROLES or name.startswith(("watch ", "watch_")):
            watch |= {name if name in ROLES else name[6:]: cell} if given else {}
        else:
            columns[column] = cell
    if ("audio" in item) == ("input" in item):
        raise InputError("a row needs either a recording under audio, or typed input under input")
    condition = next((cell for name, cell in columns.items() if name.casefold() == "condition"), "")
    extras = {"group": item.get("group") or condition, "watch": watch, "columns": columns}
    return item | {name: value for name, value in extras.items() if value}


def _onset(cell: str, unit: str) -> str:
    if (number := number_in(cell)) is None:
        return cell
    if number < 0:
        raise InputError(f"an onset cannot be negative: {cell:.40}")
    return f"{number / (1000 if unit == 'ms' else 1):.6f}".rstrip("0").removesuffix(".") + " s"


def _check_onset(item: dict[str, Any], seconds: float) -> None:
    if (onset := number_in(item.get("onset", "").removesuffix(" s")) or 0) >= seconds:
        raise InputError(
            f"the onset, {onset:g} s, is past the end of a recording of {seconds:.2f} s:"
            " for milliseconds, name the column onset_ms"
        )
