"""The words' networks, and their model file.

A network reads 78 inputs for each phoneme of its word. Those feed 25 hidden nodes of the phoneme's
own, and all the hidden nodes feed one output: 1 for the word, and -1 for any other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import Weights, checked_array
from xtrace.lexicon.entries import Pronunciation
from xtrace.recognizers.hmm_ann.cepstra import PARAMETERS
from xtrace.recognizers.hmm_ann.states import SKIPPED, STATES
from xtrace.recognizers.own_model import OwnModel

NAME = "hmm-ann"
INPUTS = STATES * PARAMETERS
HIDDEN = 25
MOST_NETWORKS = 200
_VERSION = 1


class WordNetworkWeights(NamedTuple):
    """The weights of one network, or of several, whose phonemes then follow one another."""

    hidden_weight: Weights
    """(phonemes, INPUTS, HIDDEN)"""
    hidden_bias: Weights
    """(phonemes, HIDDEN)"""
    out_weight: Weights
    """(phonemes, HIDDEN)"""
    out_bias: Weights
    """(networks,)"""

    def respond(self, inputs: Weights, firsts: Sequence[int] = (0,)) -> tuple[Weights, Weights]:
        """Hidden nodes (phonemes, stretches, HIDDEN) and outputs (networks, stretches).

        `inputs` are (phonemes, stretches, INPUTS), and `firsts` each network's first phoneme.
        """
        hidden = np.tanh(inputs @ self.hidden_weight + self.hidden_bias[:, None])
        sums = np.add.reduceat((hidden @ self.out_weight[:, :, None])[:, :, 0], firsts)
        return hidden, np.tanh(sums + self.out_bias[:, None])


def joined(several: Sequence[WordNetworkWeights]) -> WordNetworkWeights:
    return WordNetworkWeights(*map(np.concatenate, zip(*several, strict=True)))


def inputs_of(frames: NDArray[np.floating], middles: NDArray[np.integer]) -> Weights:
    """(phonemes, INPUTS): the frame in the middle of each state, and zeros for a skipped one."""
    inputs = np.where(middles[:, :, None] == SKIPPED, 0, frames[middles])
    return inputs.reshape(-1, INPUTS).astype(np.float32)


@dataclass(frozen=True, eq=False)
class WordNetwork:
    """The network that tells one pronunciation of a word from all other words."""

    word: str
    pronunciation: Pronunciation
    layers: WordNetworkWeights


def model_of(networks: Sequence[WordNetwork], trained_on: str) -> OwnModel:
    words = [[network.word, list(network.pronunciation)] for network in networks]
    arrays = joined([network.layers for network in networks])._asdict()
    return OwnModel(NAME, {"version": _VERSION, "words": words}, arrays, trained_on)


def networks_of(model: OwnModel) -> list[WordNetwork]:
    if model.recognizer != NAME:
        raise model.unusable(f"it is not one for {NAME}")
    try:
        if model.settings["version"] > _VERSION:
            raise model.unusable("it was made by a newer xtrace: upgrade to use it")
        words = [(str(word), tuple(map(str, way))) for word, way in model.settings["words"]]
        firsts = np.cumsum([0, *(len(way) for _, way in words)])
        shapes = [(firsts[-1], INPUTS, HIDDEN), *[(firsts[-1], HIDDEN)] * 2, (len(words),)]
        *parts, out_bias = (
            checked_array(model.arrays, name, *shape)
            for name, shape in zip(WordNetworkWeights._fields, shapes, strict=True)
        )
    except (LookupError, TypeError, ValueError) as error:
        raise model.unusable() from error
    if len(words) > MOST_NETWORKS:
        raise model.unusable(f"it holds more than the limit of {MOST_NETWORKS} networks")
    pieces = zip(*(np.split(part, firsts[1:-1]) for part in parts), out_bias[:, None], strict=True)
    return [
        WordNetwork(*word, WordNetworkWeights(*piece))
        for word, piece in zip(words, pieces, strict=True)
    ]
