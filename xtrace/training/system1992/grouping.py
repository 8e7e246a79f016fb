"""Which labels belong together: categories for sub-nets, pairs, and stand-ins."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import LOWEST_ESTIMATE, Weights
from xtrace.lexicon import labels_1992
from xtrace.lexicon.inventory import PHONEMES
from xtrace.training.batches import SILENCE
from xtrace.training.system1992.exemplars import Indices

PAIRS = 127
_PAIRS_EACH = 4
_CATEGORIES = (
    "b d g dx",
    "p t k ch",
    "v dh z zh jh",
    "f th s sh hh",
    "m n ng",
    "l r w y el",
    "iy ih eh ae ah ax aa ao uw uh",
    "er or ey ay ow oy aw",
)
_CATEGORY = {name: n for n, names in enumerate(_CATEGORIES) for name in names.split()}
_STAND_IN_COST = 3.0


def categories(labels: Sequence[str]) -> Indices:
    """Each label's category of the eight. Silence is a ninth, and other names are dealt out."""
    found = np.array([_CATEGORY.get(name, n % len(_CATEGORIES)) for n, name in enumerate(labels)])
    found[SILENCE] = len(_CATEGORIES)
    return found


def choose_pairs(confusion: NDArray[np.floating], heard: Indices) -> Indices:
    """The 127 most confused pairs of the labels heard, after each label has had its worst few."""
    both_ways = (confusion + confusion.T)[np.ix_(heard, heard)]
    np.fill_diagonal(both_ways, -1)
    worst = np.argsort(-both_ways, axis=1, kind="stable")[:, : min(_PAIRS_EACH, len(heard) - 1)]
    own = [(min(a, b), max(a, b)) for rank in worst.T.tolist() for a, b in enumerate(rank)]
    others = [(a, b) for a in range(len(heard)) for b in range(a + 1, len(heard))]
    others.sort(key=lambda pair: -both_ways[pair])
    chosen: Indices = heard[np.array(sorted(list(dict.fromkeys(own + others))[:PAIRS]))]
    return chosen


def link_phonemes(labels: Sequence[str], heard: Indices) -> tuple[tuple[str, ...], Weights]:
    """The model's phonemes, and its `links`. The report's labels speak for our phonemes.

    A phoneme that was never heard follows the best of its category, or of all, at a cost.
    """
    theirs = set(labels) == set(labels_1992.LABELS)
    phonemes = PHONEMES if theirs else tuple(labels)
    links = np.full((len(phonemes), len(labels)), 4 * LOWEST_ESTIMATE, np.float32)
    for row, phoneme in zip(links, phonemes, strict=True):
        own = [n for n in heard if _speaks_for(labels[n], phoneme, theirs)]
        kin = [n for n in heard if _CATEGORY.get(labels[n], -1) == _CATEGORY.get(phoneme)]
        row[own or kin or heard] = 0 if own else -_STAND_IN_COST * (1 if kin else 2)
    return phonemes, links


def _speaks_for(label: str, phoneme: str, theirs: bool) -> bool:
    if not theirs:
        return label == phoneme
    return phoneme in labels_1992.TO_OURS[label] or labels_1992.NEAREST.get(phoneme) == label
