"""From activations to people's looks, and how near two curves lie."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

Values = NDArray[np.float64]


class Fit(NamedTuple):
    """Pearson's r and the root mean square error, over so many points."""

    r: float
    rmse: float
    points: int

    def __str__(self) -> str:
        r = f"r = {self.r:.2f}, " if np.isfinite(self.r) else ""
        return f"{r}RMSE {self.rmse:.3f} over {self.points:,} points"


def fit_of(ours: Values, theirs: Values) -> Fit:
    varied = np.ptp(ours) > 0 and np.ptp(theirs) > 0
    r = float(np.corrcoef(ours, theirs)[0, 1]) if varied else np.nan
    return Fit(r, float(np.sqrt(np.mean((ours - theirs) ** 2))), len(ours))


def looks(activations: NDArray[np.floating], k: float) -> Values:
    """For (cycles, words): the rule of Allopenna, Magnuson and Tanenhaus (1998).

    Luce's choice is scaled by the strongest word's activation, as a share of the highest reached.
    """
    strongest = activations.max(axis=1, keepdims=True).clip(0)
    shares: Values = softmax(k * activations, axis=1) * strongest / (strongest.max() or 1)
    return shares
