"""Words that sound the same, so that only their context can tell them apart."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from xtrace.lexicon.entries import Entry, Pronunciation

_MOST_NAMED = 6


def homophones(
    entries: Iterable[Entry], among: Collection[str] | None = None
) -> list[tuple[str, ...]]:
    """Groups that share a pronunciation. With `among`, those that hold one of these words."""
    words: dict[Pronunciation, dict[str, None]] = defaultdict(dict)
    for entry in entries:
        for way in entry.pronunciations:
            words[way][entry.word] = None
    groups = dict.fromkeys(tuple(group) for group in words.values() if len(group) > 1)
    return [g for g in groups if among is None or any(word.casefold() in among for word in g)]


def name_homophones(groups: list[tuple[str, ...]]) -> str:
    named = ", ".join(" = ".join(group[:_MOST_NAMED]) for group in groups[:_MOST_NAMED])
    more = f", and {len(groups) - _MOST_NAMED:,} more" if groups[_MOST_NAMED:] else ""
    return f"some words sound the same: {named}{more}"
