"""The standard time-delay network in NumPy, fed a few slices at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xtrace.frontend.model_protocol import Rows, Weights


@dataclass(frozen=True, eq=False)
class Layer:
    """`max(taps @ weight + bias, 0) * scale + shift`."""

    weight: Weights
    bias: Weights
    scale: Weights
    shift: Weights
    dilation: int = 0
    """Slices between the three taps."""
    ahead: int = 0
    """Slices by which the last tap leads the slice that the layer speaks of."""


def _respond(layer: Layer, taps: Rows) -> Rows:
    out = taps @ layer.weight
    out += layer.bias
    np.maximum(out, 0, out=out)
    out *= layer.scale
    out += layer.shift
    return out


class Tdnn:
    """Each layer remembers the slices that its taps still reach. Before the first, they are 0."""

    def __init__(self, entry: Layer, layers: Sequence[Layer], out: tuple[Weights, Weights]) -> None:
        """`out` is the last layer's weight and bias."""
        self._entry, self._layers, self._out = entry, layers, out
        self._pasts = [
            np.zeros((2 * layer.dilation - layer.ahead, len(layer.bias)), np.float32)
            for layer in layers
        ]

    def push(self, stacks: Rows) -> Rows:
        """(slices, stacked features) to (slices, 4 * phonemes) scores, late by the look-ahead."""
        x = _respond(self._entry, stacks)
        for index, layer in enumerate(self._layers):
            x = np.concatenate([self._pasts[index], x])
            step = layer.dilation
            count = max(len(x) - 2 * step, 0)
            self._pasts[index] = x[count:].copy()
            taps = [x[at : at + count] for at in (0, step, 2 * step)]
            x = _respond(layer, np.concatenate(taps, axis=1))
            x += taps[1] if layer.ahead else taps[2]
        scores: Rows = x @ self._out[0] + self._out[1]
        return scores
