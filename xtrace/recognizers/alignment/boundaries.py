"""Placing a boundary between two phonemes more finely than a slice, and doubting it."""

import numpy as np

from xtrace.recognizers.alignment.evidence import FRAME_SECONDS, Evidence

REACH_FRAMES = 12
ESTIMATE_WEIGHT = 0.1
CHANGE_WEIGHT = 1.0
CHANGE_FRAMES = 3
SHIFT = 0.0


def refine(
    evidence: Evidence, before: int, after: int, low: int, frame: int, high: int
) -> tuple[float, float]:
    """The mean frame of the boundary near `frame`, and its deviation in seconds.

    `before` and `after` are the phonemes' rows. Each candidate from `low` to `high` is weighed by
    how well the estimates on its two sides fit them, and by how much the spectrum changes at it.
    """
    low, high = max(low, frame - REACH_FRAMES), min(high, frame + REACH_FRAMES)
    scores = evidence.scores[low:high].astype(np.float32)
    if before == after:
        preference = scores[:, before, 1] - scores[:, after, 0]
    else:
        preference = scores[:, before].max(axis=1) - scores[:, after].max(axis=1)
    weights = ESTIMATE_WEIGHT * np.concatenate([[0.0], np.cumsum(preference)])
    weights += CHANGE_WEIGHT * _change(evidence, low, high)
    weights = np.exp(weights - weights.max())
    weights /= weights.sum()
    frames = np.arange(low, high + 1)
    mean = float(weights @ frames)
    return mean, float(np.sqrt(weights @ (frames - mean) ** 2)) * FRAME_SECONDS


def _change(evidence: Evidence, low: int, high: int) -> np.ndarray:
    n = CHANGE_FRAMES
    bands = evidence.bands.take(np.arange(low - n - 1, high + n), axis=0, mode="clip")
    sums = np.cumsum(bands, axis=0)
    step = (sums[2 * n :] - 2 * sums[n:-n] + sums[: -2 * n]) / n
    return np.sqrt((step**2).mean(axis=1))


def fit(evidence: Evidence, row: int, start: int, stop: int) -> float:
    """The mean estimate of a phoneme over its frames: 0 if it is the best in all of them."""
    return float(evidence.scores[start:stop, row].max(axis=1).mean(dtype=np.float32))
