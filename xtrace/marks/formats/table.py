"""CSV, with a mark in each row. Reads the tables that other speech tools export, too."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from math import isclose
from pathlib import Path
from statistics import median

from xtrace.errors import InputError
from xtrace.marks.formats import fitting, overlaps, rows
from xtrace.marks.tiers import FileDialect, Mark, Marks, tier_role
from xtrace.text import from_spreadsheet_text, spreadsheet_text

_HEADINGS = {
    "start": "start begin beg onset tmin xmin from t1 time position in",
    "end": "end stop offset tmax xmax to t2 finish out",
    "duration": "duration dur length",
    "text": "text label labels annotation mark word phone phoneme transcription segment value name",
    "tier": "tier tiername layer track type",
    "speaker": "speaker",
    "confidence": "confidence",
}
_UNITS = {"ms": 1000, "msec": 1000, "milliseconds": 1000, "samples": 16_000, "sample": 16_000}
_UNITS |= dict.fromkeys(("s", "sec", "secs", "seconds"), 1)
_FILLERS = {"hh", "mm", "ss", *_UNITS}
_OWN_HEADING = ["tier", "start", "end", "text", "confidence"]
_TOTAL = re.compile(r"(?i)\s*((grand |sub-?)?totals?|sum|mean|average)( [\w ()]{1,20})?:?\s*")
_LONGEST_WORD_SECONDS = 15
_CLOCK = re.compile(r"(?:([0-9]{1,4}):)?([0-9]{1,4}):([0-9]{1,2}(?:[.,][0-9]*+)?)")
_GROUPED = re.compile(r"-?[0-9]{1,3}([.,' \xa0\u202f])[0-9]{3}(?:\1[0-9]{3})*+(?!\1)[.,][0-9]++")


@dataclass
class TableLayout:
    """Which column holds what. `above` counts the rows before the first mark."""

    separator: str
    above: int
    columns: dict[str, int]
    units: dict[str, int] = field(default_factory=dict)
    """In a second, for the columns whose heading says so."""
    heading: list[str] = field(default_factory=list)


def _rows(text: str, separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    strict = separator != "\t"  # tables with tabs seldom escape their quotes
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"is not valid CSV: {error}", path, reader.line_num) from None


def _time(cell: str) -> float | None:
    """A number, with or without groups of thousands, or a time such as 1:02.5."""
    cell = cell.strip()
    if (value := rows.number(cell)) is not None:
        return value
    if match := _GROUPED.fullmatch(cell):
        return rows.number(cell.replace(match[1], ""))
    if match := _CLOCK.fullmatch(cell):
        return int(match[1] or 0) * 3600 + int(match[2]) * 60 + float(match[3].replace(",", "."))
    return None


def _from_heading(cells: list[str], separator: str, above: int) -> TableLayout | None:
    names, units = [], []
    for cell in cells:
        words = re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower())
        name = "".join(word for word in words if word not in _FILLERS)
        names.append(name.removesuffix("time").removeprefix("time") or name)
        units.append(1 if "ss" in words else max((_UNITS.get(w, 0) for w in words), default=0))
    columns = {}
    for role, spellings in _HEADINGS.items():
        if spelling := next((each for each in spellings.split() if each in names), None):
            columns[role] = names.index(spelling)
    if "start" not in columns or not columns.keys() & {"end", "duration", "text"}:
        return None
    spare = [n for n, name in enumerate(names) if name and n not in columns.values()]
    if "text" not in columns and len(spare) == 1:
        columns["text"] = spare[0]
    stated = {role: units[n] for role, n in columns.items() if units[n]}
    return TableLayout(separator, above, columns, stated, cells)


def _from_row(cells: list[str], separator: str, above: int) -> TableLayout | None:
    """With no heading: two times side by side, a label after or before, and perhaps a tier."""
    timed = [_time(cell) is not None for cell in cells]
    first = next((n for n in range(len(cells) - 1) if timed[n] and timed[n + 1]), None)
    if first is None:
        is_point = timed == [True, False]
        return TableLayout(separator, above, {"start": 0, "text": 1}) if is_point else None
    if not first and all(timed[:3]) and cells[0].strip().isdecimal() and cells[3:]:
        start, end = (_time(cell) or 0.0 for cell in cells[1:3])
        if start < end and not cells[1].strip().isdecimal():  # the rows are numbered
            return TableLayout(separator, above, {"start": 1, "end": 2, "text": len(cells) - 1})
    forms = _forms_of_a_time(cells[first:])
    columns = {"start": first, "end": first + forms}
    after = range(first + 2 * forms, len(cells))
    if after:
        columns["text"] = next((n for n in after if not timed[n]), after[-1])
    if first:
        columns["tier" if after else "text"] = 0
    return TableLayout(separator, above, columns)


def _forms_of_a_time(cells: list[str]) -> int:
    """ELAN can write each time in several forms side by side: 00:00:01.300, 1.3 and 1300."""
    times = [_time(cell) for cell in cells[:6]]
    for forms in (3, 2):
        own = [time for time in times[: 2 * forms] if time is not None]
        if len(own) == 2 * forms and len(set(cells[:forms])) == forms:
            pairs = [(own[n - n % forms], own[n]) for n in range(len(own))]
            if all(isclose(a, b) or isclose(a * 1000, b) for a, b in pairs):
                return forms
    return 1


def seem_milliseconds(marks: Sequence[Mark]) -> bool:
    """Whether, with these times in seconds, a typical word would last longer than any does."""
    lengths = [(m.end - m.start) / len(m.text.split()) for m in marks if m.text.strip()]
    return any(lengths) and median(filter(None, lengths)) > _LONGEST_WORD_SECONDS


def _is_total(cells: list[str], row: dict[str, str], above: list[Mark]) -> bool:
    """Whether a row sums up the marks above it. Someone may also just have said "total"."""
    if not any(map(_TOTAL.fullmatch, cells)):
        return False
    start, end = _time(row["start"]), _time(row.get("end", row.get("duration", row["start"])))
    if start is None or end is None:
        return True
    if not _TOTAL.fullmatch(row.get("text", "")):
        return not row.get("text", "").strip()
    if not above[1:] or (above[-1].end <= start <= above[-1].end + 1e-6 and above[3:]):
        return False
    spans = "end" in row and start <= above[0].start and end >= above[-1].end
    sums = sum(mark.start for mark in above), sum(mark.end for mark in above)
    return spans or (isclose(start, sums[0]) and isclose(end, sums[1]))


def layout(text: str, path: Path, headed: bool = False) -> TableLayout | None:
    """Found from the first rows. With `headed`, only a table that names its columns counts."""
    starts: dict[str, list[list[str]]] = {}
    for separator in "\t;,|":
        starts[separator] = []
        try:
            for _, cells in islice(_rows(text[:16384], separator, path), 8):
                starts[separator].append(cells)
        except InputError:
            continue
    for guess in (_from_heading,) if headed else (_from_heading, _from_row):
        for above in range(8):
            for separator, first in starts.items():
                if above < len(first) and (found := guess(first[above], separator, above)):
                    if guess is _from_heading:
                        if not any(_from_row(row, separator, 0) for row in first[:above]):
                            found.above += 1
                            return found
                    elif above == 0 or rows.is_title(" ".join(first[0]).strip()):
                        return found
    return None


def read(text: str, path: Path) -> Marks:
    found = layout(text, path)
    if found is None:
        raise InputError("needs columns named start, end and text", path)
    rows.check_lines(text, path)
    tiers: dict[str, list[Mark]] = {}
    spare: set[int] = set()
    used = set(found.columns.values())
    decimal_signs: dict[str, int] = {}
    passed: list[str] = []
    unitless = not found.units.keys() & {"start", "end"}
    latest: list[Mark] = []
    for line, cells in islice(_rows(text, found.separator, path), found.above, None):
        if cells == found.heading:
            continue
        if found.heading and any(cell.strip() for cell in cells[len(found.heading) :]):
            cause = f"has more cells than the heading: put quotes around a {found.separator!r}"
            raise InputError(cause, path, line)
        spare.update(n for n, cell in enumerate(cells) if cell and n not in used)
        row = {role: cells[n] if n < len(cells) else "" for role, n in found.columns.items()}
        if row["start"].endswith(" "):
            row = {role: cell.strip() for role, cell in row.items()}  # a padded table
        name = " - ".join(filter(None, (row.get("speaker"), row.get("tier", "").strip())))
        if _is_total(cells, row, tiers.get(name, latest)):
            passed.append(f"line {line} is a total, not a mark")
            continue
        if not (row["start"] + row.get("end", "")).strip():
            passed.append(f"line {line}, {rows.shown(row.get('text', ''))}, has no times")
            continue
        own = found.heading[:4] == _OWN_HEADING[:4] and re.search(r"[.,][0-9]{6}", row["start"])
        unitless = unitless and not own and ":" not in row["start"]
        for cell in (row["start"], row.get("end", "")):
            if ("," in cell) != ("." in cell):
                decimal_signs.setdefault("," if "," in cell else ".", line)
        latest = tiers.setdefault(name, [])
        latest.append(_mark(row, found.units, path, line))
    if len(decimal_signs) > 1:
        cause = "times have both commas and points: use one decimal sign, and none for thousands"
        raise InputError(cause, path, max(decimal_signs.values()))
    names = [found.heading[n] if n < len(found.heading) else str(n + 1) for n in sorted(spare)]
    unread = tuple(f"the column {rows.shown(name)} is no part of a mark" for name in names[:8])
    warnings = passed[:8] + ([f"{len(passed) - 8} more rows are no marks"] if passed[8:] else [])
    unread += ("rows that are no marks are passed over",) if passed else ()
    if unitless and seem_milliseconds([mark for marks in tiers.values() for mark in marks]):
        length = found.units.get("duration") if "end" not in found.columns else None
        tiers = {name: [_from_ms(m, bool(length)) for m in marks] for name, marks in tiers.items()}
        warnings.append(
            "its times are too long for seconds, and are read as milliseconds: "
            "to say otherwise, head the columns 'start (s)' or 'start (samples)'"
        )
    if not found.heading and "tier" in found.columns and _are_ids(tiers):
        tiers = {"": [mark for marks in tiers.values() for mark in marks]}
        unread += ("the ids in its first column are no part of a mark",)
    if "end" not in found.columns:
        tiers = {name: list(overlaps.closed(marks)) for name, marks in tiers.items()}
    made = (rows.make_tier(from_spreadsheet_text(n) or "labels", m) for n, m in tiers.items())
    source = FileDialect("csv", found.separator, warnings=tuple(warnings), unread=unread)
    return Marks.spanning(made, source)


def _are_ids(tiers: dict[str, list[Mark]]) -> bool:
    """Whether the first column differs in every row. Two speakers may have one turn each."""
    telling = len(tiers) > 2 or all(re.search("[0-9]{2}", name) for name in tiers)
    return telling and not any(marks[1:] or tier_role(name)[1] for name, marks in tiers.items())


def _from_ms(mark: Mark, length_in_seconds: bool) -> Mark:
    end = mark.start / 1000 + mark.end - mark.start if length_in_seconds else mark.end / 1000
    return replace(mark, start=round(mark.start / 1000, 12), end=round(end, 12))


def _mark(row: dict[str, str], units: dict[str, int], path: Path, line: int) -> Mark:
    def value(role: str) -> float:
        number = _time(row[role])
        if number is None or abs(number) > rows.LIMIT_SECONDS * units.get(role, 1):
            cause = f"expected a number for the {role}, but found {rows.shown(row[role])}"
            raise InputError(cause, path, line)
        return number / units.get(role, 1) + 0.0

    start = end = value("start")
    if row.get("end", "").strip():
        end = value("end")
    elif row.get("duration", "").strip():
        end = round(start + value("duration"), 12) if value("duration") else start
    if end < start:
        raise InputError(f"the mark ends at {end:g}, before it starts at {start:g}", path, line)
    confidence = value("confidence") if row.get("confidence", "").strip() else None
    if confidence is not None and not 0 <= confidence <= 1:
        raise InputError(f"the confidence {confidence:g} is not from 0 to 1", path, line)
    return Mark(start, end, from_spreadsheet_text(row.get("text", "")), confidence)


def write(marks: Marks, path: Path, lost: list[str]) -> str:
    tiers = fitting.distinct_names(marks.tiers, lost)
    lost.extend(f"The empty tier {rows.shown(t.name)} is not kept." for t in tiers if not t.marks)
    fitting.note_span(marks, tiers, lost)
    width = 5 if any(m.confidence is not None for tier in tiers for m in tier.marks) else 4
    table = [_OWN_HEADING[:width]]
    for tier in tiers:
        for mark in tier.marks:
            text = mark.text
            if len(text) >= csv.field_size_limit():
                lost.append(f"Labels are cut to {csv.field_size_limit() - 1:,} characters.")
                text = text[: csv.field_size_limit() - 1]
            times = rows.decimal(mark.start), rows.decimal(mark.end)
            confidence = "" if mark.confidence is None else repr(float(mark.confidence))
            name = spreadsheet_text(tier.name)
            table.append([name, *times, spreadsheet_text(text), confidence][:width])
    separator = "\t" if path.suffix.lower() == ".tsv" else ","
    content = "".join(separator.join(map(_cell, row)) + "\n" for row in table)
    return content if content.isascii() else "\ufeff" + content  # or Excel misreads it


def _cell(text: str) -> str:
    """Quoted wherever some spreadsheet might split it or trim it."""
    if re.search(r'[",;\t\n]|^\s|\s$', text):
        return '"' + text.replace('"', '""') + '"'
    return text
