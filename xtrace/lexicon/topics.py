"""Priming a lexicon: with a language model, and with a text on what will be talked about."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from xtrace.errors import InputError
from xtrace.lexicon.entries import Lexicon, Priming
from xtrace.lexicon.pronouncing import pronounce

LONGEST_TOPIC = 50_000
"""Characters."""
_WORD = re.compile(r"(?<![\w@/])[^\W\d_]{1,40}(?:'[^\W\d_]+)?(?![\w@/])")
_MOST_NAMED = 20


def topic_words(topic: str) -> Counter[str]:
    """As they are written."""
    return Counter(_WORD.findall(unicodedata.normalize("NFKC", topic).replace("’", "'")))


def primed(lexicon: Lexicon, model: str, topic: str, phonemes: Sequence[str]) -> Lexicon:
    """In place of any priming that it had. It gains the words of the topic that it lacks."""
    if len(topic := topic.strip()) > LONGEST_TOPIC:
        raise InputError(f"a topic may have {LONGEST_TOPIC:,} characters, not {len(topic):,}")
    if (before := lexicon.priming).topic == topic:
        same = before.model == model
        return lexicon if same else replace(lexicon, priming=before._replace(model=model))
    dropped = set(before.added)
    entries = [entry for entry in lexicon.entries if entry.word not in dropped]
    known, added = {entry.word.casefold() for entry in entries}, []
    for word in topic_words(topic):
        if word.casefold() in known:
            continue
        known.add(word.casefold())
        with suppress(InputError):  # another script
            entry = pronounce(word if word[1:] != word[1:].lower() else word.lower())
            if all(set(way) <= set(phonemes) for way in entry.pronunciations):
                added.append(entry)
    priming = Priming(model, topic, tuple(entry.word for entry in added))
    return replace(lexicon, entries=(*entries, *added), priming=priming)


def without_model(lexicon: Lexicon) -> Lexicon:
    priming = lexicon.priming
    return replace(lexicon, priming=priming._replace(model="")) if priming.model else lexicon


def added_note(lexicon: Lexicon) -> str | None:
    if not (added := lexicon.priming.added):
        return None
    more = f", and {len(added) - _MOST_NAMED:,} more" if added[_MOST_NAMED:] else ""
    return f"the topic adds to the lexicon: {', '.join(added[:_MOST_NAMED])}{more}"
