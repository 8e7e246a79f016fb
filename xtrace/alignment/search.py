"""The best path through a graph: Viterbi search, in time and memory linear in the recording.

The search goes in blocks of slices, each within a wide band of states around the best so far. Only
the scores at each block's start are kept, and the way back is found by running the block again.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from xtrace.alignment.graph import Graph
from xtrace.kernels import CompiledKernel

BLOCK_SLICES = 250
BAND_STATES = 3000
"""On either side of the best state: about 200 words."""

Indices = NDArray[np.int64]
Floats = NDArray[np.float64]


@CompiledKernel
def _advance(
    totals: Floats,
    low: int,
    scores: NDArray[np.float32],
    columns: Indices,
    firsts: Indices,
    sources: Indices,
    costs: Floats,
) -> tuple[Floats, NDArray[np.int32]]:
    """Takes `totals`, which are of the states from `low` on, through the slices of `scores`."""
    came_from = np.zeros((len(scores), len(totals)), np.int32)
    totals = totals.copy()
    for t in range(len(scores)):
        for place in range(len(totals) - 1, -1, -1):  # downward, so sources are still unchanged
            state = low + place
            best = -np.inf
            for arc in range(firsts[state], firsts[state + 1]):
                source = sources[arc] - low
                if source >= 0 and totals[source] - costs[arc] > best:
                    best = totals[source] - costs[arc]
                    came_from[t, place] = source
            totals[place] = best + scores[t, columns[state]]
    return totals, came_from


def best_path(
    graph: Graph, scores: NDArray[np.float16], progress: Callable[[float], object]
) -> Indices | None:
    """The state in each slice of (slices, phonemes, 2) scores; None if no path is so short."""
    arcs = (
        np.array(graph.columns, np.int64),
        np.cumsum([0, *map(len, graph.arrivals)], dtype=np.int64),
        np.array([source for exits in graph.arrivals for source, _ in exits], np.int64),
        np.array([cost for exits in graph.arrivals for _, cost in exits], np.float64),
    )
    needed = _slices_to_the_end(graph)
    if not 0 < needed[0] <= len(scores):
        return None

    def advance(totals: Floats, low: int, at: int) -> tuple[Floats, NDArray[np.int32]]:
        block = scores[at : at + BLOCK_SLICES].astype(np.float32)
        return _advance(totals, low, block.reshape(len(block), -1), *arcs)

    totals = np.full(len(graph.columns), -np.inf)
    totals[0] = 0.0
    kept = []
    for at in range(0, len(scores), BLOCK_SLICES):
        best = int(totals.argmax())
        low, high = max(best - BAND_STATES, 0), best + BAND_STATES
        # The band always reaches states from which the end is still in time.
        left = max(len(scores) - at - BLOCK_SLICES, 0)
        high = max(high, int(np.argmax(needed <= left)) + BAND_STATES)
        kept.append((at, low, totals[low:high].copy()))
        reached = advance(totals[low:high], low, at)[0]
        totals.fill(-np.inf)
        totals[low:high] = np.where(needed[low:high] <= left, reached, -np.inf)
        progress(0.7 * at / len(scores))
    state = max(graph.ends, key=lambda end: totals[end[0]] - end[1])[0]
    if totals[state] == -np.inf:
        return None
    path = np.empty(len(scores), np.int64)
    for at, low, start in reversed(kept):
        came_from = advance(start[: state - low + 1], low, at)[1]
        for t in reversed(range(len(came_from))):
            path[at + t] = state
            state = low + int(came_from[t, state - low])
        progress(1 - 0.3 * at / len(scores))
    return path


def _slices_to_the_end(graph: Graph) -> Floats:
    """The fewest that a path needs after each state."""
    needed = [np.inf] * len(graph.columns)
    for state, _ in graph.ends:
        needed[state] = 0
    for state in reversed(range(len(needed))):
        for source, _ in graph.arrivals[state]:
            needed[source] = min(needed[source], needed[state] + 1)
    return np.array(needed, np.float64)
