"""Matrices of weights that a model file holds in 8 bits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xtrace.arrays import Arrays
from xtrace.frontend.model_protocol import Model, Weights, checked_array


@dataclass(frozen=True, eq=False)
class EightBitMatrix:
    """Weights, (outputs, inputs), as whole numbers and a scale for each output."""

    levels: NDArray[np.int8]
    scale: Weights

    @classmethod
    def nearest(cls, weights: Weights) -> "EightBitMatrix":
        """Two neighbours also add up to at most 128.

        Processors without VNNI add their products with 8-bit activations in 16 bits.
        """
        pairs = np.add.reduceat(weights, np.arange(0, weights.shape[1], 2), axis=1)
        largest = np.maximum(np.abs(weights).max(axis=1), np.abs(pairs).max(axis=1))
        scale = np.maximum(largest / 127, 1e-4).astype(np.float16)
        levels = np.clip(np.rint(weights / scale[:, None]), -127, 127)
        return cls(levels.astype(np.int8, order="C"), scale.astype(np.float32))

    @classmethod
    def named(cls, weights: Arrays, name: str, shape: tuple[int, int]) -> "EightBitMatrix":
        """From a model's arrays. Floats are rounded. Raises `ValueError` with the cause."""
        levels = weights[f"{name}.weight"]
        if levels.dtype != np.int8 or levels.shape != shape:
            return cls.nearest(checked_array(weights, f"{name}.weight", *shape))
        return cls(levels, checked_array(weights, f"{name}.scale", shape[0]))

    @cached_property
    def floats(self) -> Weights:
        return self.levels * self.scale[:, None]


@dataclass(frozen=True, eq=False)
class EightBitModel(Model):
    """A model whose large matrices are in 8 bits."""

    matrices: dict[str, EightBitMatrix]
    vectors: dict[str, Weights]
    """All the other weights."""

    def arrays(self) -> Arrays:
        named: Arrays = dict(self.vectors)
        for name, matrix in self.matrices.items():
            named |= {
                f"{name}.weight": np.ascontiguousarray(matrix.levels),
                f"{name}.scale": matrix.scale,
            }
        return named

    def float_arrays(self) -> dict[str, Weights]:
        """The weights to go on training from."""
        return self.vectors | {f"{name}.weight": m.floats for name, m in self.matrices.items()}
