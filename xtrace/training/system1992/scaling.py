"""Fitting the scale on which a network's outputs are log likelihoods."""

import numpy as np
import torch
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import Rows
from xtrace.frontend.system1992.model import LikelihoodScale, log_odds
from xtrace.training.batches import SILENCE
from xtrace.training.system1992.exemplars import Indices

_SHARPNESS, _PRIOR, _SILENCE_BONUS = 0.85, 0.5, 1.5
"""What suits the network's default parameters: estimates a little softer than the probabilities,
with half of each label's log frequency taken out, and a lean toward silence."""
_QUANTILES = (0, 0.1, 0.3, 0.5, 0.7, 0.8, 0.88, 0.93, 0.96, 0.98, 0.99, 1)
_DOUBT = 0.005
"""Keeps the scale finite where the training exemplars are all named rightly."""


def fit_scale(outputs: Rows, labels: Indices, shares: NDArray[np.float64]) -> LikelihoodScale:
    """The rising curve and the offsets whose softmax best predicts the labels of `outputs`."""
    heard = np.flatnonzero(shares)
    odds = log_odds(outputs[:, heard])
    knots = np.unique(np.quantile(odds, _QUANTILES).astype(np.float16)).astype(np.float32)
    if len(knots) < 2:
        knots = knots + np.array([0, 1], np.float32)
    ramps = torch.from_numpy(np.clip((odds[:, :, None] - knots[:-1]) / np.diff(knots), 0, 1))
    rises = torch.zeros(len(knots) - 1, requires_grad=True)
    biases = torch.zeros(len(heard), requires_grad=True)
    targets = torch.from_numpy(np.searchsorted(heard, labels))
    optimizer = torch.optim.LBFGS([rises, biases], max_iter=25, line_search_fn="strong_wolfe")

    def loss() -> torch.Tensor:
        optimizer.zero_grad()
        scores = ramps @ torch.nn.functional.softplus(rises) + biases
        total = torch.nn.functional.cross_entropy(scores, targets, label_smoothing=_DOUBT)
        total = total + 1e-3 * biases.square().sum()
        total.backward()
        return total

    optimizer.step(loss)
    values = np.cumsum([0, *torch.nn.functional.softplus(rises).tolist()])
    offsets = np.zeros(len(shares))
    offsets[heard] = biases.detach().numpy() - _PRIOR * np.log(shares[heard] * len(heard))
    offsets[SILENCE] += _SILENCE_BONUS
    as_saved = ((_SHARPNESS * part).astype(np.float16) for part in (values, offsets))
    return LikelihoodScale(knots, *(part.astype(np.float32) for part in as_saved))
