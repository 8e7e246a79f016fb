"""Marking onsets by the transcript: which phone comes next, and giving it to a new onset."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from xtrace.marks import edits
from xtrace.marks.tiers import Mark, Marks, Tier, is_pause, tier_for

_LOOKING_AHEAD = 3


class SpelledWord(NamedTuple):
    """A word of the transcript, with the labels of its first pronunciation."""

    text: str
    phones: tuple[str, ...]


class Expected(NamedTuple):
    """A phone that is still to be marked."""

    phone: str
    word: str
    begins_word: bool


def _reached(marked: Iterable[str], wanted: Sequence[str]) -> int:
    """How many of `wanted` the labels have used up. One may pass over some, or stand for one."""
    at = 0
    for label in marked:
        ahead = [each.casefold() for each in wanted[at : at + _LOOKING_AHEAD + 1]]
        at += ahead.index(label.casefold()) + 1 if label.casefold() in ahead else 1
    return at


def _spoken(tier: Tier | None, start: float, end: float) -> list[tuple[float, str]]:
    near = (tier.marks[index] for index in edits.touching(tier, start, end)) if tier else ()
    inside = (m for m in near if start - edits.SAME <= m.start < end - edits.SAME)
    return [(mark.start, mark.text.strip()) for mark in inside if not is_pause(mark.text)]


def expected_at(
    marks: Marks, speaker: str, words: Sequence[SpelledWord], start: float, time: float
) -> Callable[[int], list[Expected]]:
    """Gives so many phones after those that are marked from `start` up to `time`."""
    said = _spoken(marks.speaker_tier(speaker, "words"), start, time)
    begun = min(_reached((text for _, text in said), [word.text for word in words]), len(words))
    rest = []
    if begun:
        own = _spoken(marks.speaker_tier(speaker, "phones"), said[-1][0], time)
        word = words[begun - 1]
        done = _reached((text for _, text in own), word.phones)
        rest = [Expected(phone, word.text, False) for phone in word.phones[done:]]

    def first(count: int) -> list[Expected]:
        later = words[begun : begun + count]
        found = [Expected(p, w.text, not n) for w in later for n, p in enumerate(w.phones)]
        return (rest + found)[:count]

    return first


def without_proposals(marks: Marks, speaker: str, start: float, end: float) -> Marks:
    """Clears the speaker's proposed words and phones that reach into a turn."""
    for role in "words", "phones":
        if not (tier := marks.speaker_tier(speaker, role)):
            continue
        near = [mark for mark in tier.marks if mark.end > start and mark.start < end]
        number = tier_number(marks, speaker, role)
        for proposed, group in groupby(near, lambda mark: mark.confidence is not None):
            if proposed and (row := list(group)):
                blank = Mark(row[0].start, row[-1].end, "")
                marks = edits.replace_stretch(marks, number, blank.start, blank.end, [blank])
    return marks


def with_onset(marks: Marks, speaker: str, time: float, coming: Sequence[Expected]) -> Marks:
    """The last of `coming` begins there, and the others are passed over. With none, a pause."""
    begins = not coming or any(each.begins_word for each in coming)
    labels = {"words": coming[-1].word if coming else ""} if begins else {}
    for role, label in (labels | {"phones": coming[-1].phone if coming else ""}).items():
        if marks.speaker_tier(speaker, role) is None:
            marks = edits.add_tier(marks, tier_for(speaker, role))
        tier = tier_number(marks, speaker, role)
        if (
            edits.boundary_at((marks := edits.add_boundary(marks, tier, time)).tiers[tier], time)
            is not None
        ):
            marks = edits.set_label(marks, tier, time, label)
    return marks


def tier_number(marks: Marks, speaker: str, role: str) -> int:
    own = marks.speaker_tier(speaker, role)
    return next(number for number, tier in enumerate(marks.tiers) if tier is own)
