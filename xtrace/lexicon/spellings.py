"""Finding the entry that a typed word means."""

from functools import lru_cache

from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.imported import LETTERS


def entry_for(lexicon: Lexicon, word: str) -> Entry | None:
    """In any letter case, but for jTRACE's spelling, in which `Sip` and `sip` are two words."""
    word = "_".join(word.split())
    exact, folded = _spellings(lexicon)
    if word in exact:
        return exact[word]
    entry = folded.get(word.casefold())
    return None if entry and "S" in entry.word and _is_lettered(entry) else entry


def _is_lettered(entry: Entry) -> bool:
    return tuple(map(LETTERS.get, entry.word)) == entry.pronunciations[0]


@lru_cache(maxsize=8)
def _spellings(lexicon: Lexicon) -> tuple[dict[str, Entry], dict[str, Entry]]:
    exact = {entry.word: entry for entry in lexicon.entries}
    return exact, {word.casefold(): entry for word, entry in reversed(exact.items())}
