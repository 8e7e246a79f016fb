"""The Adam optimizer in NumPy, so that the rivals can be trained without torch."""

from collections.abc import Iterable

import numpy as np

from xtrace.frontend.model_protocol import Weights

_MEAN_DECAY = 0.9
_SQUARE_DECAY = 0.99
_EPSILON = 1e-8


class Adam:
    """Changes `weights` in place. `weight_decay` is apart from the gradient, as in AdamW."""

    def __init__(self, weights: Iterable[Weights], weight_decay: float = 0.0) -> None:
        self._moments = [(each, np.zeros_like(each), np.zeros_like(each)) for each in weights]
        self._weight_decay, self._steps = weight_decay, 0

    def step(self, gradients: Iterable[Weights], rate: float) -> None:
        """There is a gradient for each array of weights, in their order."""
        self._steps += 1
        correction = (1 - _SQUARE_DECAY**self._steps) ** 0.5
        pace = rate * correction / (1 - _MEAN_DECAY**self._steps)
        for (weights, mean, square), gradient in zip(self._moments, gradients, strict=True):
            # Or an idle unit's moments sink to denormal numbers, which are slow.
            gradient = gradient + 1e-15
            mean += (1 - _MEAN_DECAY) * (gradient - mean)
            square += (1 - _SQUARE_DECAY) * (gradient * gradient - square)
            weights *= 1 - rate * self._weight_decay
            weights -= pace * mean / (np.sqrt(square) + _EPSILON * correction)
