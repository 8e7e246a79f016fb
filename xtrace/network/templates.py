"""Elastic templates, which decide what word nodes there are and what they are connected to.

For each half-phoneme in the tree we keep one *match*: the best in-order assignment of slices that
ends there. A new slice stays in the same half, moves to the next, or at a cost skips one. Of two
matches with different starts, the better is the one that leaves the better account of all the
sound so far, so a match that starts inside another good word gives way.

A windowed template may use a phoneme only at certain times from its start. There a late start may
outlive a better early one, so every start is kept, which is why such templates cost more.
"""

import numpy as np

from xtrace.network.phoneme_layer import link_evidence
from xtrace.network.state import (
    LONGEST_WORD,
    MOST_MATCHES,
    RING,
    PhonemeLayer,
    Records,
    Templates,
    kernel,
)
from xtrace.network.tree import PAUSE, Tree

_BINS = 128


@kernel
def cut_off(matches: Records, count: int, beam: float, most: int, best: float) -> float:
    """A standing within `beam` of `best` that about `most` of the matches reach, or fewer."""
    if count <= most:
        return best - beam
    histogram = np.zeros(_BINS, np.int64)
    for index in range(count):
        behind = (best - matches[index].standing) / beam * _BINS
        if behind < _BINS:
            histogram[int(behind)] += 1
    bins, total = 1, histogram[0]
    while bins < _BINS and total + histogram[bins] <= most:
        total += histogram[bins]
        bins += 1
    return best - beam * bins / _BINS


@kernel
def stretch(
    templates: Templates, tree: Tree, layer: PhonemeLayer, counts: Records, now: int, p: Records
) -> float:
    """Assign slice `now` in every match. Returns the best standing."""
    matches, arrivals, arrival_at = templates.matches, templates.arrivals, templates.arrival_at
    evidence, lack, neighbour_lack = layer.evidence, layer.lack, layer.neighbour_lack
    links, windows, row = tree.link, tree.window, now % RING
    children, children_from = tree.children, tree.children_from

    def arrive(
        index: int, place: int, link: int, skips: int, best: float, count: int
    ) -> tuple[float, int]:
        match = matches[index]
        gain = link_evidence(evidence, lack, neighbour_lack, row, link) - skips * p.skip_cost
        standing, at = match.standing + gain, arrival_at[place]
        if standing < best - p.template_beam:
            return best, count
        if windows[place]:
            if not windows[place] & 0xFF <= now - match.start < windows[place] >> 8:
                return best, count
            while at >= 0 and arrivals[at].start != match.start:
                at = arrivals[at].twin
        if standing > arrivals[at].standing if at >= 0 else count < len(arrivals):
            if at < 0:
                arrivals[count].twin = arrival_at[place]
                at = arrival_at[place] = count
                count += 1
            arrival = arrivals[at]
            arrival.standing, arrival.evidence = standing, match.evidence + gain
            arrival.place, arrival.start, arrival.skips = place, match.start, match.skips + skips
            arrival.before, arrival.link = index, link
        return max(best, standing), count

    root = matches[counts.matches]
    root.standing, root.evidence, root.place = counts.standing, 0.0, 0
    root.start, root.skips = now, 0
    best, count = counts.standing, 0
    for index in range(counts.matches + 1):
        place = matches[index].place
        if now - matches[index].start >= LONGEST_WORD:
            continue
        if place:
            best, count = arrive(index, place, links[place], 0, best, count)
        if links[place] % 2 and links[place] >> 8 == 0:  # a word of a phrase ends here
            best, count = arrive(index, place, PAUSE, 0, best, count)
        for branch in range(children_from[place], children_from[place + 1]):
            child = children[branch]
            best, count = arrive(index, child, links[child], 0, best, count)
            for twig in range(children_from[child], children_from[child + 1]):
                best, count = arrive(index, children[twig], links[children[twig]], 1, best, count)
    least = cut_off(arrivals, count, p.template_beam, MOST_MATCHES, best)
    _keep_best(templates, count, counts, row, least)
    return best


@kernel
def _keep_best(templates: Templates, count: int, counts: Records, row: int, least: float) -> None:
    matches, arrivals, arrival_at, steps = templates
    kept = 0
    for index in range(count):
        arrival = arrivals[index]
        arrival_at[arrival.place] = -1
        if arrival.standing >= least and kept < MOST_MATCHES:
            matches[kept] = arrival
            steps[row, kept].before, steps[row, kept].link = arrival.before, arrival.link
            kept += 1
    counts.matches = kept
