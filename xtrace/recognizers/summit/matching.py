"""Matching a known string of phonemes to a path through the regions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.kernels import CompiledKernel
from xtrace.recognizers.summit.auditory import Indices
from xtrace.recognizers.summit.dendrogram import Segments

Scores = NDArray[np.float64]


class RegionPath(NamedTuple):
    """The regions in order, and the place in the string that each stands for.

    A place that comes again is an insertion, and one that never comes is a deletion.
    """

    regions: Indices
    places: Indices


@CompiledKernel
def _match(
    first: Indices,
    last: Indices,
    fits: Scores,
    parted: Scores,
    joined: Scores,
    insertion: Scores,
    deletion: Scores,
    came: Indices,
) -> None:
    """`came[boundary, done]` gets the best path's last region and the `done` before it, and then
    the same boundary's `done` from which deletions lead here."""
    count = len(deletion)
    within = np.full((len(parted), count + 1), -np.inf)
    ready = np.full((len(parted), count + 1), -np.inf)
    within[0, 0], region = 0.0, 0
    for boundary in range(len(parted)):
        while region < len(last) and last[region] == boundary:
            start = first[region]
            for done in range(1, count + 1):
                score, source = ready[start, done - 1] + parted[start], came[start, done - 1, 2]
                further = within[start, done] + joined[start] - insertion[done - 1]
                if further > score:
                    score, source = further, done
                score += fits[region, done - 1]
                if score > within[boundary, done]:
                    within[boundary, done] = score
                    came[boundary, done, 0], came[boundary, done, 1] = region, source
            region += 1
        for done in range(count + 1):
            ready[boundary, done], came[boundary, done, 2] = within[boundary, done], done
            if done and ready[boundary, done - 1] - deletion[done - 1] > within[boundary, done]:
                ready[boundary, done] = ready[boundary, done - 1] - deletion[done - 1]
                came[boundary, done, 2] = came[boundary, done - 1, 2]


def match(
    segments: Segments,
    fits: Scores,
    insertion: Scores,
    deletion: Scores,
    parted: Scores | None = None,
    joined: Scores | None = None,
) -> RegionPath:
    """The path with the best sum of finite `fits` (regions, places), less the places' costs.

    A boundary adds its `parted` between two places, and its `joined` within one.
    """
    nothing = np.zeros(len(segments.boundaries))
    parted, joined = (nothing if scores is None else scores for scores in (parted, joined))
    came = np.zeros((len(nothing), len(deletion) + 1, 3), np.int64)
    fits = np.ascontiguousarray(fits, np.float64)
    _match(segments.first, segments.last, fits, parted, joined, insertion, deletion, came)
    boundary, done, steps = len(came) - 1, came[-1, -1, 2], []
    while boundary:
        region, source, _ = came[boundary, done]
        steps.append((region, done - 1))
        boundary, done = segments.first[region], source
    return RegionPath(*np.array(steps[::-1], np.int64).T)


def overlaps(segments: Segments, edges: NDArray[np.floating]) -> Scores:
    """(regions, marks): the frames that each region shares with each mark between `edges`."""
    starts, ends = segments.starts[:, None], segments.ends[:, None]
    shared: Scores = np.maximum(np.minimum(ends, edges[1:]) - np.maximum(starts, edges[:-1]), 0.0)
    return shared
