"""Placing the boundary between two phonemes more finely than a slice.

The weights and delays were tuned on TIMIT's marks, which `benchmarks/alignment.py` measures.
Those for foreign segments were tuned on `dev/field`, which `benchmarks/field.py` measures.
"""

import numpy as np
from numpy.typing import NDArray

from xtrace.alignment.evidence import FRAME_SECONDS, Evidence, is_foreign, label_of, phoneme_like
from xtrace.lexicon import ipa
from xtrace.lexicon.inventory import CLASSES

REACH_FRAMES = 12
"""How far a boundary may move from where the search put it."""
ESTIMATE_WEIGHT = 0.06
"""Small, as the estimates are sharp and four frames say much the same."""
CHANGE_WEIGHT = 0.5
SONORITY_WEIGHT = 1.0
"""Of a change in low-frequency power, in the direction that the two phonemes' manners predict."""
GLIDE_WEIGHT = 0.04
"""Of the estimates between two vowels or approximants, where the spectrum tells nothing."""
GLIDE_PULL, FOREIGN_GLIDE_PULL = 0.4, 0.6
"""How far such a boundary is drawn toward the usual division of the two phonemes' time."""
FOREIGN_OPENING = -0.012
"""Seconds, for an obstruent after a pause: fieldworkers count in a little of its closure."""
CHANGE_FRAMES = 4
LEAD_FRAMES = 2
"""Estimates run early: the model learns from marks that date a 25 ms window by its start."""
QUIET = 1.0
"""How far above the background a frame's log power may be, and still be silence."""

_BACKGROUND_FRAMES = 20
_CLOSED = frozenset(CLASSES["stops"] + CLASSES["affricates"])
_MANNERS = {"": "pause"} | {
    name: {"diphthongs": "vowels", "affricates": "stops"}.get(manner, manner)
    for manner, names in CLASSES.items()
    for name in names
}
_SONORITY = ("pause", "stops", "fricatives", "nasals", "approximants", "vowels")
_GLIDING_SHARES = {
    ("approximants", "vowels"): 0.4,
    ("vowels", "approximants"): 0.58,
    ("vowels", "vowels"): 0.5,
    ("approximants", "approximants"): 0.5,
}
"""The first phoneme's usual share of the time that the two take."""
_DELAYS = {
    ("approximants", "vowels"): -0.006,
    ("nasals", "vowels"): -0.006,
    ("vowels", "nasals"): 0.004,
    ("stops", "vowels"): 0.003,
    ("stops", "approximants"): 0.005,
    ("stops", "stops"): 0.010,
}
"""How much later phoneticians put a boundary between two manners, in seconds."""


def gliding_share(before: str, after: str) -> float | None:
    """None unless one phoneme glides into the other."""
    return _GLIDING_SHARES.get((_MANNERS.get(before, ""), _MANNERS.get(after, "")))


def delay(before: str, after: str) -> float:
    manners = _MANNERS.get(phoneme_like(before), ""), _MANNERS.get(phoneme_like(after), "")
    if is_foreign(after) and manners in (("pause", "stops"), ("pause", "fricatives")):
        return FOREIGN_OPENING
    return _DELAYS.get(manners, 0.0)


def opens_from_silence(before: str, after: str) -> bool:
    """Whether the second follows a pause or a stop's closure, so that its onset may lie late.

    People start a word where it can first be heard, which for a stop after a pause is its burst.
    """
    return not before or (before in CLASSES["stops"] and bool(after) and after not in _CLOSED)


def refine(evidence: Evidence, before: str, after: str, low: int, high: int) -> tuple[float, float]:
    """The boundary's mean frame, and its deviation in seconds. A pause is "".

    Each candidate from `low` to `high` is weighed by how well the estimates on its two sides fit
    the phonemes, and by how much, and which way, the spectrum changes at it.
    """
    frames = np.arange(low, high + 1)
    first = evidence.halves(before, low - LEAD_FRAMES, high - LEAD_FRAMES)
    second = evidence.halves(after, low - LEAD_FRAMES, high - LEAD_FRAMES)
    if before == after:
        preference = first[:, 1] - second[:, 0]
    else:
        preference = first.max(axis=1) - second.max(axis=1)
    prevoiced = not before and is_foreign(after) and ipa.is_voiced(label_of(after))
    before, after = phoneme_like(before), phoneme_like(after)
    if opens_from_silence(before, after):
        quiet = _quiet(evidence, low, high, voicing_counts=prevoiced or after not in _CLOSED)
        preference[quiet] = np.maximum(preference[quiet], 1.0)  # whatever the model was taught
    weights = np.concatenate([[0.0], np.cumsum(preference)])
    if gliding_share(before, after):
        weights *= GLIDE_WEIGHT
    else:
        step = _step(evidence, low, high)
        weights = ESTIMATE_WEIGHT * weights + CHANGE_WEIGHT * np.sqrt((step**2).mean(axis=1))
        at_burst = not (before or prevoiced) and after in _CLOSED  # not at voicing before it
        rise = (step[:, 1:] if at_burst else step[:, :2]).mean(axis=1)
        weights += SONORITY_WEIGHT * _sonority_rise(before, after) * rise
    weights = np.exp(weights - weights.max())
    weights /= weights.sum()
    mean = float(weights @ frames)
    return mean, float(np.sqrt(weights @ (frames - mean) ** 2)) * FRAME_SECONDS


def _sonority_rise(before: str, after: str) -> int:
    """1 if the second is the more open sound, -1 if the first is, and 0 if neither or unknown."""
    manners = _MANNERS.get(before), _MANNERS.get(after)
    if manners[0] not in _SONORITY or manners[1] not in _SONORITY:
        return 0
    return int(np.sign(_SONORITY.index(manners[1]) - _SONORITY.index(manners[0])))


def _step(evidence: Evidence, low: int, high: int) -> NDArray[np.float32]:
    """(candidates, bands): the mean spectrum just after each, less that just before it."""
    n = CHANGE_FRAMES
    bands = evidence.bands.take(np.arange(low - n - 1, high + n), axis=0, mode="clip")
    sums = np.cumsum(bands, axis=0)
    return np.asarray((sums[2 * n :] - 2 * sums[n:-n] + sums[: -2 * n]) / n, np.float32)


def _quiet(evidence: Evidence, low: int, high: int, voicing_counts: bool) -> NDArray[np.bool_]:
    """Which frames are hardly louder than the quietest of those just before."""
    first = max(low - _BACKGROUND_FRAMES, 0)
    bands = evidence.bands[first : high + 1, 0 if voicing_counts else 1 :]
    levels = bands.mean(axis=1)
    background = bands[levels <= np.quantile(levels, 0.2)].mean(axis=0)
    rise = np.sqrt((np.maximum(bands - background, 0) ** 2).mean(axis=1))
    quiet: NDArray[np.bool_] = (rise < QUIET) & (levels < levels.max() - 2 * QUIET)
    return quiet[low - first : high - first]


def fit(evidence: Evidence, phoneme: str, start: int, stop: int) -> float:
    """The mean estimate of a phoneme over its frames: 0 if it is the best in all of them."""
    scores = evidence.halves(phoneme, start, stop)
    return float(scores.max(axis=1).mean()) if len(scores) else 0.0
