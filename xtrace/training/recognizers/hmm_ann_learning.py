"""Back-propagation for one word's network, in NumPy."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from xtrace.frontend.model_protocol import Weights
from xtrace.lexicon.entries import Entry
from xtrace.recognizers.hmm_ann.networks import (
    HIDDEN,
    INPUTS,
    WordNetwork,
    WordNetworkWeights,
    inputs_of,
)
from xtrace.training.recognizers.adam import Adam
from xtrace.training.recognizers.hmm_ann_examples import WordExample

NEGATIVES_FOR_A_POSITIVE = 3.5
PASSES = 100
MOST_POSITIVES = 1000
_RATE = 0.01
_DECAY = 4e-3
"""Strong: a network that learns its examples by heart is sure of itself when it is wrong."""
_RIVALRY = 1.5
"""The power of its rank in the HMM by which another word grows less likely to be drawn."""


class WordTrainingSet(NamedTuple):
    """What one network learns from."""

    entry: Entry
    """With the one pronunciation that the network is for."""
    inputs: Weights
    """(phonemes, examples, INPUTS)"""
    targets: Weights
    """(examples,): 1 for the word, and -1 for another."""


def lessons(
    rng: Generator, vocabulary: Sequence[Entry], examples: Sequence[WordExample]
) -> Iterator[WordTrainingSet]:
    """For each word, in the pronunciation that most often fits it best.

    A word that sounds like an earlier one is left to that one's network. The negative examples are
    drawn from all other words, and most often from those that the HMM comes nearest to mistaking.
    """
    ways = [(n, way) for n, entry in enumerate(vocabulary) for way in entry.pronunciations]
    owners = np.array([owner for owner, _ in ways])
    firsts = np.cumsum([0, *(len(way) for _, way in ways)])
    said = np.array([example.word for example in examples])
    fits = np.array([example.fits for example in examples])
    best, taught = fits.max(axis=1), set()
    for number, entry in enumerate(vocabulary):
        own = np.flatnonzero(owners == number)
        votes = np.bincount(fits[said == number][:, own].argmax(axis=1), minlength=1)
        way = ways[index := own[votes.argmax()]][1]
        alike = np.isin(said, [owner for owner, other in ways if other == way])
        usable = np.isfinite(fits[:, index])
        positives = rng.permutation(np.flatnonzero((said == number) & usable))
        others = np.flatnonzero(~alike & usable)
        positives = positives[: min(MOST_POSITIVES, int(len(others) / NEGATIVES_FOR_A_POSITIVE))]
        if way in taught or not len(positives):
            continue
        taught.add(way)
        nearest = others[np.argsort(best[others] - fits[others, index], kind="stable")]
        count = round(NEGATIVES_FOR_A_POSITIVE * len(positives))
        chances = (np.arange(len(nearest)) + count / 4) ** -_RIVALRY
        negatives = rng.choice(nearest, count, replace=False, p=chances / chances.sum())
        chosen = [examples[at] for at in (*positives, *negatives)]
        phonemes = slice(firsts[index], firsts[index + 1])
        inputs = np.stack([inputs_of(one.frames, one.middles[phonemes]) for one in chosen], axis=1)
        targets = np.repeat(np.array([1, -1], np.float32), [len(positives), count])
        yield WordTrainingSet(Entry(entry.word, (way,)), inputs, targets)


def learn(rng: Generator, lesson: WordTrainingSet, passes: int) -> tuple[WordNetwork, float, float]:
    """The network, its mean squared error on the lesson, and the share of it that it gets right.

    Each pass is one step of Adam on the cross-entropy of the whole lesson, with weight decay.
    """
    phonemes = len(lesson.inputs)
    shapes = (phonemes, INPUTS, HIDDEN), (phonemes, HIDDEN), (phonemes, HIDDEN), (1,)
    layers = WordNetworkWeights(*(rng.normal(0, 0.1, shape).astype(np.float32) for shape in shapes))
    adam = Adam(layers)
    for done in range(passes):
        adam.step(_slopes(layers, lesson), _RATE * min(1, 3 * (1 - done / passes)))
    outputs = layers.respond(lesson.inputs)[1][0]
    error = float(np.mean((outputs - lesson.targets) ** 2))
    right = float(np.mean(outputs * lesson.targets > 0))
    return WordNetwork(lesson.entry.word, lesson.entry.pronunciations[0], layers), error, right


def _slopes(layers: WordNetworkWeights, lesson: WordTrainingSet) -> WordNetworkWeights:
    hidden, outputs = layers.respond(lesson.inputs)
    at_output = (outputs[0] - lesson.targets) / len(lesson.targets)
    at_hidden = 1 - hidden**2
    at_hidden *= at_output[:, None]
    at_hidden *= layers.out_weight[:, None]
    return WordNetworkWeights(
        lesson.inputs.transpose(0, 2, 1) @ at_hidden + _DECAY * layers.hidden_weight,
        np.ones_like(at_output) @ at_hidden,
        at_output @ hidden + _DECAY * layers.out_weight,
        at_output.sum(keepdims=True),
    )
