"""Subtitles, as SubRip (`.srt`) and WebVTT: a mark for each cue, and a tier for each speaker.

The subtitle libraries pass over a damaged cue in silence, or drop the speakers. So the cues are
read here, and the tests check what is written against those libraries.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks.formats import fitting, overlaps, rows
from xtrace.marks.tiers import FileDialect, Mark, Marks, Tier, tier_role

NAMELESS = "subtitles"
"""The tier of cues that name no speaker."""

_CLOCK = r"(?:([0-9]{1,5}):)?([0-9]{1,2}):([0-9]{1,2}(?:[.,][0-9]{1,9})?)"
TIMING = re.compile(rf"[ \t]*+{_CLOCK}[ \t]*+-{{1,2}}>[ \t]*+{_CLOCK}(?![^ \t\n])([^\n]*+)")
_DAMAGED = re.compile(r"\s*+[0-9]++:[0-9]\S*+\s*+-++>|.*-->\s*+[0-9]++:")
_STYLE = re.compile(
    r"</?(?:[ibuc]|font|lang|ruby|rt|v)(?:[ .][^<>]{0,200})?>|<[0-9:.]{5,13}>|\{\\[^{}]{0,200}\}",
    re.IGNORECASE,
)
_VOICE = re.compile(r"<v(?:\.[^ <>]{0,100})? ([^<>]{1,200})>|</v>")
_RUBY_TEXT = re.compile(r"<rt(?:\.[^<>]{0,100})?>.{0,500}?(?:</rt>|(?=</ruby>)|\Z)", re.DOTALL)
_ECHO_SECONDS = 0.05
_NAMED = re.compile(r"\[?(\w[\w.'-]{0,30}(?:[ \xa0][\w.'()-]{1,30}){0,3})\]?:[ \xa0]++(?=\S)")

Cue = tuple[str, Mark]
"""Its speaker, or "", and its mark."""


def read_srt(text: str, path: Path) -> Marks:
    return _read(text, path, "srt")


def read_vtt(text: str, path: Path) -> Marks:
    return _read(text, path, "vtt")


def _read(text: str, path: Path, format: str) -> Marks:
    unread: list[str] = []
    cues: list[Cue] = []
    for mark in _unrolled(list(_timed_texts(text, path, format, unread)), unread):
        first, *voiced = _VOICE.split(mark.text)
        for speaker, said in [("", first), *zip(voiced[::2], voiced[1::2], strict=True)]:
            plain = _STYLE.sub("", _RUBY_TEXT.sub("", said))
            if plain != said:
                unread.append("the styles of its text are no part of a mark")
            if plain := plain.strip():
                plain = html.unescape(plain) if format == "vtt" else plain
                cues.append((html.unescape(speaker or "").strip(), replace(mark, text=plain)))
    tiers: dict[str, list[Mark]] = {}
    for speaker, mark in _with_written_speakers(cues):
        tiers.setdefault(speaker or NAMELESS, []).append(mark)
    made = (rows.make_tier(name, marks) for name, marks in tiers.items())
    return Marks.spanning(made, FileDialect(format, unread=tuple(dict.fromkeys(unread))))


def _timed_texts(text: str, path: Path, format: str, unread: list[str]) -> Iterator[Mark]:
    """Each cue as it is written. Its `extra` holds the settings that follow its times."""
    rows.check_lines(text, path)
    lines = text.split("\n")
    timed = [(n, found) for n, line in enumerate(lines) if (found := TIMING.match(line))]
    for n, line in enumerate(lines):
        if _DAMAGED.match(line) and not TIMING.match(line):
            cause = f"expected times such as 00:00:01,500 --> 00:00:03,000, not {rows.shown(line)}"
            raise InputError(cause, path, n + 1)
    if "".join(lines[format == "vtt" : max(timed[0][0] - 1, 0) if timed else None]).strip():
        unread.append("the lines above its first cue are no marks")
    stops = [*(n for n, _ in timed[1:]), len(lines)]
    for (n, found), stop in zip(timed, stops, strict=False):
        start, end = _seconds(*found.groups()[:3]), _seconds(*found.groups()[3:6])
        if end < start:
            raise InputError(f"the cue ends at {end:g}, before it starts at {start:g}", path, n + 1)
        body = [line.strip() for line in lines[n + 1 : stop]]
        if stop < len(lines) and body and (body[-1].isdecimal() or body[-2:-1] == [""]):
            body.pop()  # the next cue's number or name
        blocks = re.split(r"\n\n+", "\n".join(body).rstrip())
        said = [blocks[0], *(b for b in blocks[1:] if not re.match(r"(NOTE|STYLE|REGION)\b", b))]
        if len(said) < len(blocks):
            unread.append("its notes are no marks")
        yield Mark(start, end, "\n".join(said), extra=found[7].strip())


def _unrolled(cues: list[Mark], unread: list[str]) -> list[Mark]:
    """Rolling captions keep a line on screen while the next is spoken. Each is said once."""
    lines = [[_STYLE.sub("", line).strip() for line in c.text.split("\n") if line] for c in cues]
    kept, rolled = cues[:1], 0
    for n, cue in enumerate(cues[1:], 1):
        before = cues[n - 1]
        is_echo = cue.end - cue.start < _ECHO_SECONDS <= before.end - before.start
        most = min(len(lines[n - 1]), len(lines[n]) - (not is_echo), 4)
        carried = next((k for k in range(most, 0, -1) if lines[n - 1][-k:] == lines[n][:k]), 0)
        rolled += bool(carried)
        new = [line for line in cue.text.split("\n") if line][carried:]
        kept.append(replace(cue, text="\n".join(new)))
    if not rolled or 2 * rolled < sum(map(bool, lines)) - 1:
        return cues
    unread.append("the lines that its rolling captions repeat are marks only once")
    return kept


def _seconds(hours: str | None, minutes: str, seconds: str) -> float:
    return round(int(hours or 0) * 3600 + int(minutes) * 60 + float(seconds.replace(",", ".")), 9)


def _with_written_speakers(cues: list[Cue]) -> list[Cue]:
    """Where cues begin with "Name: ", each is that speaker's, as are the plain ones after it."""
    named = [_NAMED.match(mark.text) for _, mark in cues]
    names = [found[1] for found in named if found]
    regular = 2 * len(names) > len(cues) or all(name.isupper() for name in names)
    if any(speaker for speaker, _ in cues) or len(names) < 2 or not regular:
        return cues
    speaker, given = "", []
    for found, (_, mark) in zip(named, cues, strict=True):
        if found:
            speaker = found[1].replace("\xa0", " ")
            mark = replace(mark, text=mark.text[found.end() :])
        given.append((speaker, mark))
    return given


def write_srt(marks: Marks, path: Path, lost: list[str]) -> str:
    blocks = [
        f"{n}\n{_timing(mark, ',')}\n{speaker}{': ' if speaker else ''}{mark.text}\n\n"
        for n, (speaker, mark) in enumerate(_cues(marks, "srt", lost), 1)
    ]
    return "".join(blocks)


def write_vtt(marks: Marks, path: Path, lost: list[str]) -> str:
    blocks = ["WEBVTT\n\n"]
    for speaker, mark in _cues(marks, "vtt", lost):
        voice = f"<v {html.escape(speaker, False)}>" if speaker else ""
        blocks.append(f"{_timing(mark, '.')}\n{voice}{html.escape(mark.text, False)}\n\n")
    return "".join(blocks)


def _cues(marks: Marks, format: str, lost: list[str]) -> list[Cue]:
    """Of the tiers that hold whole turns, or else of those that hold words."""
    marks = overlaps.rejoined(marks)
    used = [tier for tier in marks.tiers if tier.labelled]
    turns = [tier for tier in used if not tier.points and tier_role(tier.name)[1] is None]
    kept = turns or [tier for tier in used if tier_role(tier.name)[1] == "words"] or used[:1]
    fitting.note_left_out(marks, kept, lost)
    fitting.note_span(marks, kept, lost)
    named = bool(kept[1:]) or fitting.comes_from(marks, format)
    cues = []
    for tier in kept:
        speaker = _speaker(tier, format) if named and tier.name != NAMELESS else ""
        if (speaker or NAMELESS) != tier.name:
            lost.append(f"The tier's name, {rows.shown(tier.name)}, is not kept.")
        for mark in fitting.in_milliseconds(tier, lost).marks:
            lines = (line.strip() for line in mark.text.split("\n"))
            text = "\n".join(filter(None, lines))
            if format == "srt":
                text = re.sub("-+>", "→", _STYLE.sub("", text))
            if text != mark.text:
                lost.append("Blank lines, outer spaces and what reads as markup leave the labels.")
            cues.append((speaker, replace(mark, text=text)))
    if format == "srt" and kept[1:]:  # a cue with no name would pass for the last speaker's
        cues = [(speaker or NAMELESS, mark) for speaker, mark in cues]
    return sorted(cues, key=lambda cue: cue[1].start)


def _speaker(tier: Tier, format: str) -> str:
    name = " ".join((tier_role(tier.name)[0] or tier.name).split())[:100]
    if format == "srt" and not _NAMED.match(f"{name}: x"):
        name = re.sub(r"\W+", "_", name)[:30]
    return name or "speaker"


def _timing(mark: Mark, point: str) -> str:
    def clock(seconds: float) -> str:
        minutes, thousandths = divmod(round(seconds * 1000), 60_000)
        whole = f"{minutes // 60:02}:{minutes % 60:02}:{thousandths // 1000:02}"
        return f"{whole}{point}{thousandths % 1000:03}"

    return f"{clock(mark.start)} --> {clock(mark.end)} {mark.extra}".rstrip()
