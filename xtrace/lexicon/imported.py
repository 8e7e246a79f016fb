"""The lexicons of jTRACE (XML) and tracejs (JSON), which spell a phoneme with one letter."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any
from xml.parsers import expat

from xtrace.errors import InputError
from xtrace.lexicon.entries import Entry
from xtrace.lexicon.lines import LONGEST_PRONUNCIATION
from xtrace.lexicon.pronouncing import LONGEST_WORD
from xtrace.lexicon.usage import read_amount

LETTERS = {name: name for name in "pbtdkgsrl"} | {
    "S": "sh", "a": "aa", "i": "iy", "u": "uw", "^": "ah",
}  # fmt: skip
PAUSE = "-"
DEEPEST = 32

_FIELDS = {"phon": "phonology", "freq": "frequency"} | {
    name: name for name in ("phonology", "frequency", "label", "prime")
}
_XML = re.compile(r"\s*<(\?xml|!|[\w:.-]+(\s+[\w:.-]+\s*=|\s*/?>\s*(<|$)))", re.IGNORECASE)
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*([\[\]{"]|$)|\[[ \t]*\n)')
_TOKENS = re.compile(r'[\[\]{}\n]|"(?:[^"\\\n]|\\.)*+"?')

Lexeme = tuple[int, dict[str, Any]]
"""Its line, and its fields by jTRACE's names."""
Line = tuple[int, Entry | None, str | None]
"""A line's number, its entry if it has one, and a warning if it deserves one."""


def read_imported(text: str, phonemes: Sequence[str]) -> list[Line] | None:
    """None if the text is neither XML nor JSON. Errors name the line alone."""
    if not (xml := _XML.match(text)) and not _JSON.match(text):
        return None
    lines = []
    for line, fields in _xml_lexemes(text) if xml else _json_lexemes(text):
        try:
            lines.append((line, *_entry(fields, phonemes)))
        except InputError as error:
            raise InputError(error.cause, line=line) from None
    if not lines:
        lacking = "`lexeme` elements, as jTRACE's has" if xml else "`phon`, as tracejs's has"
        raise InputError(f"the lexicon has no words: this file has no {lacking}")
    return lines


def _entry(fields: dict[str, Any], phonemes: Sequence[str]) -> tuple[Entry | None, str | None]:
    given = {
        name: value for name, value in fields.items() if value is not None and str(value).strip()
    }
    if not isinstance(phonology := given.get("phonology"), str):
        raise InputError("this word has no phonology")
    phonology = "".join(phonology.split())
    letters = phonology.replace(PAUSE, "")
    if not letters:
        return None, None  # jTRACE's word for silence: here a pause needs no word
    if len(letters) > LONGEST_PRONUNCIATION:
        raise InputError(f"a word can have at most {LONGEST_PRONUNCIATION} phonemes")
    for letter in letters:
        if letter not in LETTERS:
            known = " ".join([*LETTERS, PAUSE])
            raise InputError(f"{letter!r} in {phonology!r} is not one of the phonemes {known}")
        if LETTERS[letter] not in phonemes:
            raise InputError(f"the model has no phoneme {LETTERS[letter]}, which {phonology} needs")
    word = "_".join(str(given.get("label", phonology.strip(PAUSE))).split())
    if len(word) > LONGEST_WORD or not word.isprintable():
        raise InputError(f"a label must be plain text of at most {LONGEST_WORD} letters")
    frequency, prime = (read_amount(name, given.get(name, 0)) for name in ("frequency", "prime"))
    way = tuple(LETTERS[letter] for letter in letters)
    paused = PAUSE in phonology.strip(PAUSE)
    return (
        Entry(word, (way,), frequency=frequency, prime=prime),
        f'the pause inside "{word}" is left out' if paused else None,
    )


def _xml_lexemes(text: str) -> list[Lexeme]:
    content = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(content))
    parser = expat.ParserCreate()
    lexemes: list[Lexeme] = []
    inside: list[str] = []
    pieces: list[str] = []

    def refuse(cause: str) -> None:
        raise InputError(cause, line=skipped + parser.CurrentLineNumber)

    def start(tag: str, attributes: dict[str, str]) -> None:
        inside.append(tag.rpartition(":")[2].lower())
        pieces.clear()
        if len(inside) > DEEPEST:
            refuse(f"elements can be nested at most {DEEPEST} deep")
        if inside[-1] == "lexeme":
            lexemes.append((skipped + parser.CurrentLineNumber, _named(attributes)))

    def end(_: str) -> None:
        name = inside.pop()
        if inside[-1:] == ["lexeme"] and name in _FIELDS:
            if _FIELDS[name] in lexemes[-1][1]:
                refuse(f"this word's {name} is given twice")
            lexemes[-1][1][_FIELDS[name]] = "".join(pieces)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    parser.EntityDeclHandler = lambda *_: refuse("a lexicon cannot declare entities")
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = f"is not well-formed XML: {expat.ErrorString(error.code)}"
        raise InputError(cause, line=skipped + error.lineno) from None
    return lexemes


def _json_lexemes(text: str) -> Iterator[Lexeme]:
    lines, closed = _object_lines(text), []

    def note(fields: dict[str, Any]) -> dict[str, Any]:
        closed.append(fields)
        return fields

    try:
        json.loads(text, object_hook=note)
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error.msg.lower()}", line=error.lineno) from None
    except ValueError:
        raise InputError("is not valid JSON: a number in it is too long") from None
    for line, fields in zip(lines, closed, strict=True):
        named, wraps = _named(fields), any(isinstance(value, list) for value in fields.values())
        if "phonology" in named or (named and not wraps):
            yield line, named


def _object_lines(text: str) -> list[int]:
    """The line on which each object opens, in the order in which they close."""
    opened: list[int] = []
    lines, line = [], 1
    for token in (found[0] for found in _TOKENS.finditer(text)):
        if token == "\n":
            line += 1
        elif token in ("{", "["):
            opened.append(line)
            if len(opened) > DEEPEST:
                raise InputError(f"JSON can be nested at most {DEEPEST} deep", line=line)
        elif token in ("}", "]") and opened:
            start = opened.pop()
            lines += [start] * (token == "}")
    return lines


def _named(fields: dict[str, Any]) -> dict[str, Any]:
    plain = {name.strip().lower(): value for name, value in fields.items()}
    return {_FIELDS[name]: value for name, value in plain.items() if name in _FIELDS}
