"""Turning a transcript into the words that are compared, so that spelling is never an error."""

import re
import unicodedata
from collections.abc import Iterable

from xtrace.errors import InputError
from xtrace.lexicon.entries import Entry
from xtrace.lexicon.numbers import readings
from xtrace.lexicon.pronouncing import pronounce

Words = tuple[str, ...]

_NOT_SPEECH = re.compile(r"<[^<>\s]*>|\[[^\[\]]*\]|\{[^{}]*\}|\+\+\w+\+\+|(?<=\w)\(\d\)")
_STRAY_APOSTROPHE = re.compile(r"(?<!\w)'|'(?!\w)")
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")
_LETTER_OR_NUMBER = re.compile(r"\d+|[^\W\d_]|&")


def plain_words(text: str) -> Words:
    """Lower case, without punctuation or tags such as [noise], and with digits read out.

    `_` and `-` part words, so the entry say_again is the same two words as "Say again!".
    """
    text = unicodedata.normalize("NFKC", text).casefold().replace("’", "'")
    text = _DECIMAL_POINT.sub(" point ", _NOT_SPEECH.sub(" ", text)).replace("&", " and ")
    kept = (s if s == "'" or unicodedata.category(s)[0] in "LMN" else " " for s in text)
    words: list[str] = []
    for word in _STRAY_APOSTROPHE.sub(" ", "".join(kept)).split():
        words += readings(word)[0] if word.isdecimal() else [word]
    return tuple(words)


class Spelling:
    """Puts transcripts and recognized words into one spelling, for scoring.

    Also knows a lexicon's own spellings: "x-ray" is xray, and "s two" is S2.
    """

    def __init__(self, entries: Iterable[Entry] = (), equal_homophones: bool = False) -> None:
        spelled = [(entry, plain_words(entry.word)) for entry in entries]
        self._sounds = {w: set(e.pronunciations) for e, w in spelled if equal_homophones}
        self.known = {word for _, words in spelled for word in words}
        self._aliases: dict[Words, Words] = {}
        for entry, words in spelled:
            if len(words) > 1 and "".join(words) not in self.known:
                self._aliases["".join(words),] = words
            if (letters := _spelled_out(entry)) and letters != words:
                self._aliases[letters] = words
        self._longest = max([2, *map(len, self._aliases)])

    def are_equal(self, said: str, heard: str) -> bool:
        """Whether homophones count as equal, and these two are."""
        return bool(self._sounds.get((said,), set()) & self._sounds.get((heard,), set()))

    def words(self, text: str) -> Words:
        plain = plain_words(text)
        words: list[str] = []
        at = 0
        while at < len(plain):
            length, found = self._match(plain[at : at + self._longest])
            words += found
            at += length
        return tuple(words)

    def _match(self, ahead: Words) -> tuple[int, Words]:
        for length in range(len(ahead), 0, -1):
            if ahead[:length] in self._aliases:
                return length, self._aliases[ahead[:length]]
        pair = ahead[:2]
        if "".join(pair) in self.known and not self.known.intersection(pair):
            return len(pair), ("".join(pair),)
        return 1, ahead[:1]


def _spelled_out(entry: Entry) -> Words:
    """The entry with its capitals and digits taken one by one, if that is how it is spoken."""
    parts = entry.word.split("_")
    if not any(part.isupper() and len(part) > 1 for part in parts):
        return ()
    text = " ".join(" ".join(_LETTER_OR_NUMBER.findall(p)) if p.isupper() else p for p in parts)
    try:
        same = set(pronounce(text).pronunciations) & set(entry.pronunciations)
    except InputError:
        return ()
    return plain_words(text) if same else ()
