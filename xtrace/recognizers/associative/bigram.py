"""The triphone bigram: how likely each triphone is after the one before it.

Two triphones in a row share two phonemes, and the bigram is tied by those. So it is an array
[before, own, after] of the probability of `after`. [EDGE, EDGE] holds that of a word's first
phoneme.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import MOST_PHONEMES
from xtrace.recognizers.associative.triphones import EDGE, triphones_of
from xtrace.recognizers.own_model import OwnModel, shipped_own_model

NAME = "associative"

Table = NDArray[np.float32]


def count_triphones(words: Iterable[tuple[Sequence[int], float]], phonemes: int) -> Table:
    """Each word comes with its weight."""
    places, weights = [], []
    for word, weight in words:
        places += [(EDGE, EDGE, word[0]), *triphones_of(word)]
        weights += [weight] * (len(word) + 1)
    counts = np.zeros((phonemes,) * 3, np.float32)
    np.add.at(counts, tuple(np.array(places, np.int64).reshape(-1, 3).T), weights)
    return counts


def smoothed(counts: Table) -> Table:
    """Witten-Bell smoothing, which leaves every triphone possible."""
    shorter = np.full(len(counts), 1 / len(counts), np.float32)
    for seen in counts.sum((0, 1)), counts.sum(0), counts:
        kinds = np.maximum((seen > 0).sum(-1, keepdims=True), 1)
        shorter = ((seen + kinds * shorter) / (seen.sum(-1, keepdims=True) + kinds)).astype("f4")
    return shorter


@lru_cache(maxsize=4)
def bigram_of(phonemes: tuple[str, ...], own: OwnModel | None = None) -> Table:
    """A model's bigram for these phonemes. The shipped one is flat for those that it lacks."""
    model = own or shipped_own_model(NAME)
    names, counts = model.settings.get("phonemes"), model.arrays.get("counts")
    if not isinstance(names, list) or not 2 <= len(names) <= MOST_PHONEMES or counts is None:
        raise model.unusable()
    if counts.shape != (len(names),) * 3 or not 0 <= counts.min() <= float(counts.max()) < 1e9:
        raise model.unusable()
    if own and not all(name in names for name in phonemes):
        raise own.unusable("it was trained for other phonemes than the front end's")
    rows = [names.index(name) if name in names else len(names) for name in phonemes]
    return smoothed(np.pad(counts.astype(np.float32), (0, 1))[np.ix_(rows, rows, rows)])
