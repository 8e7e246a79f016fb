"""A corpus whose estimates are kept, so that trying parameters runs only the network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from xtrace.audio import Samples
from xtrace.evaluation.corpus import Corpus, Progress, Report
from xtrace.evaluation.listening import listen_to
from xtrace.evaluation.scoring import Score, UtteranceScore, score_winners
from xtrace.evaluation.spelling import Spelling
from xtrace.evaluation.workers import IN_THIS_THREAD, Workers
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model_protocol import Estimates, Model
from xtrace.frontend.whole import open_front_end
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import TAIL_SLICES, Network, name_winners
from xtrace.network.parameters import Parameters

_BATCH_SLICES = 3000
"""About a minute of speech is one piece of work, and so the longest wait for a cancellation."""


@dataclass(frozen=True, eq=False)
class EstimatedUtterance:
    """An utterance with the front end's estimates in place of its sound."""

    id: str
    transcript: str
    estimates: Estimates
    """With the silence that follows a recording, as the engine and a finished run have them."""
    samples: int
    look_ahead: LookAhead
    speaker: str = ""


@dataclass(frozen=True, eq=False)
class EstimatedCorpus:
    """A corpus with its estimates, for running only the network.

    Gives the engine's own winners. `dataclasses.replace` makes one with another lexicon.
    """

    utterances: tuple[EstimatedUtterance, ...]
    lexicon: Lexicon
    phonemes: tuple[str, ...]
    equal_homophones: bool = False

    @classmethod
    def from_corpus(
        cls,
        corpus: Corpus,
        model: Model,
        workers: Workers = IN_THIS_THREAD,
        progress: Progress | None = None,
        report: Report | None = None,
    ) -> Self:
        """Runs the front end once. A file that cannot be read goes to `report`."""
        estimated = listen_to(corpus, model, _estimate, workers, progress, report)
        utterances = tuple(
            EstimatedUtterance(utterance.id, utterance.transcript, *sound, utterance.speaker)
            for utterance, sound in estimated
        )
        return cls(utterances, corpus.lexicon, model.phonemes, corpus.equal_homophones)

    def score(
        self,
        parameters: Parameters,
        progress: Progress | None = None,
        workers: Workers = IN_THIS_THREAD,
    ) -> Score:
        """`progress` may raise to cancel."""
        (score,) = self.scores([parameters], progress, workers)
        return score

    def scores(
        self,
        candidates: Sequence[Parameters],
        progress: Progress | None = None,
        workers: Workers = IN_THIS_THREAD,
    ) -> Iterator[Score]:
        """Each candidate's score as soon as it is known, in order."""
        batches = self._batches
        work = ((parameters, batch) for parameters in candidates for batch in batches)
        results: list[UtteranceScore] = []
        for done, part in enumerate(workers.map(EstimatedCorpus._results, self, work), 1):
            results += part
            if done % len(batches) == 0:
                yield Score(tuple(results))
                results = []
            if progress:
                progress(done / (len(batches) * len(candidates)))

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.lexicon.entries, self.equal_homophones)

    @cached_property
    def _batches(self) -> list[slice]:
        edges, slices = [0], 0
        for index, utterance in enumerate(self.utterances):
            if slices >= _BATCH_SLICES:
                edges.append(index)
                slices = 0
            slices += len(utterance.estimates)
        return [slice(*pair) for pair in pairwise([*edges, len(self.utterances)])]

    def _results(self, work: tuple[Parameters, slice]) -> list[UtteranceScore]:
        parameters, batch = work
        return [self._result(utterance, parameters) for utterance in self.utterances[batch]]

    def _result(self, utterance: EstimatedUtterance, parameters: Parameters) -> UtteranceScore:
        network = Network(self.phonemes, self.lexicon, parameters)
        estimates, winners = utterance.estimates, []
        for start in range(0, len(estimates), _BATCH_SLICES):
            stop = start + _BATCH_SLICES
            won = network.advance(estimates[start:stop], last=stop >= len(estimates)).winners
            winners += name_winners(won, network.words, utterance.look_ahead, utterance.samples)
        return score_winners(utterance.id, utterance.transcript, winners, self.spelling)


def _estimate(model: Model, blocks: Iterator[Samples]) -> tuple[Estimates, int, LookAhead]:
    front_end, parts, samples = open_front_end(model), [], 0
    for block in blocks:
        parts.append(front_end.push(block))
        samples += len(block)
    parts.append(front_end.finish(TAIL_SLICES))
    return np.concatenate(parts), samples, front_end.look_ahead
