"""Word nodes: a word and a start slice. A node exists only while it has evidence."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from xtrace.network.phoneme_layer import link_evidence
from xtrace.network.rule import update
from xtrace.network.state import (
    LIVE,
    MOST_NODES,
    RING,
    PhonemeLayer,
    Records,
    Templates,
    WordLayer,
    kernel,
)
from xtrace.network.templates import cut_off
from xtrace.network.tree import Tree

FAINTEST = 0.02
HIGHEST_REST = 0.5
MOST_OFFERS = 512
NO_FIT = -1e30


@register_jitable
def resting_level(words: WordLayer, word: int, p: Any) -> float:
    """0, but for a word that is frequent or primed."""
    raised = p.frequency_rest * words.frequency[word] + p.priming * words.prime[word]
    return min(raised, HIGHEST_REST)


@kernel
def offer(
    words: WordLayer, templates: Templates, tree: Tree, counts: Records, best: float, p: Records
) -> None:
    """Each good match offers its assignment to the nodes of its cohort, and makes missing ones."""
    nodes, first_node, matches = words.nodes, words.first_node, templates.matches
    cohort, cohort_from, unheard = tree.cohort, tree.cohort_from, tree.unheard
    now, cost = counts.cycle, p.word_cost + p.winner_cost
    for index in range(counts.nodes):
        node = nodes[index]
        node.growing_fit, node.sibling = NO_FIT, first_node[node.word]
        first_node[node.word] = index
    least = cut_off(matches, counts.matches, p.cohort_beam, MOST_OFFERS, best)
    for number in range(counts.matches):
        match = matches[number]
        place, skipped = match.place, 1 - tree.link[match.place] % 2
        for member in range(cohort_from[place], cohort_from[place + 1]):
            word, left = cohort[member], unheard[member]
            owed = left * p.unheard_cost if left else skipped * p.skip_cost
            if left == 0:
                counts.standing = max(counts.standing, match.standing - owed - cost)
            if match.standing < least:
                break
            if match.evidence - owed <= p.word_cost:
                continue
            index = first_node[word]
            while index >= 0 and nodes[index].start != match.start:
                index = nodes[index].sibling
            if index < 0:
                if counts.nodes == len(nodes):
                    continue
                index = counts.nodes
                counts.nodes += 1
                node = nodes[index]
                node.word, node.sound, node.start = word, tree.sound[word], match.start
                node.activation = resting_level(words, word, p)
                node.end, node.unheard, node.won = -1, -1, 0
                node.finished_fit = node.growing_fit = NO_FIT
                node.sibling = first_node[word]
                first_node[word] = index
            node = nodes[index]
            fit = match.evidence - owed - (1 - p.reach) * p.bonus * (now + 1 - match.start)
            fit -= p.deference * (best - match.standing)
            if left == 0 and fit > node.finished_fit:
                node.finished_fit, node.finished_end = fit, now + 1
                node.finished_match, node.finished_skips = number, match.skips + skipped
            elif left > 0 and fit > node.growing_fit:
                node.growing_fit, node.growing_match, node.growing_unheard = fit, number, left
    for index in range(counts.nodes):
        first_node[nodes[index].word] = -1


@kernel
def connect(words: WordLayer, templates: Templates, counts: Records) -> None:
    """A node's connections are the assignment that fits it best, finished or still growing."""
    connections, steps = words.connections, templates.steps
    for index in range(counts.nodes):
        node = words.nodes[index]
        node.supported = node.growing_fit > NO_FIT or node.finished_fit > NO_FIT
        if node.growing_fit > node.finished_fit:
            match = node.growing_match
            node.end, node.unheard = counts.cycle + 1, node.growing_unheard
            node.skips = templates.matches[match].skips
        elif node.supported and (node.unheard != 0 or node.end != node.finished_end):
            match = node.finished_match
            node.end, node.unheard, node.skips = node.finished_end, 0, node.finished_skips
        else:
            continue
        for t in range(node.end - 1, node.start - 1, -1):
            step = steps[t % RING, match]
            connections[node.row, t - node.start] = step.link
            match = step.before


@kernel
def excite(words: WordLayer, layer: PhonemeLayer, count: int, p: Records) -> None:
    """The mean evidence over the node's span, less its costs. A perfect fit would give 1."""
    connections = words.connections
    evidence, lack, neighbour_lack = layer.evidence, layer.lack, layer.neighbour_lack
    for index in range(count):
        node = words.nodes[index]
        total = -p.word_cost - node.skips * p.skip_cost - node.unheard * p.unheard_cost
        for t in range(node.start, node.end):
            link = connections[node.row, t - node.start]
            total += link_evidence(evidence, lack, neighbour_lack, t % RING, link)
        mean = total / (node.end - node.start) / p.bonus
        if mean > 0:
            mean *= 1 + p.frequency_weight * words.frequency[node.word]
        node.excitation = p.word_excitation * mean if node.supported else -p.word_excitation


@kernel
def _force(node: Records, p: Records) -> float:
    """A word that has been announced counts `winner_dominance` times over."""
    return max(node.activation, 0.0) * (p.winner_dominance if node.won else 1)


@kernel
def _all_rivals(nodes: Records, count: int, node: Records, p: Records) -> float:
    """Every other word's force, for each slice that it shares with the node."""
    total = 0.0
    for index in range(count):
        rival = nodes[index]
        if rival.sound != node.sound:
            shared = min(rival.end, node.end) - max(rival.start, node.start)
            total += _force(rival, p) * max(shared, 0)
    return total


@kernel
def inhibit(nodes: Records, count: int, p: Records) -> None:
    """The mean, over the node's span, of the strongest other word's activation, or of their sum."""
    strongest, second, holder = np.zeros(RING), np.zeros(RING), np.zeros(RING, np.int64)
    for index in range(count):
        node = nodes[index]
        force = _force(node, p)
        for t in range(node.start, node.end):
            row = t % RING
            if force > strongest[row]:
                if holder[row] != node.sound:
                    second[row] = strongest[row]
                strongest[row], holder[row] = force, node.sound
            elif force > second[row] and holder[row] != node.sound:
                second[row] = force
    for index in range(count):
        node = nodes[index]
        total = 0.0
        for t in range(node.start, node.end):
            total += second[t % RING] if holder[t % RING] == node.sound else strongest[t % RING]
        if p.summed_inhibition:
            total += p.summed_inhibition * (_all_rivals(nodes, count, node, p) - total)
        node.inhibition = p.word_inhibition * total / (node.end - node.start)


@kernel
def update_words(words: WordLayer, count: int, p: Records) -> None:
    for index in range(count):
        node = words.nodes[index]
        net, rest = node.excitation - node.inhibition, resting_level(words, node.word, p)
        node.activation = update(node.activation, net, p.word_decay, rest, p.floor)


@kernel
def _claim(node: Records, now: int, p: Records) -> float:
    """How much a node deserves its room: it is strong or rising, and recent.

    Where there is a floor below rest, a node that is pushed down is kept, to be seen there.
    """
    rising = node.excitation - node.inhibition
    if rising <= 0 and node.activation < FAINTEST and p.floor == 0:
        return NO_FIT
    return node.activation + min(max(rising, 0.0), 1.0) - 0.5 * (now - node.end) / LIVE


@kernel
def prune(nodes: Records, counts: Records, oldest_end: int, p: Records) -> None:
    """Drop nodes that have faded or that end before `oldest_end`, and the weakest if too many."""
    least, step = -4.0, 4.0
    while counts.nodes > MOST_NODES and step > 1e-3:
        above = 0
        for index in range(counts.nodes):
            above += _claim(nodes[index], counts.cycle, p) > least + step
        if above >= MOST_NODES:
            least += step
        step /= 2
    kept = 0
    for index in range(counts.nodes):
        node = nodes[index]
        if kept < MOST_NODES and node.end >= oldest_end and _claim(node, counts.cycle, p) > least:
            spare_row = nodes[kept].row
            if kept < index:
                nodes[kept] = node
                node.row = spare_row
            kept += 1
    counts.nodes = kept
