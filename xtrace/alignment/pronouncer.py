"""From a transcript as people write it to the words that may have been said."""

import re
import string
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

from xtrace.alignment import markup
from xtrace.alignment.dates import date_readings
from xtrace.alignment.numerals import NUMERAL, Readings, numeral_readings
from xtrace.errors import InputError
from xtrace.lexicon.dictionary import look_up
from xtrace.lexicon.entries import Entry, Lexicon, Pronunciation
from xtrace.lexicon.guessing import guess
from xtrace.lexicon.inventory import VOWELS
from xtrace.lexicon.pronouncing import pronounce
from xtrace.marks.headings import without_headings

ANY_SOUND = "spn"
"""Stands for sound of no known phonemes: a cough, or a word in another script."""
LIMIT_WORDS = 50_000

_MOST_PRONUNCIATIONS = 32
_FOREIGN_SHARE = 0.25
"""Of a transcript's words, names aside, that the English dictionary lacks."""
_BREAK = re.compile(r"[—–…;!?()\"“”„«»]|--|\.\.\.|,(?![0-9])|(?<![0-9]),")
_SIGNS = {"&": "and", "+": "plus", "%": "percent", "@": "at", "=": "equals", "°": "degrees"}
_PIECE = re.compile(r"[&+%@=°]|[^\W\d_]++(?:['_-]?+[^\W\d_]++)*+")
_SMALL = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)
"""Unlike `lower`, it leaves every letter in its place: "İ" is two characters in lower case."""
_SHORT_FOR = {"dr": ("doctor", "drive"), "st": ("saint", "street"), "vs": ("versus",)}


@dataclass(frozen=True)
class Unit:
    """A word to place, or one of its phonemes."""

    text: str
    pronunciations: tuple[Pronunciation, ...]
    guessed: bool = False
    joined: bool = False
    """No pause may come before it."""
    word: int | None = None
    """For a phoneme, which word it belongs to."""


Choice = Sequence[Sequence[Unit]]
"""The ways to say one written word: "25" is two words, either "twenty five" or "two five"."""


class TranscriptPronouncer:
    """Pronounces words as the lexicon has them, or else the dictionary, or else by a guess."""

    writes_ipa = False
    is_english = True

    def __init__(self, phonemes: Sequence[str], lexicon: Lexicon | None) -> None:
        self._phonemes = set(phonemes)
        entries = lexicon.entries if lexicon else ()
        self._entries = {_plain(entry.word).lower(): entry for entry in entries}
        self._entries |= {_plain(entry.word): entry for entry in entries}
        self._units: dict[str, Unit] = {}

    def choices(self, transcript: str) -> list[Choice]:
        tokens = list(markup.tokens(without_headings(_plain(transcript))[0], self._entry))
        check_count(len(tokens))
        choices: list[Choice] = []
        written = [token for token, _ in tokens]
        foreign = _is_foreign(written)
        for n, (token, instead) in enumerate(tokens):
            fragment = markup.FRAGMENT.fullmatch(token.strip('.,;!?"“”'))
            if instead is not None and not self._entry(token):
                spoken = [self.unit(w) for t in instead for ways in self._ways(t) for w in ways[0]]
                choices.append([[Unit(token, ((ANY_SOUND,),))], *([spoken] if spoken else [])])
            elif foreign and re.search(r"\d", token) and not self._entry(token):
                choices.append([[Unit(token.strip('.,;!?"“”'), ((ANY_SOUND,),), guessed=True)]])
            elif fragment and not self._entry(fragment[0]):
                choices.append([[self._fragment(fragment, written[n + 1 : n + 4])]])
            else:
                dated = [] if self._entry(token) else date_readings(written, n)
                for ways in [dated] if dated else self._ways(token):
                    choices.append([[self.unit(word) for word in way] for way in ways])
        return choices

    def _fragment(self, found: re.Match[str], following: Sequence[str]) -> Unit:
        """Sounded as the beginning of the word that was meant, or else as it is spelled."""
        letters = (found["begun"] or found["ended"]).lower()
        meant = [letters + found["rest"].lower()] if found["rest"] else []
        meant += [w.lower().strip(".,;!?") for w in following if found["begun"]]
        has_vowel = bool(re.search("[aeiou]|.y", letters))
        ways = [
            way[:count]
            for word in meant
            if word.startswith(letters)
            for way in look_up(word)
            for count in range(1, len(letters) + 1)
            if bool(VOWELS.intersection(way[:count])) == has_vowel
        ]
        if re.fullmatch("[a-z']+", letters) and not (ways and found["rest"]):
            sounded = guess(letters if has_vowel else letters + "at")
            ways.append(
                sounded if has_vowel else tuple(takewhile(lambda p: p not in VOWELS, sounded))
            )
            ways += look_up(letters) if has_vowel and (letters[1:] or letters in "ai") else ()
        usable = tuple(w for w in dict.fromkeys(ways) if w and self._phonemes.issuperset(w))
        return Unit(found[0].lower(), usable or ((ANY_SOUND,),))

    def unit(self, word: str) -> Unit:
        if word not in self._units:
            self._units[word] = self._pronounced(word)
        return self._units[word]

    def _entry(self, word: str) -> Entry | None:
        word = word if word.isascii() else _plain(word)
        return self._entries.get(word) or self._entries.get(word.lower())

    def _ways(self, token: str) -> Iterator[list[list[str]]]:
        if self._entry(token):
            yield [[token]]
        else:
            for part in _BREAK.split(re.sub(r"(?<=[^\W\d])\([0-9]\)$", "", token)):  # "the(2)"
                yield from self._ways_of_part(part)

    def _ways_of_part(self, part: str) -> Iterator[list[list[str]]]:
        bare = re.sub(r"^\W+", "", re.sub(r"^\W+", "", part[::-1])[::-1])
        dotted = "." in bare and look_up(bare.lower() + ".")  # "a.m."
        elided = part.startswith("'") and bare.lower() in ("em", "tis", "til", "twas")
        if self._entry(bare) or dotted or elided:
            yield [[bare if self._entry(bare) else bare + "." if dotted else "'" + bare]]
        else:
            yield from sign_readings(part)

    def _pronounced(self, word: str) -> Unit:
        entry, text = self._entry(word), word.lower()
        if entry is not None:
            text = entry.word
        elif word[:1] + word[-1:] in ("[]", "<>", "{}", "()"):
            return Unit(word, ((ANY_SOUND,),))
        elif fragment := markup.FRAGMENT.fullmatch(word):
            return self._fragment(fragment, ())
        else:
            try:
                entry = pronounce(_unlengthened(word))
            except InputError:
                return Unit(text, ((ANY_SOUND,),), guessed=True)
        ways = list(entry.pronunciations)
        if not self._entry(word):
            ways += [way for long in _SHORT_FOR.get(text, ()) for way in look_up(long)]
            if word.isascii() and word.isupper() and word.isalpha() and 1 < len(word) <= 3:
                ways += pronounce(" ".join(word)).pronunciations[:1]  # "US" may be spelled out
        usable = [way for way in dict.fromkeys(ways) if way and self._phonemes.issuperset(way)]
        if not usable:
            return Unit(text, ((ANY_SOUND,),), guessed=True)
        return Unit(text, tuple(usable[:_MOST_PRONUNCIATIONS]), entry.guessed)


def check_count(words: int) -> None:
    if words > LIMIT_WORDS:
        raise InputError(f"the transcript has more than {LIMIT_WORDS:,} words")


def _is_foreign(tokens: Sequence[str]) -> bool:
    """Whether its numbers would not be said in English."""
    if not any(re.search(r"\d", token) for token in tokens):
        return False
    words = [word for token in tokens[:500] if (word := token.strip('.,;:!?"“”¿¡')).isalpha()]
    common = [word for word in words if word.islower() or word is words[0]]
    strange = sum(not look_up(word.lower()) for word in common)
    return strange > 1 and strange >= _FOREIGN_SHARE * len(common)


def sign_readings(text: str) -> Iterator[Readings]:
    """The ways to say each word, number and sign."""
    at = 0
    for numeral in (*NUMERAL.finditer(text.translate(_SMALL)), None):
        for piece in _PIECE.findall(text[at : numeral.start() if numeral else None]):
            yield [[_SIGNS.get(piece, piece)]]
        if numeral:
            yield numeral_readings(numeral)
            at = numeral.end()


def _unlengthened(word: str) -> str:
    """ "sooo" is "so", and "goood" is "good"."""
    if look_up(word.lower()) or not re.search(r"([a-z])\1\1", word):
        return word
    shorter = (re.sub(r"([a-z])\1\1+", r"\1" * count, word.lower()) for count in (1, 2))
    known = [each for each in shorter if look_up(each)]
    return known[-1 if len(known[0]) > 2 else 0] if known else word


def _plain(text: str) -> str:
    parts = re.split("([\u02b0-\u02b8\u02e0-\u02e4ⁿ])", re.sub("(?=[¼½¾])", " ", text))
    forms: tuple[Literal["NFKC", "NFC"], ...] = "NFKC", "NFC"  # the first would make kʰ kh
    text = "".join(unicodedata.normalize(forms[n % 2], part) for n, part in enumerate(parts))
    return text.translate(str.maketrans("’‘ʼ`⁄‐", "''''/-", "\xad\u200b\ufeff"))
