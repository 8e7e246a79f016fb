"""Marks and tiers: small immutable values. Times are in seconds.

Edit them with `dataclasses.replace`, which carries along what a file held beside its marks.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

PAUSES = frozenset({"", "sil", "sp", "pau", "h#", "epi", "<sil>", "!sil", "<p:>"})

_NAMES = {
    "words": ("words", "word", "wrd", "ort", "ort-mau"),
    "phones": ("phones", "phone", "phonemes", "phoneme", "phn", "segments", "phonetic", "mau"),
    "syllables": ("syllables", "syllable", "syll", "syl", "mas"),
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names}


def is_pause(label: str) -> bool:
    return label.strip().lower() in PAUSES


def tier_for(speaker: str, role: str) -> str:
    """The name of a speaker's tier of `words`, `phones` or `syllables`. The speaker may be ""."""
    return f"{speaker} - {role}" if speaker else role


def tier_role(name: str) -> tuple[str, str | None]:
    """The speaker and the role that `tier_for` was given. Any other tier has "" and None."""
    speaker, _, last = name.rpartition(" - ")
    role = _ROLES.get(last.strip().lower())
    return (speaker if role else ""), role


@dataclass(frozen=True, slots=True)
class Mark:
    """An interval, or a point if `start == end`.

    A mark with a `confidence` (0 to 1) is proposed, and one without is confirmed. An interval's
    confidence speaks for its onset and its label. `extra` is what its file held beside it (a score,
    a colour, a frequency range), which is written back only in that file's format.
    """

    start: float
    end: float
    text: str
    confidence: float | None = None
    extra: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True)
class Tier:
    """Marks in the order of their starts, just as their file has them.

    A TextGrid's pauses are marks with no text. Other formats leave gaps, and some allow overlaps.
    `start` and `end` are given only where the tier's span differs from that of its `Marks`.
    """

    name: str
    marks: tuple[Mark, ...] = ()
    points: bool = False
    start: float | None = None
    end: float | None = None

    @property
    def labelled(self) -> tuple[Mark, ...]:
        return tuple(mark for mark in self.marks if mark.text.strip())

    def filled(self, start: float, end: float) -> "Tier":
        """An interval tier with an empty mark in each of its gaps from `start` to `end`."""
        if self.points:
            return self
        marks, reached = [], start
        for mark in self.marks:
            if mark.start > reached:
                marks.append(Mark(reached, mark.start, ""))
            marks.append(mark)
            reached = max(reached, mark.end)
        if reached < end:
            marks.append(Mark(reached, end, ""))
        return replace(self, marks=tuple(marks))


@dataclass(frozen=True)
class FileDialect:
    """How a file was written, so that saving can write it the same way.

    `warnings` name what had to be guessed in reading it, and `unread` what was passed over.
    """

    format: str
    header: str = ""
    units_per_second: int | None = None
    suffix: str = ""
    warnings: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()
    path: Path | None = None
    recording: Path | None = None
    """The one that the file links to."""


@dataclass(frozen=True)
class Marks:
    """All the tiers of one recording."""

    tiers: tuple[Tier, ...] = ()
    start: float = 0.0
    end: float = 0.0
    source: FileDialect | None = field(default=None, compare=False, repr=False)

    @classmethod
    def spanning(cls, tiers: Iterable[Tier], source: FileDialect | None = None) -> "Marks":
        """Marks that run from zero, or an earlier first mark, to the end of the last."""
        tiers = tuple(tiers)
        start = min((mark.start for tier in tiers for mark in tier.marks), default=0.0)
        end = max((mark.end for tier in tiers for mark in tier.marks), default=0.0)
        return cls(tiers, min(start, 0.0), end, source)

    def tier(self, name: str) -> Tier | None:
        """The first tier of that name.

        `words` and `phones` also find their usual other names, and the tier of a lone speaker.
        """
        for tier in self.tiers:
            if tier.name == name:
                return tier
        for other in _NAMES.get(name, (name.lower(),)):
            for tier in self.tiers:
                if tier.name.strip().lower() == other and not (tier.points and name in _NAMES):
                    return tier
        speakers = self.aligned_speakers if name in _NAMES else []
        return self.speaker_tier(speakers[0], name) if len(speakers) == 1 else None

    def speaker_tier(self, speaker: str, role: str) -> Tier | None:
        """A speaker's interval tier of `words`, `phones` or `syllables`. The speaker may be ""."""
        found = [t for t in self.tiers if not t.points and tier_role(t.name) == (speaker, role)]
        order = _NAMES[role]
        return min(
            found,
            key=lambda tier: order.index(tier.name.rpartition(" - ")[2].strip().lower()),
            default=None,
        )

    @property
    def aligned_speakers(self) -> list[str]:
        """Those who have a tier of words or phones. "" stands for the tiers that name nobody."""
        roles = (tier_role(tier.name) for tier in self.tiers if not tier.points)
        return list(dict.fromkeys(name for name, role in roles if role in ("words", "phones")))

    @property
    def proposed(self) -> bool:
        """Whether any mark waits to be confirmed. A tier's opening pause does not count."""
        return any(
            mark.confidence is not None and bool(mark.text or mark.start > self.start)
            for tier in self.tiers
            for mark in tier.marks
        )
