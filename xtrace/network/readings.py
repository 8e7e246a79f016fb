"""Which word nodes are allies and which are rivals.

A *reading* is a row of nodes that do not overlap, of which the last may be unfinished. Its score is
their evidence, their priors and their pairs, less a cost for each. Slices that it leaves out score
0. One pass forward and one back give each node's *margin*: how far the best reading that holds it
is behind the best reading of all. No reading is kept: margins only set the inhibition.
"""

import numpy as np

from xtrace.kernels import inlined, kernel
from xtrace.network.priors import (
    ANY_WORD,
    EDGE,
    Priors,
    context_strength,
    expected_strength,
    has_row,
)
from xtrace.network.state import (
    LIVE,
    NEIGHBOURS,
    NO_FIT,
    NOBODY,
    RING,
    Records,
    WordLayer,
)

FORGETTING = 0.1
"""What a pair loses for each slice between its words, so that a long pause ends the sentence."""
DRIFT_SHARE = 0.05
"""How much counts of what feedback has added to a node's evidence. In full, a short word that
leads early would vote itself in before a long, rare one has a node."""
NEIGHBOUR_BEAM = 14.0
"""No pair makes up for a reading that is further behind than this at a boundary."""
_STEADY_CYCLES = LIVE - 8
"""After its end, a node no longer moves it: the other ends are about to freeze."""


@inlined
def word_prior(priors: Priors, word: int, p: Records) -> float:
    """What a word adds to a reading before its evidence and its pair."""
    return p.frequency_evidence * (priors.prior[word] - priors.toll) - p.winner_cost


@inlined
def best_before(side: Records, word: int, priors: Priors, p: Records) -> tuple[float, int]:
    """The best score before a boundary with the context that it gives `word`, and its place."""
    best, place = NO_FIT, 0
    for at in range(len(side)):
        other = side[at]
        if other.score < side[0].score - NEIGHBOUR_BEAM or other.score <= NO_FIT:
            break
        strength = context_strength(priors, other.word, other.history, word, p.language_weight)
        if other.score + p.context * strength > best:
            best, place = other.score + p.context * strength, at
    return best, place


@inlined
def _best_after(side: Records, word: int, history: int, priors: Priors, p: Records) -> float:
    """The same after a boundary, at which `word` ends that history."""
    best = NO_FIT
    for other in side:
        if other.score < side[0].score - NEIGHBOUR_BEAM or other.score <= NO_FIT:
            break
        strength = context_strength(priors, word, history, other.word, p.language_weight)
        best = max(best, other.score + p.context * strength)
    return best


@inlined
def _history(node: Records) -> int:
    return int(node.history) if node.history_after == node.context else NOBODY


@kernel
def _enter(side: Records, word: int, history: int, score: float, depth: int) -> None:
    """Keeps each word's best reading, for the `depth` best words, in order."""
    if score <= side[depth - 1].score or score < side[0].score - NEIGHBOUR_BEAM:
        return
    at = 0
    while at < depth - 1 and side[at].word != word:
        at += 1
    if score > side[at].score:
        while at and side[at - 1].score < score:
            side[at] = side[at - 1]
            at -= 1
        side[at].word, side[at].history, side[at].score = word, history, score


@kernel
def _clear(side: Records) -> None:
    for other in side:
        other.score, other.word = NO_FIT, ANY_WORD


@inlined
def _leave_out(source: Records, side: Records, earlier: bool, priors: Priors, p: Records) -> None:
    """Carries readings over a slice that they leave out, where a sentence may also end."""
    if not len(priors.paired):
        _enter(side, source[0].word, NOBODY, source[0].score, 1)
        return
    if earlier:
        _enter(side, EDGE, 0, best_before(source, EDGE, priors, p)[0], NEIGHBOURS)
    else:
        _enter(side, EDGE, 0, _best_after(source, EDGE, 0, priors, p), NEIGHBOURS)
    for other in source:
        if other.score <= NO_FIT:
            break
        _enter(side, other.word, other.history, other.score - FORGETTING, NEIGHBOURS)


@kernel
def _own(node: Records, offered: Records, p: Records) -> float:
    return offered.evidence + DRIFT_SHARE * node.drift - p.word_cost


@kernel
def _forward(
    words: WordLayer, priors: Priors, first: int, frozen: int, now: int, p: Records
) -> float:
    """Fills in `before` after the frozen boundary. Returns the best reading's score."""
    depth, best = NEIGHBOURS if len(priors.paired) else 1, NO_FIT
    for t in range(frozen + 1, now + 2):
        _clear(words.before[t % RING])
    for t in range(first, now + 1):
        before, index = words.before[t % RING], words.first_starting[t % RING]
        while index >= 0:
            node = words.nodes[index]
            score, place = best_before(before, node.word, priors, p)
            node.follows, node.context = before[place].word, before[place].history
            node.pair = context_strength(
                priors, node.follows, node.context, node.word, p.language_weight
            )
            asked = has_row(priors, node.context)
            node.expected = expected_strength(priors, node.context, node.word) if asked else 0.0
            node.reading = score + word_prior(priors, node.word, p)
            best = max(best, node.reading + _own(node, node.growing, p))
            for end in range(max(node.first_end, frozen + 1), node.last_end + 1):
                total = node.reading + _own(node, words.endings[node.row, end - node.start], p)
                _enter(words.before[end % RING], node.word, _history(node), total, depth)
            index = node.next_starting
        if t >= frozen:
            _leave_out(before, words.before[(t + 1) % RING], True, priors, p)
    return max(best, words.before[(now + 1) % RING, 0].score)


@inlined
def _weigh(
    words: WordLayer, index: int, priors: Priors, best: float, frozen: int, now: int, p: Records
) -> float:
    """Sets a node's margin and its best end. Returns the best score from its start on."""
    node = words.nodes[index]
    slack = (1 - p.reach) * p.bonus
    onward = own = _own(node, node.growing, p)
    fit, node.best_end = NO_FIT, NOBODY
    if node.growing.evidence > NO_FIT / 2:
        fit = own - slack * (now + 1) + p.deference * onward
    for end in range(max(node.first_end, frozen + 1), node.last_end + 1):
        own = _own(node, words.endings[node.row, end - node.start], p)
        if own > NO_FIT / 2:
            total = own + _best_after(words.after[end % RING], node.word, _history(node), priors, p)
            onward = max(onward, total)
            if own - slack * end + p.deference * total > fit:
                fit, node.best_end = own - slack * end + p.deference * total, end
    node.supported = fit > NO_FIT
    if (
        node.unheard == 0
        and node.stirred == NOBODY
        and (node.won or now - node.end > _STEADY_CYCLES)
    ):
        node.supported, node.best_end = 1, node.end
        if node.end <= frozen:
            return NO_FIT
    node.margin = max(best - node.reading - onward, 0.0)
    return onward


@kernel
def find_margins(words: WordLayer, priors: Priors, counts: Records, p: Records) -> None:
    now, depth = counts.cycle, NEIGHBOURS if len(priors.paired) else 1
    first = frozen = max(now + 1 - LIVE, counts.first_cycle)
    for row in range(RING):
        words.first_starting[row] = NOBODY
    for index in range(counts.nodes):
        node = words.nodes[index]
        at = np.uint64(node.start % RING)
        node.next_starting, words.first_starting[at] = words.first_starting[at], index
        first = min(first, node.start)
    best = _forward(words, priors, first, frozen, now, p)

    _clear(words.after[(now + 1) % RING])
    _enter(words.after[(now + 1) % RING], ANY_WORD, NOBODY, 0.0, depth)
    for t in range(now, first - 1, -1):
        after, index = words.after[t % RING], words.first_starting[t % RING]
        if t > frozen:
            _clear(after)
            _leave_out(words.after[(t + 1) % RING], after, False, priors, p)
        while index >= 0:
            node = words.nodes[index]
            onward = _weigh(words, index, priors, best, frozen, now, p)
            if t > frozen:
                _enter(after, node.word, NOBODY, onward + word_prior(priors, node.word, p), depth)
            index = node.next_starting
