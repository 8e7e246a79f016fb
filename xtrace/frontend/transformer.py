"""The transformer kind of model, in plain NumPy. Users adapted these from an earlier `english`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xtrace.arrays import Arrays
from xtrace.frontend.eight_bits import EightBitMatrix, EightBitModel
from xtrace.frontend.features import STACK
from xtrace.frontend.model_protocol import Estimator, Rows, checked_array, checked_names
from xtrace.frontend.standard import MelEstimator
from xtrace.frontend.whisper_features import BANDS, WHISPER_80

_FURTHEST_SLICES = 500
_MOST_BLOCKS = 48
_AT_ONCE = 64
"""Slices that attend together. Each is compared with the keys of all."""

Reaches = Sequence[tuple[int, int]]
"""For each block, the slices that it looks back and ahead."""


@dataclass(frozen=True, eq=False)
class TransformerModel(EightBitModel):
    """`training.transformer_net` is the same network in torch, and names the weights."""

    VERSION = 3

    reaches: Reaches

    @property
    def ahead(self) -> int:
        """Slices of look-ahead."""
        return sum(ahead for _, ahead in self.reaches)

    def estimator(self) -> Estimator:
        return MelEstimator(WHISPER_80, TransformerStream(self).push, self.ahead)

    def header(self) -> dict[str, Any]:
        blocks = [{"back": back, "ahead": ahead} for back, ahead in self.reaches]
        return {"features": WHISPER_80.name, "blocks": blocks}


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
        {name: EightBitMatrix.named(weights, name, shape) for name, shape in matrices.items()},
        {name: checked_array(weights, name, *shape) for name, shape in vectors.items()},
        tuple(reaches),
    )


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
        queries, keys, values = seen.reshape(-1, 3, *idle.shape[1:]).transpose(1, 2, 0, 3)
        for start in range(0, count, _AT_ONCE):
            own = first + np.arange(start, min(start + _AT_ONCE, count))
            near = slice(max(own[0] - back, 0), own[-1] + ahead + 1)
            places = np.arange(near.start, near.stop) - own[:, None] + back
            reached = (places >= 0) & (places <= back + ahead)
            liking = np.where(reached, offsets.take(places, axis=1, mode="clip"), -np.inf)
            asked = queries[:, own] * idle.shape[2] ** -0.5
            logits = np.dstack([asked @ keys[:, near].mT + liking, asked @ idle[0, :, :, None]])
            weights = np.exp(logits - logits.max(axis=2, keepdims=True))
            weights /= weights.sum(axis=2, keepdims=True)
            offered = np.hstack([values[:, near], idle[1, :, None]])
            taken[own - first] = (weights @ offered).transpose(1, 0, 2)
        self._seen[number] = seen[max(first + count - back, 0) :]
        self._waiting[number] = waiting[count:]
        merged = self._linear(f"{block}.merge", taken.reshape(count, x.shape[1]))
        merged += waiting[:count]
        return merged

    def _linear(self, name: str, x: Rows) -> Rows:
        return x @ self._model.matrices[name].floats.T + self._model.vectors[f"{name}.bias"]

    def _gelu(self, name: str, x: Rows) -> Rows:
        from scipy.special import ndtr  # slow to import, and only these models need it

        x = self._linear(name, x)
        x *= ndtr(x)
        return x

    def _normalized(self, name: str, x: Rows) -> Rows:
        x, vectors = x - x.mean(axis=1, keepdims=True), self._model.vectors
        x /= np.sqrt((x * x).mean(axis=1, keepdims=True) + 1e-5)
        return x * vectors[f"{name}.weight"] + vectors[f"{name}.bias"]
