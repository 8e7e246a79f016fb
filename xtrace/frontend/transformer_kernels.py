"""The transformer's steps that NumPy is slow at. Every array is float32 and in C order."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from xtrace.compiling.kernels import CompiledKernel
from xtrace.frontend.kind import Rows, Weights

_compiled = partial(CompiledKernel, arithmetic=True)

_ERF = np.array(
    [0.0000430638, 0.0002765672, 0.0001520143, 0.0092705272, 0.0422820123, 0.0705230784]
)
"""Abramowitz and Stegun's formula 7.1.28, right to 3e-7. It needs no exponential."""
_A6, _A5, _A4, _A3, _A2, _A1 = (_ERF * 0.5 ** (np.arange(6, 0, -1) / 2)).astype(np.float32)
_ZERO, _HALF, _ONE, _FAR, _EPSILON = np.array([0, 0.5, 1, 6, 1e-5], np.float32)


@_compiled
def multiply(x: Rows, levels: NDArray[np.int8], scale: Weights, out: Rows) -> None:
    """`out = x @ levels.T * scale`. For a few rows, whose cost is in fetching the weights."""
    for unit in range(len(levels)):
        for row in range(len(x)):
            total = _ZERO
            for at in range(levels.shape[1]):
                total += x[row, at] * np.float32(levels[unit, at])
            out[row, unit] = total * scale[unit]


@_compiled
def add_and_gelu(x: Rows, bias: Weights) -> None:
    """`x = gelu(x + bias)`, where `gelu(v)` is `v` times the normal distribution's share below."""
    for row in range(len(x)):
        for at in range(len(bias)):
            value = x[row, at] + bias[at]
            z = min(abs(value), _FAR)
            tail = _ONE + z * (_A1 + z * (_A2 + z * (_A3 + z * (_A4 + z * (_A5 + z * _A6)))))
            tail *= tail
            tail *= tail
            tail *= tail
            x[row, at] = max(value, _ZERO) - z * _HALF / (tail * tail)


@_compiled
def normalize(x: Rows, gain: Weights, bias: Weights, out: Rows) -> None:
    """Each row at mean 0 and variance 1, then scaled and shifted."""
    width = np.float32(len(gain))
    for row in range(len(x)):
        mean = variance = _ZERO
        for at in range(len(gain)):
            mean += x[row, at]
        mean /= width
        for at in range(len(gain)):
            variance += (x[row, at] - mean) * (x[row, at] - mean)
        scale = _ONE / np.sqrt(variance / width + _EPSILON)
        for at in range(len(gain)):
            out[row, at] = (x[row, at] - mean) * scale * gain[at] + bias[at]


@_compiled
def attend(
    seen: Rows, first: int, back: int, offsets: Weights, idle: Weights, shares: Weights, out: Rows
) -> None:
    """What each head takes from the nearby slices, for the slices from `seen[first]` on.

    `seen` is (slices, 3, heads, size): queries, keys and values. `out` is (slices, heads, size).
    `shares` is room for a head's weights.
    """
    _, heads, size = out.shape
    scale = _ONE / np.sqrt(np.float32(size))
    for row in range(len(out)):
        own = first + row
        start = max(own - back, 0)
        count = own - back + offsets.shape[1] - start
        for head in range(heads):
            query, taken = seen[own, 0, head], out[row, head]
            idling = _ZERO
            for at in range(size):
                idling += query[at] * idle[0, head, at]
            best = idling = idling * scale
            for other in range(count):
                key, match = seen[start + other, 1, head], _ZERO
                for at in range(size):
                    match += query[at] * key[at]
                shares[other] = match * scale + offsets[head, start + other - own + back]
                best = max(best, shares[other])
            total = np.exp(idling - best)
            for at in range(size):
                taken[at] = total * idle[1, head, at]
            for other in range(count):
                if shares[other] > best - 16:
                    value, share = seen[start + other, 2, head], np.exp(shares[other] - best)
                    total += share
                    for at in range(size):
                        taken[at] += share * value[at]
            for at in range(size):
                taken[at] /= total


def trial_calls() -> list[tuple[CompiledKernel, tuple[object, ...]]]:
    """Each kernel, with tiny arguments of the types that it is used with."""
    row, vector = np.ones((1, 1), np.float32), np.ones(1, np.float32)
    seen, idle = np.ones((1, 3, 1, 1), np.float32), np.ones((2, 1, 1), np.float32)
    return [
        (multiply, (row, np.ones((1, 1), np.int8), vector, row.copy())),
        (add_and_gelu, (row, vector)),
        (normalize, (row, vector, vector, row.copy())),
        (attend, (seen, 0, 0, row, idle, vector, idle[:1].copy())),
    ]
