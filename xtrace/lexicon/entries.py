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

    def __hash__(self) -> int:
        """Of a few entries only, as a large lexicon is a cache's key for every file heard."""
        return hash((self.name, len(self.entries), self.entries[:1], self.entries[-1:]))

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(entry.word for entry in self.entries)
