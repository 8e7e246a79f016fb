"""Elastic templates, which decide what word nodes there are and what they are connected to.

For each half-phoneme in the tree we keep one *match*: the best in-order assignment of slices that
ends there. A new slice stays in the same half, moves to the next, or at a cost skips one. Of two
matches with different starts, the better is the one that leaves the better account of all the
sound so far, so a match that starts inside another good word gives way. A match counts the prior of
the likeliest word that it may become, so that rare beginnings are dropped early.

A windowed template may use a phoneme only at certain times from its start. There a late start may
outlive a better early one, so every start is kept, which is why such templates cost more.
"""

import numpy as np

from xtrace.kernels import inlined, kernel
from xtrace.network.phoneme_layer import link_evidence
from xtrace.network.state import (
    LONGEST_WORD,
    MOST_MATCHES,
    RING,
    Indices,
    Matches,
    PhonemeLayer,
    Records,
)
from xtrace.network.tree import PAUSE, Tree


@kernel
def cut_off(
    matches: Records, count: int, beam: float, most: int, best: float, histogram: Indices
) -> float:
    """A standing within `beam` of `best` that about `most` of the matches reach, or fewer."""
    if count <= most:
        return best - beam
    size = len(histogram)
    for at in range(size):
        histogram[at] = 0
    for index in range(count):
        behind = (best - matches[index].standing) / beam * size
        if behind < size:
            histogram[int(behind)] += 1
    bins, total = 1, histogram[0]
    while bins < size and total + histogram[bins] <= most:
        total += histogram[bins]
        bins += 1
    return best - beam * bins / size


@inlined
def _arrive(
    given: tuple[Matches, Tree, PhonemeLayer, int, Records],
    index: int, to: int, link: int, skips: int, best: float, count: int,
) -> tuple[float, int]:  # fmt: skip
    """Match `index` takes the slice as `link`, and so arrives at place `to` if no better has.

    Returns the best standing and the count of arrivals, as they then are.
    """
    matches, tree, layer, now, p = given
    arrivals, arrival_at, places = matches.arrivals, matches.arrival_at, tree.places
    evidence, row = layer.evidence, np.uint64(now % RING)
    match, place = matches.kept[index], places[to]
    gain = link_evidence(evidence, layer.lack, layer.neighbour_lack, row, link)
    gain -= skips * p.skip_cost
    rarer = p.frequency_evidence * (place.prior - places[match.place].prior)
    standing = match.standing + gain + rarer
    if standing < best - p.template_beam:
        return best, count
    at = arrival_at[to]
    if place.window:
        if not place.window & 0xFF <= now - match.start < place.window >> 8:
            return best, count
        while at >= 0 and arrivals[at].start != match.start:
            at = arrivals[at].twin
    if standing > arrivals[at].standing if at >= 0 else count < len(arrivals):
        if at < 0:
            arrivals[count].twin = arrival_at[to]
            at = arrival_at[to] = count
            count += 1
        arrival = arrivals[at]
        arrival.standing, arrival.evidence = standing, match.evidence + gain
        arrival.place, arrival.start, arrival.skips = to, match.start, match.skips + skips
        arrival.before, arrival.link = index, link
    return max(best, standing), count


@kernel
def stretch(
    matches: Matches, tree: Tree, layer: PhonemeLayer, counts: Records, now: int, p: Records
) -> float:
    """Assign slice `now` in every match. Returns the best standing."""
    kept, places, evidence, row = matches.kept, tree.places, layer.evidence, np.uint64(now % RING)

    given = matches, tree, layer, now, p
    root = kept[counts.matches]
    root.standing, root.evidence, root.place = counts.standing, 0.0, 0
    root.start, root.skips = now, 0
    best, count = counts.standing, 0
    for index in range(counts.matches):  # staying first, as it soon raises `best`
        if now - kept[index].start < LONGEST_WORD:
            here = kept[index].place
            link = places[here].link
            best, count = _arrive(given, index, here, link, 0, best, count)
            if link % 2 and link >> 8 == 0:  # a word of a phrase ends here
                best, count = _arrive(given, index, here, PAUSE, 0, best, count)
    for index in range(counts.matches + 1):
        match = kept[index]
        if now - match.start >= LONGEST_WORD:
            continue
        place = places[match.place]
        unranked = match.standing - p.frequency_evidence * place.prior
        for child in range(place.children_from, places[match.place + 1].children_from):
            # No slice gives more than the bonus, and no word is likelier than its beginning.
            link, hope = places[child].link, unranked + p.frequency_evidence * places[child].prior
            best, count = _arrive(given, index, child, link, 0, best, count)
            hope += p.bonus if link % 2 else evidence[row, (link & 0xFF) >> 1]
            if hope - p.skip_cost >= best - p.template_beam:
                for twig in range(places[child].children_from, places[child + 1].children_from):
                    best, count = _arrive(given, index, twig, places[twig].link, 1, best, count)
    least = cut_off(matches.arrivals, count, p.template_beam, MOST_MATCHES, best, matches.histogram)
    _keep_best(matches, count, counts, now % RING, least)
    return best


@kernel
def _keep_best(matches: Matches, count: int, counts: Records, row: int, least: float) -> None:
    kept = 0
    for index in range(count):
        arrival = matches.arrivals[index]
        matches.arrival_at[arrival.place] = -1
        if arrival.standing >= least and kept < MOST_MATCHES:
            matches.kept[kept] = arrival
            step = matches.steps[row, kept]
            step.before, step.link = arrival.before, arrival.link
            kept += 1
    counts.matches = kept
