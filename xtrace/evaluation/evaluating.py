"""Scoring any recognizer on a corpus's audio."""

from collections.abc import Iterator
from functools import partial

from xtrace.audio import Samples
from xtrace.evaluation.corpus import Corpus, Progress, Report
from xtrace.evaluation.listening import listen_to
from xtrace.evaluation.scoring import Score, score_winners
from xtrace.evaluation.spelling import Spelling
from xtrace.evaluation.workers import IN_THIS_THREAD, Workers
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.recognizers.own_model import OwnModel
from xtrace.recognizers.protocol import hear, make_recognizer


def evaluate(
    corpus: Corpus,
    model: Model,
    parameters: Parameters,
    recognizer: str = "trace",
    workers: Workers = IN_THIS_THREAD,
    progress: Progress | None = None,
    report: Report | None = None,
    own: OwnModel | None = None,
) -> Score:
    """Streams each file, so its length is no limit. One that cannot be read goes to `report`."""
    spelling = Spelling(corpus.lexicon.entries, corpus.equal_homophones)
    listen = partial(_winners, recognizer, corpus.lexicon, parameters, own)
    return Score(
        tuple(
            score_winners(utterance.id, utterance.transcript, winners, spelling)
            for utterance, winners in listen_to(corpus, model, listen, workers, progress, report)
        )
    )


def _winners(
    name: str,
    lexicon: Lexicon,
    parameters: Parameters,
    own: OwnModel | None,
    model: Model,
    blocks: Iterator[Samples],
) -> list[Winner]:
    return hear(make_recognizer(name, model, lexicon, parameters, own), blocks)
