"""The standard kind of model: mel features and a deep time-delay network."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xtrace.arrays import Arrays
from xtrace.frontend import features
from xtrace.frontend.kind import (
    LOWEST_ESTIMATE,
    Estimates,
    Estimator,
    Model,
    Rows,
    Weights,
    checked_array,
    checked_names,
)
from xtrace.frontend.tdnn import Layer, Tdnn

FEATURES_NAME = "mel-40"
NEIGHBOUR_WEIGHT = 0.5
"""How much the neighbour's log probability counts beside the half-phoneme's."""
_WIDEST_DILATION = 64
_PARTS = ("weight", "bias", "scale", "shift")


@dataclass(frozen=True, eq=False)
class StandardModel(Model):
    VERSION = 1

    entry: Layer
    layers: tuple[Layer, ...]
    out_weight: Weights
    out_bias: Weights

    @property
    def ahead(self) -> int:
        """Slices of look-ahead."""
        return sum(layer.ahead for layer in self.layers)

    def estimator(self) -> Estimator:
        return _Estimator(self)

    def header(self) -> dict[str, Any]:
        taps = [{"dilation": layer.dilation, "ahead": layer.ahead} for layer in self.layers]
        return {"features": FEATURES_NAME, "layers": taps}

    def arrays(self) -> Arrays:
        layers = {"entry": self.entry} | {f"layer{n}": one for n, one in enumerate(self.layers)}
        named = {f"{n}.{part}": getattr(one, part) for n, one in layers.items() for part in _PARTS}
        return named | {"out.weight": self.out_weight, "out.bias": self.out_bias}


def standard_model(
    phonemes: Sequence[str], layers: Sequence[tuple[int, int]], weights: Arrays, trained_on: str
) -> StandardModel:
    """`layers` gives each layer's dilation and look-ahead. Raises `ValueError` with the cause."""
    names, width = checked_names(phonemes), len(weights["entry.bias"])

    def layer(name: str, inputs: int, dilation: int = 0, ahead: int = 0) -> Layer:
        weight = checked_array(weights, f"{name}.weight", inputs, width)
        bias, scale, shift = (checked_array(weights, f"{name}.{p}", width) for p in _PARTS[1:])
        return Layer(weight, bias, scale, shift, dilation, ahead)

    built = []
    for index, (dilation, ahead) in enumerate(layers):
        if dilation not in range(1, _WIDEST_DILATION + 1) or ahead not in (0, dilation):
            raise ValueError(f"the taps of its layer {index} are damaged")
        built.append(layer(f"layer{index}", 3 * width, int(dilation), int(ahead)))
    return StandardModel(
        names,
        trained_on,
        layer("entry", features.STACK * features.FEATURES),
        tuple(built),
        checked_array(weights, "out.weight", width, 4 * len(names)),
        checked_array(weights, "out.bias", 4 * len(names)),
    )


class _Estimator:
    window, stack = features.WINDOW, features.STACK

    def __init__(self, model: StandardModel) -> None:
        self.ahead = model.ahead
        self._tdnn = Tdnn(model)
        self._phonemes = len(model.phonemes)
        self._bank = features.mel_bank()

    def frames(self, windows: Rows) -> Rows:
        return features.compress(features.power_spectra(windows) @ self._bank)

    def estimates(self, frames: Rows) -> Estimates:
        scores = self._tdnn.push(np.ascontiguousarray(features.stack_frames(frames)))
        halves = scores[:, : 2 * self._phonemes].reshape(-1, self._phonemes, 2)
        neighbours = scores[:, 2 * self._phonemes :].reshape(-1, 2, self._phonemes)
        neighbours = neighbours - neighbours.max(axis=2, keepdims=True)
        # The likeliest neighbour's own log probability moves to the halves: sums are as trained.
        halves[:, 1:] -= NEIGHBOUR_WEIGHT * np.log(np.exp(neighbours).sum(axis=2))[:, None]
        halves[:, 0, 1] = halves[:, 0, 0]
        halves = halves - halves.max(axis=(1, 2), keepdims=True)
        both = np.concatenate([halves, NEIGHBOUR_WEIGHT * neighbours.transpose(0, 2, 1)], axis=2)
        return np.fmax(both, LOWEST_ESTIMATE).astype(np.float16)
