"""From a spelling to its pronunciations."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import chain, islice, product

from xtrace.errors import InputError
from xtrace.lexicon.dictionary import look_up
from xtrace.lexicon.entries import Entry, Pronunciation
from xtrace.lexicon.guessing import guess
from xtrace.lexicon.numbers import readings

LONGEST_WORD = 100
MOST_COMBINATIONS = 16
"""Of its parts' pronunciations that a phrase keeps."""

_PLAIN = str.maketrans(
    {"’": "'", "‘": "'", "ʼ": "'", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i"}
)
_SIGNS = {"&": "and", "+": "plus", "%": "percent", "@": "at", ".": "point"}
_PART = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)*|\d+|[&+%@]|(?<=\d)\.(?=\d)")

Choices = tuple[Pronunciation, ...]


def pronounce(word: str, spoken: str | None = None) -> Entry:
    """The entry for a word or phrase, from its own spelling or from words that sound like it.

    What CMUdict lacks is guessed, and the entry says so.
    """
    text = (spoken or word).strip()
    if len(text) > LONGEST_WORD:
        raise InputError(f'"{text[:20]}..." is longer than {LONGEST_WORD} letters')
    name = "_".join(word.split())
    if spoken is None and " " not in text and (known := look_up(text.lower())):
        return Entry(name, known)
    text = _without_accents(text)
    parts = [
        part
        for token in text.replace("_", " ").split()
        for part in ([token] if look_up(token.lower()) else _PART.findall(token))
    ]
    if not parts or not all(part.isascii() for part in parts):
        raise InputError(f'cannot tell how "{name}" is spoken: give its phonemes after a tab')
    spelling = len(parts) == 1 or sum(len(part) == 1 or part.isdigit() for part in parts) > 1
    found = [_part(part, spelling) for part in parts]
    return Entry(name, _joined([choices for choices, _ in found]), any(g for _, g in found))


def _without_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.translate(_PLAIN).replace("ß", "ss"))
    return "".join(sign for sign in decomposed if not unicodedata.combining(sign))


def _part(part: str, spelling: bool) -> tuple[Choices, bool]:
    """Its pronunciations, and whether they are a guess."""
    lower = _SIGNS.get(part, part.lower())
    if lower == "a" and spelling:
        return _spelled(lower), False
    if lower.isdigit():
        ways = [_joined([look_up(word) for word in words]) for words in readings(lower)]
        return tuple(chain.from_iterable(ways)), False
    if known := look_up(lower):
        return known, False
    if lower.endswith("'s") and (owners := look_up(lower[:-2])):
        return tuple(owner + _possessive(owner[-1]) for owner in owners), False
    sounded = guess(lower)
    if not sounded or not re.search("[aeiouy]", lower):
        return _spelled(lower), True
    if part.isupper() and len(part) <= 4:
        return (sounded, *_spelled(lower)), True
    return (sounded,), True


def _possessive(last: str) -> Pronunciation:
    if last in ("s", "z", "sh", "zh", "ch", "jh"):
        return ("ih", "z")
    return ("s",) if last in ("p", "t", "k", "f", "th") else ("z",)


def _spelled(letters: str) -> Choices:
    return _joined([look_up(f"{letter}.")[:1] for letter in letters if letter != "'"])


def _joined(parts: Sequence[Choices]) -> Choices:
    combinations = islice(product(*parts), MOST_COMBINATIONS)
    return tuple(dict.fromkeys(tuple(chain.from_iterable(one)) for one in combinations))
