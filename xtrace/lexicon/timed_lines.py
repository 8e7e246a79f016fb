"""Windowed templates in a lexicon file, as the 1992 report prints them.

sEvEn: seven
s   0.00  0.19
E   0.11  0.30
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from xtrace.errors import InputError
from xtrace.lexicon.entries import Entry, Pronunciation, Windows
from xtrace.lexicon.inventory import PHONEMES, SILENCE
from xtrace.lexicon.labels_1992 import SYMBOLS, TO_OURS
from xtrace.lexicon.lines import LONGEST_PRONUNCIATION

LONGEST_SECONDS = 60

_NUMBER = r'"?(\d*[.,]?\d+)"?'
_HEADING = re.compile(r'\s*"?([^\s:#"]{1,200}):"?[\s,;]*"?([^\s#",;]{0,100})"?[\s,;]*(#.*)?')
_ROW = re.compile(rf'\s*"?([^\s#",;]+)"?[\s,;]+{_NUMBER}[\s,;]+{_NUMBER}[\s,;]*(#.*)?')
_LONGEST_LINE = 400


@dataclass
class Block:
    """A heading, and the rows read so far."""

    word: str
    phonemes: list[str] = field(default_factory=list)
    windows: list[tuple[float, float]] = field(default_factory=list)

    def entry(self) -> Entry:
        return Entry(self.word, (tuple(self.phonemes),), windows=(tuple(self.windows),))


def _symbols(phonemes: Sequence[str]) -> dict[str, Pronunciation]:
    """The report's one-letter symbols, where the model is English, and the model's own names."""
    own: dict[str, Pronunciation] = {name: (name,) for name in phonemes if name != SILENCE}
    if not set(PHONEMES) <= {SILENCE, *phonemes}:
        return own
    return own | {s: TO_OURS[label] for label, s in SYMBOLS.items() if TO_OURS[label][0] in own}


def read_blocks(lines: Sequence[str], phonemes: Sequence[str]) -> dict[int, Entry | None]:
    """By line number from 1: a template's entry at its heading, and None at each of its rows."""
    found: dict[int, Entry | None] = {}
    symbols, heading, block = _symbols(phonemes), 0, None
    for number, line in enumerate(lines, 1):
        if len(line) > _LONGEST_LINE:
            block = None
        elif ":" in line and (match := _HEADING.fullmatch(line)):
            heading, block = number, Block(match[2] or match[1])
        elif block and (match := _ROW.fullmatch(line)):
            try:
                _add_row(
                    block,
                    symbols,
                    match[1],
                    *(float(n.replace(",", ".")) for n in match.group(2, 3)),
                )
            except InputError as error:
                raise InputError(error.cause, line=number) from None
            found[heading], found[number] = block.entry(), None
        elif block and line.strip(' \t,;"') and not line.lstrip().startswith("#"):
            block = None
    return found


def _add_row(
    block: Block, symbols: dict[str, Pronunciation], symbol: str, onset: float, offset: float
) -> None:
    if symbol not in symbols:
        raise InputError(f'"{symbol}" is not a phoneme: use {" ".join(symbols)}')
    if not onset < offset <= LONGEST_SECONDS:
        raise InputError(f"expected an onset and then a later offset, up to {LONGEST_SECONDS} s")
    if onset > (block.windows[-1][1] if block.windows else 0):
        before = "the phoneme before it ends" if block.windows else "the word begins, at 0"
        raise InputError(f'"{symbol}" must be able to begin by the time that {before}')
    if len(block.phonemes) >= LONGEST_PRONUNCIATION:
        raise InputError(f"a word can have at most {LONGEST_PRONUNCIATION} phonemes")
    block.phonemes += symbols[symbol]
    block.windows += [(onset, offset)] * len(symbols[symbol])


def format_block(word: str, phonemes: Pronunciation, windows: Windows, english: bool) -> str:
    """Phonemes that the report has no symbol for keep their names, so nothing is lost."""
    symbols = [SYMBOLS.get(name, name) if english else name for name in phonemes]
    spelling = re.sub(r'[:#"]', "", "".join(symbols)) or "-"
    rows = [f"{s}\t{_time(a)}\t{_time(b)}" for s, (a, b) in zip(symbols, windows, strict=True)]
    return "\n".join([f"{spelling}:" + ("" if word == spelling else f" {word}"), *rows, ""])


def _time(seconds: float) -> str:
    return f"{seconds:.2f}" if round(seconds, 2) == seconds else f"{seconds:f}"
