"""The free decode: the likeliest triphones in any order that the bigram allows, which is all.

It knows no words. A triphone has two states, its halves. The first is shared by all triphones
with that phoneme before, and the second by all with that phoneme after, as the estimates are.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import Estimates
from xtrace.kernels import CompiledKernel
from xtrace.recognizers.associative.bigram import Table
from xtrace.recognizers.associative.triphones import EDGE, DecodedTriphone

_NEVER = -1e9
_BEAM = 40.0


class DecodeCosts(NamedTuple):
    """The decode's costs, in the estimates' log units. Tuned on the development sets."""

    bigram: float = 0.6
    """How many times the bigram's log probability counts."""
    word: float = -1.0
    """Below zero, as a spare edge does the memories less harm than a missing one."""
    skip: float = 4.0
    """Of leaving out a phoneme's second half."""
    worst_half: float = 10.0
    worst_neighbour: float = 4.0


class TriphonePath(NamedTuple):
    """The best path's triphones, and its log score."""

    heard: list[DecodedTriphone]
    score: float


@CompiledKernel
def _search(
    fits: NDArray[np.float32],
    bigram: Table,
    entry: NDArray[np.float32],
    word_cost: float,
    skip: float,
    one_word: bool,
) -> tuple[NDArray[np.int32], float]:
    """Each slice's state on the best path (-1 before it is entered), and the path's score.

    State `a * n + b` is the first half of `b` after `a`, and `n * n` more is the second half of `a`
    before `b`. State 0 is silence. `entry[t]` is the score of beginning at slice `t`.
    """
    slices, n = fits.shape[0], fits.shape[1]
    second = n * n
    best = np.full(2 * second, _NEVER, np.float32)
    came = np.empty((slices, 2 * second), np.int16)
    edge, edge_from = _NEVER, -1
    for t in range(slices):
        new, back, floor = best.copy(), came[t], max(best.max(), entry[t]) - _BEAM
        for state in range(2 * second):
            back[state] = state
        if entry[t] > edge and not one_word:
            edge, edge_from = entry[t], -1
        if edge > new[0]:
            new[0], back[0] = edge, edge_from
        if one_word:
            edge, edge_from = entry[t], -1
        for own in range(1, n):
            if edge + bigram[0, 0, own] - word_cost > new[own]:
                new[own], back[own] = edge + bigram[0, 0, own] - word_cost, edge_from
            for before in range(n):
                state = before * n + own
                if before and best[second + state] > new[state]:
                    new[state], back[state] = best[second + state], second + state
                if best[state] < floor:
                    continue
                for after in range(n):
                    score, onward = best[state] + bigram[before, own, after], own * n + after
                    if score > new[second + onward]:
                        new[second + onward], back[second + onward] = score, state
                    if after and onward != state and score - skip > new[onward]:
                        new[onward], back[onward] = score - skip, state
        new[0] += fits[t, 0, 0]
        edge, edge_from = new[0], 0
        for own in range(1, n):
            for other in range(n):
                new[other * n + own] += fits[t, own, 0] + fits[t, other, 2]
                new[second + own * n + other] += fits[t, own, 1] + fits[t, other, 3]
            if new[second + own * n] > edge:
                edge, edge_from = new[second + own * n], second + own * n
        best = new
    path = np.full(slices, -1, np.int32)
    for t in range(slices - 1, -1, -1):
        if edge_from < 0:
            break
        path[t], edge_from = edge_from, came[t, edge_from]
    return path, edge


def floored(estimates: Estimates, costs: DecodeCosts) -> NDArray[np.float32]:
    floors = [costs.worst_half] * 2 + [costs.worst_neighbour] * 2
    return np.maximum(estimates.astype(np.float32), -np.array(floors, np.float32))


class TriphoneDecoder:
    """A Viterbi search for triphones, guided by the bigram alone."""

    def __init__(self, bigram: Table, costs: DecodeCosts | None = None) -> None:
        self.costs = costs or DecodeCosts()
        self._bigram = (self.costs.bigram * np.log(np.maximum(bigram, 1e-30))).astype(np.float32)

    def decode(
        self,
        estimates: Estimates,
        first_slice: int = 0,
        entry: NDArray[np.float32] | None = None,
        one_word: bool = False,
    ) -> TriphonePath:
        """`entry` is the score of beginning at each slice. By default only the first will do."""
        if entry is None:
            entry = np.where(np.arange(len(estimates)), _NEVER, 0)
        costs, n = self.costs, estimates.shape[1]
        fits = floored(estimates, costs)
        if one_word:
            silence = np.cumsum(fits[:, 0, 0], dtype=np.float64) - fits[:, 0, 0]
            entry = (np.maximum.accumulate(entry - silence) + silence).astype(np.float32)
        entry = np.maximum(entry, _NEVER).astype(np.float32)
        path, score = _search(fits, self._bigram, entry, costs.word, costs.skip, one_word)
        heard: list[DecodedTriphone] = []
        changes = np.flatnonzero(np.diff(path, prepend=-1, append=-1)).tolist()
        for start, end in pairwise(changes):
            half, pair = divmod(int(path[start]), n * n)
            a, b = divmod(pair, n)
            if path[start] <= 0:
                continue
            if half or a != EDGE:
                last = heard[-1]
                until = first_slice + end if half else last.end
                heard[-1] = DecodedTriphone((*last.triphone[:2], b), last.start, last.middle, until)
            if not half:
                middle = first_slice + end
                heard.append(DecodedTriphone((a, b, EDGE), first_slice + start, middle, middle))
        return TriphonePath(heard, float(score))
