"""The table of measurements: a row for each phone, with its pitch and formants at the midpoint."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from xtrace.audio.channels import channels_by_level
from xtrace.audio.files import Warn, audio_info
from xtrace.audio.formants import CEILING_HZ, formants_as_in_praat
from xtrace.audio.recording import AudioFile
from xtrace.errors import InputError
from xtrace.lexicon import ipa
from xtrace.lexicon.alphabets import phoneme_of
from xtrace.lexicon.inventory import VOWELS
from xtrace.marks.speakers import ChannelChoice, chosen_channels
from xtrace.marks.tiers import Mark, Marks
from xtrace.outputs import save_output, table_with
from xtrace.phonetics.ceilings import SpeakerCeilings, choose_ceiling, pitches_at
from xtrace.phonetics.segments import Segment, segments, tiers_with_role
from xtrace.phonetics.symbols import as_ipa
from xtrace.text import spreadsheet_text

COLUMNS = (
    *("file", "speaker", "word", "label", "previous", "next", "start", "end", "duration"),
    *("f0", "f1", "f2", "f3", "confidence", "ceiling"),
)
_FORMATS = {
    **dict.fromkeys(["start", "end", "duration"], ".6f"),
    **dict.fromkeys(["f0", "f1", "f2", "f3"], ".1f"),
    **dict.fromkeys(["confidence", "ceiling"], "g"),
}
CEILING_LIMITS_HZ = 1000, 12_000
MEASUREMENTS = table_with("a table of measurements", "file", "label", "previous", "f1", "f3")


@dataclass(frozen=True, slots=True)
class PhoneMeasurement:
    """One row. Frequencies are in hertz, and None where they cannot be measured."""

    audio: Path
    segment: Segment
    f0: float | None = None
    f1: float | None = None
    f2: float | None = None
    f3: float | None = None
    ceiling: float = CEILING_HZ
    """That the formants were sought under."""
    along: tuple[tuple[float, tuple[float | None, ...]], ...] = ()
    """Further points: each one's share of the duration, and F1 to F3 there."""

    @property
    def is_vowel(self) -> bool:
        return _is_vowel(self.segment)


def measure_phones(
    audio: Path,
    marks: Marks,
    ceiling: float | SpeakerCeilings | None = None,
    speaker: str = "",
    channels: ChannelChoice | None = None,
    warn: Warn = lambda problem: None,
    progress: Callable[[float], object] = lambda share: None,
    earlier: Iterable[PhoneMeasurement] = (),
    tier: str | None = None,
    shares: Sequence[float] = (),
) -> list[PhoneMeasurement]:
    """Every phone of every speaker, in the order of time, each from its speaker's channel.

    Without a formant `ceiling` in hertz, each speaker's is chosen from their vowels.
    `speaker` is for tiers that name none. `progress` may raise to stop the work. `earlier` rows of
    the same recording lend their values to the phones that have not moved. `tier` is one to
    measure in place of the phones. At `shares` of each duration, the formants are measured too.
    """
    spoken: dict[str, list[Segment]] = {}
    for number in _tiers_named(marks, tier, audio) if tier else tiers_with_role(marks, "phones"):
        for segment in segments(marks, number):
            spoken.setdefault(segment.speaker, []).append(segment)
    if not spoken and tier:
        return []
    if not spoken:
        raise InputError("has no marked phones to measure: align it first", audio)
    info = audio_info(audio)
    if isinstance(ceiling, float | int) and ceiling > info.rate / 2:
        warn(InputError(f"its sampling rate lowers the ceiling to {info.rate / 2:g} Hz", audio))
    chosen = _channels(audio, info.channels, spoken, channels or {}, warn)
    rows: list[PhoneMeasurement] = []
    total = sum(map(len, spoken.values()))
    earlier = list(earlier)
    pitches = {_place(row.segment): row.f0 or np.nan for row in earlier}
    for name, own in spoken.items():
        with AudioFile(audio, chosen.get(name)) as sound:
            ceiling_hz = _ceiling(ceiling, sound, name, [segment.mark for segment in own])
            same = (row for row in earlier if row.ceiling == min(ceiling_hz, sound.rate / 2))
            known = {_place(row.segment): row for row in same}
            for first in range(0, len(own), 64):
                progress(len(rows) / total)
                some = [replace(s, speaker=name or speaker) for s in own[first : first + 64]]
                if new := [segment for segment in some if _place(segment) not in known]:
                    known |= {
                        _place(row.segment): row
                        for row in _measured(sound, new, ceiling_hz, shares, pitches)
                    }
                rows += [replace(known[_place(segment)], segment=segment) for segment in some]
            if sound.damaged:
                warn(InputError("is damaged or cut off: a part of it cannot be measured", audio))
    if late := sum(_middle(row.segment) > info.seconds for row in rows):
        warn(InputError(f"{late} of its phones lie past the end of the sound", audio))
    return sorted(rows, key=lambda row: row.segment.mark.start)


def _tiers_named(marks: Marks, name: str, audio: Path) -> list[int]:
    """Also every speaker's tier of that name."""
    names = [tier.name.casefold() for tier in marks.tiers]
    found = [n for n, own in enumerate(names) if name.casefold() in (own, own.rpartition(" - ")[2])]
    if not (found := found or tiers_with_role(marks, name)):
        others = ", ".join(repr(tier.name) for tier in marks.tiers[:20]) or "none"
        raise InputError(f"has no tier named {name!r}; it has {others}", audio)
    return found


def _ceiling(
    given: float | SpeakerCeilings | None, sound: AudioFile, speaker: str, phones: list[Mark]
) -> float:
    if isinstance(given, float | int):
        return given
    return given.of(sound, phones) if given and not speaker else choose_ceiling(sound, phones)


def speaker_by_folder(audio: Path, database: Path) -> str:
    """The name of the recording's folder, unless it lies at the top of the database."""
    return audio.parent.name if database.is_dir() and audio.parent != database else ""


def _is_vowel(segment: Segment) -> bool:
    english = phoneme_of(label := as_ipa(segment.mark.text).strip())
    return english in VOWELS or (not label.isascii() and ipa.is_vowel(label))


def _place(segment: Segment) -> tuple[str, float]:
    return segment.speaker, _middle(segment)


def _middle(segment: Segment) -> float:
    return (segment.mark.start + segment.mark.end) / 2


def _channels(
    audio: Path, count: int, spoken: Mapping[str, list[Segment]], given: ChannelChoice, warn: Warn
) -> Mapping[str, int | None]:
    chosen = chosen_channels(list(spoken), count, given)
    if chosen is not None:
        return chosen
    vowels = [list(filter(_is_vowel, own)) or own for own in spoken.values()]
    spans = [[(each.mark.start, each.mark.end) for each in own] for own in vowels]
    if found := channels_by_level(audio, spans):
        return dict(zip(spoken, found, strict=True))
    warn(InputError("its levels do not tell who is on which channel, so they are mixed", audio))
    return {}


def _measured(
    sound: AudioFile,
    some: Sequence[Segment],
    ceiling: float,
    shares: Sequence[float],
    pitches: dict[tuple[str, float], float],
) -> list[PhoneMeasurement]:
    """`pitches` are by place, and gain those that they lack."""
    new = [place for place in map(_place, some) if place not in pitches]
    pitches.update(zip(new, pitches_at(sound, [middle for _, middle in new]), strict=True))
    middles = np.array([_middle(segment) for segment in some])
    found = formants_as_in_praat(sound.read, sound.rate, sound.seconds, middles, ceiling)[:, :3]
    starts, ends = np.transpose([(segment.mark.start, segment.mark.end) for segment in some])
    points = [starts + share * (ends - starts) for share in shares]
    further = [
        formants_as_in_praat(sound.read, sound.rate, sound.seconds, at, ceiling) for at in points
    ]
    rows = []
    for number, (segment, middle, own) in enumerate(zip(some, middles, found, strict=True)):
        inside = 0 <= middle <= sound.seconds
        hertz = (pitches[_place(segment)], *own) if inside else (np.nan,) * 4
        f0, f1, f2, f3 = _known(hertz)
        used = min(ceiling, sound.rate / 2)
        along = tuple(zip(shares, (_known(each[number, :3]) for each in further), strict=True))
        rows.append(PhoneMeasurement(sound.path, segment, f0, f1, f2, f3, used, along))
    return rows


def _known(values: Iterable[float]) -> tuple[float | None, ...]:
    return tuple(None if math.isnan(value) else float(value) for value in values)


def columns_for(shares: Iterable[float]) -> list[str]:
    """`f1_25` is F1 a quarter of the way through."""
    return [*COLUMNS, *(f"f{n}_{round(100 * share, 3):g}" for share in shares for n in (1, 2, 3))]


def save_table(path: Path, table: str) -> None:
    """With a byte order mark where a spreadsheet needs one to show IPA."""
    save_output(path, MEASUREMENTS, table.encode("utf-8" if table.isascii() else "utf-8-sig"))


def as_dict(row: PhoneMeasurement) -> dict[str, Any]:
    """By the names in `COLUMNS`."""
    segment, mark = row.segment, row.segment.mark
    labels = map(as_ipa, (segment.word, mark.text.strip(), segment.previous, segment.next))
    times, hertz = (mark.start, mark.end, mark.end - mark.start), (row.f0, row.f1, row.f2, row.f3)
    values = row.audio.stem, segment.speaker, *labels, *times, *hertz, mark.confidence, row.ceiling
    along = (value for _, own in row.along for value in own)
    return dict(zip(columns_for(dict(row.along)), (*values, *along), strict=True))


def cells(row: PhoneMeasurement) -> list[str]:
    """The row as text, in the order of `COLUMNS`."""
    named = as_dict(row).items()
    return [
        "" if value is None else format(value, _FORMATS.get(name.partition("_")[0], ""))
        for name, value in named
    ]


def as_csv(
    rows: Iterable[PhoneMeasurement], heading: bool = True, shares: Sequence[float] = ()
) -> str:
    """Labels that a spreadsheet would take for formulas get an apostrophe before them."""
    text, texts = io.StringIO(), COLUMNS.index("start")
    writer = csv.writer(text, lineterminator="\n")
    if heading:
        writer.writerow(columns_for(shares))
    for row in map(cells, rows):
        writer.writerow([*map(spreadsheet_text, row[:texts]), *row[texts:]])
    return text.getvalue()
