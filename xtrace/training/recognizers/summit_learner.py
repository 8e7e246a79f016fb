"""Back-propagation, with SUMMIT's normalization of the inputs and its adaptive gain."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from xtrace.recognizers.summit.measurements import Rows
from xtrace.recognizers.summit.perceptron import Perceptron
from xtrace.training.recognizers.adam import Adam
from xtrace.training.recognizers.summit_examples import PerceptronExamples

GAMMA = 1.5
"""The constant of equation 4: each input's deviation is its inverse."""
_POOL = 150_000
_DECAY = 0.05


def slopes(net: Perceptron, inputs: Sequence[Rows], error: Rows) -> list[Rows]:
    """For the weights and then the biases, from each layer's inputs and the outputs' error.

    By the adaptive gain of equation 6, an example's part in a layer's change is divided by the sum
    of the magnitudes of that layer's inputs, so that every example gets as much attention.
    """
    weights: list[Rows] = []
    biases: list[Rows] = []
    for layer in reversed(range(len(inputs))):
        gained = error / (1 + np.abs(inputs[layer]).sum(axis=1, keepdims=True))
        weights.insert(0, inputs[layer].T @ gained)
        biases.insert(0, gained.sum(axis=0))
        if layer:
            error = (error @ net.weights[layer].T) * (inputs[layer] > 0)
    return weights + biases


class PerceptronTrainer:
    """Learns by Adam from a pool of the latest examples, which cost more to make than to learn."""

    def __init__(
        self,
        rng: Generator,
        first: Sequence[PerceptronExamples],
        sizes: Sequence[int],
        classes: int,
    ) -> None:
        """`first` gives the inputs' means and deviations. `sizes` are the hidden layers' units."""
        inputs, answers = (np.concatenate(part) for part in zip(*first, strict=True))
        shapes = list(pairwise([inputs.shape[1], *sizes, answers.shape[1] * classes]))
        self.net = Perceptron(
            inputs.mean(axis=0),
            GAMMA * np.maximum(inputs.std(axis=0), 0.05),
            tuple(rng.normal(0, shape[0] ** -0.5, shape).astype(np.float32) for shape in shapes),
            tuple(np.zeros(units, np.float32) for _, units in shapes),
            classes,
        )
        self._rng, self._added = rng, 0
        self._pool = PerceptronExamples(
            np.zeros((_POOL, inputs.shape[1]), np.float32), np.zeros((_POOL, answers.shape[1]), int)
        )
        self._adam = Adam([*self.net.weights, *self.net.biases], _DECAY)
        self.add(PerceptronExamples(inputs, answers))

    def add(self, examples: PerceptronExamples) -> None:
        at = (self._added + np.arange(len(examples.classes))) % _POOL
        self._pool.measurements[at], self._pool.classes[at] = examples
        self._added += len(at)

    def step(self, batch: int, rate: float) -> tuple[float, float]:
        """Returns the batch's cross-entropy and its share right, both for the first question."""
        at = self._rng.integers(min(self._added, _POOL), size=batch)
        *inputs, outputs = self.net.layers(self._pool.measurements[at])
        right = np.eye(self.net.classes, dtype=np.bool_)[self._pool.classes[at]]
        error = (np.exp(np.maximum(outputs, -16)) - right).reshape(batch, -1)
        self._adam.step(slopes(self.net, inputs, error), rate)
        named = outputs[:, 0].argmax(axis=1) == self._pool.classes[at, 0]
        return -float(outputs[:, 0][right[:, 0]].mean()), float(named.mean())
