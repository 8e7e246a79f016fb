"""How well a model of any kind does on held-out takes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.evaluation.scoring import Score, score_winners
from xtrace.evaluation.spelling import Spelling
from xtrace.frontend.model_protocol import LOWEST_ESTIMATE, Model
from xtrace.frontend.sessions import Sessions
from xtrace.frontend.stream import estimate
from xtrace.frontend.system1992.model import Model1992
from xtrace.frontend.system1992.statistics import Statistics
from xtrace.lexicon.entries import Lexicon
from xtrace.network.parameters import Parameters
from xtrace.recognizers.protocol import hear, make_recognizer
from xtrace.training.batches import SILENCE, TrainingUtterance
from xtrace.training.events import Figures


def labels_of(model: Model) -> tuple[str, ...]:
    """What it was trained to name."""
    return model.labels if isinstance(model, Model1992) else model.phonemes


def _naming_labels(model: Model) -> Model:
    if not isinstance(model, Model1992):
        return model
    links = (1 - np.eye(len(model.labels), dtype=np.float32)) * np.float32(2 * LOWEST_ESTIMATE)
    return replace(model, phonemes=model.labels, links=links)


def _centres(slices: int) -> NDArray[np.int64]:
    return np.arange(slices) * clock.SAMPLES_PER_SLICE + clock.SAMPLES_PER_SLICE // 2


class HeldOut:
    """Scores models whose labels are `labels`, which the takes' phonemes index."""

    def __init__(
        self,
        takes: Sequence[TrainingUtterance],
        labels: Sequence[str],
        lexicon: Lexicon | None = None,
    ) -> None:
        self.takes, self._labels, self._lexicon = takes, labels, lexicon
        self._sessions: dict[Path, Statistics | None] = {}

    def slice_error(self, model: Model) -> float:
        return self._phonemes(model)[0]

    def figures(self, model: Model, name: str) -> Figures:
        slice_error, marked, ranked = self._phonemes(model)
        confusion = np.zeros((len(self._labels),) * 2, np.int64)
        np.add.at(confusion, (marked, ranked[:, 0]), 1)
        right = [int((ranked[:, :top] == marked[:, None]).sum()) for top in (1, 3)]
        top_1, top_3 = (count / max(len(marked), 1) for count in right)
        words = self._words(model)
        return Figures(
            name, slice_error, len(marked), top_1, top_3, words.words, words.errors,
            confusion.tolist(),
        )  # fmt: skip

    def _phonemes(self, model: Model) -> tuple[float, NDArray[np.int64], NDArray[np.int64]]:
        """The slice error, each marked phoneme, and for each all the labels, the best first."""
        model, wrong, slices, marked, sums = _naming_labels(model), 0, 0, [], []
        for take in self.takes:
            scores = estimate(self._for_session(model, take), take.sound).max(axis=2)
            owners = np.searchsorted(take.edges, _centres(len(scores)), side="right") - 1
            truth = np.append(take.phonemes, SILENCE)[owners]
            spoken = truth != SILENCE
            wrong += int((scores.argmax(axis=1) != truth)[spoken].sum())
            slices += int(spoken.sum())
            totals = np.zeros((len(take.phonemes), len(self._labels)))
            np.add.at(totals, owners[spoken], scores[spoken])
            heard = np.unique(owners[spoken])
            marked.append(take.phonemes[heard])
            sums.append(totals[heard])
        ranked = np.argsort(-np.concatenate(sums), axis=1, kind="stable")
        return wrong / max(slices, 1), np.concatenate(marked), ranked

    def _words(self, model: Model) -> Score:
        if (lexicon := self._lexicon) is None:
            return Score(())
        spelling, results = Spelling(lexicon.entries), []
        for take in (take for take in self.takes if take.transcript):
            heard = self._for_session(model, take).for_hearing("whole")
            trace = make_recognizer("trace", heard, lexicon, Parameters())
            winners = hear(trace, [take.sound])
            results.append(score_winners("", take.transcript, winners, spelling))
        return Score(tuple(results))

    def _for_session(self, model: Model, take: TrainingUtterance) -> Model:
        if not isinstance(model, Model1992):
            return model
        if take.session not in self._sessions:
            self._sessions[take.session] = Sessions(model).statistics_for(take.session / "take")
        return replace(model, session=self._sessions[take.session] or model.statistics)
