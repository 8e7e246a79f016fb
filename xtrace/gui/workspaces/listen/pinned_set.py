"""A folder of recordings with transcripts, ready to be scored."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from xtrace.errors import InputError
from xtrace.evaluation.corpus import Progress, open_corpus
from xtrace.evaluation.estimated import EstimatedCorpus
from xtrace.evaluation.scoring import Score
from xtrace.evaluation.spelling import Spelling
from xtrace.evaluation.word_errors import ScoreComparison, WordError, compare_scores, word_errors
from xtrace.frontend.model_protocol import Model
from xtrace.gui.models.runs import Setup
from xtrace.gui.playback.lexicons import ready
from xtrace.lexicon.entries import Lexicon, Priming
from xtrace.lexicon.files import lexicon_brought_by
from xtrace.runs.preparing import compile_kernels


@dataclass(frozen=True, eq=False)
class ScoredSetup:
    """Settings that were tried on the test set, and how they did."""

    setup: Setup
    score: Score
    errors: list[WordError]

    @classmethod
    def of(cls, corpus: EstimatedCorpus, setup: Setup, progress: Progress) -> Self:
        corpus = replace(corpus, lexicon=setup[1])
        score = corpus.score(setup[0], progress)
        return cls(setup, score, word_errors(score, corpus.spelling))

    def has(self, setup: Setup | None) -> bool:
        return setup is not None and setup[0] == self.setup[0] and setup[1] is self.setup[1]

    def against(self, a: "ScoredSetup") -> ScoreComparison:
        return compare_scores(a.score, self.score, Spelling(self.setup[1].entries))


@dataclass(frozen=True)
class PinnedTestSet:
    """Recordings with transcripts, whose estimates are kept so that scoring is quick."""

    name: str
    corpus: EstimatedCorpus
    audio: dict[str, Path]
    warnings: list[str]
    homophones: list[tuple[str, ...]]


def read_set(
    folder: Path, model: Model, own: Lexicon | str, priming: Priming | None, progress: Progress
) -> PinnedTestSet:
    """Its lexicon is the folder's, or else the user's `own`."""
    brought = lexicon_brought_by(folder)
    lexicon = ready(brought or own, model.phonemes, priming).lexicon
    corpus = open_corpus(folder, lexicon, model.phonemes)
    warnings = [*map(str, corpus.left_out), *corpus.warnings]
    if brought and not (isinstance(own, Lexicon) and own.entries == lexicon.entries):
        count = len(lexicon.entries)
        warnings.insert(0, f"The test set's own lexicon, of {count} words, is now in use.")
    estimated = EstimatedCorpus.from_corpus(
        corpus, model, progress=progress, report=lambda error: warnings.append(str(error))
    )
    if not estimated.utterances:
        raise InputError(f"none of its recordings can be read ({warnings[-1]})", folder)
    compile_kernels()
    return PinnedTestSet(
        folder.name,
        estimated,
        {u.id: u.audio for u in corpus.utterances},
        warnings,
        corpus.homophones(),
    )
