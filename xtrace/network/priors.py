"""What a lexicon's counts say before anything is heard: which words are likely, and after which."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.kernels import inlined, kernel
from xtrace.lexicon.english import STRENGTH_STEP, word_pairs
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.topics import topic_words, without_model
from xtrace.network.state import NOBODY, Floats, Indices

EDGE = NOBODY
"""In place of a word: a sentence's beginning or end."""
ANY_WORD = -2
"""In place of a word: whatever is said next. It makes no pair."""
_PLAIN_SURPRISE = 3.7
"""What `winner_cost` already charges a word for being one of many, as a natural logarithm."""
_REMEMBERED = 1 << 13
HISTORIES = 256
"""That have a row at one time, beside a sentence's beginning."""
_LEAST_GAIN = 4
"""In a lexicon without counts, whose words are all common."""
_TOPIC_SHARE, _LEAST_TOPIC_WORDS = 0.1, 100
"""So much of the speech is expected to be drawn from the topic, if that has so many words."""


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
    by_topic: Floats
    """The part of `prior` that the topic gave."""
    asked: NDArray[np.int64] = np.zeros((0, 3), np.int64)
    """For each row: a history, the one before it, and its last word. Empty without a model."""
    expected: NDArray[np.int8] = np.zeros((0, 0), np.int8)
    """For each row, the language model's strengths."""
    columns: Indices = np.zeros((0, 2), np.int32)
    """A word has the greater of two strengths."""


def new_priors(lexicon: Lexicon, words: tuple[str, ...]) -> Priors:
    """`words` numbers the words. It holds the lexicon's, and may hold those of earlier lexicons."""
    room = _REMEMBERED if lexicon.pairs or lexicon.priming.model else 0
    return shared_priors(without_model(lexicon), words)._replace(
        remembered=np.full(room, -1, np.int64), remembered_strength=np.zeros(room, np.float32)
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
    toll, shares = 0.0, np.full(len(own), 1 / max(len(own), 1))
    if frequency.any():
        counts = frequency[own]
        if lexicon.pairs:  # a word without a count was added to English, and is meant to be heard
            counts[counts == 0] = counts.mean()
        shares = (1 + counts) / (1 + counts).sum()
        surprise = -float(shares @ np.log(shares))
        prior[own], toll = np.log(shares) + surprise, max(surprise - _PLAIN_SURPRISE, 0.0)
    by_topic = np.zeros(len(words), np.float32)
    if lexicon.priming.topic:
        gain = _topic_shares(lexicon) / shares
        by_topic[own] = np.log1p(gain if frequency.any() else gain.clip((gain > 0) * _LEAST_GAIN))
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
    by_word = (prior + by_topic).astype(np.float32), toll, log_frequency, log_prime
    return Priors(*by_word, paired, first, following, strength, unlisted, *none, by_topic)


def _topic_shares(lexicon: Lexicon) -> NDArray[np.float64]:
    written = Counter(word.casefold() for word in topic_words(lexicon.priming.topic).elements())
    counts = np.array([written[word.casefold()] for word in lexicon.words], np.float64)
    return _TOPIC_SHARE * counts / max(written.total(), _LEAST_TOPIC_WORDS)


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


@inlined
def history_row(history: int) -> int:
    return 1 + history % HISTORIES if history else 0


@inlined
def has_row(priors: Priors, history: int) -> bool:
    return (
        history >= 0 and len(priors.asked) > 0 and priors.asked[history_row(history), 0] == history
    )


@inlined
def expected_strength(priors: Priors, history: int, word: int) -> float:
    row, columns = history_row(history), priors.columns
    steps = max(priors.expected[row, columns[word, 0]], priors.expected[row, columns[word, 1]])
    return float(steps * STRENGTH_STEP)


@inlined
def context_strength(priors: Priors, before: int, history: int, after: int, weight: float) -> float:
    """That of the pair, mixed with the language model's where it was asked about the history."""
    pair = pair_strength(priors, before, after)
    if after < 0 or not has_row(priors, history):
        return pair
    return pair + weight * (expected_strength(priors, history, after) - pair)
