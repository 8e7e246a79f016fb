"""Whether the speech after "this is" is one word, or a sentence that goes on.

The free decode often runs short words together, so the speech is also fitted as a phrase:
a function word or a radio word and then common words, or two common words alone.
It is a sentence if that is likelier than any one word.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.kernels import CompiledKernel
from xtrace.lexicon.dictionary import dictionary_words, look_up
from xtrace.lexicon.files import load_lexicon
from xtrace.paths import RESOURCES
from xtrace.recognizers.associative.triphones import EDGE

Scores = NDArray[np.float32]
"""(slices + 1,) log likelihoods of all that is before each slice."""

COMMON_WORDS = RESOURCES / "models" / "common-words.txt"

_ARTICLES = "a an the"
_FUNCTION_WORDS = """this that these those my your our his her its their some any no every
each both another one all i you he she it we they me him us them who what which where when why how
not never so too very really quite just only also still always almost exactly probably rather pretty
more most much less as for from in on at to of by with without about like after before because and
but or if now here there going getting being something nothing"""
"""Determiners, pronouns, prepositions, conjunctions and adverbs, which begin most phrases."""
_NEVER_LAST = "the your our their and but for from with"
_SHORT_LAST = "it me us go up do"
"""Other words of one or two letters end no phrase, and would fit the last sound of any word."""

# How much less likely than one common word each reading is, in the estimates' log units.
_RARE_WORD = 10.0
_OPENING_ARTICLE = 5.0
_OPENING_FUNCTION_WORD = 10.0
_INNER_FUNCTION_WORD = 5.0
_INNER_COMMON_WORD = 14.0
_TWO_COMMON_WORDS = 15.0
"""This one is against a word of any rarity, as "walnut" and "notebook" are two words as well."""
_OPENING_RADIO_WORD = 10.0
_UNLISTED_WORD = 8.0
"""The free decode fits every quirk of a voice, which a phrase's pronunciations cannot."""
_MOST_INNER_WORDS = 2
_SKIP = 4.0
"""The cost of leaving out a phoneme's second half."""
_NEVER = -1e9


class _Pronunciations(NamedTuple):
    """In sorted order, so that each shares the work on its beginning with the one before."""

    phonemes: NDArray[np.uint8]
    """All of them end to end, each followed by `EDGE`."""
    starts: NDArray[np.int64]


def _pronunciations(words: Iterable[str], phonemes: tuple[str, ...]) -> _Pronunciations:
    number = {name: index for index, name in enumerate(phonemes)}
    ways = (way for word in words for way in look_up(word))
    usable = (way for way in ways if all(name in number for name in way))
    rows = sorted({bytes([*map(number.__getitem__, way), EDGE]) for way in usable})
    starts = np.cumsum([0, *map(len, rows)])
    return _Pronunciations(np.frombuffer(b"".join(rows), np.uint8), starts)


@cache
def _phrase_words(phonemes: tuple[str, ...]) -> tuple[_Pronunciations, ...]:
    """The articles, all function words, the common words that may end a phrase, those of three
    phonemes or more, which seldom fit a part of a longer word by chance, and the radio's longer
    words, as a call begins "this is bravo two"."""
    common = set(COMMON_WORDS.read_text("utf-8").split())
    common.update(
        word.lower() for name in ("everyday", "army") for word in load_lexicon(name).words
    )
    last = {word for word in common if len(word) > 2} - {*_NEVER_LAST.split()}
    longer = [word for word in last if all(len(way) >= 3 for way in look_up(word))]
    army = load_lexicon("army").words
    radio = [word for word in army if all(len(way) >= 5 for way in look_up(word))]
    function = f"{_ARTICLES} {_FUNCTION_WORDS}".split()
    lists = _ARTICLES.split(), function, [*last, *_SHORT_LAST.split()], longer, radio
    return tuple(_pronunciations(words, phonemes) for words in lists)


@cache
def _dictionary(phonemes: tuple[str, ...]) -> _Pronunciations:
    return _pronunciations(dictionary_words(), phonemes)


@CompiledKernel
def _word_ends(
    fits: NDArray[np.float32],
    entry: Scores,
    phonemes: NDArray[np.uint8],
    starts: NDArray[np.int64],
    floor: float,
) -> Scores:
    """The best score of any one word, and silence after it, begun with the score `entry`.

    A beginning that is below `floor` in every slice is dropped, with all the words that share it.
    """
    slices = len(fits)
    ends = np.full(slices + 1, _NEVER, np.float32)
    # Row `n` is the scores after the first `n` phonemes, which depend on the next phoneme too.
    rows = np.full((np.diff(starts).max(), slices + 1), _NEVER, np.float32)
    rows[0] = entry
    last, hopeless = 0, len(rows)
    for word in range(len(starts) - 1):
        start, length, shared = starts[word], starts[word + 1] - starts[word] - 1, 0
        while word and phonemes[last + shared] == phonemes[start + shared]:
            shared += 1
        last = start
        if shared > hopeless:
            continue
        hopeless = len(rows)
        for place in range(max(shared - 1, 0), length):
            own, after = phonemes[start + place], phonemes[start + place + 1]
            before = phonemes[start + place - 1] if place else EDGE
            first = second = _NEVER
            for t in range(slices):
                second = max(second, first) + fits[t, own, 1] + fits[t, after, 3]
                first = max(first, rows[place, t]) + fits[t, own, 0] + fits[t, before, 2]
                rows[place + 1, t + 1] = max(second, first - _SKIP)
            if rows[place + 1].max() < floor:
                hopeless = place + 1
                break
        if hopeless > length:
            ends = np.maximum(ends, rows[length])
    for t in range(slices):
        ends[t + 1] = max(ends[t + 1], ends[t] + fits[t, 0, 0])
    return ends


def is_a_phrase(
    fits: NDArray[np.float32],
    entry: NDArray[np.float32] | None,
    free_score: float,
    phonemes: tuple[str, ...],
) -> bool:
    """Whether several words are likelier than one.

    `fits` are floored estimates, and `entry` is the score of beginning at each slice, by default
    only the first. `free_score` is the free decode's as one word, which need be in no dictionary.
    """
    articles, function, common, longer, radio = _phrase_words(phonemes)
    free_score -= _UNLISTED_WORD
    begun = np.full(len(fits) + 1, _NEVER, np.float32)
    if entry is None:
        begun[0] = 0
    else:
        begun[:-1] = np.maximum(entry, _NEVER)
    for t, silence in enumerate(fits[:, 0, 0]):
        begun[t + 1] = max(begun[t + 1], begun[t] + silence)

    def after(scores: Scores, words: _Pronunciations, cost: float = 0.0) -> Scores:
        return _word_ends(fits, scores - np.float32(cost), *words, free_score)

    scores = np.maximum(
        after(begun, articles, _OPENING_ARTICLE), after(begun, function, _OPENING_FUNCTION_WORD)
    )
    scores = np.maximum(scores, after(begun, radio, _OPENING_RADIO_WORD))
    for _ in range(_MOST_INNER_WORDS):
        inner = (
            after(scores, function, _INNER_FUNCTION_WORD),
            after(scores, common, _INNER_COMMON_WORD),
        )
        scores = np.max([scores, *inner], axis=0)
    phrase = after(scores, common)[-1]
    two_words = after(after(begun, longer, _TWO_COMMON_WORDS), longer)[-1]
    one_word = max(free_score, after(begun, common)[-1])
    if max(phrase, two_words) <= one_word:
        return False
    # Last, as the whole dictionary takes a second to prepare, and few words need it.
    rare = after(begun, _dictionary(phonemes))[-1]
    return bool(phrase > max(one_word, rare - _RARE_WORD) or two_words > max(one_word, rare))
