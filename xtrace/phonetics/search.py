"""Finding marks by their label and their neighbours, and replacing the labels that are found."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache, lru_cache

from xtrace.errors import InputError
from xtrace.lexicon.alphabets import phoneme_of
from xtrace.lexicon.inventory import CLASSES, PHONEMES, SILENCE, VOWELS
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks, tier_role
from xtrace.phonetics.segments import Segment, segments
from xtrace.phonetics.symbols import as_ipa

_CONSONANTS = frozenset(PHONEMES) - VOWELS - {SILENCE}
_VOICELESS = frozenset("p t k ch f th s sh hh".split())
PHONE_CLASSES: dict[str, frozenset[str]] = {
    **{name[:-1]: frozenset(members) for name, members in CLASSES.items() if name != "silence"},
    "vowel": VOWELS,
    "consonant": _CONSONANTS,
    "plosive": frozenset(CLASSES["stops"]),
    "obstruent": frozenset(CLASSES["stops"] + CLASSES["affricates"] + CLASSES["fricatives"]),
    "sonorant": frozenset(CLASSES["nasals"] + CLASSES["approximants"]),
    "liquid": frozenset(("l", "r")),
    "glide": frozenset(("w", "y")),
    "sibilant": frozenset("s z sh zh ch jh".split()),
    "labial": frozenset("p b m f v w".split()),
    "coronal": frozenset("t d n s z sh zh ch jh th dh l r".split()),
    "alveolar": frozenset("t d n s z l".split()),
    "velar": frozenset("k g ng".split()),
    "voiced": _CONSONANTS - _VOICELESS,
    "voiceless": _VOICELESS,
}
"""The names that a query may use in place of a label."""

LONGEST_QUERY = 500
_PARTS = {"before": "next", "after": "previous", "in": "word", "on": "tier"}
_TERM = re.compile(r'"[^"]*"|,|[^\s,]+')

Pattern = tuple[tuple[str, ...], ...]
"""Alternatives, each of terms that must all hold. With none, anything matches."""


@dataclass(frozen=True)
class Query:
    """What a mark, its neighbours, its word and its tier's name must be."""

    label: Pattern = ()
    previous: Pattern = ()
    next: Pattern = ()
    word: Pattern = ()
    tier: Pattern = ()


@dataclass(frozen=True)
class SearchHit:
    """A mark that a query found in a database."""

    recording: Recording
    segment: Segment


def parse_query(text: str) -> Query:
    """From words such as `ae before a nasal`, or `t, d after a vowel in *ing on phones`."""
    terms = _TERM.findall(text)
    if not terms or len(text) > LONGEST_QUERY:
        raise InputError("type a label to find, as in: ae before a nasal")
    parts: dict[str, list[list[str]]] = {"label": [[]]}
    part = parts["label"]
    for n, term in enumerate(terms):
        following = terms[n + 1].lower() if terms[n + 1 :] else None
        if term.lower() in _PARTS and following and part[-1]:
            part = parts.setdefault(_PARTS[term.lower()], [])
            part.append([])
        elif term in (",", "or") and following and part[-1]:
            part.append([])
        elif term != "," and not (term in ("a", "an", "any") and _is_class(following or "")):
            part[-1].append(term)
    return Query(**{name: tuple(map(tuple, found)) for name, found in parts.items()})


MarkIndex = dict[tuple[str, str], list[Segment]]
"""A recording's segments, by their tier's name and their label."""


def index_of(marks: Marks) -> MarkIndex:
    index: MarkIndex = defaultdict(list)
    for number, tier in enumerate(marks.tiers):
        for segment in segments(marks, number):
            index[tier.name, segment.mark.text].append(segment)
    return index


def finder(query: Query) -> Callable[[MarkIndex], list[Segment]]:
    """It finds them in the order of time, from every tier that the query allows."""

    @cache
    def is_wanted(key: tuple[str, str]) -> bool:
        role = tier_role(key[0])
        on_tier = any(_matches(query.tier, name, False) for name in (key[0], *role))
        return on_tier and _matches(query.label, key[1], role[1] != "words")

    @cache
    def fits(tier: str, previous: str, next: str, word: str) -> bool:
        phonetic = tier_role(tier)[1] != "words"
        return (
            _matches(query.previous, previous, phonetic)
            and _matches(query.next, next, phonetic)
            and _matches(query.word, word, False)
        )

    def find_in(index: MarkIndex) -> list[Segment]:
        keys = filter(is_wanted, index)
        found = [s for key in keys for s in index[key] if fits(key[0], s.previous, s.next, s.word)]
        return sorted(found, key=lambda segment: (segment.mark.start, segment.tier, segment.index))

    return find_in


def find(marks: Marks, query: Query) -> list[Segment]:
    return finder(query)(index_of(marks))


def find_in_database(
    recordings: Iterable[Recording], query: Query, warn: Callable[[InputError], object]
) -> Iterator[SearchHit]:
    """In the marks as they are saved. `warn` is told of each file that cannot be read."""
    for recording in recordings:
        try:
            marks = recording.marks() or Marks()
        except InputError as error:
            warn(error)
            continue
        yield from (SearchHit(recording, segment) for segment in find(marks, query))


def relabelled(marks: Marks, found: Sequence[Segment], label: str) -> Marks:
    """With a new label on each, which confirms it. Raises if one is no longer as it was found."""
    changed = {n: list(marks.tiers[n].marks) for n in {s.tier for s in found} if marks.tiers[n:]}
    for segment in found:
        own = changed.get(segment.tier, [])
        if own[segment.index : segment.index + 1] != [segment.mark]:
            raise InputError("the marks have changed since the search: search again")
        own[segment.index] = replace(segment.mark, text=label, confidence=None)
    tiers = (
        replace(tier, marks=tuple(changed[n])) if n in changed else tier
        for n, tier in enumerate(marks.tiers)
    )
    return replace(marks, tiers=tuple(tiers))


def _is_class(term: str) -> bool:
    return term.removesuffix("s") in (*PHONE_CLASSES, "pause") or term in PHONE_CLASSES


@lru_cache(maxsize=65536)
def _matches(pattern: Pattern, label: str | None, phonetic: bool) -> bool:
    label = as_ipa(label or "").strip()
    return not pattern or any(
        " ".join(terms).casefold() == label.casefold()
        or all(_holds(term, label, phonetic) for term in terms)
        for terms in pattern
    )


def _holds(term: str, label: str, phonetic: bool) -> bool:
    if len(term) > 1 and term[0] == term[-1] == '"':
        return as_ipa(term[1:-1]) == label
    term = as_ipa(term)
    name = term.lower()
    if name in ("pause", "pauses") and not label:
        return True
    if phonetic and (phoneme := phoneme_of(label)):
        if members := PHONE_CLASSES.get(name) or PHONE_CLASSES.get(name.removesuffix("s")):
            return phoneme in members
        if name == phoneme and not label.endswith("cl") and label != "q":  # in any alphabet
            return True
    return bool(label) and fnmatchcase(label.casefold(), term.casefold().replace("[", "[[]"))
