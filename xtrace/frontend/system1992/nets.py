"""The time-delay network of the report's figure 1, and its pairwise form, in NumPy."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import Rows, Weights

FIRST_TAPS, SECOND_TAPS, OUTPUT_TAPS = 3, 5, 9
"""Columns of the layer below that a unit reads."""
SPAN = FIRST_TAPS + SECOND_TAPS + OUTPUT_TAPS - 2
"""The 15 frames of the input layer."""
PLATEAU = 3.0
"""The three-state unit steps at this net input, and at its negative."""


@dataclass(frozen=True, eq=False)
class Networks1992:
    """Networks of one shape that hear the same frames. Every column has the same weights."""

    first_weight: Weights
    """(nets, FIRST_TAPS * 16, rows of hidden layer 1)"""
    first_bias: Weights
    second_weight: Weights
    """(nets, SECOND_TAPS * rows of hidden layer 1, rows of hidden layer 2)"""
    second_bias: Weights
    out_weight: Weights
    """(nets, rows of hidden layer 2): the one weight on the mean of a row's nine units."""
    out_bias: Weights
    """(nets, outputs): an output for each row, or a single one that reads them all."""

    def net_inputs(self, frames: Rows, step: int = 1) -> Rows:
        """(frames, 16) z-scores to (nets, places, outputs), for every `step`th place of SPAN."""
        first = logistic(_taps(frames, FIRST_TAPS) @ self.first_weight + self.first_bias[:, None])
        second = logistic(
            _taps(first, SECOND_TAPS) @ self.second_weight + self.second_bias[:, None]
        )
        places = len(frames) - SPAN + 1
        total = np.sum([second[:, at : at + places : step] for at in range(OUTPUT_TAPS)], axis=0)
        rows = total * self.out_weight[:, None] / OUTPUT_TAPS
        if self.out_bias.shape[1] == 1:
            rows = rows.sum(axis=2, keepdims=True)
        inputs: Rows = rows + self.out_bias[:, None]
        return inputs


def _taps(columns: Rows, taps: int) -> Rows:
    count = columns.shape[-2] - taps + 1
    return np.concatenate([columns[..., at : at + count, :] for at in range(taps)], axis=-1)


def logistic(net: Rows) -> Rows:
    out: Rows = 0.5 + 0.5 * np.tanh(0.5 * net)
    return out


def three_state(net: Rows) -> Rows:
    """Two logistic steps, with a plateau at 0.5 between them."""
    return (logistic(net - PLATEAU) + logistic(net + PLATEAU)) / 2


def aggregate(outputs: Rows, pairs: NDArray[np.int64], labels: int) -> Rows:
    """(pairs, places) outputs to (places, labels). A pair's first label has the target 0.

    Each label's sum is divided by its number of pairs, as those differ. With none it is 0.
    """
    is_first, is_second = np.eye(labels, dtype=np.float32)[pairs.T]
    sums = (1 - outputs).T @ is_first + outputs.T @ is_second
    means: Rows = sums / np.maximum((is_first + is_second).sum(axis=0), 1)
    return means
