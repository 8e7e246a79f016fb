"""What excites and inhibits a word node, and its new activation."""

from typing import Any

import numpy as np

from xtrace.kernels import kernel
from xtrace.network.phoneme_layer import link_evidence
from xtrace.network.priors import Priors
from xtrace.network.rule import update
from xtrace.network.state import NOBODY, RING, PhonemeLayer, Records, WordLayer

HIGHEST_REST = 0.5
PRIMED_SLICES = 20
"""A word's prior and pair excite it as that much evidence would, spread over so many slices."""
MOST_PRIMING = 0.4
HOPELESS = 0.1
"""What a margin of `cohort_beam` adds to a rivalry, so that a word that cannot win goes dark."""
MOST_RIVALRY = 1.5


@kernel
def resting_level(priors: Priors, word: int, p: Any) -> float:
    """0, but for a word that is frequent or primed."""
    raised = p.frequency_rest * priors.log_frequency[word] + p.priming * priors.log_prime[word]
    return min(raised, HIGHEST_REST)


@kernel
def rivalry(margin: float, p: Records) -> float:
    """The share of its excitation that a node loses, before `word_inhibition` scales it."""
    return min(margin / (margin + p.half_margin) + HOPELESS * margin / p.cohort_beam, MOST_RIVALRY)


@kernel
def read_phonemes(words: WordLayer, layer: PhonemeLayer, count: int, p: Records) -> None:
    """A node's evidence is the sum over its connections, less its costs."""
    evidence, lack, neighbour_lack = layer.evidence, layer.lack, layer.neighbour_lack
    for index in range(count):
        node = words.nodes[index]
        if not node.supported:
            continue
        total, links = -node.skips * p.skip_cost - node.unheard * p.unheard_cost, words.connections
        for t in range(node.start, node.end):
            link = links[node.row, t - node.start]
            own = link_evidence(evidence, lack, neighbour_lack, np.uint64(t % RING), link)
            total += own if node.stirred == NOBODY else max(own, 0)
        node.evidence = total - p.word_cost
        if node.stirred == NOBODY:
            first = node.growing if node.unheard else words.endings[node.row, node.end - node.start]
            node.drift = total - first.evidence


@kernel
def _shared(node: Records, other: Records) -> float:
    """The share of a node's span that another word lies over."""
    slices = min(other.end, node.end) - max(other.start, node.start)
    return max(slices, 0) / (node.end - node.start) if other.sound != node.sound else 0.0


@kernel
def _all_rivals(nodes: Records, count: int, node: Records, p: Records) -> float:
    """Every other word's activation, for the slices that it shares with the node."""
    total = 0.0
    for index in range(count):
        rival = nodes[index]
        force = max(rival.activation, 0.0) * (p.winner_dominance if rival.won else 1)
        total += force * _shared(node, rival)
    return total


@kernel
def priming_share(evidence: float, p: Any) -> float:
    return max(min(evidence / (p.bonus * PRIMED_SLICES), MOST_PRIMING), -MOST_PRIMING)


@kernel
def gather_inputs(words: WordLayer, priors: Priors, counts: Records, p: Records) -> None:
    """Excitation follows the mean evidence over the span, and inhibition the node's margin.

    Both follow slowly, so that a margin that jumps from cycle to cycle draws no stripes.
    """
    pace = 1 - p.smoothing
    for index in range(counts.nodes):
        node = words.nodes[index]
        heard = by_frequency = by_pair = 0.0
        if node.supported:
            heard = p.word_excitation * node.evidence / (node.end - node.start) / p.bonus
        if heard > 0:
            by_frequency = heard * priming_share(p.frequency_evidence * priors.prior[node.word], p)
            by_frequency += heard * p.frequency_weight * priors.log_frequency[node.word]
            by_pair = heard * priming_share(p.context * node.pair, p)
        excitation = heard + by_frequency + by_pair
        lost = 1.0 if node.stirred == counts.cycle else rivalry(node.margin, p)
        if not node.won and node.start < counts.decided_to:
            covered = (min(counts.decided_to, node.end) - node.start) / (node.end - node.start)
            lost *= 1 + (p.winner_dominance - 1) * covered
        inhibition = max(excitation, 0.0) * min(lost, MOST_RIVALRY)
        if p.summed_inhibition:
            summed = _all_rivals(words.nodes, counts.nodes, node, p)
            inhibition += p.summed_inhibition * (summed - inhibition)
        node.excitation += pace * (excitation - node.excitation)
        node.by_frequency += pace * (by_frequency - node.by_frequency)
        node.by_pair += pace * (by_pair - node.by_pair)
        node.inhibition += pace * (p.word_inhibition * inhibition - node.inhibition)


@kernel
def update_words(words: WordLayer, priors: Priors, count: int, p: Records) -> None:
    for index in range(count):
        node = words.nodes[index]
        net, rest = node.excitation - node.inhibition, resting_level(priors, node.word, p)
        rest = rest if node.supported else 0.0
        node.activation = update(node.activation, net, p.word_decay, rest, p.floor)
