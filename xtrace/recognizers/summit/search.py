"""The segmental Viterbi search: the best string of words, or of phonemes, through a lattice.

A path's score is the paper's equation 1, the sum of log p(phoneme | segment) and log p(segment),
with the weights and additions in `SummitCosts`. A phoneme may take further regions (an insertion)
or none (a deletion).
"""

from typing import NamedTuple

import numpy as np

from xtrace.kernels import CompiledKernel
from xtrace.recognizers.summit.auditory import Indices
from xtrace.recognizers.summit.lattice import MOST_SEEDS, Lattice
from xtrace.recognizers.summit.matching import RegionPath, Scores, match
from xtrace.recognizers.summit.measurements import Rows
from xtrace.recognizers.summit.pronunciations import PAUSE, SILENCE, PronunciationNetwork

_USUAL_FRAMES = 20
_WORST = -12.0
_KEPT = MOST_SEEDS + 1
"""Boundaries back from which a segment may start."""


class SummitCosts(NamedTuple):
    """The search's weights and penalties, tuned on the development sets."""

    word: float = 3.8
    deletion: float = 4.5
    insertion: float = -0.9
    """Below zero, as a phoneme in two regions pays more for its classification than in one."""
    bonus: float = 1.6
    """For each phoneme, or the fewest segments would always do best."""
    extraneous: float = 1.8
    """The weight of p(segment), against that of p(phoneme | segment)."""
    valid: float = 0.7
    """The weight of p(boundary) between two phonemes."""
    neighbours: float = 0.3
    """The weight of what a segment tells of the phonemes beside it."""
    length: float = 0.65
    """A segment's classification counts as this power of its length. At 1, brief segments may be
    called anything at little cost, and short words are made of them."""
    prior: float = 0.5
    """How much of a phoneme's frequency in the training speech is taken out of its score."""


WORD_COSTS = SummitCosts()
PHONEME_COSTS = SummitCosts(
    word=2.5,
    deletion=6.0,
    insertion=0.15,
    bonus=1.2,
    valid=0.5,
    neighbours=0.0,
    length=1.0,
    prior=0.0,
)


class WeightedLattice(NamedTuple):
    """A lattice's scores, with the costs, as `matching.match` names them."""

    fits: Scores
    """(segments, 3, phonemes): as the segment's own phoneme, the one before, and the one after."""
    insertion: Scores
    deletion: Scores
    parted: Scores
    joined: Scores


class WordHypothesis(NamedTuple):
    """A word or pause: the place in the network that ends it, and its outer boundaries."""

    place: int
    first: int
    last: int


def weigh(lattice: Lattice, costs: SummitCosts, shares: Rows) -> WeightedLattice:
    """`shares` are the phonemes' in the training speech."""
    priors = costs.prior * np.log(np.maximum(shares * len(shares), 0.02))
    bonus = np.full(len(shares), float(costs.bonus))
    insertion, deletion = bonus + costs.insertion, np.full(len(shares), float(costs.deletion))
    insertion[SILENCE] = priors[SILENCE] = bonus[SILENCE] = 0
    own = np.maximum(lattice.phonemes - priors, _WORST)
    others = costs.neighbours * np.maximum(lattice.neighbours, _WORST / 2)
    lengths = (lattice.segments.ends - lattice.segments.starts) / _USUAL_FRAMES
    fits = np.concatenate([own[:, None], others], axis=1) * lengths[:, None, None] ** costs.length
    fits[:, 0] += costs.extraneous * lattice.whole[:, None] + bonus
    parted, joined = costs.valid * lattice.valid, costs.extraneous * lattice.extraneous
    return WeightedLattice(fits, insertion, deletion, parted, joined)


@CompiledKernel
def _search(
    first: Indices,
    last: Indices,
    scores: WeightedLattice,
    network: PronunciationNetwork,
    ending: Scores,
) -> Indices:
    """(boundaries, 2): the place of the best path's word that ends there, and where it began.

    `within` holds the paths whose last region is the place's own. `ready` holds those that may go
    on to the place's children: the same, or ones that have left the place out.
    """
    fits, insertion, deletion, parted, joined = scores
    phoneme, before, after, parent, _ = network
    shape = (_KEPT, len(phoneme))
    within, ready = np.full(shape, -np.inf), np.full(shape, -np.inf)
    within_from, ready_from = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
    endings, region = np.zeros((len(parted), 2), np.int64), 0
    for boundary in range(len(parted)):
        now = boundary % _KEPT
        within[now] = -np.inf
        while region < len(last) and last[region] == boundary:
            start, then = first[region], first[region] % _KEPT
            for place in range(1, len(phoneme)):
                near, own = parent[place], phoneme[place]
                score, began = ready[then, near] + parted[start], ready_from[then, near]
                further = within[then, place] + joined[start] - insertion[own]
                if further > score:
                    score, began = further, within_from[then, place]
                score += fits[region, 0, own]
                score += fits[region, 1, before[place]] + fits[region, 2, after[place]]
                if score > within[now, place]:
                    within[now, place], within_from[now, place] = score, began
            region += 1
        # First without the words that begin here, so that no word is deleted whole.
        ready[now, 0], best = -np.inf, -np.inf if boundary else 0.0
        for _ in range(2):
            for place in range(1, len(phoneme)):
                score, began = within[now, place], within_from[now, place]
                skipped = ready[now, parent[place]] - deletion[phoneme[place]]
                if skipped > score:
                    score, began = skipped, ready_from[now, parent[place]]
                ready[now, place], ready_from[now, place] = score, began
                if began < boundary and score + ending[place] > best:
                    best = score + ending[place]
                    endings[boundary, 0], endings[boundary, 1] = place, began
            ready[now, 0], ready_from[now, 0] = best, boundary
    return endings


def search(
    lattice: Lattice, scores: WeightedLattice, network: PronunciationNetwork, word_cost: float
) -> list[WordHypothesis]:
    """The words and pauses of the best path."""
    ending = np.where(network.word >= 0, -word_cost, -np.inf)
    ending[PAUSE] = 0
    segments = lattice.segments
    endings = _search(segments.first, segments.last, scores, network, ending)
    found, last = [], len(endings) - 1
    while last:
        place, first = endings[last].tolist()
        found.append(WordHypothesis(place, first, last))
        last = first
    return found[::-1]


def spell_out(
    lattice: Lattice, scores: WeightedLattice, network: PronunciationNetwork, found: WordHypothesis
) -> RegionPath:
    """A found word's regions in the lattice, and the place in the network that each stands for."""
    segments, places = lattice.segments, network.places_to(found.place)
    phonemes = network.phoneme[places]
    inside = np.flatnonzero((segments.first >= found.first) & (segments.last <= found.last))
    bounds, part = slice(found.first, found.last + 1), segments.only(inside)
    part = part._replace(
        boundaries=part.boundaries[bounds],
        first=part.first - found.first,
        last=part.last - found.first,
    )
    costs = scores.insertion[phonemes], scores.deletion[phonemes]
    own, before, after = scores.fits[inside].transpose(1, 0, 2)
    fits = own[:, phonemes] + before[:, network.before[places]] + after[:, network.after[places]]
    path = match(part, fits, *costs, scores.parted[bounds], scores.joined[bounds])
    return RegionPath(inside[path.regions], places[path.places])
