"""A word list from a spreadsheet, whose first row names its columns."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from xtrace.errors import InputError
from xtrace.lexicon.usage import read_amount

_HEADINGS = {
    "word": "word words spelling orthography item entry term lemma headword stimulus target",
    "further word": "cohort rhyme competitor distractor unrelated",
    "way": "pronunciation pronunciations phonemes phones spoken arpabet ipa transcription",
    "frequency": "frequency freq count counts occurrences",
    "prime": "prime",
}
_ROLES = {name: role for role, names in _HEADINGS.items() for name in names.split()}
_HEADING = re.compile(r"(?i)|id|no\.?|n|(?=.*[a-z]{3})[^/=\[\]]{3,60}")
"""Phonemes have fewer than three letters each."""
_MOST_LINES_ABOVE = 3


class Columns(NamedTuple):
    """What each column holds, or "" for one that is not used."""

    line: int
    separator: str
    names: list[str]
    roles: list[str]

    @property
    def warning(self) -> str | None:
        unused = [
            f'"{n}"' for n, role in zip(self.names, self.roles, strict=True) if n and not role
        ]
        return f"these columns are not used: {', '.join(unused[:8])}" if unused else None

    def as_lines(self, row: str) -> Iterator[str]:
        """The row as a lexicon's own lines: its word, and then any further ones."""
        cells = [] if row.lstrip('" \t').startswith("#") else _cells(row, self.separator)
        if cells == self.names:
            return
        if any(cells[len(self.roles) :]):
            raise InputError(
                f"has more cells than the heading: put quotes around a {self.separator!r}"
            )
        found = [(role, cell) for role, cell in zip(self.roles, cells, strict=False) if cell]
        words = ["_".join(cell.split()) for role, cell in found if role == "word"]
        ways = [cell for role, cell in found if role == "way"]
        amounts = [
            f"{role}={read_amount(role, cell)!r}"
            for role, cell in found
            if role in ("frequency", "prime")
        ]
        if words:
            yield "\t".join([words[0], *ways, *amounts])
        yield from ("_".join(cell.split()) for role, cell in found if role == "further word")


def find_columns(lines: Sequence[str]) -> Columns | None:
    """From a heading that is the first row. A title may stand above it."""
    filled = ((n, line) for n, line in enumerate(lines, 1) if line.strip('\t;," '))
    rows = ((n, line) for n, line in filled if not re.match(r'[\s"]*(#|sep=)', line))
    for above, (number, line) in enumerate(islice(rows, _MOST_LINES_ABOVE + 1)):
        separator = max("\t;,", key=line.count)
        names = _cells(line[:2000], separator)
        if sum(map(bool, names)) < 2:
            continue
        roles = [_role(name) for name in names]
        if "word" in roles and all(map(_HEADING.fullmatch, names)):
            # Where a column of words is named outright, one named `item` holds numbers or codes.
            order = _HEADINGS["word"].split()
            words = [n for n, role in enumerate(roles) if role == "word"]
            best = min(words, key=lambda n: order.index(_known_word(names[n])))
            roles = ["" if n in words and n != best else role for n, role in enumerate(roles)]
            return Columns(number, separator, names, roles)
        if above or separator == "\t":
            break
    return None


def _known_word(name: str) -> str:
    """The last word of a heading that tells what it is, as in "Word frequency"."""
    words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower())
    known = [word for word in words if word in _ROLES]
    if words[1:] and (words[-1] not in _ROLES and known[-1:] in (["word"], ["item"], ["target"])):
        return ""  # "word class", "item number"
    return "" if "log" in words or not known else known[-1]


def _role(name: str) -> str:
    return _ROLES.get(_known_word(name), "")


def _cells(row: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([row], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"is not a row of a table: {error}") from None
    return [" ".join(cell.split()) for cell in cells]
