"""Unknown stretches: speech that no winner covers."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend.model_protocol import Estimates
from xtrace.network.network import Winner

SHORTEST_SLICES = 10
"""Of speech in a stretch. Less is the edge of a word, or a click."""
PAUSE_SLICES = 8


def is_speech(estimates: Estimates) -> NDArray[np.bool_]:
    """For each slice, whether some phoneme is clearly more likely than silence."""
    return estimates[:, 0, 0] < -2


def find_unknown(
    speech: NDArray[np.bool_], winners: Iterable[Winner], first_slice: int = 0
) -> list[tuple[float, float]]:
    """Start and end of each stretch in seconds. `speech` begins at `first_slice`."""
    covered = np.zeros(len(speech), np.bool_)
    for winner in winners:
        start, end = (clock.seconds_to_slices(t) - first_slice for t in (winner.start, winner.end))
        covered[max(start, 0) : max(end, 0)] = True
    slices = np.flatnonzero(speech & ~covered)
    parted = (np.diff(slices) > PAUSE_SLICES) | (np.diff(np.cumsum(covered)[slices]) > 0)
    return [
        (clock.slices_to_seconds(int(part[0])), clock.slices_to_seconds(int(part[-1]) + 1))
        for part in np.split(slices + first_slice, np.flatnonzero(parted) + 1)
        if len(part) >= SHORTEST_SLICES
    ]
