"""What one line of a lexicon means."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import zip_longest

from xtrace.errors import InputError
from xtrace.lexicon import ipa
from xtrace.lexicon.alphabets import from_ipa, has_ipa
from xtrace.lexicon.dictionary import look_up
from xtrace.lexicon.entries import Entry, Pronunciation, Windows
from xtrace.lexicon.inventory import ALIASES, PHONEMES, SILENCE, VOWELS
from xtrace.lexicon.numbers import readings
from xtrace.lexicon.pronouncing import LONGEST_WORD, pronounce
from xtrace.lexicon.usage import split_usage

LONGEST_LINE = 2000
LONGEST_PRONUNCIATION = 100
_ALIKE = 0.6
"""The share of phonemes that "three" and "tree" have in common is above it."""

_COMMENT = re.compile(r'^[\s"]*(#|;;;|sep=.$).*|\s#.*')
_BULLET = re.compile(r"^([-*•]|\d+[.)])\s+(?=\S)")
_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_NUMBERS = re.compile(r"[\d.,\s]+")
_PROBABILITIES = re.compile(r"(?:(?:[0-9]++[.,][0-9]++(?:e-?[0-9]++)?|[01])(?: |$)){1,4}")
_HTK_OUTPUT = re.compile(r"\[[^\[\] ]*+\](?: |$)")
_NOT_SPEECH = {"sp", "sil", "spn", "nsn", "SIL", "SPN", "NSN"}
_HEADINGS = {"pronunciation", "pronunciations", "phonemes", "phones", "spoken", "arpabet"}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))


class LineReader:
    """Reads lines for a model with these phonemes. Its errors name no place."""

    def __init__(self, phonemes: Sequence[str], ipa: bool = False) -> None:
        """With `ipa`, even phonemes in plain letters, as in "s i", are taken as IPA."""
        self._ipa = ipa
        self.transcribed = 0
        """How many pronunciations it has read that were given as phonemes."""
        self._phonemes = [name for name in phonemes if name != SILENCE]
        self._english = set(PHONEMES) <= {SILENCE, *phonemes}
        names = {name: name for name in self._phonemes} | (ALIASES if self._english else {})
        self._symbols = {
            spelling + stress: phoneme
            for name, phoneme in names.items()
            for spelling in (name.upper(), name.capitalize(), name)
            for stress in ("", "0", "1", "2")
        } | names

    def read(self, line: str) -> tuple[Entry | None, str | None]:
        """The line's entry if it has one, and a warning if it deserves one."""
        if line.isalpha():
            return self.spoken(line), None
        line = _COMMENT.sub("", line[: LONGEST_LINE + 1].translate(_INVISIBLE))
        if len(line) > LONGEST_LINE:
            raise InputError(f"the line is longer than {LONGEST_LINE} letters: is this a lexicon?")
        line, usage = split_usage(line.strip())
        entry, warning = self._read_words(line)
        if entry and usage:
            entry = replace(entry, frequency=usage.get("frequency", 0), prime=usage.get("prime", 0))
        return entry, warning

    def _read_words(self, line: str) -> tuple[Entry | None, str | None]:
        cells, separator = _cells(_BULLET.sub("", line))
        if not cells or (len(cells) == 2 and cells[1].lower() in _HEADINGS and separator != " "):
            return None, None
        word, ways = _VARIANT.sub("", cells[0]), cells[1:]
        if not "".join(cells).isprintable():
            raise InputError("the line has control characters: is this a lexicon?")
        if len(word) > LONGEST_WORD:
            raise InputError(f"{word[:20]!r} is longer than {LONGEST_WORD} letters")
        if not ways:
            return self.spoken(word), None
        if not (ways := self._without_columns(word, ways)):
            return None, None  # a dictionary's entry for silence or noise
        self._check_order(word, ways)
        if separator in " ,;" and not all(self._describes(word, way) for way in ways):
            if separator != " ":
                raise InputError(
                    f'"{line.strip()[:40]}" looks like several words: put each on a line of its '
                    "own, or a tab between a word and how it is spoken"
                )
            phrase = self.spoken(" ".join(cells))
            return phrase, (
                f'read as the phrase "{phrase.word}"; '
                "put a tab between a word and how it is spoken, or _ within a phrase"
            )
        entries = [self._entry(word, way) for way in ways]
        respelled = (_respelling_warning(word, way) for way in ways if not self._as_phonemes(way))
        warning = _number_warning(word, ways[0], entries[0]) or next(filter(None, respelled), None)
        return merged(entries), warning

    def _without_columns(self, word: str, ways: list[str]) -> list[str]:
        """Less what the dictionaries of HTK and the Montreal Forced Aligner hold beside phones."""
        ways = list(ways)
        for column in (_HTK_OUTPUT, *[_PROBABILITIES] * 4):
            if found := column.match(ways[0]):
                rest = [way for way in (ways[0][found.end() :], *ways[1:]) if way]
                first = rest[0].split()[0] if rest else ""
                follows = first in _NOT_SPEECH or self._is_phone(first) or _NUMBERS.fullmatch(first)
                if follows and not self._is_phone(found[0].strip("[] ")):
                    ways = rest
        if ways[1:] and self._is_one_phone_each(word, ways):
            ways = [f"/{' '.join(ways)}/"]
        noises = _NOT_SPEECH - set(self._phonemes)
        if set(ways) <= noises and (not word.isalpha() or word.lower() in ("sil", "silence")):
            return []
        return [way if "sp" in self._phonemes else re.sub(" (sp|sil)$", "", way) for way in ways]

    def _is_phone(self, symbol: str) -> bool:
        return symbol in self._symbols or (self._is_ipa(symbol) and bool(self._from_ipa(symbol)))

    def _is_ipa(self, way: str) -> bool:
        return self._english and (self._ipa or has_ipa(way))

    def _is_one_phone_each(self, word: str, ways: list[str]) -> bool:
        """Whether tabs part the phones of one pronunciation, and not several pronunciations."""
        if any(" " in way or "/" in way for way in ways):
            return False
        if 2 * sum(map(self._is_phone, ways)) <= len(ways):
            return False
        phones, known = tuple(self._symbols.get(way, way) for way in ways), look_up(word.lower())
        each_whole = set(phones) <= VOWELS or all((phone,) in known for phone in phones)
        return phones in known or not each_whole

    def _check_order(self, word: str, ways: list[str]) -> None:
        symbols = word.strip("/").split()
        telling = word[-1] in "012/" or (symbols[1:] and any(len(each) > 1 for each in symbols))
        phonetic = telling and symbols and all(each in self._symbols for each in symbols)
        spelled = " " not in ways[0] and ways[0][0] not in "/[" and not has_ipa(ways[0])
        if spelled and ((phonetic and not re.fullmatch("[A-Za-z][012]", word)) or has_ipa(word)):
            raise InputError(
                f'the columns seem swapped: put the word, "{ways[0]}", before its phonemes'
            )

    def spoken(self, word: str, words: str | None = None) -> Entry:
        entry = pronounce(word, words)
        if self._english:
            return entry
        usable = tuple(way for way in entry.pronunciations if set(way) <= set(self._phonemes))
        if not usable:
            raise InputError(
                f'the model lacks phonemes of the English "{word}": after a tab, give its '
                f"phonemes from {' '.join(self._phonemes)}"
            )
        return Entry(entry.word, usable, entry.guessed)

    def _entry(self, word: str, way: str) -> Entry:
        if _NUMBERS.fullmatch(way) and not any(sign.isdigit() for sign in word):
            raise InputError(
                f'expected words or phonemes after "{word}", not the number {way}; '
                f"a frequency is written frequency={way}"
            )
        phonemes = self._as_phonemes(way)
        if phonemes is None:
            return self.spoken(word, way)
        self.transcribed += 1
        own = (ipa.segments(way.strip("/[]")),) if self._is_ipa(way) and self._from_ipa(way) else ()
        return Entry("_".join(word.split()), (phonemes,), segments=own)

    @staticmethod
    def _from_ipa(way: str) -> Pronunciation | None:
        """The nearest English phonemes."""
        if english := from_ipa(text := way.strip("/[]")):
            return english
        found = ipa.segments(text)
        return tuple(map(ipa.nearest, found)) if all(map(ipa.is_segment, found)) else None

    def _as_phonemes(self, way: str) -> Pronunciation | None:
        """None if it is words. Single letters alone, as in "r p g", are spelled out."""
        symbols = way.strip("/[]").split()
        if self._is_ipa(way) and (mapped := self._from_ipa(way)):
            symbols, way = list(mapped), "/"
        elif (
            self._is_ipa(way)
            and not way.isascii()
            and (unknown := ipa.unknown_symbol(way.strip("/[]")))
        ):
            raise InputError(f"{unknown} is no symbol of IPA")
        elif has_ipa(way) and not set(symbols) <= self._symbols.keys():
            wrong = next((symbol for symbol in symbols if not from_ipa(symbol)), way)
            raise InputError(f'"{wrong}" is IPA for no phoneme of this model')
        known = [self._symbols[symbol] for symbol in symbols if symbol in self._symbols]
        # Below other pronunciations, "B QQ D" is a mistyped one, and not words.
        mistyped = (
            self.transcribed
            and way.isupper()
            and known
            and not all(symbol in self._symbols or look_up(symbol.lower()) for symbol in symbols)
        )
        if way[0] not in "/[" and not mistyped:
            if 2 * len(known) <= len(symbols):
                return None
            if self._english and all(len(name) == 1 for name in known):
                return None
        if len(known) < len(symbols) or not known:
            wrong = next((symbol for symbol in symbols if symbol not in self._symbols), way)
            raise InputError(f'"{wrong}" is not a phoneme: use {" ".join(self._phonemes)}')
        if len(known) > LONGEST_PRONUNCIATION:
            raise InputError(f"a word can have at most {LONGEST_PRONUNCIATION} phonemes")
        return tuple(known)

    def _describes(self, word: str, way: str) -> bool:
        """Without a tab to say so: is this how the word is spoken, or only a further word?"""
        if self._as_phonemes(way) or _NUMBERS.fullmatch(way):
            return True
        word, way = word.lower(), way.lower()
        if word == way:
            return False
        if not word.replace("'", "").isalpha() or not look_up(word):
            return True
        return " " in way and SequenceMatcher(None, word, way.replace(" ", "")).ratio() > 0.7


def _number_warning(word: str, way: str, entry: Entry) -> str | None:
    """A list of counts and words, the wrong way round, reads as numerals spoken like the words."""
    if not (word.isascii() and _NUMBERS.fullmatch(word) and way.isalpha()):
        return None
    said = {name for words in readings(re.sub(r"\D", "", word) or "0") for name in words}
    if way.lower() in said | {"oh", "niner", "tree", "fife", "hundred", "thousand"}:
        return None
    return f'read as the word "{entry.word}", spoken like "{way}": are the columns swapped?'


def _respelling_warning(word: str, way: str) -> str | None:
    """A table's second column, such as a class or a rhyme, reads as how the word is spoken."""
    own, other = look_up(word.lower()), look_up(way.lower())
    alike = (SequenceMatcher(None, a, b).ratio() > _ALIKE for a in own for b in other)
    if not (own and other and word.isalpha()) or any(alike):
        return None
    return (
        f'"{word}" is listened for as "{way}": if that column is no pronunciation, '
        'put a row of headings above, with "word" over the words'
    )


def merged(entries: Sequence[Entry]) -> Entry:
    """One entry for a word given several times. Any known pronunciation displaces the guesses."""
    kept = [entry for entry in entries if not entry.guessed] or entries
    ways: dict[Pronunciation, Windows] = {}
    for entry in kept:
        for way, windows in zip_longest(entry.pronunciations, entry.windows, fillvalue=()):
            ways[way] = windows or ways.get(way, ())
    timed = tuple(ways.values()) if any(ways.values()) else ()
    frequency, prime = max(e.frequency for e in entries), max(e.prime for e in entries)
    segments = tuple(dict.fromkeys(way for entry in kept for way in entry.segments))
    return Entry(kept[0].word, tuple(ways), kept[0].guessed, timed, frequency, prime, segments)


def _cells(line: str) -> tuple[list[str], str]:
    """The word and each way to speak it, and what parted them."""
    separator = next((sign for sign in "\t=;," if sign in line), None)
    if separator is not None or line.startswith('"'):
        separator = separator or "\t"
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        cells = [" ".join(cell.split()) for cell in cells if cell.strip()]
        if len(cells) != 1 or separator == "\t":
            return cells, separator
        line = cells[0]
    wide = re.match(r"\S+\s\s", line)
    return [" ".join(cell.split()) for cell in line.split(None, 1)], "\t" if wide else " "
