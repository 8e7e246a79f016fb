"""Winners: the finished word nodes that cover the slices best.

Only the nodes' activations and spans are read here. A node is worth the odds of its activation for
each slice that it covers, less `winner_cost`, and may yield a few slices at each edge.
"""

import numpy as np
from numpy.typing import NDArray

from xtrace.network.rule import odds
from xtrace.network.state import RING, Records, kernel

NOBODY = -1
_SLOWEST_DECAY = 0.01


@kernel
def _worth_of(evidence: float, p: Records) -> float:
    """What that much evidence adds to the worth of a settled node."""
    return evidence / p.bonus * p.word_excitation / max(p.word_decay, _SLOWEST_DECAY)


@kernel
def _spare(node: Records, p: Records) -> int:
    return min(p.overlap_slices, (node.end - node.start) // 3)


@kernel
def _prospect(node: Records, p: Records) -> float:
    """The odds that a node is heading for, should the rest of its word be heard."""
    owed = _worth_of(node.unheard * p.unheard_cost, p) / (node.end - node.start)
    settled = (node.excitation - node.inhibition) / max(p.word_decay, _SLOWEST_DECAY) + owed
    return max(odds(node.activation), settled)


@kernel
def _best_ending(
    node: Records, rate: float, end: int, worth: NDArray[np.float64], origin: int, p: Records
) -> tuple[float, int]:
    """The worth of the best cover that ends with `node` at `end`, and the node's start in it."""
    best, best_start = -np.inf, origin
    for start in range(max(node.start, origin), node.start + _spare(node, p) + 1):
        total = worth[start - origin] + rate * (end - start) - _worth_of(p.winner_cost, p)
        if total > best:
            best, best_start = total, start
    return best, best_start


@kernel
def next_winner(nodes: Records, counts: Records, last: bool, winner: Records, p: Records) -> bool:
    """Fill in `winner` with the first word of the best cover, if it is safe or due.

    It is safe once it has settled, and no node that is still being heard comes near to displacing
    it. When the input is at its `last`, every word is due.
    """
    now = counts.cycle + 1
    origin, soonest = now, now
    for index in range(counts.nodes):
        node = nodes[index]
        if node.start + _spare(node, p) >= counts.decided_to:
            origin = min(origin, max(node.start, counts.decided_to))
            if node.unheard == 0:
                soonest = min(soonest, node.end)
    if now - soonest < min(p.settle_cycles, p.deadline_cycles) and not last:
        return False

    # The best cover up to each slice: its worth, and its first node with that node's edges.
    worth = np.zeros(RING)
    opening = np.zeros((RING, 3), np.int64)
    opening[0, 0] = NOBODY
    for end in range(origin + 1, now + 1):
        at = end - origin
        worth[at], source = worth[at - 1], at - 1
        chosen = NOBODY
        for index in range(counts.nodes if end >= soonest - p.overlap_slices else 0):
            node = nodes[index]
            if node.unheard == 0 and end <= node.end <= end + _spare(node, p):
                total, start = _best_ending(node, odds(node.activation), end, worth, origin, p)
                if total > worth[at]:
                    worth[at], source, chosen = total, start - origin, index
        for part in range(3):
            opening[at, part] = opening[source, part]
        if opening[at, 0] == NOBODY:
            opening[at, 0], opening[at, 1], opening[at, 2] = chosen, source + origin, end

    best, at = worth[now - origin], now - origin
    if opening[at, 0] == NOBODY:
        return False
    if not last and now - nodes[opening[at, 0]].end < p.deadline_cycles:
        sound, threat = nodes[opening[at, 0]].sound, -np.inf
        for index in range(counts.nodes):
            node = nodes[index]
            if node.end == now:
                total, start = _best_ending(node, _prospect(node, p), now, worth, origin, p)
                first = opening[start - origin, 0]
                if first == NOBODY or nodes[first].sound != sound:
                    threat = max(threat, total)
                elif total > best:
                    best, at = total, start - origin
        if now - nodes[opening[at, 0]].end < p.settle_cycles or threat > best - _worth_of(
            p.winner_margin, p
        ):
            return False
    node = nodes[opening[at, 0]]
    winner.word, winner.start, winner.end = node.word, opening[at, 1], opening[at, 2]
    winner.cycle, winner.activation = counts.cycle, node.activation
    counts.decided_to, node.won = winner.end, node.activation >= p.winner_threshold
    return True
