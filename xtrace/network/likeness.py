"""Words that are partly like the input, though their own templates do not fit it.

A leading word stirs the words that differ from it in one *gap*: any one phoneme, or all those
before the first vowel. Such a word takes the leader's slices. It is excited by those that fit it,
and gains nothing from the rest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.kernels import kernel
from xtrace.network.state import Indices, Records

GAP = np.dtype([("first", "i2"), ("length", "i2"), ("alike_from", "i4"), ("alike_to", "i4")])
"""In phonemes of a template, with the range in `alike` of those that are the same outside it."""
ALIKE = np.dtype([("word", "i4"), ("link", "i4")])
"""A word, and its first link in the gap, or -1 if it has none there."""
_BASE = np.uint64(0x9E3779B97F4A7C15)

Numbers = NDArray[np.int64]


class Likeness(NamedTuple):
    """The gaps of a lexicon's templates, but those that no other template shares."""

    gaps_from: Indices
    """By template. They reach to the next one's first."""
    gaps: Records
    alike: Records
    """The likeliest first."""


def find_likeness(
    edges: Numbers, links: Numbers, word: Numbers, ranked: Numbers, is_vowel: NDArray[np.bool_]
) -> Likeness:
    """Templates are told apart by a hash of their phonemes, each weighted by its distance from the
    end. A gap's key leaves its own out."""
    own, starts, ends = links[::2] & 0xFFFF, edges[:-1] // 2, edges[1:] // 2
    spoken, owner = (own & 0xFF) // 2, np.repeat(np.arange(len(starts)), ends - starts)
    at = np.arange(len(spoken))
    powers = np.cumprod(np.full((ends - starts).max(initial=0) + 1, _BASE))
    sums = np.cumsum(np.append(np.uint64(0), (spoken + 1).astype("u8") * powers[ends[owner] - at]))
    vowels = np.append(np.flatnonzero(is_vowel[spoken]), len(spoken))
    onset = np.minimum(vowels[np.searchsorted(vowels, starts)], ends) - starts
    later = at >= (starts + onset)[owner] - (onset[owner] > 1) * (onset[owner] - 1)
    template = np.append(np.arange(len(starts)), owner[later])
    first, length = np.append(starts, at[later]), np.append(onset, np.ones(later.sum(), np.int64))
    keys = sums[first] - sums[starts[template]] + sums[ends[template]] - sums[first + length]
    kept = np.flatnonzero(2 * length <= (ends - starts)[template] + (first == starts[template]))
    rank = np.argsort(ranked).astype("u8")[template[kept]]
    order = kept[np.argsort(keys[kept] >> np.uint64(20) << np.uint64(20) | rank % (1 << 20))]
    bounds = np.flatnonzero(np.diff(keys[order] >> np.uint64(20), prepend=1, append=1))
    sizes = np.diff(bounds)
    order, sizes = order[np.repeat(sizes > 1, sizes)], sizes[sizes > 1]
    alike, gaps = np.zeros(len(order), ALIKE), np.zeros(len(order), GAP)
    alike["word"], alike["link"] = (
        word[template[order]],
        np.where(length[order], own[first[order]], -1),
    )
    gaps["first"], gaps["length"] = (first - starts[template])[order], length[order]
    gaps["alike_to"] = np.repeat(np.cumsum(sizes), sizes)
    gaps["alike_from"] = gaps["alike_to"] - np.repeat(sizes, sizes)
    by_template = np.argsort(template[order], kind="stable")
    gaps_from = np.searchsorted(template[order][by_template], np.arange(len(starts) + 1))
    return Likeness(gaps_from.astype(np.int32), gaps[by_template], alike)


@kernel
def slice_of(links: NDArray[np.uint16], length: int, phoneme: int) -> int:
    """Where a node's phoneme of that number begins, or its length if it has not been heard."""
    for t in range(length):
        if t and links[t] != links[t - 1] and links[t] & 0xFF > 1:
            same = links[t] & 0xFF == (links[t - 1] & 0xFF) + 1 and links[t] % 2
            phoneme -= not same
        if phoneme == 0:
            return t
    return length
