"""What a typed word does to the phones under it."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import accumulate, pairwise

from xtrace.lexicon.alphabets import phoneme_of
from xtrace.lexicon.dictionary import look_up
from xtrace.marks import edits
from xtrace.marks.tiers import Mark, Marks, is_pause, tier_role
from xtrace.phonetics.symbols import as_ipa

_CLEARLY_WORSE = 0.25


def with_word(marks: Marks, tier: int, time: float, text: str) -> tuple[Marks, Mark | None]:
    """Label a mark. On a tier of words, each typed word gets a mark of its own.

    Phones that were those of another word are cleared. Then the stretch is returned too, with the
    new words as its text, to be aligned again.
    """
    old, (speaker, role) = edits.mark_at(marks, tier, time), tier_role(marks.tiers[tier].name)
    marks, words = edits.set_label(marks, tier, time, text), text.split()
    if old is None or role != "words" or marks.tiers[tier].points or words == old.text.split():
        return marks, None
    if words[1:]:
        shares = [0, *accumulate(len(word) / len("".join(words)) for word in words[:-1])]
        edges = [*(old.start + share * (old.end - old.start) for share in shares), old.end]
        split = [Mark(*span, word) for span, word in zip(pairwise(edges), words, strict=True)]
        marks = edits.replace_stretch(marks, tier, old.start, old.end, split)
    phones = marks.speaker_tier(speaker, "phones")
    if phones is None or is_pause(text):
        return marks, None
    near = (phones.marks[n] for n in edits.touching(phones, old.start, old.end))
    under = [m for m in near if old.start < (m.start + m.end) / 2 < old.end and m.text]
    proposed = all(mark.confidence is not None for mark in under)
    if not under or not (proposed or _are_of_the_old_word(under, old.text, text)):
        return marks, None
    number = next(n for n, each in enumerate(marks.tiers) if each is phones)
    cleared = Mark(under[0].start, under[-1].end, "", 0.0)
    marks = edits.replace_stretch(marks, number, cleared.start, cleared.end, [cleared])
    return marks, replace(old, text=text)


def _are_of_the_old_word(phones: Sequence[Mark], old: str, new: str) -> bool:
    """Confirmed phones stay under a word whose spelling is only mended, or that is not English."""
    marked = [phoneme_of(as_ipa(mark.text)) for mark in phones]

    def fit(text: str) -> float:
        ways = [look_up(word.lower().strip('.,;:!?"')) for word in text.split()]
        if not all(ways):
            return 0.0
        spellings = ways[0] if len(ways) == 1 else [[p for each in ways for p in each[0]]]
        return max((SequenceMatcher(None, marked, way).ratio() for way in spellings), default=0)

    return fit(old) > max(fit(new) + _CLEARLY_WORSE, 2 * _CLEARLY_WORSE)


def with_confidence(marks: Marks, tier: int, stretch: Mark, confidence: float | None) -> Marks:
    """For the words in a stretch but the first, whose onsets were only guessed."""
    own = marks.tiers[tier]
    changed = (
        replace(mark, confidence=confidence)
        if stretch.start < mark.start < stretch.end and mark.text
        else mark
        for mark in own.marks
    )
    tiers = (*marks.tiers[:tier], replace(own, marks=tuple(changed)), *marks.tiers[tier + 1 :])
    return replace(marks, tiers=tiers)
