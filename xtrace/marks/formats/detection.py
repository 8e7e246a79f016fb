"""Telling a file's format from its content. The extension only settles what content leaves open."""

import re
from pathlib import Path
from statistics import median

from xtrace.errors import InputError
from xtrace.marks.formats import ctm, elan, esps, mlf, rows, subtitles, table
from xtrace.marks.tiers import Mark

_SAMPLE = 16384
_PRAAT = re.compile(
    r'(?:\s*+![^\n]*+)*+\s*+(?:File\s++type\s*+=\s*+)?"(?:ooTextFile|Praat chronological)',
    re.IGNORECASE,
)


def detect(text: str, path: Path) -> str:
    """A format's name, `whisper`, `seconds` (HTK's layout in seconds) or `transcript` (words)."""
    text, suffix = text.lstrip(), path.suffix.lower()
    head = text if len(text) <= _SAMPLE else text[:_SAMPLE].rpartition("\n")[0] or text[:_SAMPLE]
    if _PRAAT.match(text):
        return "textgrid"
    if head.upper().startswith(mlf.SIGNATURE):
        return "mlf"
    lines = [line for _, line in rows.numbered(head, path)]
    if not lines:
        return _empty(path)
    if format := _timed_transcript(text, head, lines, suffix):
        return format
    headed = table.layout(head, path, headed=True)
    match = None if headed and headed.above == 1 else esps.HEADER_END.search(head)
    if match and not any(_times(line) for line in head[: match.start()].split("\n")):
        return "esps"
    timed = [(line, times) for line in lines if (times := _times(line))]
    if headed and _tabulated(headed, lines, suffix):
        return "csv"
    if len(timed) * 2 >= len(lines) and not _is_spoken_numbers(lines, suffix):
        return "csv" if _in_milliseconds(timed, suffix) else _by_times(timed, suffix)
    if suffix in (".csv", ".tsv") or _is_bare_table(head, lines, path):
        return "csv"
    if all(re.match(r"[0-9]*+[.,][0-9]++(\t|$)", line) for line in lines):
        return "audacity"
    if timed and lines[1:]:
        return _by_times(timed, suffix)  # its reader names the line that is wrong
    if suffix in (".lab", ".txt") and not _is_damaged_row(lines[0]):
        return "transcript"
    raise InputError(
        "is not a file of marks (TextGrid, ELAN, SRT, VTT, CTM, Whisper's JSON, TIMIT, HTK, MLF, "
        "ESPS, Audacity or CSV)",
        path,
    )


def _timed_transcript(text: str, head: str, lines: list[str], suffix: str) -> str | None:
    if head.startswith("<") and f"<{elan.ROOT}" in text:
        return "eaf"
    if head.startswith("WEBVTT"):
        return "vtt"
    if any(map(subtitles.TIMING.fullmatch, lines[:8])) or suffix in (".srt", ".vtt"):
        numbered = lines[0].isdecimal() or any(line.isdecimal() for line in lines[:8])
        if "->" in head and (numbered or suffix != ".txt"):
            return "vtt" if suffix == ".vtt" else "srt"
    if re.match(r'\{\s*+"|\[\s*+\{\s*+"', text):
        return "whisper"
    said = [line for line in lines if not line.startswith(";;") and "<ALT" not in line]
    is_ctm = said and all(map(ctm.is_row, said)) and not _times(said[0]) and "." in said[0]
    return "ctm" if suffix == ".ctm" or (is_ctm and suffix not in (".csv", ".tsv")) else None


def _in_milliseconds(timed: list[tuple[str, tuple[float, float]]], suffix: str) -> bool:
    """Whether rows with tabs are a table in ms. Audacity writes six decimals, and TIMIT spaces."""
    line = timed[0][0]
    if suffix not in (".txt", ".tsv", ".csv") or not re.match(r"\S+\t\S+\t", line):
        return False
    marks = [Mark(*times, "".join(row.split(None, 2)[2:])) for row, times in timed]
    short = median(mark.end - mark.start for mark in marks) < 30_000
    return short and table.seem_milliseconds(marks) and not re.match(r"\S*[.,][0-9]{6}", line)


def _empty(path: Path) -> str:
    formats = {".phn": "timit", ".wrd": "timit", ".lab": "htk", ".rec": "htk", ".txt": "audacity"}
    formats |= {".srt": "srt", ".ctm": "ctm"}
    if path.suffix.lower() not in formats:
        raise InputError("is empty", path)
    return formats[path.suffix.lower()]


def _times(line: str) -> tuple[float, float] | None:
    start, end = (rows.number(word) for word in (*line.split(None, 2), "", "")[:2])
    return None if start is None or end is None else (start, end)


def _tabulated(layout: table.TableLayout, lines: list[str], suffix: str) -> bool:
    """Prose such as "start, stop" looks like a heading, but has no times below it."""
    return suffix not in (".lab", ".txt") or any(
        re.search("[0-9]", line) for line in lines[layout.above :]
    ) or len(layout.columns) > 2  # fmt: skip


def _is_bare_table(head: str, lines: list[str], path: Path) -> bool:
    layout = table.layout(head, path)
    return layout is not None and "end" in layout.columns and (
        bool(lines[1:]) or bool(re.search(r"[0-9][.,][0-9]", lines[0]))
    )  # fmt: skip


def _is_damaged_row(line: str) -> bool:
    return bool(re.match(r'"?[0-9][^\s]*+\t|0 [0-9]{4}', line))


def _is_spoken_numbers(lines: list[str], suffix: str) -> bool:
    """A transcript such as "4 7 2 over"."""
    if suffix not in (".lab", ".txt") or lines[1:] or "\t" in lines[0]:
        return False
    return bool(re.match(r"(?:[0-9]{1,3} ++[0-9]{1,3}|[0-9]{1,4} ++[0-9]{1,2})(?: |$)", lines[0]))


def _by_times(timed: list[tuple[str, tuple[float, float]]], suffix: str) -> str:
    """Seconds, samples and 100 ns lie so far apart that a typical mark's length tells which."""
    starts, ends = zip(*(times for _, times in timed), strict=True)
    words = [word for line, _ in timed for word in line.split(None, 2)[:2]]
    decimals = any("." in word or "," in word for word in words)
    colours = all(re.fullmatch("-?[0-9]{1,3}", word) for word in words[1::2]) and decimals
    if colours and len(set(ends)) == 1 and len(set(starts)) > 1:
        return "esps"
    lengths = [end - start for start, end in zip(starts, ends, strict=True) if end > start]
    length = median(lengths) if lengths else max(map(abs, ends))
    tabs = re.match(r"\S++ *+\t", timed[0][0]) is not None
    whole = all(time % 1 == 0 for time in starts + ends)
    sampled = suffix in (".phn", ".wrd")
    if decimals and (length < 20_000 or (tabs and max(ends) < 1e6)) and not (
        whole and length > 200 and not tabs and suffix != ".lab"
    ):  # fmt: skip
        return "audacity" if tabs else "seconds"
    if length < 100 and not sampled and any(ends):
        return "audacity" if tabs else "seconds"
    framed = all(time % 5000 == 0 for time in starts + ends)
    if sampled:
        return "htk" if timed[1:] and length > (200_000 if framed else 500_000) else "timit"
    if suffix in (".lab", ".rec"):
        return "timit" if length < 20_000 and not framed else "htk"
    sentence = suffix == ".txt" and not timed[1:] and length < 1e6
    return "timit" if sentence or (length < 40_000 and not framed) else "htk"
