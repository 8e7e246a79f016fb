"""Lexicons for the 1986 network. An entry's one pronunciation is the phonology's symbols.

Entries are kept as they are listed: the word for silence too, and a word that is listed twice.
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from xtrace.errors import InputError
from xtrace.lexicon.dictionary import look_up
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.files import LARGEST_FILE_BYTES, load_lexicon, parse_lexicon
from xtrace.lexicon.imported import LETTERS, lettered_entry, read_lexemes
from xtrace.lexicon.lines import LONGEST_PRONUNCIATION
from xtrace.lexicon.usage import split_usage
from xtrace.paths import RESOURCES
from xtrace.text import read_text
from xtrace.trace1986.phonology import SILENCE, X_NOTE, Phonology

USUAL_WORDS_1986 = "1986"
"""The name of the shipped lexicon in the 1986 phonemes."""
WORDS_1986_FILE = RESOURCES / "gallery" / "words-1986.json"

_EXACT = {name: letter for letter, name in LETTERS.items()} | {"sil": SILENCE}
_NEAREST = {
    name: letter
    for letter, names in {
        "i": "ih ey y", "^": "eh", "a": "ae ao ay aw", "u": "uh ow oy w", "r": "er",
        "s": "z f v th dh", "S": "zh ch jh hh", "b": "m", "d": "n", "g": "ng",
    }.items()
    for name in names.split()
}  # fmt: skip
SYMBOL_FOR = _EXACT | _NEAREST
"""The 1986 phoneme that stands for each of ours."""


def symbols_for(way: Sequence[str], phonology: Phonology) -> tuple[str, ...]:
    """A pronunciation in our phonemes, said with the nearest of the 1986 ones."""
    for name in way:
        if SYMBOL_FOR.get(name) not in phonology.symbols:
            raise InputError(f"the phonology has no symbol for {name}: write its own symbols")
    return tuple(SYMBOL_FOR[name] for name in way)


def is_exact(way: Sequence[str]) -> bool:
    """Whether the 1986 phonemes include all of a pronunciation's."""
    return all(name in _EXACT for name in way)


def spelling(entry: Entry) -> str:
    return "".join(entry.pronunciations[0])


def entry_number(lexicon: Lexicon, word: str) -> int | None:
    """Of the first entry with that name, or else those symbols, or that label in any case."""
    exact, labels = _numbers(lexicon)
    word = "_".join(word.split())
    return exact.get(word, labels.get(word.casefold()))


def entry_1986(lexicon: Lexicon, word: str) -> Entry | None:
    number = entry_number(lexicon, word)
    return None if number is None else lexicon.entries[number]


@lru_cache(maxsize=16)
def _numbers(lexicon: Lexicon) -> tuple[dict[str, int], dict[str, int]]:
    backward = list(enumerate(lexicon.entries))[::-1]
    exact = {spelling(entry): n for n, entry in backward} | {e.word: n for n, e in backward}
    return exact, {e.word.casefold(): n for n, e in backward if e.word != spelling(e)}


def load_lexicon_1986(file_or_name: str | os.PathLike[str], phonology: Phonology) -> Lexicon:
    """A file of jTRACE's, tracejs's or ours, or a shipped lexicon by name."""
    path = Path(file_or_name)
    if not os.path.isfile(path):
        if str(path) != USUAL_WORDS_1986:
            return _from_ours(load_lexicon(file_or_name), phonology)
        path = WORDS_1986_FILE
    text = read_text(path, LARGEST_FILE_BYTES)
    try:
        lexicon = _from_lexemes(text, phonology, path) or lexicon_from_lines(
            text.split("\n"), phonology, path
        )
    except InputError as error:
        raise InputError(error.cause, path, error.line) from None
    name = USUAL_WORDS_1986 if path == WORDS_1986_FILE else path.stem
    return replace(lexicon, name=name, path=path)


def _from_lexemes(text: str, phonology: Phonology, path: Path) -> Lexicon | None:
    if (found := read_lexemes(text)) is None:
        return None
    entries, first_x = [], None
    for line, fields in found.lexemes:
        written = fields.get("phonology")
        if isinstance(written, str) and phonology.without_x(written) != written:
            fields, first_x = {**fields, "phonology": phonology.without_x(written)}, first_x or line
        try:
            entries.append(_checked(lettered_entry(fields), phonology))
        except InputError as error:
            raise InputError(error.cause, line=line) from None
    notes = (
        str(InputError(note, path, line))
        for line, note in [*found.notes, *([(first_x, X_NOTE)] if first_x else [])]
    )
    return Lexicon("", tuple(entries), tuple(notes))


def _checked(entry: Entry, phonology: Phonology) -> Entry:
    if len(entry.pronunciations[0]) > LONGEST_PRONUNCIATION:
        raise InputError(f"a word can have at most {LONGEST_PRONUNCIATION} phonemes")
    for symbol in entry.pronunciations[0]:
        if symbol not in phonology.symbols:
            raise InputError(
                f"{symbol!r} in {spelling(entry)!r} is not one of the phonemes"
                f" {' '.join(phonology.symbols)}: give the phonology that this lexicon was made for"
            )
    return entry


def lexicon_from_lines(
    lines: Sequence[str], phonology: Phonology, path: Path | None = None
) -> Lexicon:
    """Lines of our own format, among which a word may be written in the phonology's symbols."""
    others, entries, twofold = list(lines), [], []
    for number, line in enumerate(lines):
        try:
            text, usage = split_usage(line.partition("#")[0].strip())
            letters = text.strip().strip("/")
            if not phonology.spells(letters):
                continue
            if letters == text.strip() and (ways := look_up(letters)):
                twofold += [letters] * ("".join(map(SYMBOL_FOR.__getitem__, ways[0])) != letters)
                continue
            entries.append(_checked(lettered_entry({"phonology": letters, **usage}), phonology))
        except InputError as error:
            raise InputError(error.cause, line=number + 1) from None
        others[number] = ""
    lexicon = Lexicon("words", ())
    if not entries or any(line.partition("#")[0].strip() for line in others):
        lexicon = _from_ours(parse_lexicon("\n".join(others), "words", path=path), phonology)
    note = f"read as English: {_some(twofold)}. Put symbols between slashes to keep them as typed"
    warnings = lexicon.warnings + (note,) * bool(twofold)
    return replace(lexicon, entries=(*lexicon.entries, *entries), warnings=warnings)


def _from_ours(lexicon: Lexicon, phonology: Phonology) -> Lexicon:
    entries, bent, several = [], [], []
    for entry in lexicon.entries:
        first, *others = (symbols_for(way, phonology) for way in entry.pronunciations)
        entries.append(Entry(entry.word, (first,), frequency=entry.frequency, prime=entry.prime))
        if not is_exact(entry.pronunciations[0]):
            bent.append(f"{entry.word} as {''.join(first)}")
        several += [entry.word] * any(other != first for other in others)
    notes = [nearest_warning(bent)] * bool(bent)
    notes += [f"only the first pronunciation is used of {_some(several)}"] * bool(several)
    return Lexicon(lexicon.name, tuple(entries), (*lexicon.warnings, *notes), path=lexicon.path)


def nearest_warning(bent: Sequence[str]) -> str:
    return f"the 1986 network has 14 phonemes, and says others with the nearest: {_some(bent)}"


def _some(words: Sequence[str], most: int = 4) -> str:
    return ", ".join(words[:most]) + f" and {len(words) - most:,} more" * (len(words) > most)
