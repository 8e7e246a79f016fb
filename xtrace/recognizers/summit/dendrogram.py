"""The hierarchy of regions: neighbours are merged, the most alike first, until one is left."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.kernels import CompiledKernel, kernel
from xtrace.recognizers.summit.auditory import CHANNELS, Indices, Rates, find_boundaries

COMPONENTS = 16
"""Of a spectrum, that the improved distance is measured in."""
TURNING = 1.0
"""How much harder it is to merge a region that is an extreme between its neighbours."""


class SpectralDistance(NamedTuple):
    """How two regions' average spectra are compared, as `(average - centre) @ rotation`."""

    centre: NDArray[np.float32]
    rotation: NDArray[np.float32]
    normalized: bool = True
    """By the angle between the two, or else by the straight line."""
    turning: float = TURNING


EUCLIDEAN = SpectralDistance(
    np.zeros(CHANNELS, np.float32), np.eye(CHANNELS, dtype=np.float32), False, 0.0
)
"""The plain distance, which the paper improves on."""


class Segments(NamedTuple):
    """Region `n` lasts from frame `boundaries[first[n]]` to `boundaries[last[n]]`.

    Regions are in the order of their ends. One is formed at distance `low`.
    """

    boundaries: Indices
    heights: NDArray[np.float64]
    """For each boundary, the distance at which it is merged away: infinite for the outer two."""
    first: Indices
    last: Indices
    low: NDArray[np.float64]

    @property
    def high(self) -> NDArray[np.float64]:
        """The distance at which each region becomes part of a larger one."""
        return np.minimum(self.heights[self.first], self.heights[self.last])

    @property
    def starts(self) -> Indices:
        return self.boundaries[self.first]

    @property
    def ends(self) -> Indices:
        return self.boundaries[self.last]

    def only(self, kept: NDArray[np.bool_] | Indices) -> "Segments":
        return self._replace(first=self.first[kept], last=self.last[kept], low=self.low[kept])


@kernel
def _apart(one: NDArray[np.float64], other: NDArray[np.float64], normalized: bool) -> float:
    product = own = others = 0.0
    for n in range(len(one)):
        product, own, others = (
            product + one[n] * other[n],
            own + one[n] ** 2,
            others + other[n] ** 2,
        )
    if normalized:
        return float(1 - product / (np.sqrt(own * others) + 1e-9))
    return float(np.sqrt(max(own + others - 2 * product, 0.0)))


@CompiledKernel
def _merge(
    means: NDArray[np.float64],
    boundaries: Indices,
    normalized: bool,
    turning: float,
    merges: Indices,
    heights: NDArray[np.float64],
) -> None:
    """Fill `merges` with each merger's outer, inner and outer boundary, and `heights`.

    A region goes by the boundary that begins it, and `gaps[b]` is the distance across boundary
    `b`. The least gap is less than both its neighbours, which is the paper's rule for merging.
    """
    count = len(means)
    before, after = np.arange(-1, count), np.arange(1, count + 2)
    gaps, turns = np.empty(count), np.zeros(count)
    step_in, step_out = np.empty(means.shape[1]), np.empty(means.shape[1])
    stale_from, stale_to = 0, count
    for merger in range(count - 1):
        at = stale_from
        while at < stale_to:
            if at > 0 and after[at] < count:
                for n in range(len(step_in)):
                    step_in[n] = means[at, n] - means[before[at], n]
                    step_out[n] = means[after[at], n] - means[at, n]
                turns[at] = _apart(step_in, step_out, True) / 2
            else:
                turns[at] = 0.5
            if at > 0:
                gaps[at] = _apart(means[before[at]], means[at], normalized)
            at = after[at]
        inner, least, at = 0, np.inf, after[0]
        while at < count:
            gap = gaps[at] * (1 + turning * (turns[before[at]] + turns[at]))
            if gap < least or not inner:
                inner, least = at, gap
            at = after[at]
        left, right = before[inner], after[inner]
        share = (boundaries[right] - boundaries[inner]) / (boundaries[right] - boundaries[left])
        for n in range(means.shape[1]):
            means[left, n] += share * (means[inner, n] - means[left, n])
        after[left], before[right] = right, left
        merges[merger, 0], merges[merger, 1], merges[merger, 2] = left, inner, right
        heights[merger] = max(least, heights[merger - 1] if merger else 0.0)
        stale_from, stale_to = max(before[left], 0), min(right + 1, count)


def grow_dendrogram(rates: Rates, distance: SpectralDistance) -> Segments:
    """Of at least one frame. Its cost grows as the length squared: keep to half a minute."""
    boundaries = find_boundaries(rates)
    seeds = len(boundaries) - 1
    means = np.add.reduceat(rates, boundaries[:-1]) / np.diff(boundaries)[:, None]
    means = (means - distance.centre) @ distance.rotation
    merges, heights = np.empty((seeds - 1, 3), np.int64), np.empty(seeds - 1)
    _merge(means, boundaries, distance.normalized, distance.turning, merges, heights)
    first = np.concatenate([np.arange(seeds), merges[:, 0]])
    last = np.concatenate([np.arange(seeds) + 1, merges[:, 2]])
    gone_at = np.full(seeds + 1, np.inf)
    gone_at[merges[:, 1]] = heights
    low = np.pad(heights, (seeds, 0))
    return Segments(boundaries, gone_at, first, last, low).only(np.argsort(last, kind="stable"))
