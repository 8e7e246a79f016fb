"""NIST's CTM, as Kaldi writes it: `recording channel start duration word [score]` in seconds."""

import re
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks.formats import fitting, overlaps, rows
from xtrace.marks.tiers import FileDialect, Mark, Marks, tier_for, tier_role

_NOBODY = "-"
"""The channel of a tier that names no speaker, beside others that do."""


def is_row(line: str) -> bool:
    cells = line.split()
    times = [rows.number(cell) for cell in cells[2:4]]
    is_channel = cells[1:] and (len(cells[1]) == 1 or rows.number(cells[1]) is None)
    return 5 <= len(cells) <= 8 and None not in times and "\t" not in line and bool(is_channel)


def read(text: str, path: Path) -> Marks:
    found: dict[tuple[str, str], list[Mark]] = {}
    unread, passing = [], False
    for place, line in rows.numbered(text, path):
        if line.startswith((";;", "#")):
            unread.append(f"line {place} is a comment, not a mark")
            continue
        cells = line.split(None, 5)
        if len(cells) < 5:
            cause = "expected a recording, a channel, a start, a duration and a word"
            raise InputError(f"{cause} in {rows.shown(line)}", path, place)
        if (tag := cells[4].upper()) in ("<ALT_BEGIN>", "<ALT>", "<ALT_END>"):
            if passing := tag == "<ALT>":
                unread.append(f"of the alternatives at line {place}, only the first is a mark")
            continue
        if passing or cells[4] == "@":  # sclite's sign for no word
            continue
        start, length = (rows.seconds(cell, path, place) for cell in cells[2:4])
        if length < 0:
            raise InputError(f"the duration {cells[3]} is below zero", path, place)
        mark = Mark(start, round(start + length, 9), cells[4], extra="".join(cells[5:]))
        found.setdefault((cells[0], cells[1]), []).append(mark)
    recordings = {recording for recording, _ in found}
    tiers = []
    for (recording, channel), marks in found.items():
        speaker = f"{recording} {channel}" if len(recordings) > 1 else _speaker(channel)
        name = tier_for(speaker if len(found) > 1 else "", "words")
        tiers.append(rows.make_tier(name, overlaps.closed(marks)))
    header = " ".join(next(iter(found))) if len(recordings) == 1 else ""
    return Marks.spanning(tiers, FileDialect("ctm", header, unread=tuple(unread[:1])))


def write(marks: Marks, path: Path, lost: list[str]) -> str:
    """Each speaker's words go in a channel that is named after the speaker, sorted for sclite."""
    marks = overlaps.rejoined(marks)
    kept = [tier for tier in marks.tiers if tier_role(tier.name)[1] == "words" and tier.labelled]
    kept = kept or [tier for tier in marks.tiers if tier.labelled][:1]
    fitting.note_left_out(marks, kept, lost)
    fitting.note_span(marks, kept, lost)
    header = marks.source.header if marks.source and marks.source.format == "ctm" else None
    recording, channel = (header or f"{_one_word(path.stem).lstrip('#;') or 'marks'} 1").split()
    lines = []
    for tier in kept:
        speaker = tier_role(tier.name)[0]
        own = (_one_word(speaker) or _NOBODY) if kept[1:] else channel
        place = f"{recording} {own}"
        if header == "" and len(speaker.split()) == 2:  # it was read from several recordings
            place = speaker
        elif tier.name != tier_for(_speaker(own) if kept[1:] else "", "words"):
            lost.append(f"The tier's name, {rows.shown(tier.name)}, is not kept.")
        for mark in fitting.without_blanks(tier, lost).marks:
            word = _one_word(mark.text)
            if word != mark.text or not word:
                lost.append("Spaces in labels become underscores, and empty labels are dropped.")
            start, length = round(mark.start, 6), round(mark.end - mark.start, 6)
            if (start, round(start + length, 9)) != (mark.start, mark.end):
                lost.append("Times are rounded to a microsecond.")
            if word:
                times = f"{_short(start)} {_short(length)}"
                lines.append((place.split(), start, f"{place} {times} {word} {mark.extra}"))
    return "".join(f"{line.rstrip()}\n" for *_, line in sorted(lines, key=lambda each: each[:2]))


def _speaker(channel: str) -> str:
    return "" if channel == _NOBODY else re.sub(r"^channel_(?=[0-9]+$)", "channel ", channel)


def _one_word(text: str) -> str:
    return "_".join(text.split())


def _short(seconds: float) -> str:
    return re.sub("0{1,4}$", "", f"{seconds:.6f}")
