"""A lexicon's templates as one tree, in which words that begin alike share their beginning.

A template is a row of *links*, two for each phoneme. A link's low byte is a *half*: `2 * phoneme`
for the first and one more for the second. Its high byte is the neighbour that this half expects:
`1 + 2 * phoneme` for the one before a first half, and one more for the one after a second half,
with silence for the word's edge. Between the words of a phrase it is 0, for any neighbour.

In a windowed or fixed template a link has two more bytes, its *window*: the first slice of the word
that it may take, and one more than the last.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.errors import InputError
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.joints import joints
from xtrace.lexicon.timing import windows_of
from xtrace.network.state import LONGEST_WORD

COHORT = 16
"""Most words, shortest first, that one beginning gives nodes to before they are finished."""
PAUSE = 0
"""The link to silence, which may come between the words of a phrase."""

Indices = NDArray[np.int32]


class Tree(NamedTuple):
    """A *place* is one link of a beginning. Place 0 is the root, and parents precede children."""

    link: Indices
    window: Indices
    """0 for any time."""
    parent: Indices
    children_from: Indices
    """The children of place `n` are `children[children_from[n] : children_from[n + 1]]`."""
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
    place_of = {0: 0}  # keyed by parent and link
    visits: list[int] = []
    sound = list(range(len(words)))
    first_to_end: dict[int, int] = {}
    for word, template in templates:
        place, number = 0, numbers[word]
        for link in template:
            place = place_of.setdefault(place + 1 << 32 | link, len(place_of))
            visits.append(place)
        if (twin := first_to_end.setdefault(place, number)) != number:
            sound[number] = sound[twin]

    keys = np.fromiter(place_of, np.int64)
    parent, edges = (keys >> 32) - 1, np.arange(len(keys) + 1)
    children = np.argsort(parent, kind="stable")[1:]
    lengths = np.array([len(template) for _, template in templates], np.int64)
    visitors = np.repeat([numbers[word] for word, _ in templates], lengths)
    unheard = (np.repeat(np.cumsum(lengths), lengths) - 1 - np.arange(len(visits))) // 2
    order = np.argsort(visits, kind="stable")
    places = np.array(visits, np.int64)[order]
    keep = (np.arange(len(places)) - np.searchsorted(places, places) < COHORT) | (
        unheard[order] == 0
    )
    parts = (
        keys & 0xFFFF,
        keys >> 16 & 0xFFFF,
        parent,
        np.searchsorted(parent[children], edges),
        children,
        np.searchsorted(places[keep], edges),
        visitors[order[keep]],
        unheard[order[keep]],
        sound,
    )
    return Tree(*(np.array(part, np.int32) for part in parts))


def spell(lexicon: Lexicon, phonemes: Sequence[str]) -> list[tuple[str, list[int]]]:
    """Each pronunciation in the lexicon: its word and its template."""
    halves = {phoneme: 2 * number for number, phoneme in enumerate(phonemes)}
    templates = []
    for entry in lexicon.entries:
        for index, way in enumerate(entry.pronunciations):
            try:
                own = [halves[phoneme] for phoneme in way]
            except KeyError as error:
                raise InputError(
                    f"the model has no phoneme {error}, which the word {entry.word!r} needs"
                ) from None
            links = []
            for before, half, after in zip([0, *own], own, [*own[1:], 0], strict=False):
                links += [half | before + 1 << 8, half + 1 | after + 2 << 8]
            for joint in joints(entry.word, way):
                links[2 * joint - 1] &= 0xFF
                links[2 * joint] &= 0xFF
            for at, (onset, offset) in enumerate(windows_of(entry, index, lexicon.templates)):
                first = min(clock.seconds_to_slices(onset), LONGEST_WORD)
                stop = min(max(clock.seconds_to_slices(offset), first + 1), LONGEST_WORD)
                for half in 2 * at, 2 * at + 1:
                    links[half] |= first << 16 | stop << 24
            templates.append((entry.word, links))
    return [template for template in templates if template[1]]
