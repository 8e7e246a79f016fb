"""A folder of recordings with transcripts, ready to be scored, and where its errors are."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from xtrace import clock
from xtrace.errors import InputError
from xtrace.evaluation.corpus import Progress, open_corpus
from xtrace.evaluation.estimated import EstimatedCorpus
from xtrace.evaluation.scoring import Score, UtteranceScore
from xtrace.evaluation.spelling import Spelling
from xtrace.frontend.model_protocol import Model
from xtrace.gui.playback.lexicons import ready
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import lexicon_brought_by, load_lexicon
from xtrace.runs.preparing import compile_kernels


class WordError(NamedTuple):
    """One error, with its place in its recording, in seconds."""

    id: str
    audio: Path
    said: str | None
    heard: str | None
    start: float
    end: float


@dataclass(frozen=True)
class PinnedTestSet:
    """Recordings with transcripts, whose estimates are kept so that scoring is quick."""

    name: str
    corpus: EstimatedCorpus
    audio: dict[str, Path]
    warnings: list[str]

    def word_errors(self, score: Score, lexicon: Lexicon) -> list[WordError]:
        spelling = Spelling(lexicon.entries)
        lengths = {u.id: clock.samples_to_seconds(u.samples) for u in self.corpus.utterances}
        return [
            word_error
            for result in score.results
            if result.errors
            for word_error in _word_errors(
                result, self.audio[result.id], lengths[result.id], spelling
            )
        ]


def _word_errors(
    result: UtteranceScore, audio: Path, seconds: float, spelling: Spelling
) -> list[WordError]:
    """A word that was missed lies between the winners on either side of it."""
    spans = [(w.start, w.end) for w in result.winners for _ in spelling.words(w.word)]
    word_errors, at = [], 0
    for said, heard in result.pairs:
        before = spans[min(at, len(spans)) - 1][1] if at and spans else 0.0
        start, end = spans[at] if at < len(spans) else (seconds, seconds)
        if heard is None or start == end:
            start, end = min(before, max(0.0, start - 0.2)), start
        if said != heard:
            word_errors.append(WordError(result.id, audio, said, heard, start, end))
        at += heard is not None
    return word_errors


def read_set(folder: Path, model: Model, own: Lexicon | str, progress: Progress) -> PinnedTestSet:
    """Its lexicon is the folder's, or else the user's `own`."""
    brought = lexicon_brought_by(folder)
    lexicon = (
        load_lexicon(brought, model.phonemes) if brought else ready(own, model.phonemes).lexicon
    )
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
        folder.name, estimated, {u.id: u.audio for u in corpus.utterances}, warnings
    )
