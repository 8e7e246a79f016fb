"""A multi-layer perceptron whose outputs are the probabilities of classes."""

from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np
from scipy.special import log_softmax

from xtrace.arrays import Arrays
from xtrace.frontend.model_protocol import checked_array
from xtrace.recognizers.summit.measurements import Rows


@dataclass(frozen=True, eq=False)
class Perceptron:
    """A multi-layer perceptron that classifies segments or boundaries.

    Inputs are normalized as `(measurement - mean) / spread`, the paper's equation 4.
    """

    mean: Rows
    spread: Rows
    weights: tuple[Rows, ...]
    """(inputs, units) for each layer."""
    biases: tuple[Rows, ...]
    classes: int
    """Its outputs answer one or more *questions*, each with so many answers."""

    def layers(self, measurements: Rows) -> list[Rows]:
        """The input of each layer, and last the outputs' log probabilities."""
        layers = [(measurements - self.mean) / self.spread]
        for weights, biases in zip(self.weights, self.biases, strict=True):
            net = layers[-1] @ weights + biases
            hidden = len(layers) < len(self.weights)
            layers.append(np.maximum(net, 0, out=net) if hidden else net)
        questions = len(self.biases[-1]) // self.classes
        outputs = layers.pop().reshape(-1, questions, self.classes)
        return [*layers, log_softmax(outputs, axis=2)]

    def classify(self, measurements: Rows) -> Rows:
        """(rows, inputs) to (rows, questions, classes) log probabilities."""
        return self.layers(measurements)[-1]

    def arrays(self, name: str) -> Arrays:
        named = {f"{name}.mean": self.mean, f"{name}.spread": self.spread}
        named |= {f"{name}.weights{n}": each for n, each in enumerate(self.weights)}
        return named | {f"{name}.biases{n}": each for n, each in enumerate(self.biases)}

    @classmethod
    def from_arrays(
        cls, arrays: Arrays, name: str, inputs: int, questions: int, classes: int
    ) -> "Perceptron":
        """Raises KeyError or ValueError if they do not fit together."""
        names = takewhile(arrays.__contains__, (f"{name}.biases{n}" for n in count()))
        sizes = [inputs, *(arrays[each].size for each in names)]
        mean, spread = (checked_array(arrays, f"{name}.{k}", inputs) for k in ("mean", "spread"))
        if sizes[-1] != questions * classes or spread.min() <= 0:
            raise ValueError(name)
        layers = range(len(sizes) - 1)
        weights = (checked_array(arrays, f"{name}.weights{n}", *sizes[n : n + 2]) for n in layers)
        biases = (checked_array(arrays, f"{name}.biases{n}", sizes[n + 1]) for n in layers)
        return cls(mean, spread, tuple(weights), tuple(biases), classes)
