"""A lexicon and its entries, as immutable values."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

Pronunciation = tuple[str, ...]
Windows = tuple[tuple[float, float], ...]
"""For each phoneme, its earliest onset and latest offset, in seconds from the word's start."""
Templates = Literal["elastic", "windowed", "fixed"]


@dataclass(frozen=True, slots=True)
class Entry:
    """A word, and how it is spoken."""

    word: str
    """As the lexicon spells it, without spaces."""
    pronunciations: tuple[Pronunciation, ...]
    guessed: bool = False
    windows: tuple[Windows, ...] = ()
    """Empty, or one for each pronunciation, itself empty where none are given."""
    frequency: float = 0.0
    """Occurrences, in any unit that the whole lexicon shares."""
    prime: float = 0.0
    """How strongly the word is expected, on the scale of `frequency`."""
    segments: tuple[Pronunciation, ...] = field(default=(), compare=False)
    """Where the lexicon is in IPA: each way to say it, in the lexicon's own symbols."""


class Priming(NamedTuple):
    """What makes words likelier, beside a lexicon's own counts."""

    model: str = ""
    """The name of a language model."""
    topic: str = ""
    added: tuple[str, ...] = ()
    """The words that are in the lexicon only for the topic."""


@dataclass(frozen=True)
class Lexicon:
    """The words that can be heard."""

    name: str
    entries: tuple[Entry, ...]
    warnings: tuple[str, ...] = ()
    """Lines to show the user once, such as which pronunciations were guessed."""
    templates: Templates | None = None
    """One kind for every word. With None, a word is windowed if it has windows, else elastic."""
    path: Path | None = field(default=None, compare=False)
    """The file that it was read from."""
    pairs: str | None = None
    """The name of the shipped word pairs that say which word is likely after which."""
    priming: Priming = field(default_factory=Priming)

    def __hash__(self) -> int:
        """Of a few entries only, as a large lexicon is a cache's key for every file heard."""
        return hash(
            (self.name, len(self.entries), self.entries[:1], self.entries[-1:], self.priming)
        )

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(entry.word for entry in self.entries)

    @property
    def in_ipa(self) -> bool:
        """Whether most of its entries were written in IPA."""
        return 2 * sum(bool(entry.segments) for entry in self.entries) > len(self.entries)
