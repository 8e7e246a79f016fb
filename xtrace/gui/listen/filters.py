"""What of the network is shown, and what is merged."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol

from xtrace.lexicon.inventory import CLASSES

RowKey = tuple[str, int | None]
"""A word, and its node's start slice where a word's nodes are kept apart."""


class Placed(Protocol):
    @property
    def word(self) -> str: ...
    @property
    def start(self) -> int: ...


@dataclass(frozen=True)
class Filters:
    top: int = 0
    """How many words to show. 0 is as many as fit."""
    threshold: float = 0.02
    search: str = ""
    """Only words that contain one of these pieces, which are separated by spaces."""
    pinned: tuple[str, ...] = ()
    """Words that are always shown."""
    apart: bool = False
    """A row for each node, not for each word."""
    classes: bool = False
    """A row for each class of phonemes."""
    estimates: bool = False
    """The front end's estimates in place of the phoneme nodes."""

    def key(self, node: Placed) -> RowKey:
        return node.word, node.start if self.apart else None

    def finds(self, word: str) -> bool:
        pieces = self.search.casefold().split()
        return not pieces or word in self.pinned or any(p in word.casefold() for p in pieces)


class PhonemeRow(NamedTuple):
    name: str
    group: str
    members: tuple[int, ...]


@lru_cache(maxsize=4)
def phoneme_rows(phonemes: tuple[str, ...], by_class: bool) -> list[PhonemeRow]:
    """Rows by manner of articulation. Phonemes of another inventory keep a row each, at the end."""
    rows, left = [], {name: number for number, name in enumerate(phonemes)}
    for group, names in CLASSES.items():
        members = tuple(left.pop(name) for name in names if name in left)
        if not by_class:
            rows += [PhonemeRow(phonemes[number], group, (number,)) for number in members]
        elif members:
            rows.append(PhonemeRow(group, group, members))
    return rows + [PhonemeRow(name, "other", (number,)) for name, number in left.items()]
