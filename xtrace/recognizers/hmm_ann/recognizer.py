"""The HMM finds each word and its stretch, and the networks may then put another word there."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend.model_protocol import Estimates, Model
from xtrace.frontend.stream import FrontEnd
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import TAIL_SLICES, Winner, name_winners
from xtrace.network.state import LONGEST_WORD
from xtrace.recognizers.hmm import HmmCosts, Viterbi
from xtrace.recognizers.hmm_ann.cepstra import MARGIN, cepstra
from xtrace.recognizers.hmm_ann.deciding import DecisionRule, StretchScores, panel_for
from xtrace.recognizers.hmm_ann.networks import NAME
from xtrace.recognizers.hmm_ann.views import HmmAnnDecision, views_of
from xtrace.recognizers.insides import View
from xtrace.recognizers.own_model import OwnModel, shipped_own_model

_LONGEST_BLOCK = clock.seconds_to_samples(10)
_MOST_KEPT_SLICES = clock.seconds_to_slices(60)


class HmmAnnRecognizer:
    """An HMM whose words are decided again by a network for each word.

    A word's `activation` is its network's output from 0 to 1, or 1 if no network scored it.
    """

    def __init__(self, model: Model, lexicon: Lexicon, own: OwnModel | None = None) -> None:
        self.winners: list[Winner] = []
        self.decisions: list[HmmAnnDecision] = []
        """One for each winner, if it is watched."""
        self._front_end = FrontEnd(model)
        self._viterbi = Viterbi(model.phonemes, lexicon, HmmCosts())
        self._panel = panel_for(own or shipped_own_model(NAME), lexicon, model.phonemes)
        self.notes = self._panel.notes
        self._watched = False
        self._samples = self._first_slice = 0
        # From `_first_slice` on: what the words that are still to come may span.
        self._sound = np.zeros(0, np.float32)
        self._estimates = np.zeros((0, len(model.phonemes), 4), np.float16)

    def push(self, samples: NDArray[np.floating]) -> list[Winner]:
        winners = []
        for block in np.array_split(samples, len(samples) // _LONGEST_BLOCK + 1):
            self._samples += len(block)
            self._sound = np.concatenate([self._sound, block])
            winners += self._advance(self._front_end.push(block), last=False)
        return winners

    def finish(self) -> list[Winner]:
        return self._advance(self._front_end.finish(TAIL_SLICES), last=True)

    def unknown(self) -> list[tuple[float, float]]:
        return []

    def watch(self) -> None:
        self._watched = True

    def insides(self) -> list[View]:
        return views_of(self.decisions)

    def _advance(self, estimates: Estimates, last: bool) -> list[Winner]:
        self._estimates = np.concatenate([self._estimates, estimates])
        won = self._viterbi.advance(estimates, last)
        heard = name_winners(won, self._viterbi.words, self._front_end.look_ahead, self._samples)
        winners = list(map(self._decide, heard, won["start"].tolist(), won["end"].tolist()))
        self.winners += winners
        self._forget()
        return winners

    def _decide(self, heard: Winner, start: int, end: int) -> Winner:
        winner = heard
        if hearing := self._hear(heard.word, start - self._first_slice, end - self._first_slice):
            chosen = DecisionRule().choose(hearing.heard, hearing.others)
            if chosen.output is not None:
                winner = replace(heard, word=chosen.word, activation=(chosen.output + 1) / 2)
        if self._watched:
            self.decisions.append(HmmAnnDecision(heard, winner, hearing))
        return winner

    def _hear(self, word: str, start: int, end: int) -> StretchScores | None:
        if start < 0 or end - start > LONGEST_WORD:
            return None
        frames = cepstra(self._sound, clock.slices_to_samples(start), clock.slices_to_samples(end))
        return self._panel.hear(word, self._estimates[start:end], frames)

    def _forget(self) -> None:
        given = self._viterbi.given_to - clock.samples_to_slices(MARGIN) - self._first_slice
        slices = max(given, len(self._estimates) - _MOST_KEPT_SLICES, 0)
        self._first_slice += slices
        self._estimates = self._estimates[slices:]
        self._sound = self._sound[clock.slices_to_samples(slices) :]
