"""What a lexicon's counts say before anything is heard: which words are likely, and after which."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.kernels import inlined, kernel
from xtrace.lexicon.english import STRENGTH_STEP, word_pairs
from xtrace.lexicon.entries import Lexicon
from xtrace.network.state import NOBODY, Floats, Indices

EDGE = NOBODY
"""In place of a word: a sentence's beginning or end."""
ANY_WORD = -2
"""In place of a word: whatever is said next. It makes no pair."""
_PLAIN_SURPRISE = 3.7
"""What `winner_cost` already charges a word for being one of many, as a natural logarithm."""
_REMEMBERED = 1 << 13


class Priors(NamedTuple):
    """Arrays by word. Without counts, all are 0."""

    prior: Floats
    """The word's log probability, against that of the average spoken word."""
    toll: float
    """What every word pays beside its prior, as the lexicon leaves so much open."""
    log_frequency: Floats
    """log10(1 + its frequency)"""
    log_prime: Floats
    paired: Indices
    """The word's number in the four arrays below or -1, and last the edge's. Empty if no pairs."""
    following_from: Indices
    following: NDArray[np.uint16]
    strength: NDArray[np.int8]
    unlisted: Floats
    remembered: NDArray[np.int64]
    """Pairs that were looked up lately, with `remembered_strength`. Not for sharing by threads."""
    remembered_strength: Floats


def new_priors(lexicon: Lexicon, words: tuple[str, ...]) -> Priors:
    """`words` numbers the words. It holds the lexicon's, and may hold those of earlier lexicons."""
    return shared_priors(lexicon, words)._replace(
        remembered=np.full(_REMEMBERED if lexicon.pairs else 0, -1, np.int64),
        remembered_strength=np.zeros(_REMEMBERED if lexicon.pairs else 0, np.float32),
    )


@lru_cache(maxsize=4)
def word_numbers(lexicon: Lexicon, words: tuple[str, ...]) -> NDArray[np.int64]:
    """Each entry's place in `words`."""
    if (own := lexicon.words) == words:
        return np.arange(len(words))
    numbers = {word: number for number, word in enumerate(words)}
    return np.array([numbers[word] for word in own], np.int64)


@lru_cache(maxsize=4)
def shared_priors(lexicon: Lexicon, words: tuple[str, ...]) -> Priors:
    """With no room to remember pairs."""
    own, (frequency, prime, prior) = word_numbers(lexicon, words), np.zeros((3, len(words)))
    frequency[own] = [entry.frequency for entry in lexicon.entries]
    prime[own] = [entry.prime for entry in lexicon.entries]
    toll = 0.0
    if frequency.any():
        counts = frequency[own]
        if lexicon.pairs:  # a word without a count was added to English, and is meant to be heard
            counts[counts == 0] = counts.mean()
        shares = (1 + counts) / (1 + counts).sum()
        surprise = -float(shares @ np.log(shares))
        prior[own], toll = np.log(shares) + surprise, max(surprise - _PLAIN_SURPRISE, 0.0)
    log_frequency, log_prime = np.log10([1 + frequency, 1 + prime]).astype(np.float32)
    paired, table = np.zeros(0, np.int32), [np.zeros(0, kind) for kind in ("i4", "u2", "i1", "f4")]
    if lexicon.pairs:
        known, *table = word_pairs()
        paired = np.arange(len(words) + 1, dtype=np.int32)
        if words != known:
            numbers = {word: number for number, word in enumerate(known)}
            paired[:] = [*(numbers.get(word.lower(), -1) for word in words), len(known)]
    first, following, strength, unlisted = table
    none = np.zeros(0, np.int64), np.zeros(0, np.float32)
    by_word = prior.astype(np.float32), toll, log_frequency, log_prime
    return Priors(*by_word, paired, first, following, strength, unlisted, *none)


@kernel
def _look_up(priors: Priors, before: int, after: int) -> float:
    if before < 0 or after < 0:
        return 0.0
    low, high = priors.following_from[before], priors.following_from[before + 1]
    while low < high:
        middle = (low + high) // 2
        if priors.following[middle] == after:
            return priors.strength[middle] * STRENGTH_STEP
        if priors.following[middle] < after:
            low = middle + 1
        else:
            high = middle
    return priors.unlisted[before]


@inlined
def pair_strength(priors: Priors, before: int, after: int) -> float:
    """How much likelier `after` is for following `before`, as a natural logarithm."""
    if not len(priors.paired) or after == ANY_WORD or before == after == EDGE:
        return 0.0
    key = (before + 1) << 32 | after + 1
    slot = (before * 40503 + after) & _REMEMBERED - 1
    if priors.remembered[slot] != key:
        priors.remembered[slot] = key
        found = _look_up(priors, priors.paired[before], priors.paired[after])
        priors.remembered_strength[slot] = found
    return priors.remembered_strength[slot]
