"""Placing the boundary between two phonemes more finely than a slice."""

import numpy as np
from numpy.typing import NDArray

from xtrace.lexicon.inventory import CLASSES
from xtrace.recognizers.alignment.evidence import FRAME_SECONDS, Evidence

REACH_FRAMES = 12
"""How far a boundary may move from where the search put it."""
ESTIMATE_WEIGHT = 0.08
"""Small, as the estimates are sharp and four frames say much the same."""
CHANGE_WEIGHT = 1.0
CHANGE_FRAMES = 3
LEAD_FRAMES = 1
"""Estimates run early: the model learns from marks that date a 25 ms window by its start."""

_CLOSED = frozenset(CLASSES["stops"] + CLASSES["affricates"])


def opens_from_silence(before: str, after: str) -> bool:
    """Whether the second follows a pause or a stop's closure, so that its onset may lie late.

    People start a word where it can first be heard, which for a stop after a pause is its burst.
    """
    return not before or (before in CLASSES["stops"] and bool(after) and after not in _CLOSED)


def refine(evidence: Evidence, before: str, after: str, low: int, high: int) -> tuple[float, float]:
    """The boundary's mean frame, and its deviation in seconds. A pause is "".

    Each candidate from `low` to `high` is weighed by how well the estimates on its two sides fit
    the phonemes, and by how much the spectrum changes at it.
    """
    frames = np.arange(low, high + 1)
    scores = evidence.scores.take(frames[:-1] - LEAD_FRAMES, axis=0, mode="clip")
    first, second = (scores[:, evidence.row(each)].astype(np.float32) for each in (before, after))
    if before == after:
        preference = first[:, 1] - second[:, 0]
    else:
        preference = first.max(axis=1) - second.max(axis=1)
    weights = ESTIMATE_WEIGHT * np.concatenate([[0.0], np.cumsum(preference)])
    weights += CHANGE_WEIGHT * _change(evidence, low, high)
    weights = np.exp(weights - weights.max())
    weights /= weights.sum()
    mean = float(weights @ frames)
    return mean, float(np.sqrt(weights @ (frames - mean) ** 2)) * FRAME_SECONDS


def _change(evidence: Evidence, low: int, high: int) -> NDArray[np.float32]:
    """At each candidate, the distance between the mean spectra just before and just after it."""
    n = CHANGE_FRAMES
    bands = evidence.bands.take(np.arange(low - n - 1, high + n), axis=0, mode="clip")
    sums = np.cumsum(bands, axis=0)
    step = (sums[2 * n :] - 2 * sums[n:-n] + sums[: -2 * n]) / n
    change: NDArray[np.float32] = np.sqrt((step**2).mean(axis=1))
    return change


def fit(evidence: Evidence, phoneme: str, start: int, stop: int) -> float:
    """The mean estimate of a phoneme over its frames: 0 if it is the best in all of them."""
    scores = evidence.scores[start:stop, evidence.row(phoneme)]
    return float(scores.max(axis=1).mean(dtype=np.float32)) if len(scores) else 0.0
