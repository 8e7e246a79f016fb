"""The HMM's path through a pronunciation in one stretch, as three states for each phoneme."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import Estimates
from xtrace.kernels import CompiledKernel
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.network.tree import spell
from xtrace.recognizers.hmm import HmmCosts, link_scores
from xtrace.recognizers.hmm_ann.cepstra import FRAMES_PER_SLICE

STATES = 3
SKIPPED = -1

Indices = NDArray[np.int64]


class ChainAlignments(NamedTuple):
    """Of several pronunciations through one stretch. Their phonemes follow one another."""

    fits: NDArray[np.float64]
    """(pronunciations,): the HMM's log score, or minus infinity if the stretch is too short."""
    edges: Indices
    """(phonemes, STATES + 1): the frame at which each state begins, and the last one ends."""

    @property
    def middles(self) -> Indices:
        """(phonemes, STATES): each state's middle frame, the left one of two, or `SKIPPED`."""
        begins, ends = self.edges[:, :-1], self.edges[:, 1:]
        return np.where(ends > begins, (begins + ends - 1) // 2, SKIPPED)


class StateChains:
    """Every pronunciation of some entries, in order, as the HMM's chain of half-phonemes."""

    def __init__(self, entries: Sequence[Entry], phonemes: Sequence[str]) -> None:
        spelled = spell(Lexicon("", tuple(entries), templates="elastic"), phonemes)
        self._links = np.array([link for _, links in spelled for link in links], np.int64)
        self.firsts = np.cumsum([0, *(len(links) // 2 for _, links in spelled)], dtype=np.int64)
        """The phonemes of pronunciation `n` are those from `firsts[n]` to `firsts[n + 1]`."""

    def align(self, estimates: Estimates) -> ChainAlignments:
        """The HMM has two states a phoneme. The third is made of a third of each of them."""
        costs = HmmCosts()
        fits, spans = _align(
            *link_scores(estimates, costs), self._links, 2 * self.firsts, costs.skip
        )
        start, middle, _, end = FRAMES_PER_SLICE * spans.reshape(-1, 4).T
        inner = middle - (middle - start + 1) // 3, middle + (end - middle + 1) // 3
        return ChainAlignments(fits, np.stack([start, *inner, end], axis=1))


@CompiledKernel
def _align(
    halves: NDArray[np.float32],
    neighbours: NDArray[np.float32],
    links: Indices,
    firsts: Indices,
    skip: float,
) -> tuple[NDArray[np.float64], Indices]:
    """Each chain's score, and (links, 2) first and stop slices. Silence may come at either end."""
    fits, spans = np.zeros(len(firsts) - 1), np.zeros((len(links), 2), np.int64)
    for chain in range(len(fits)):
        first, count = firsts[chain], firsts[chain + 1] - firsts[chain]
        best = np.full(count + 2, -np.inf)  # silence, the links, silence
        best[0] = 0
        moves = np.zeros((len(halves) + 1, count + 2), np.int8)
        for step in range(len(halves) + 1):  # the last step only leaves the word
            for place in range(count + 1, -1, -1):
                score = best[place]
                if place > 0 and best[place - 1] > score:
                    score, moves[step, place] = best[place - 1], 1
                if place > 1 and best[place - 2] - skip > score:
                    score, moves[step, place] = best[place - 2] - skip, 2
                fit = halves[step, 0] if step < len(halves) else 0.0
                if step < len(halves) and 0 < place <= count:
                    half, neighbour = links[first + place - 1] & 0xFF, links[first + place - 1] >> 8
                    own = halves[step, half] + neighbours[step, neighbour]
                    fit = max(own, fit) if half % 2 and not neighbour else own
                best[place] = score + fit
        fits[chain], place = best[count + 1], count + 1
        for step in range(len(halves), -1, -1):
            for _ in range(moves[step, place]):
                if place <= count:
                    spans[first + place - 1, 0] = step
                place -= 1
                if place > 0:
                    spans[first + place - 1, 1] = step
    return fits, spans
