"""The standard kind of model: mel features and a deep time-delay network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xtrace.arrays import Arrays
from xtrace.frontend import features
from xtrace.frontend.features import MEL_40, MelFeatures
from xtrace.frontend.model_protocol import (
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

NEIGHBOUR_WEIGHT = 0.5
"""How much the neighbour's log probability counts beside the half-phoneme's."""
_WIDEST_DILATION = 64
_PARTS = ("weight", "bias", "scale", "shift")


@dataclass(frozen=True, eq=False)
class StandardModel(Model):
    """The kind of the shipped model `small`, and of any that `xtrace train` makes from nothing."""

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
        network = Tdnn(self.entry, self.layers, (self.out_weight, self.out_bias))
        return MelEstimator(MEL_40, network.push, self.ahead)

    def header(self) -> dict[str, Any]:
        taps = [{"dilation": layer.dilation, "ahead": layer.ahead} for layer in self.layers]
        return {"features": MEL_40.name, "layers": taps}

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


class MelEstimator:
    """Mel features, then a network that scores the halves of phonemes and their neighbours."""

    window, stack = features.WINDOW, features.STACK

    def __init__(self, mel: MelFeatures, score: Callable[[Rows], Rows], ahead: int) -> None:
        """`score` takes (slices, stacked features), and gives (slices, 4 * phonemes)."""
        self.ahead, self._score = ahead, score
        self._bank, self._compress = _unwarped_bank(mel), mel.compress

    def frames(self, windows: Rows) -> Rows:
        return self._compress((features.power_spectra(windows) @ self._bank).astype(np.float32))

    def estimates(self, frames: Rows) -> Estimates:
        scores = self._score(np.ascontiguousarray(features.stack_frames(frames)))
        phonemes = scores.shape[1] // 4
        halves = scores[:, : 2 * phonemes].reshape(-1, phonemes, 2)
        neighbours = scores[:, 2 * phonemes :].reshape(-1, 2, phonemes)
        neighbours = neighbours - neighbours.max(axis=2, keepdims=True)
        # The likeliest neighbour's own log probability moves to the halves: sums are as trained.
        halves[:, 1:] -= NEIGHBOUR_WEIGHT * np.log(np.exp(neighbours).sum(axis=2))[:, None]
        halves[:, 0, 1] = halves[:, 0, 0]
        halves = halves - halves.max(axis=(1, 2), keepdims=True)
        both = np.concatenate([halves, NEIGHBOUR_WEIGHT * neighbours.transpose(0, 2, 1)], axis=2)
        return np.fmax(both, LOWEST_ESTIMATE).astype(np.float16)


@cache
def _unwarped_bank(mel: MelFeatures) -> NDArray[np.float64]:
    """In double precision, so that a frame does not depend on how many are made at once."""
    return mel.bank(1.0).astype(np.float64)
