"""Making word nodes, connecting them to phoneme nodes, and dropping them.

A node is a word and a start slice. It exists only while it has evidence or is still fading.
"""

from xtrace.kernels import kernel
from xtrace.network.likeness import slice_of
from xtrace.network.priors import Priors
from xtrace.network.readings import best_before, word_prior
from xtrace.network.state import (
    LIVE,
    MOST_NODES,
    NO_FIT,
    NOBODY,
    RING,
    Matches,
    Records,
    WordLayer,
)
from xtrace.network.templates import cut_off
from xtrace.network.tree import Tree

FAINTEST = 0.02
MOST_OFFERS = 512
MOST_STIRRED, MOST_PAIRED_STIRRED = 12, 3
"""For each gap of a word. A lexicon with word pairs is large, and has neighbours for everything."""
NEW_SHARE = 0.75
"""Of `cohort_beam`: how near the best a beginning must be to make nodes, and not only keep them."""
PAIR_SLACK = 4.0
"""How far outside `cohort_beam` a finished word is still asked for its pair."""
STIRRED_SKIPS = 2
"""A stirred word pays for its gap as for a whole phoneme that it skipped."""
LEADING = 2.0
"""The margin up to which a word stirs those that are like it."""


@kernel
def _find(words: WordLayer, word: int, start: int) -> int:
    index = words.first_node[word]
    while index >= 0 and words.nodes[index].start != start:
        index = words.nodes[index].sibling
    return index


@kernel
def _make(words: WordLayer, tree: Tree, counts: Records, word: int, start: int) -> int:
    """The new node's index, or NOBODY if there is no room."""
    if counts.nodes == len(words.nodes):
        return NOBODY
    node = words.nodes[counts.nodes]
    node.word, node.sound, node.start, node.end = word, tree.sound[word], start, start + 1
    node.activation = node.excitation = node.by_frequency = node.by_pair = node.inhibition = 0.0
    node.drift, node.pair, node.margin, node.follows = 0.0, 0.0, -NO_FIT, NOBODY
    node.unheard, node.won, node.stirred, node.template = -1, 0, NOBODY, NOBODY
    node.supported = 0
    node.expected, node.context, node.history, node.history_after = 0.0, NOBODY, NOBODY, NOBODY
    node.first_end, node.last_end, node.growing.evidence = 1, 0, NO_FIT
    node.sibling, words.first_node[word] = words.first_node[word], counts.nodes
    counts.nodes += 1
    return counts.nodes - 1


@kernel
def list_by_word(words: WordLayer, count: int, listed: bool) -> None:
    """`offer` and `stir` need the nodes listed, and `prune` needs them not to be."""
    for index in range(count):
        node = words.nodes[index]
        node.sibling = words.first_node[node.word]
        words.first_node[node.word] = index if listed else NOBODY


@kernel
def offer(
    words: WordLayer,
    matches: Matches,
    tree: Tree,
    priors: Priors,
    counts: Records,
    best: float,
    p: Records,
) -> None:
    """Each good match offers its assignment to the nodes of its cohort, and makes missing ones."""
    now, ended = counts.cycle, counts.standing
    for index in range(counts.nodes):
        words.nodes[index].growing.evidence = NO_FIT
    least = cut_off(
        matches.kept, counts.matches, p.cohort_beam, MOST_OFFERS, best, matches.histogram
    )
    for number in range(counts.matches):
        match = matches.kept[number]
        place, before = tree.places[match.place], words.before[match.start % RING]
        if match.standing < least - (PAIR_SLACK if len(priors.paired) else 0):
            continue
        skipped = 1 - place.link % 2
        unranked = match.standing - p.frequency_evidence * place.prior
        for at in range(place.cohort_from, tree.places[match.place + 1].cohort_from):
            member = tree.cohort[at]
            standing = unranked + p.frequency_evidence * member.prior
            evidence = match.evidence - member.unheard * p.unheard_cost
            if member.unheard and standing < least:
                break
            if not member.unheard and standing >= least - PAIR_SLACK:
                paired = best_before(before, member.word, priors, p)[0] - before[0].score
                evidence -= skipped * p.skip_cost
                total = unranked + word_prior(priors, member.word, p) + paired
                ended = max(ended, total - skipped * p.skip_cost - p.word_cost)
                standing += max(paired, 0.0)
            if standing < least or evidence <= p.word_cost:
                continue
            index = _find(words, member.word, match.start)
            if index < 0 and (
                not member.unheard or match.standing >= best + NEW_SHARE * (least - best)
            ):
                index = _make(words, tree, counts, member.word, match.start)
            if index >= 0:
                _take(words, index, member, now + 1, evidence, number, match.skips, skipped)
    counts.standing = ended


@kernel
def _take(
    words: WordLayer,
    index: int,
    member: Records,
    end: int,
    evidence: float,
    match: int,
    skips: int,
    skipped: int,
) -> None:
    node = words.nodes[index]
    taken = node.growing
    if not member.unheard:
        if node.first_end > node.last_end:
            node.first_end, node.last_end = end, end - 1
        for empty in range(node.last_end + 1, end + 1):
            words.endings[node.row, empty - node.start].evidence = NO_FIT
        node.last_end, taken = end, words.endings[node.row, end - node.start]
    if evidence > taken.evidence:
        taken.evidence, taken.match = evidence, match
        taken.skips, node.template = skips + (0 if member.unheard else skipped), member.template
        if member.unheard:
            node.growing_unheard = member.unheard


@kernel
def connect(words: WordLayer, matches: Matches, counts: Records) -> None:
    """A node's connections are the assignment that the readings chose, finished or growing."""
    for index in range(counts.nodes):
        node = words.nodes[index]
        if not node.supported:
            continue
        if node.best_end == NOBODY:
            taken, node.end, node.unheard = node.growing, counts.cycle + 1, node.growing_unheard
        elif node.unheard != 0 or node.end != node.best_end or node.stirred != NOBODY:
            node.end, node.unheard = node.best_end, 0
            taken = words.endings[node.row, node.end - node.start]
        else:
            continue
        node.skips, node.stirred, match = taken.skips, NOBODY, taken.match
        for t in range(node.end - 1, node.start - 1, -1):
            step = matches.steps[t % RING, match]
            words.connections[node.row, t - node.start] = step.link
            match = step.before


@kernel
def _is_idle(node: Records, p: Records) -> bool:
    """Whether it has no connections of its own, or only hopeless ones."""
    hopeless = node.stirred == NOBODY and not node.won and node.margin > p.cohort_beam
    return bool(hopeless or not node.supported)


@kernel
def stir(words: WordLayer, tree: Tree, priors: Priors, counts: Records, p: Records) -> None:
    """Each leader gives nodes to the words that are like it, once the sound is past their gap."""
    most, like = MOST_PAIRED_STIRRED if len(priors.paired) else MOST_STIRRED, tree.likeness
    for index in range(counts.nodes):
        leader = words.nodes[index]
        if leader.margin > LEADING or leader.won or leader.template < 0 or leader.stirred != NOBODY:
            continue
        links, length = words.connections[leader.row], leader.end - leader.start
        for number in range(like.gaps_from[leader.template], like.gaps_from[leader.template + 1]):
            gap = like.gaps[number]
            begins = slice_of(links, length, gap.first)
            ends = slice_of(links, length, gap.first + gap.length)
            if leader.unheard and slice_of(links, length, max(gap.first + gap.length, 2)) == length:
                continue
            for at in range(gap.alike_from, min(gap.alike_to, gap.alike_from + most)):
                other = like.alike[at]
                skipped = ends if other.link < 0 else 0
                if tree.sound[other.word] == leader.sound or skipped == length:
                    continue
                found = _find(words, other.word, leader.start + skipped)
                if found < 0:
                    found = _make(words, tree, counts, other.word, leader.start + skipped)
                if found >= 0 and _is_idle(words.nodes[found], p):
                    node = words.nodes[found]
                    node.end, node.unheard = leader.end, leader.unheard
                    node.supported, node.stirred, node.skips = 1, counts.cycle, STIRRED_SKIPS
                    for t in range(skipped, length):
                        link = other.link if begins <= t < ends else links[t]
                        words.connections[node.row, t - skipped] = link


@kernel
def _claim(node: Records, now: int, p: Records) -> float:
    """How much a node deserves its room: it is strong, or its reading may yet be the best.

    Where there is a floor below rest, a node that is pushed down is kept, to be seen there.
    """
    chance = max(1 - node.margin / p.template_beam, 0.0)
    faded = node.excitation <= node.inhibition or not node.supported
    if faded and node.activation < FAINTEST and not chance and p.floor == 0:
        return NO_FIT
    return 2 * node.activation + chance - 0.5 * (now - node.end) / LIVE


@kernel
def prune(nodes: Records, counts: Records, oldest_end: int, p: Records) -> None:
    """Drop nodes that have faded or that end before `oldest_end`, and the weakest if too many."""
    least, step = -4.0, 4.0
    while counts.nodes > MOST_NODES and step > 1e-3:
        above = 0
        for index in range(counts.nodes):
            above += _claim(nodes[index], counts.cycle, p) > least + step
        if above > MOST_NODES:
            least += step
        step /= 2
    least += 2 * step if least > -4 else 0.0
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
