"""From the labels that a database's marks have to the phonemes that a model is to learn."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from xtrace.alignment.pronouncer import ANY_SOUND
from xtrace.errors import InputError
from xtrace.lexicon import labels_1992
from xtrace.lexicon.inventory import ALIASES, PHONEMES, SILENCE
from xtrace.marks.tiers import Mark, is_pause

UNKNOWN = ANY_SOUND
"""Sound of no known phoneme, which is not learned from."""

TIMIT = {name: (phoneme,) for name, phoneme in ALIASES.items()} | {
    "ax-h": ("ah",),
    "hv": ("hh",),
    "nx": ("n",),
    "el": ("ah", "l"),
    "em": ("ah", "m"),
    "en": ("ah", "n"),
    "eng": ("ih", "ng"),
    "or": ("ao", "r"),
}
"""The labels that are not ours, closures and `q` aside, as CMUdict would spell them."""
CLOSURES = {"pcl": "p", "bcl": "b", "tcl": "t", "dcl": "d", "kcl": "k", "gcl": "g"}
_AFFRICATES = {"tcl": "ch", "dcl": "jh"}
_GLOTTAL_STOP = "q"
_NOT_A_PHONEME = re.compile(r"spn|nsn|brth|ssil|<.+>|\[.+\]|\+.+\+", re.IGNORECASE)
_IN_CONTEXT = re.compile(r"(?:\w+-(?!h$))?(.+?)[012]?(?:_[bies]|\+\w+)?")
"""Stress, HTK's triphones and Kaldi's places in a word."""


def is_english(phonemes: Sequence[str]) -> bool:
    """Whether ARPAbet marks can be mapped to these phonemes."""
    return tuple(phonemes) in (PHONEMES, labels_1992.LABELS)


def own_name(label: str) -> str:
    """A label in an inventory of the database's own, where letter case matters."""
    name = unicodedata.normalize("NFC", label.strip())
    return SILENCE if is_pause(name) else UNKNOWN if _NOT_A_PHONEME.fullmatch(name) else name


def english_name(label: str) -> str | None:
    """An ARPAbet or TIMIT label in its plain form, or None if it is neither."""
    plain = _IN_CONTEXT.fullmatch(name := own_name(label).lower())
    name = own_name(plain[1]) if plain else name
    known = name in PHONEMES or name in TIMIT or name in CLOSURES
    return name if known or name in (UNKNOWN, _GLOTTAL_STOP, "?") else None


def as_phonemes(
    marks: Sequence[Mark], word_onsets: Sequence[float], phonemes: Sequence[str]
) -> list[Mark]:
    """Marks whose texts are all in `phonemes`, or else `UNKNOWN`."""
    if not is_english(phonemes):
        names = {name.lower(): name for name in phonemes} | {n: n for n in (*phonemes, UNKNOWN)}
        return [
            _named(mark, names.get(name := own_name(mark.text)) or names.get(name.lower()))
            for mark in marks
        ]
    english = _whole_stops([_named(mark, english_name(mark.text)) for mark in marks])
    ours = [part for mark in english for part in _spelled(mark, phonemes)]
    return ours if tuple(phonemes) == PHONEMES else _as_the_report(ours, word_onsets)


def _named(mark: Mark, name: str | None) -> Mark:
    if name is None:
        raise InputError(
            f"its mark {mark.text[:20]!r} at {mark.start:.2f} s is not one of the phonemes to "
            "learn (`--phonemes marks` learns whatever labels the marks have)"
        )
    return replace(mark, text=name)


def _whole_stops(marks: Sequence[Mark]) -> list[Mark]:
    """A closure joins its release, and a glottal stop the sound that it begins or ends."""
    joined: list[Mark] = []
    for mark in marks:
        last = joined[-1].text if joined else SILENCE
        released = mark.text in (CLOSURES.get(last), _AFFRICATES.get(last))
        if released or (last == _GLOTTAL_STOP and mark.text != SILENCE):
            joined[-1] = replace(mark, start=joined[-1].start)
        else:
            joined.append(mark)
    unreleased = CLOSURES | {_GLOTTAL_STOP: "t"}
    return [replace(mark, text=unreleased.get(mark.text, mark.text)) for mark in joined]


def _spelled(mark: Mark, phonemes: Sequence[str]) -> list[Mark]:
    if mark.text in phonemes:
        return [mark]
    names = TIMIT.get(mark.text, (UNKNOWN if mark.text == "?" else mark.text,))
    step = (mark.end - mark.start) / len(names)
    return [
        Mark(mark.start + at * step, mark.start + (at + 1) * step, name)
        for at, name in enumerate(names)
    ]


def _as_the_report(marks: Sequence[Mark], word_onsets: Sequence[float]) -> list[Mark]:
    onsets, words, word = {round(onset, 3) for onset in word_onsets}, [], 0
    for mark in marks:
        word += mark.text == SILENCE or round(mark.start, 3) in onsets
        words.append(word)
        word += mark.text == SILENCE
    mapped = []
    for _, group in groupby(zip(words, marks, strict=True), key=lambda pair: pair[0]):
        waiting = [mark for _, mark in group]
        for label, count in labels_1992.from_ours([mark.text for mark in waiting]):
            mapped.append(Mark(waiting[0].start, waiting[count - 1].end, label))
            del waiting[:count]
    return mapped
