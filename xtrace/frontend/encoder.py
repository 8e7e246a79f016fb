"""The encoder kind of model, which `english` is: one set of weights, heard live or whole.

Activations are rounded to 8 bits block by block. The blocks are fixed by slice number, so the way
in which the sound arrives changes nothing.
"""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from xtrace.arrays import Arrays
from xtrace.frontend import encoder_layout as layout
from xtrace.frontend.eight_bits import EightBitMatrix, EightBitModel
from xtrace.frontend.encoder_graph import EncoderGraph, EncoderPast
from xtrace.frontend.encoder_layout import Blocks
from xtrace.frontend.features import STACK
from xtrace.frontend.model_protocol import Estimator, Rows, checked_array, checked_names
from xtrace.frontend.standard import MelEstimator
from xtrace.frontend.whisper_features import BANDS, WHISPER_80

NETWORK = "whisper-base"
_LONGEST_BLOCKS = Blocks(50, 50, 500)

_graphs: WeakKeyDictionary[EightBitMatrix, EncoderGraph] = WeakKeyDictionary()
"""By a model's first matrix, which its hearings share. A graph cannot go to another process."""
_making = threading.Lock()


@dataclass(frozen=True, eq=False)
class EncoderModel(EightBitModel):
    """`training.encoder_net` is the same network in torch, and names the weights."""

    VERSION = 4
    HEARINGS = "live", "whole"

    blocks: Blocks

    @property
    def ahead(self) -> int:
        """Slices of live look-ahead: those that a block's first slice has."""
        return self.blocks.new + self.blocks.ahead - 1

    def estimator(self) -> Estimator:
        return MelEstimator(WHISPER_80, _LiveEncoder(self._graph(), self.blocks).push, self.ahead)

    def whole_estimator(self) -> Estimator:
        graph = self._graph()
        return MelEstimator(WHISPER_80, lambda x: graph.scores(x, len(x), EncoderPast(1)), 0)

    def header(self) -> dict[str, Any]:
        return {"features": WHISPER_80.name, "network": NETWORK, "blocks": self.blocks._asdict()}

    def _graph(self) -> EncoderGraph:
        with _making:
            if (key := self.matrices["second"]) not in _graphs:
                _graphs[key] = EncoderGraph(self)
            return _graphs[key]


def encoder_model(
    phonemes: Sequence[str], blocks: Blocks, weights: Arrays, trained_on: str
) -> EncoderModel:
    """Matrices of floats are rounded to 8 bits. Raises `ValueError` with the cause."""
    names = checked_names(phonemes)
    sizes = zip(blocks, _LONGEST_BLOCKS, strict=True)
    if not all(type(slices) is int and 0 < slices <= most for slices, most in sizes):
        raise ValueError("the size of its blocks is damaged")
    outputs = 4 * len(names)
    floats = {"out.weight": (outputs, layout.HEAD_WIDTH), "out.bias": (outputs,)}
    matrices = ((n, EightBitMatrix.named(weights, n, s)) for n, s in layout.matrix_shapes().items())
    return EncoderModel(
        names,
        trained_on,
        {
            n: replace(m, levels=np.asfortranarray(m.levels)) for n, m in matrices
        },  # as the graph reads
        {n: checked_array(weights, n, *s) for n, s in (layout.float_shapes() | floats).items()},
        blocks,
    )


class _LiveEncoder:
    """Computes a block at a time, but gives a slice for each slice, so that the picture flows."""

    def __init__(self, graph: EncoderGraph, blocks: Blocks) -> None:
        self._graph, self._blocks, self._past = graph, blocks, EncoderPast(blocks.back)
        self._stacks = np.zeros((0, STACK * BANDS), np.float32)
        self._done = 0
        """Of the stacks, those whose block has been computed."""
        self._scores = np.zeros((0, graph.outputs), np.float32)

    def push(self, stacks: Rows) -> Rows:
        """(slices, stacked features) to (slices, 4 * phonemes) scores, late by the look-ahead."""
        (new, ahead, back), parts = self._blocks, [self._scores]
        stacks, at = np.concatenate([self._stacks, stacks]), self._done
        while at + new + ahead <= len(stacks):
            if self._past.position + new + ahead > layout.POSITIONS:
                # The positions start again, and the latest slices are heard anew in the first ones.
                self._past = EncoderPast(back)
                self._graph.scores(stacks[at - back : at + ahead], back, self._past)
            parts.append(self._graph.scores(stacks[at : at + new + ahead], new, self._past))
            at += new
        self._stacks, self._done = stacks[max(at - back, 0) :], min(at, back)
        scores = np.concatenate(parts)
        due = max(len(scores) + len(stacks) - at - (new + ahead - 1), 0)
        self._scores = scores[due:]
        return scores[:due]
