"""The transformer kind of model: Whisper's encoder made to stream, with 8-bit weights.

Only the weights are rounded, and never the activations, so the size of a block changes nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xtrace.arrays import Arrays
from xtrace.frontend import transformer_kernels
from xtrace.frontend.features import STACK
from xtrace.frontend.kind import Estimator, Model, Rows, Weights, checked_array, checked_names
from xtrace.frontend.standard import MelEstimator
from xtrace.frontend.whisper_features import BANDS, WHISPER_80

_FEW_ROWS = 5
"""Up to so many, the 8-bit weights are quicker than BLAS on their four times larger copy."""
_FURTHEST_SLICES = 500
_MOST_BLOCKS = 48

Reaches = Sequence[tuple[int, int]]
"""For each block, the slices that it looks back and ahead."""


@dataclass(frozen=True, eq=False)
class EightBitMatrix:
    """Weights, (outputs, inputs), as whole numbers and a scale for each output."""

    levels: NDArray[np.int8]
    scale: Weights

    @classmethod
    def nearest(cls, weights: Weights) -> "EightBitMatrix":
        scale = np.maximum(np.abs(weights).max(axis=1) / 127, 1e-6).astype(np.float16)
        levels = np.clip(np.rint(weights / scale[:, None]), -127, 127)
        return cls(levels.astype(np.int8, order="C"), scale.astype(np.float32))

    @cached_property
    def floats(self) -> Weights:
        return self.levels * self.scale[:, None]


@dataclass(frozen=True, eq=False)
class TransformerModel(Model):
    """`training.transformer_net` is the same network in torch, and names the weights."""

    VERSION = 3

    reaches: Reaches
    matrices: dict[str, EightBitMatrix]
    vectors: dict[str, Weights]
    """All the other weights."""

    @property
    def ahead(self) -> int:
        """Slices of look-ahead."""
        return sum(ahead for _, ahead in self.reaches)

    def estimator(self) -> Estimator:
        return MelEstimator(WHISPER_80, TransformerStream(self).push, self.ahead)

    def header(self) -> dict[str, Any]:
        blocks = [{"back": back, "ahead": ahead} for back, ahead in self.reaches]
        return {"features": WHISPER_80.name, "blocks": blocks}

    def arrays(self) -> Arrays:
        named: Arrays = dict(self.vectors)
        for name, matrix in self.matrices.items():
            named |= {f"{name}.weight": matrix.levels, f"{name}.scale": matrix.scale}
        return named

    def float_arrays(self) -> dict[str, Weights]:
        """The weights to go on training from."""
        return self.vectors | {f"{name}.weight": m.floats for name, m in self.matrices.items()}


def transformer_model(
    phonemes: Sequence[str], reaches: Reaches, weights: Arrays, trained_on: str
) -> TransformerModel:
    """Matrices of floats are rounded to 8 bits. Raises `ValueError` with the cause."""
    names, width = checked_names(phonemes), len(weights["shift"])
    matrices = {"first": (width, 3 * BANDS), "second": (width, 3 * width)}
    matrices["out"] = 4 * len(names), width
    vectors: dict[str, tuple[int, ...]] = {"shift": (width,)}
    norms = ["norm"]
    if len(reaches) > _MOST_BLOCKS:
        raise ValueError(f"it has more than {_MOST_BLOCKS} blocks")
    for number, (back, ahead) in enumerate(reaches):
        block, heads = f"blocks.{number}", len(weights[f"blocks.{number}.offsets"])
        if not all(type(n) is int and 0 <= n <= _FURTHEST_SLICES for n in (back, ahead)):
            raise ValueError(f"the reach of its block {number} is damaged")
        if not heads or width % heads:
            raise ValueError(f"the heads of its block {number} are damaged")
        matrices[f"{block}.attend"], matrices[f"{block}.merge"] = (3 * width, width), (width, width)
        matrices[f"{block}.expand"] = 4 * width, width
        matrices[f"{block}.shrink"] = width, 4 * width
        vectors[f"{block}.offsets"] = heads, back + 1 + ahead
        vectors[f"{block}.idle"] = 2, heads, width // heads
        norms += [f"{block}.attend_norm", f"{block}.expand_norm"]
    vectors |= {f"{name}.{part}": (width,) for name in norms for part in ("weight", "bias")}
    vectors |= {f"{name}.bias": shape[:1] for name, shape in matrices.items()}
    return TransformerModel(
        names,
        trained_on,
        tuple(reaches),
        {name: _matrix(weights, name, shape) for name, shape in matrices.items()},
        {name: checked_array(weights, name, *shape) for name, shape in vectors.items()},
    )


def _matrix(weights: Arrays, name: str, shape: tuple[int, int]) -> EightBitMatrix:
    levels = weights[f"{name}.weight"]
    if levels.dtype != np.int8 or levels.shape != shape:
        return EightBitMatrix.nearest(checked_array(weights, f"{name}.weight", *shape))
    return EightBitMatrix(levels.copy(), checked_array(weights, f"{name}.scale", shape[0]))


class TransformerStream:
    """Each block remembers the slices that it may still attend to, and those that wait."""

    def __init__(self, model: TransformerModel) -> None:
        self._model = model
        width = len(model.vectors["shift"])
        self._seen = [np.zeros((0, 3 * width), np.float32) for _ in model.reaches]
        self._waiting = [np.zeros((0, width), np.float32) for _ in model.reaches]

    def push(self, stacks: Rows) -> Rows:
        """(slices, stacked features) to (slices, 4 * phonemes) scores, late by the look-ahead."""
        starts = range((STACK - 5) * BANDS, (STACK - 2) * BANDS, BANDS)
        taps = np.concatenate([stacks[:, at : at + 3 * BANDS] for at in starts], axis=1)
        x = self._gelu("first", taps.reshape(-1, 3 * BANDS))
        x = self._gelu("second", x.reshape(-1, 3 * x.shape[1]))
        x += self._model.vectors["shift"]
        for number in range(len(self._model.reaches)):
            block = f"blocks.{number}"
            x = self._attend(number, x)
            expanded = self._gelu(f"{block}.expand", self._normalized(f"{block}.expand_norm", x))
            x += self._linear(f"{block}.shrink", expanded)
        return self._linear("out", self._normalized("norm", x))

    def _attend(self, number: int, x: Rows) -> Rows:
        block, (back, ahead) = f"blocks.{number}", self._model.reaches[number]
        offsets, idle = (self._model.vectors[f"{block}.{part}"] for part in ("offsets", "idle"))
        new = self._linear(f"{block}.attend", self._normalized(f"{block}.attend_norm", x))
        seen = np.concatenate([self._seen[number], new])
        waiting = np.concatenate([self._waiting[number], x])
        first, count = len(seen) - len(waiting), max(len(waiting) - ahead, 0)
        taken = np.empty((count, *idle.shape[1:]), np.float32)
        by_head = seen.reshape(-1, 3, *idle.shape[1:])
        transformer_kernels.attend(by_head, first, back, offsets, idle, offsets[0].copy(), taken)
        self._seen[number] = seen[max(first + count - back, 0) :]
        self._waiting[number] = waiting[count:]
        merged = self._linear(f"{block}.merge", taken.reshape(count, x.shape[1]))
        merged += waiting[:count]
        return merged

    def _product(self, name: str, x: Rows) -> Rows:
        matrix = self._model.matrices[name]
        if len(x) > _FEW_ROWS:
            return x @ matrix.floats.T
        out = np.empty((len(x), len(matrix.scale)), np.float32)
        transformer_kernels.multiply(x, matrix.levels, matrix.scale, out)
        return out

    def _linear(self, name: str, x: Rows) -> Rows:
        out = self._product(name, x)
        out += self._model.vectors[f"{name}.bias"]
        return out

    def _gelu(self, name: str, x: Rows) -> Rows:
        out = self._product(name, x)
        transformer_kernels.add_and_gelu(out, self._model.vectors[f"{name}.bias"])
        return out

    def _normalized(self, name: str, x: Rows) -> Rows:
        out, vectors = np.empty_like(x), self._model.vectors
        transformer_kernels.normalize(x, vectors[f"{name}.weight"], vectors[f"{name}.bias"], out)
        return out
