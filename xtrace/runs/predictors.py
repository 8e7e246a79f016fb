"""What the network does in each cycle, as predictors of EEG and of reaction times."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import entr

from xtrace import clock
from xtrace.audio import Samples
from xtrace.frontend.model_protocol import Estimates, Model
from xtrace.frontend.whole import open_front_end
from xtrace.lexicon.english import STRENGTH_STEP
from xtrace.lexicon.entries import Lexicon
from xtrace.network.cycle import Activity
from xtrace.network.network import TAIL_SLICES, Network
from xtrace.network.parameters import Parameters
from xtrace.network.priors import EDGE, pair_strength
from xtrace.network.state import Records

_LINGERING_SLICES = 10
"""A word competes until so long after its end."""
_SENTENCE_PAUSE_SLICES = 25
_AT_ONCE = 200


class Predictors(NamedTuple):
    """By cycle. A live network's first cycles come before any slice has been estimated."""

    ms: NDArray[np.float64]
    """The sound heard."""
    entropy: NDArray[np.float64]
    surprisal: NDArray[np.float64]
    """Of the word that begins then in the sound, or else NaN."""
    activation: NDArray[np.float64]


def predict(
    blocks: Iterable[Samples], model: Model, lexicon: Lexicon, parameters: Parameters
) -> Predictors:
    front_end, network = open_front_end(model), Network(model.phonemes, lexicon, parameters)
    waited = front_end.look_ahead.delay_samples // clock.SAMPLES_PER_SLICE
    columns, winners = [np.zeros((2, waited))], []

    def advance(estimates: Estimates, last: bool) -> None:
        for at in range(0, len(estimates), _AT_ONCE):
            ends, first = last and at + _AT_ONCE >= len(estimates), network.cycle
            activity = network.advance(estimates[at : at + _AT_ONCE], ends, show=True)
            columns.append(_competition(activity, first, len(network.words)))
            winners.extend(activity.winners.copy())

    for block in blocks:
        advance(front_end.push(block), last=False)
    advance(front_end.finish(TAIL_SLICES), last=True)
    entropy, activation = np.concatenate(columns, axis=1)
    samples = (np.arange(len(entropy)) + 1 - waited) * clock.SAMPLES_PER_SLICE
    ms = (samples + front_end.look_ahead.delay_samples) * 1000 / clock.SAMPLE_RATE
    surprisal = np.full(len(ms), np.nan)
    surprisal[[winner["start"] for winner in winners]] = _surprisals(network, winners)
    return Predictors(ms, entropy, surprisal, activation)


def _competition(activity: Activity, first: int, words: int) -> NDArray[np.float64]:
    """(2, cycles): the entropy of the words' shares of the activation, and its sum."""
    count, nodes = len(activity.node_counts), activity.nodes
    steps = np.repeat(np.arange(count), activity.node_counts)
    competing = nodes["end"] > first + steps - _LINGERING_SLICES
    keys, which = np.unique((steps * words + nodes["word"])[competing], return_inverse=True)
    levels = np.zeros(len(keys))
    np.maximum.at(levels, which, nodes["activation"][competing] / 255)
    totals = np.bincount(keys // words, levels, count)
    entropy = np.bincount(keys // words, entr(levels / totals[keys // words]), count) / math.log(2)
    return np.stack([entropy, totals]).astype(np.float64)


def _surprisals(network: Network, winners: list[Records]) -> list[float]:
    """In bits, by what primes the nodes: the counts, the word pairs and any language model."""
    priors, model, weight = network.priors, network.expectations, network.parameters.language_weight
    usual, found = priors.prior - np.logaddexp.reduce(priors.prior.astype(np.float64)), []
    before, end, history = EDGE, 0, tuple[str, ...]()
    for winner in winners:
        if winner["start"] - end > _SENTENCE_PAUSE_SLICES:
            before, history = EDGE, ()
        word = int(winner["word"])
        strength = float(pair_strength(priors, before, word))
        if model:
            strengths, history = model.strengths_after(history, network.words[word])
            expected = float(strengths[priors.columns[word]].max()) * STRENGTH_STEP
            strength += weight * (expected - strength)
        found.append(max(-(usual[word] + strength) / math.log(2), 0.0))
        before, end = word, winner["end"]
    return found
