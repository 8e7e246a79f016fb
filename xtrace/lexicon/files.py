"""Lexicon files: text with an entry a line, or imported. `docs/lexicons.md` gives the formats."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path

from xtrace.errors import InputError
from xtrace.lexicon.alphabets import IPA, is_ipa_dictionary
from xtrace.lexicon.columns import find_columns
from xtrace.lexicon.english import ENGLISH, english_lexicon, pairs_line, pairs_named_in
from xtrace.lexicon.entries import Entry, Lexicon, Pronunciation
from xtrace.lexicon.imported import Line, read_imported
from xtrace.lexicon.inventory import PHONEMES
from xtrace.lexicon.lines import LineReader, merged
from xtrace.lexicon.pronouncing import pronounce
from xtrace.lexicon.timed_lines import format_block, read_blocks
from xtrace.lexicon.usage import written_usage
from xtrace.outputs import FileKind, save_output
from xtrace.paths import RESOURCES, is_example
from xtrace.text import decode_text, read_bytes, read_text

LARGEST_FILE_BYTES = 16 * 2**20
MOST_LINES = 300_000
MOST_WARNINGS = 20
_AS_SAVED = re.compile(r"(?![\d.,]+\t)[^\s,;]+((\t| {2,})\S.*)?|\S+: \S+|#.*")
EXAMPLE_LEXICON = "army"
_SHIPPED = RESOURCES / "lexicons"


def shipped_lexicons() -> list[str]:
    """The names that `load_lexicon` takes in place of a file."""
    return sorted([ENGLISH, *(path.stem for path in _SHIPPED.glob("*.txt"))])


def load_lexicon(
    file_or_name: str | os.PathLike[str] = "army", phonemes: Sequence[str] = PHONEMES
) -> Lexicon:
    """A lexicon file, or a shipped lexicon by name, for a model with these phonemes."""
    path = Path(file_or_name)
    if not os.path.isfile(path) and str(path).lower() in shipped_lexicons():
        if str(path).lower() == ENGLISH:
            return english_lexicon(phonemes)
        path = _SHIPPED / f"{str(path).lower()}.txt"
    if not os.path.lexists(path):
        names = ", ".join(shipped_lexicons())
        raise InputError(f"no such lexicon: give a file, or one of {names}", file_or_name)
    text, note = decode_text(read_bytes(path, LARGEST_FILE_BYTES), path)
    lexicon = parse_lexicon(text, path.stem, phonemes, path)
    notes = [str(InputError(note, path))] if note else []
    return replace(lexicon, warnings=(*notes, *lexicon.warnings))


def lexicon_brought_by(speech: str | os.PathLike[str]) -> str | None:
    """A folder's own words.txt, or the words of the shipped examples."""
    with suppress(OSError):
        for name in os.listdir(speech):  # noqa: PTH208
            if name.lower() == "words.txt":
                return str(Path(speech, name))
    return EXAMPLE_LEXICON if is_example(speech) else None


def parse_lexicon(
    text: str, name: str = "lexicon", phonemes: Sequence[str] = PHONEMES, path: Path | None = None
) -> Lexicon:
    """Errors and warnings name the line, and `path` if it is given."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        lines = read_imported(text, phonemes) or list(_read_lines(text, phonemes, path is not None))
        pairs = pairs_named_in(text)
    except InputError as error:
        raise InputError(error.cause, path, error.line) from None
    found: dict[str, list[Entry]] = {}
    first_lines: dict[str, int] = {}
    notes: list[tuple[int, str]] = []
    for number, entry, warning in lines:
        if entry is not None:
            found.setdefault(entry.word, []).append(entry)
            first_lines.setdefault(entry.word, number)
        if warning is not None:
            notes.append((number, warning))
    if not found:
        raise InputError("the lexicon has no words", path)
    entries = tuple(same[0] if len(same) == 1 else merged(same) for same in found.values())
    notes += [
        (first_lines[entry.word], _guess_warning(entry)) for entry in entries if entry.guessed
    ]
    warnings = [str(InputError(note, path, number)) for number, note in sorted(notes)]
    return Lexicon(name, entries, _capped(warnings), path=path, pairs=pairs)


def _read_lines(text: str, phonemes: Sequence[str], lenient: bool) -> Iterator[Line]:
    lines = text.split("\n")
    if len(lines) > MOST_LINES:
        raise InputError(f"a lexicon can have at most {MOST_LINES:,} lines")
    if text.lstrip().startswith("{"):
        raise InputError("is RTF or damaged JSON: a lexicon is plain text, a word a line")
    reader, timed = LineReader(phonemes, is_ipa_dictionary(lines)), read_blocks(lines, phonemes)
    faults: list[InputError] = []
    if columns := find_columns(lines):
        yield columns.line, None, columns.warning
    for number, line in enumerate(lines, 1):
        try:
            if columns:
                rows = columns.as_lines(line) if number > columns.line else ()
                yield from ((number, *reader.read(row)) for row in rows)
            elif number in timed:
                yield number, timed[number], None
            else:
                yield number, *reader.read(line)
        except InputError as error:
            faults.append(InputError(error.cause, line=number))
            if not lenient or len(faults) > reader.transcribed + MOST_WARNINGS:
                raise faults[0] from None
            yield number, None, f"the line is passed over: {error.cause}"
    if len(faults) > reader.transcribed:  # only a file of pronunciations may lose a line
        raise faults[0]


def lexicon_from_words(
    words: Iterable[str], name: str = "words", phonemes: Sequence[str] = PHONEMES
) -> Lexicon:
    """Each different word once, in the order given."""
    reader = LineReader(phonemes)
    spellings = dict.fromkeys("_".join(word.split()) for word in words)
    entries = tuple(reader.spoken(word) for word in spellings if word)
    return Lexicon(name, entries, _capped([_guess_warning(e) for e in entries if e.guessed]))


def format_lexicon(lexicon: Lexicon) -> str:
    """Text that `parse_lexicon` reads back as the same entries. A guess stays a bare word."""
    used = {name for entry in lexicon.entries for way in entry.pronunciations for name in way}
    english = used <= set(PHONEMES)
    in_ipa = english and lexicon.in_ipa
    lines = (
        [_ipa_line(entry)] if in_ipa and not entry.windows else _lines(entry, english)
        for entry in lexicon.entries
    )
    return pairs_line(lexicon) + "".join(f"{line}\n" for line in chain.from_iterable(lines))


def _is_lexicon(path: Path) -> bool:
    """Nearly any text can be read as one. So most of its lines must be a word, or give phonemes."""
    lines = [line for line in read_text(path, LARGEST_FILE_BYTES).split("\n") if line.strip()]
    own = [line for line in lines if _AS_SAVED.fullmatch(line.strip())]
    return 2 * len(own) > len(lines) and not path.name.lower().startswith("transcript")


LEXICON = FileKind("a lexicon", _is_lexicon)


def save_lexicon(path: str | os.PathLike[str], lexicon: Lexicon) -> None:
    if Path(path).suffix.lower() in (".xml", ".json"):
        raise InputError("cannot be saved: a lexicon is saved as text, so name it .txt", path)
    save_output(path, LEXICON, format_lexicon(lexicon).encode())


def _lines(entry: Entry, english: bool) -> list[str]:
    if not entry.windows:
        return [_line(entry) + written_usage(entry)]
    lines = [
        format_block(entry.word, way, windows, english)
        if windows
        else _line(Entry(entry.word, (way,)))
        for way, windows in zip(entry.pronunciations, entry.windows, strict=True)
    ]
    if usage := written_usage(entry):  # a block has no place for it
        lines.append(_line(Entry(entry.word, entry.pronunciations)) + usage)
    return lines


def _ipa_line(entry: Entry) -> str:
    ways = entry.segments or [[IPA.get(name, name) for name in way] for way in entry.pronunciations]
    return "\t".join([entry.word, *map(" ".join, ways)]) + written_usage(entry)


def _line(entry: Entry) -> str:
    if (
        entry.guessed
        and entry.word.isalpha()
        and pronounce(entry.word) == replace(entry, frequency=0, prime=0)
    ):
        return entry.word
    return "\t".join([entry.word, *map(_written, entry.pronunciations)])


def _written(phonemes: Pronunciation) -> str:
    text = " ".join(phonemes)
    return f"/{text}/" if all(len(name) == 1 for name in phonemes) else text


def _guess_warning(entry: Entry) -> str:
    phonemes = _written(entry.pronunciations[0])
    return (
        f'guessed the pronunciation of "{entry.word}", which the dictionary lacks; '
        f'give its phonemes after it in the lexicon, as in "{entry.word}  {phonemes}"'
    )


def _capped(warnings: list[str]) -> tuple[str, ...]:
    more = len(warnings) - MOST_WARNINGS
    return (*warnings[:MOST_WARNINGS], *([f"and {more} more such warnings"] if more > 0 else []))
