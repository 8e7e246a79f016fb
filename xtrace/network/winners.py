"""Winners: the word nodes that the competition leaves active.

Only the nodes' activations and spans are read here. Of the nodes above the threshold, those that
cover the slices best are next in line. A node is worth the odds of its activation for each slice
that it covers, and may yield a few slices at each edge. It may yield its whole first phoneme
to a winner that ends in the same one, as in "word dent".
"""

from typing import Any

from xtrace.kernels import kernel
from xtrace.network.likeness import slice_of
from xtrace.network.rule import odds
from xtrace.network.state import NOBODY, Records, WordLayer
from xtrace.network.word_layer import rivalry

_SLOWEST_DECAY = 0.01
_FAINTEST_RIVAL = 0.12
"""A rival with less than this share of a word's odds never holds it up."""
_WORTH, _NODE, _START, _END = range(4)


@kernel
def least_activation(p: Any) -> float:
    """Where a node settles that has `winner_threshold` of a perfect match's excitation."""
    net = p.winner_threshold * p.word_excitation
    return net / (net + max(p.word_decay, _SLOWEST_DECAY))


@kernel
def _spare(node: Records, p: Records) -> int:
    return min(p.overlap_slices, (node.end - node.start) // 3)


@kernel
def _cover(words: WordLayer, first: int, origin: int, now: int, p: Records) -> None:
    """For each boundary from `origin` on, the best cover up to it by the nodes that are listed
    from `first`: its worth, and its first node with that node's edges."""
    cover = words.cover
    # Inhibition by margins has charged each word's cost. Summed inhibition has not.
    cost = p.summed_inhibition * p.winner_cost / p.bonus
    cost *= p.word_excitation / max(p.word_decay, _SLOWEST_DECAY)
    cover[0, _WORTH], cover[0, _NODE] = 0, NOBODY
    for end in range(origin + 1, now + 1):
        at = end - origin
        worth, source, chosen, index = cover[at - 1, _WORTH], at - 1, NOBODY, first
        while index >= 0:
            node = words.nodes[index]
            if end <= node.end <= end + _spare(node, p):
                latest = min(node.start + node.yielded, end - 1)
                for start in range(max(node.start, origin), latest + 1):
                    total = cover[start - origin, _WORTH] + odds(node.activation) * (end - start)
                    if total - cost > worth:
                        worth, source, chosen = total - cost, start - origin, index
            index = node.next_starting
        for part in range(4):
            cover[at, part] = cover[source, part]
        cover[at, _WORTH] = worth
        if cover[at, _NODE] == NOBODY:
            cover[at, _NODE], cover[at, _START], cover[at, _END] = chosen, source + origin, end


@kernel
def _is_clear(nodes: Records, counts: Records, node: Records, paired: bool, p: Records) -> bool:
    """Whether every rival is as dim as a lead of `winner_margin` would leave it.

    Words that sound the same are rivals only where the next word can tell them apart.
    """
    share = max(1 - p.word_inhibition * rivalry(p.winner_margin, p), _FAINTEST_RIVAL)
    for index in range(counts.nodes):
        rival = nodes[index]
        other = rival.word != node.word if paired else rival.sound != node.sound
        if other and not rival.won and odds(rival.activation) > share * odds(node.activation):
            shared = min(rival.end, node.end) - max(rival.start, node.start)
            if 2 * shared >= min(rival.end - rival.start, node.end - node.start):
                return False
    return True


@kernel
def next_winner(
    words: WordLayer, counts: Records, paired: bool, last: bool, winner: Records, p: Records
) -> bool:
    """Fill in `winner` with the next word in line, if it has settled and is clear or due.

    When the input is at its `last`, every word is due.
    """
    now, least = counts.cycle + 1, max(least_activation(p), 1e-3)
    origin, soonest, first = now, now, NOBODY
    for index in range(counts.nodes - 1, -1, -1):
        node = words.nodes[index]
        node.yielded, links = _spare(node, p), words.connections[node.row]
        if node.activation >= least and (links[0] & 0xFF) // 2 == counts.last_phoneme:
            shared = slice_of(links, node.end - node.start, 1)
            node.yielded = max(node.yielded, shared if shared < node.end - node.start else 0)
        free = not node.won and node.start + node.yielded >= counts.decided_to
        if free and node.activation >= least and not (node.unheard and (last or node.end < now)):
            node.next_starting, first = first, index
            origin, soonest = (
                min(origin, max(node.start, counts.decided_to)),
                min(soonest, node.end),
            )
    settle = 0 if last else min(p.settle_cycles, p.deadline_cycles)
    if first == NOBODY or now - soonest < settle:
        return False
    _cover(words, first, origin, now, p)
    best = words.cover[now - origin]
    if best[_NODE] == NOBODY:
        return False
    node = words.nodes[int(best[_NODE])]
    if node.unheard or now - node.end < settle:
        return False
    due = last or now - node.end >= p.deadline_cycles
    if not due and not _is_clear(words.nodes, counts, node, paired, p):
        return False
    winner.word, winner.start, winner.end = node.word, best[_START], best[_END]
    winner.cycle, winner.activation = counts.cycle, node.activation
    counts.decided_to, node.won = winner.end, 1
    counts.last_phoneme = (words.connections[node.row, node.end - 1 - node.start] & 0xFF) // 2
    return True
