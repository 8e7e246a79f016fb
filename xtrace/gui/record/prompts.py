"""Random five-word sentences, as the report's database was made of."""

import random
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.training.inventories import lexicon_phonemes

WORDS = 5

Sentence = tuple[str, ...]


def read_lexicon(file_or_name: str | Path) -> Lexicon:
    """In whatever phonemes it uses."""
    return load_lexicon(file_or_name, lexicon_phonemes(file_or_name) or PHONEMES)


def next_sentence(lexicon: Lexicon, recorded: Iterable[Sentence]) -> Sentence:
    """Words that have been said least come first, so that all are covered evenly."""
    said = Counter(word for sentence in recorded for word in sentence)
    words = random.sample(lexicon.words, len(lexicon.words))
    chosen = (sorted(words, key=said.__getitem__) * WORDS)[:WORDS]
    return tuple(random.sample(chosen, WORDS))
