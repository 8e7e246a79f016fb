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
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.errors import InputError
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.inventory import CLASSES
from xtrace.lexicon.joints import joints
from xtrace.lexicon.timing import windows_of
from xtrace.network.likeness import Likeness, find_likeness
from xtrace.network.priors import shared_priors, word_numbers
from xtrace.network.state import LONGEST_WORD, Floats, Indices, Records

COHORT = 16
"""Most words, likeliest and then shortest first, that one beginning gives nodes to before they
are finished."""
PAUSE = 0
"""The link to silence, which may come between the words of a phrase."""
_VOWELS = CLASSES["vowels"] + CLASSES["diphthongs"]

PLACE = np.dtype(
    [
        ("link", "i4"),
        ("window", "i4"),  # 0 for any time
        ("prior", "f4"),  # of the likeliest word that begins so
        ("children_from", "i4"),  # they reach to the next place's first child
        ("cohort_from", "i4"),  # the same, in `cohort`
        ("parent", "i4"),
    ]
)
MEMBER = np.dtype([("word", "i4"), ("unheard", "i4"), ("template", "i4"), ("prior", "f4")])
"""A word that begins as a place does, and how many phonemes it has still to come."""

Numbers = NDArray[np.int64]


class Tree(NamedTuple):
    """A *place* is one link of a beginning. Place 0 is the root, and parents precede children."""

    places: Records
    """A last one only closes the ranges of the one before."""
    cohort: Records
    """For each place, its finished words and then the others."""
    likeness: Likeness
    sound: Indices
    """For each word, the first word that sounds the same."""


class LexiconTemplates(NamedTuple):
    """Each pronunciation in a lexicon, as a template."""

    entry: Numbers
    edges: Numbers
    """Template `n` is `links[edges[n] : edges[n + 1]]`."""
    links: Numbers


@lru_cache(maxsize=4)
def grow_tree(lexicon: Lexicon, phonemes: tuple[str, ...], words: tuple[str, ...]) -> Tree:
    """`words` numbers the words. It holds the lexicon's, and may hold those of earlier lexicons."""
    entry, edges, links = spelled(lexicon, phonemes)
    word, lengths = word_numbers(lexicon, words)[entry], np.diff(edges)
    prior: Floats = shared_priors(lexicon, words).prior[word]
    ranked = np.lexsort((lengths, -prior))
    keys, members, last_place = [np.array([-1 << 32])], [], np.zeros(len(word), np.int64)
    deep, first = ranked, 1
    for depth in range(lengths.max(initial=0)):  # so a place's children stand together
        deep = deep[lengths[deep] > depth]
        new, place = np.unique(last_place[deep] << 32 | links[edges[deep] + depth], False, True)
        keys.append(new)
        last_place[deep], first = first + place, first + len(new)
        unheard = (lengths[deep] - 1 - depth) // 2
        order = np.argsort(2 * place + (unheard > 0), kind="stable")
        behind = np.arange(len(order)) - np.searchsorted(place[order], place[order])
        kept = order[(behind < COHORT) | (unheard[order] == 0)]
        members.append(np.stack([last_place[deep[kept]], deep[kept], unheard[kept]]))

    owner, template, unheard = np.concatenate([np.zeros((3, 0), np.int64), *members], axis=1)
    cohort = np.empty(len(owner), MEMBER)
    cohort["word"], cohort["prior"] = word[template], prior[template]
    cohort["template"], cohort["unheard"] = template, unheard
    key, places = np.concatenate(keys), np.zeros(first + 1, PLACE)
    own = places[:-1]
    own["link"], own["window"], own["parent"] = key & 0xFFFF, key >> 16 & 0xFFFF, key >> 32
    places["children_from"] = np.searchsorted(key >> 32, np.arange(len(places)))
    places["cohort_from"] = np.searchsorted(owner, np.arange(len(places)))
    if len(cohort):
        own["prior"][1:] = np.maximum.reduceat(cohort["prior"], own["cohort_from"][1:])
    likeness = find_likeness(edges, links, word, ranked, np.isin(phonemes, _VOWELS))
    return Tree(places, cohort, likeness, _sounds(len(words), word, last_place))


def _sounds(words: int, word: Numbers, last_place: Numbers) -> Indices:
    sound = np.arange(words, dtype=np.int32)
    _, firsts, which = np.unique(last_place, True, True)
    for template in np.flatnonzero(word[firsts[which]] != word).tolist():
        sound[word[template]] = sound[word[firsts[which[template]]]]
    return sound


@lru_cache(maxsize=4)
def spelled(lexicon: Lexicon, phonemes: tuple[str, ...]) -> LexiconTemplates:
    """Raises `InputError` if a word needs a phoneme that is not among these."""
    entries, halves = lexicon.entries, {name: 2 * number for number, name in enumerate(phonemes)}
    owners = [n for n, entry in enumerate(entries) for way in entry.pronunciations if way]
    ways = [way for entry in entries for way in entry.pronunciations if way]
    try:
        own = np.fromiter(map(halves.__getitem__, chain.from_iterable(ways)), np.int64)
    except KeyError as error:
        word = next(
            entries[n].word for n, way in zip(owners, ways, strict=True) if error.args[0] in way
        )
        raise InputError(
            f"the model has no phoneme {error}, which the word {word!r} needs"
        ) from None
    edges = np.cumsum([0, *map(len, ways)])
    before, after = np.roll(own, 1), np.roll(own, -1)
    before[edges[:-1]] = after[edges[1:] - 1] = 0
    links = np.stack([own | before + 1 << 8, own + 1 | after + 2 << 8], axis=1)
    timed = lexicon.templates in ("windowed", "fixed")
    for owner, way, first in zip(owners, ways, edges.tolist(), strict=False):
        entry = entries[owner]
        for joint in joints(entry.word, way):
            links[first + joint - 1, 1] &= 0xFF
            links[first + joint, 0] &= 0xFF
        if timed or entry.windows:
            windows = windows_of(entry, entry.pronunciations.index(way), lexicon.templates)
            for at, (onset, offset) in enumerate(windows, first):
                soonest = min(clock.seconds_to_slices(onset), LONGEST_WORD)
                stop = min(max(clock.seconds_to_slices(offset), soonest + 1), LONGEST_WORD)
                links[at] |= soonest << 16 | stop << 24
    return LexiconTemplates(np.array(owners, np.int64), 2 * edges, links.ravel())


def spell(lexicon: Lexicon, phonemes: Sequence[str]) -> list[tuple[str, list[int]]]:
    """Each pronunciation in the lexicon: its word and its template."""
    entry, edges, links = spelled.__wrapped__(lexicon, tuple(phonemes))
    flat, bounds = links.tolist(), edges.tolist()
    spans = zip(entry.tolist(), bounds, bounds[1:], strict=False)
    return [(lexicon.entries[owner].word, flat[first:last]) for owner, first, last in spans]
