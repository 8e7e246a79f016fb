"""A lexicon and its entries, as immutable values."""

from dataclasses import dataclass

Pronunciation = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Entry:
    word: str
    """As the lexicon spells it, without spaces."""
    pronunciations: tuple[Pronunciation, ...]
    guessed: bool = False


@dataclass(frozen=True)
class Lexicon:
    name: str
    entries: tuple[Entry, ...]
    warnings: tuple[str, ...] = ()
    """Lines to show the user once, such as which pronunciations were guessed."""

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(entry.word for entry in self.entries)
