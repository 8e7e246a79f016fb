"""A lexicon's templates as one tree, in which words that begin alike share their beginning."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.errors import InputError
from xtrace.lexicon.entries import Lexicon

COHORT = 16
"""Most words, shortest first, that one beginning gives nodes to before they are finished."""

Indices = NDArray[np.int32]


class Tree(NamedTuple):
    """A branch is one phoneme of a beginning. Branch 0 is the root."""

    phoneme: Indices
    children_from: Indices
    """The children of branch `b` are `children[children_from[b] : children_from[b + 1]]`."""
    children: Indices
    cohort_from: Indices
    """The same for `cohort` and `unheard`."""
    cohort: Indices
    """The words that begin so, shortest first."""
    unheard: Indices
    """How many phonemes each of them has still to come."""
    sound: Indices
    """For each word, the first word that sounds the same. Such words are not rivals."""


@lru_cache(maxsize=4)
def grow_tree(lexicon: Lexicon, phonemes: tuple[str, ...], words: tuple[str, ...]) -> Tree:
    """`words` numbers the words. It holds the lexicon's, and may hold those of earlier lexicons."""
    numbers = {word: number for number, word in enumerate(words)}
    templates = sorted(spell(lexicon, phonemes), key=lambda template: len(template[1]))
    labels = [0]
    children: list[dict[int, int]] = [{}]
    cohorts: list[list[int]] = [[]]
    unheard: list[list[int]] = [[]]
    sound = list(range(len(words)))
    for word, template in templates:
        number, branch, left = numbers[word], 0, len(template)
        for phoneme in template:
            branch = children[branch].setdefault(phoneme, len(labels))
            if branch == len(labels):
                labels.append(phoneme)
                children.append({})
                cohorts.append([])
                unheard.append([])
            left -= 1
            if left == 0 or len(cohorts[branch]) < COHORT:
                cohorts[branch].append(number)
                unheard[branch].append(left)
        if cohorts[branch][0] != number:
            sound[number] = sound[cohorts[branch][0]]
    return Tree(
        np.array(labels, np.int32),
        np.cumsum([0, *map(len, children)], dtype=np.int32),
        np.fromiter(chain.from_iterable(c.values() for c in children), np.int32),
        np.cumsum([0, *map(len, cohorts)], dtype=np.int32),
        np.fromiter(chain.from_iterable(cohorts), np.int32),
        np.fromiter(chain.from_iterable(unheard), np.int32),
        np.array(sound, np.int32),
    )


def spell(lexicon: Lexicon, phonemes: Sequence[str]) -> list[tuple[str, list[int]]]:
    """Each pronunciation in the lexicon: its word, and its phonemes by their numbers."""
    numbers = {phoneme: number for number, phoneme in enumerate(phonemes)}
    templates = []
    for entry in lexicon.entries:
        try:
            templates += [(entry.word, [numbers[p] for p in way]) for way in entry.pronunciations]
        except KeyError as error:
            raise InputError(
                f"the model has no phoneme {error}, which the word {entry.word!r} needs"
            ) from None
    return [template for template in templates if template[1]]
