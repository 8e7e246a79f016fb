"""`pnn` and `crad`: the speech detector cuts each word out, and the network names it."""

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.detector import Probabilities, SpeechDetector, SpeechSpan
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import Winner
from xtrace.recognizers.insides import View
from xtrace.recognizers.own_model import OwnModel, shipped_own_model
from xtrace.recognizers.pnn.cepstra import cepstra
from xtrace.recognizers.pnn.classes import LONGEST_SECONDS, RADIUS
from xtrace.recognizers.pnn.network import lowest_score, network_for
from xtrace.recognizers.pnn.views import PnnDecision, shares, views

_STEP = clock.slices_to_samples(5)
"""Sound is heard in steps of this size, so that a word's `decided` does not depend on blocks."""
_SHORTEST_SHARE = 0.3
"""Of the class's usual length. Less is a click or a breath."""


class PnnRecognizer:
    """Recognizes isolated words with a probabilistic neural network.

    A word's `activation` is its class's share of the likelihood. The front end is not used.
    """

    _NAME, _RADIUS = "pnn", 0.0

    def __init__(self, model: Model, lexicon: Lexicon, own: OwnModel | None = None) -> None:
        self._network = network_for(own or shipped_own_model(self._NAME), lexicon, self._RADIUS)
        self.notes = self._network.notes
        self.winners: list[Winner] = []
        self._unknown: list[tuple[float, float]] = []
        self._detector = SpeechDetector()
        self._sound: Samples = np.zeros(0, np.float32)
        self._first = self._heard = 0
        """Samples of the stream before `_sound`, and those that the detector has had."""
        self._watched = False
        self._speech = [np.zeros(0, np.float32)]
        self._decisions: list[PnnDecision] = []

    def watch(self) -> None:
        self._watched = True

    def insides(self) -> list[View]:
        return views(self._network.classes, np.concatenate(self._speech), self._decisions)

    def unknown(self) -> list[tuple[float, float]]:
        return list(self._unknown)

    def push(self, samples: NDArray[np.floating]) -> list[Winner]:
        before = len(self.winners)
        self._sound = np.concatenate([self._sound, samples], dtype=np.float32)
        while len(step := self._sound[self._heard - self._first :][:_STEP]) == _STEP:
            self._heard += _STEP
            self._decide(self._detector.push(step))
        settled = clock.seconds_to_samples(self._detector.settled_seconds)
        self._sound, self._first = self._sound[settled - self._first :], settled
        return self.winners[before:]

    def finish(self) -> list[Winner]:
        before, rest = len(self.winners), self._sound[self._heard - self._first :]
        self._heard += len(rest)
        self._decide(np.concatenate([self._detector.push(rest), self._detector.finish()]))
        return self.winners[before:]

    def _decide(self, speech: Probabilities) -> None:
        if self._watched:
            self._speech.append(speech)
        for stretch in self._detector.take_stretches():
            self._name(stretch)

    def _name(self, stretch: SpeechSpan) -> None:
        first, last = (clock.seconds_to_samples(time) - self._first for time in stretch)
        likelihoods = self._network.log_likelihoods(cepstra(self._sound[first:last]))
        scores = self._network.scores(likelihoods)
        best, seconds = self._network.classes[scores.argmax()], stretch.end - stretch.start
        doubt = ""
        if seconds > LONGEST_SECONDS:
            doubt = "too long for one word"
        elif seconds < _SHORTEST_SHARE * best.seconds:
            doubt = "too short for that word"
        elif scores.max() < lowest_score(best):
            doubt = "unlike every example"
        if doubt:
            self._unknown.append((stretch.start, stretch.end))
        else:
            decided, share = clock.samples_to_seconds(self._heard), float(shares(scores).max())
            cycle = clock.samples_to_slices(self._heard) - 1
            self.winners.append(Winner(best.name, *stretch, decided, share, cycle))
        if self._watched:
            self._decisions.append(PnnDecision(stretch, likelihoods, scores, doubt))


class CradRecognizer(PnnRecognizer):
    """The same on weighted clusters. A model that has none is clustered when it is first used."""

    _NAME, _RADIUS = "crad", RADIUS
