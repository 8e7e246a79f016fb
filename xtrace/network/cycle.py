"""One cycle after another: the kernels in their order."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.kernels import compiled_without_arrays, kernel
from xtrace.network.expectations import ask
from xtrace.network.nodes import connect, list_by_word, offer, prune, stir
from xtrace.network.phoneme_layer import admit, gather_feedback, read_evidence, update_phonemes
from xtrace.network.priors import Priors
from xtrace.network.readings import find_margins
from xtrace.network.state import (
    LIVE,
    NO_FIT,
    RING,
    Floats,
    Matches,
    PhonemeLayer,
    Records,
    WordLayer,
)
from xtrace.network.templates import stretch
from xtrace.network.tree import Tree
from xtrace.network.winners import next_winner
from xtrace.network.word_layer import gather_inputs, read_phonemes, update_words

_CLOSING_ROUNDS = 12
_PRIMED = 1.5
"""A word counts as primed if it was made so much likelier, as a natural logarithm."""


class Activity(NamedTuple):
    """What the network showed in some cycles. Activation 255 is 1, and below rest is 0."""

    phonemes: NDArray[np.uint8]
    """(cycles, LIVE, phonemes). Slice `t` is at `t % LIVE`."""
    node_counts: NDArray[np.int32]
    """(cycles,)"""
    nodes: Records
    """The cycles' active nodes, end to end. One that ends LIVE slices back is in its last cycle."""
    winners: Records


@kernel
def _level(activation: float) -> np.int32:
    return np.int32(max(activation * 255 + 0.5, 0))


@kernel
def _show(
    activity: Activity, step: int, layer: PhonemeLayer, nodes: Records, counts: Records,
    priors: Priors, p: Records,
) -> None:  # fmt: skip
    phonemes, activation = activity.phonemes, layer.activation
    for t in range(max(counts.cycle + 1 - LIVE, counts.first_cycle), counts.cycle + 1):
        for phoneme in range(activation.shape[1]):
            phonemes[step, t % LIVE, phoneme] = _level(activation[t % RING, phoneme])
    shown = counts.shown
    for index in range(counts.nodes):
        node, out = nodes[index], activity.nodes[shown]
        out.word, out.start, out.end = node.word, node.start, node.end
        out.activation, out.finished = _level(node.activation), node.unheard == 0
        gain = p.language_weight * node.expected * (p.context > 0) + priors.by_topic[node.word]
        out.primed = gain >= _PRIMED
        shown += out.activation > 0
    activity.node_counts[step], counts.shown = shown - counts.shown, shown


@kernel
def _drop_beginnings(nodes: Records, count: int) -> bool:
    """At the end of the input no word can go on. Returns whether a beginning was in the lead."""
    led = False
    for index in range(count):
        node = nodes[index]
        led |= node.unheard > 0 and node.margin < 1
        node.growing.evidence = NO_FIT
    return led


@compiled_without_arrays
def run_cycles(
    estimates: Floats,
    first: int,
    last: bool,
    layer: PhonemeLayer,
    matches: Matches,
    tree: Tree,
    priors: Priors,
    words: WordLayer,
    all_counts: Records,
    settings: Records,
    activity: Activity,
) -> int:
    """A cycle for each slice from `first`, until the language model has to answer.

    Returns the slice to go on from.
    """
    counts, p, nodes = all_counts[0], settings[0], words.nodes
    for step in range(first, len(estimates)):
        now = counts.cycle
        oldest = max(now + 1 - LIVE, counts.first_cycle)
        admit(layer, estimates[step], now, p)
        gather_feedback(layer, words, counts.nodes, oldest, now)
        update_phonemes(layer, oldest, now, p)
        read_evidence(layer, oldest, now, p)
        best = stretch(matches, tree, layer, counts, now, p)
        list_by_word(words, counts.nodes, True)
        offer(words, matches, tree, priors, counts, best, p)
        closing = last and step == len(estimates) - 1
        for _ in range(_CLOSING_ROUNDS if closing and _drop_beginnings(nodes, counts.nodes) else 1):
            find_margins(words, priors, counts, p)
            connect(words, matches, counts)
            stir(words, tree, priors, counts, p)
            read_phonemes(words, layer, counts.nodes, p)
            gather_inputs(words, priors, counts, p)
            update_words(words, priors, counts.nodes, p)
        list_by_word(words, counts.nodes, False)
        prune(nodes, counts, now + 1 - LIVE, p)
        paired = len(priors.paired) > 0
        while next_winner(words, counts, paired, closing, activity.winners[counts.won], p):
            counts.won += 1
        if len(activity.node_counts):
            _show(activity, step, layer, nodes, counts, priors, p)
        prune(nodes, counts, now + 2 - LIVE, p)
        asking = len(priors.asked) > 0 and p.language_weight > 0 and ask(words, priors, counts, p)
        counts.cycle += 1
        if asking:
            return step + 1
    return len(estimates)
