"""Elastic templates, which decide what word nodes there are and what they are connected to.

For each half-phoneme in the tree we keep one *match*: the best in-order assignment of slices that
ends there. A new slice stays in the same half, moves to the next, or at a cost skips one. Of two
matches with different starts, the better is the one that leaves the better account of all the
sound so far, so a match that starts inside another good word gives way.
"""

import numpy as np

from xtrace.network.state import (
    LONGEST_WORD,
    MOST_MATCHES,
    RING,
    PhonemeLayer,
    Records,
    Templates,
    kernel,
)
from xtrace.network.tree import Tree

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
    evidence, lack, row = layer.evidence, layer.lack, now % RING
    phoneme, children, children_from = tree.phoneme, tree.children, tree.children_from
    root = matches[counts.matches]
    root.standing, root.evidence, root.place = counts.standing, 0.0, 1
    root.start, root.skips = now, 0
    best, count = counts.standing, 0
    for index in range(counts.matches + 1):
        match = matches[index]
        if now - match.start >= LONGEST_WORD:
            continue
        branch, second = match.place // 2, match.place % 2
        first_child, last_child = children_from[branch], children_from[branch + 1]
        # Moves -2 and -1 stay in this phoneme. The others enter a half of one that follows.
        for move in range(-2 if branch else 0, 2 * (last_child - first_child)):
            pause, skips = False, 0
            if move < 0:
                pause = move == -1 and second == 1
                if pause and first_child == last_child:
                    continue
                place = match.place if move == -2 else 2 * branch + 1
            else:
                place = 2 * children[first_child + move // 2] + move % 2
                skips = 1 - second + move % 2
                if skips > 1:
                    continue
            half = 0 if pause else 2 * phoneme[place // 2] + place % 2
            gain = evidence[row, half // 2] - lack[row, half] - skips * p.skip_cost
            standing = match.standing + gain
            if standing < best - p.template_beam:
                continue
            if arrival_at[place] < 0:
                arrival_at[place] = count
                count += 1
            elif standing <= arrivals[arrival_at[place]].standing:
                continue
            arrival = arrivals[arrival_at[place]]
            arrival.standing, arrival.evidence = standing, match.evidence + gain
            arrival.place, arrival.start, arrival.skips = place, match.start, match.skips + skips
            arrival.before, arrival.half = index, half
            if standing > best:
                best = standing
    _keep_best(
        templates, count, counts, row, cut_off(arrivals, count, p.template_beam, MOST_MATCHES, best)
    )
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
            steps[row, kept].before, steps[row, kept].half = arrival.before, arrival.half
            kept += 1
    counts.matches = kept
