"""What the commands that work through a corpus share: their options, and reading the corpus."""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from xtrace.cli import options, report
from xtrace.cli.options import count
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.evaluation.corpus import open_corpus
from xtrace.evaluation.estimated import EstimatedCorpus
from xtrace.evaluation.workers import Workers
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.homophones import name_homophones
from xtrace.marks.database import open_database, open_recording
from xtrace.marks.recordings import Recording


def add_corpus_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "corpus",
        type=Path,
        metavar="CORPUS",
        help="a folder of audio with transcripts.txt, or a transcript or marks beside each file",
    )
    options.add_network_options(parser)
    parser.add_argument(
        "--equal-homophones",
        action="store_true",
        help="score a word as right if it sounds the same as the one said",
    )
    add_worker_options(parser)


def add_worker_options(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=count, metavar="N", help="how many processor cores to use (default: all)"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="do the work on the Dask cluster at this address"
    )


def add_channel_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--channel",
        type=_channel,
        action="append",
        default=[],
        metavar="[SPEAKER=]N",
        help="the channel, from 1, or mix; may be repeated (default: found by level)",
    )


def _channel(text: str) -> tuple[str | None, int | None]:
    speaker, _, channel = text.rpartition("=")
    return speaker or None, None if channel == "mix" else count(channel) - 1


def open_recordings(corpus: Path) -> tuple[Sequence[Recording], Path | None]:
    """Those of a folder, with its lexicon, or one audio file. The folder's warnings are printed."""
    if corpus.is_file():
        return [open_recording(corpus)], None
    database = open_database(corpus)
    for warning in (*database.warnings, *database.passed_over):
        report(warning)
    if not database.recordings:
        raise InputError("holds no audio", corpus)
    return database.recordings, database.lexicon_path


def files_of(recordings: Iterable[Recording]) -> Iterator[Path]:
    """Those that a command on the recordings may read."""
    return (path for each in recordings for path in (each.audio, *each.side_files))


class CorpusJob:
    """Reports each fault as it is met, and goes on with the other files."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.parameters = options.chosen_parameters(arguments)
        self.model = options.chosen_model(arguments)
        phonemes = self.model.phonemes
        lexicon = load_lexicon(arguments.lexicon, phonemes) if arguments.lexicon else None
        prime = partial(options.primed_lexicon, arguments, phonemes=phonemes)
        corpus = open_corpus(arguments.corpus, lexicon, phonemes, prime)
        self.corpus = replace(
            corpus,
            lexicon=replace(corpus.lexicon, templates=arguments.templates),
            equal_homophones=arguments.equal_homophones,
        )
        options.report_other_lexicon(arguments.params, corpus.lexicon)
        if not (corpus.lexicon.pairs or arguments.equal_homophones) and (
            same := corpus.homophones()
        ):
            report(f"{name_homophones(same)}; --equal-homophones scores them as equal")
        self.left_out = len(self.corpus.left_out)
        self._path = arguments.corpus
        for problem in (*self.corpus.warnings, *self.corpus.left_out):
            report(problem)

    @property
    def status(self) -> int:
        return 1 if self.left_out else 0

    def note_read(self, files: int) -> None:
        if not files:
            raise InputError("none of its audio could be read", self._path)
        self.left_out += len(self.corpus.utterances) - files

    def estimate(self, workers: Workers) -> EstimatedCorpus:
        if not any(each.transcript.strip() for each in self.corpus.utterances):
            raise InputError("its transcripts are all empty, so it has no word error", self._path)
        with showing_progress("reading") as progress:
            corpus = EstimatedCorpus.from_corpus(self.corpus, self.model, workers, progress, report)
        self.note_read(len(corpus.utterances))
        return corpus
