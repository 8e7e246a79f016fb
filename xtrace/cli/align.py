"""`xtrace align`: propose words and phonemes for recordings that have transcripts."""

import argparse
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from xtrace.alignment.aligner import ALIGNMENT_MODEL
from xtrace.alignment.batch import (
    AlignmentCounts,
    RecordingOutcome,
    align_all,
    corpus_is_in_ipa,
    target_beside,
)
from xtrace.alignment.journal import AlignmentJournal
from xtrace.alignment.speakers import Aligner, AlignOptions
from xtrace.cli import report
from xtrace.cli.corpus_job import add_channel_option, add_worker_options, open_recordings
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.evaluation.workers import open_workers
from xtrace.frontend.model import SHIPPED_MODELS, load_model
from xtrace.lexicon.alphabets import ALPHABETS
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.recordings import Recording


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpus", type=Path, metavar="CORPUS", help="a folder, or one audio file")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="where to write the TextGrids (default: beside the audio)",
    )
    parser.add_argument(
        "--transcript",
        metavar="TEXT",
        help="the words that are spoken, when CORPUS is one audio file",
    )
    parser.add_argument(
        "--transcribe",
        action="store_true",
        help="draft the turns and words of each recording that has no transcript",
    )
    parser.add_argument(
        "--lexicon",
        metavar="FILE_OR_NAME",
        help="pronunciations to prefer to the dictionary's (default: the corpus's words.txt)",
    )
    parser.add_argument(
        "--model", type=Path, help=f"a model's file or name (default: {ALIGNMENT_MODEL})"
    )
    parser.add_argument(
        "--phones",
        choices=ALPHABETS,
        help="how to write phones: ah (arpabet), AH0 (cmu) or in IPA (default: as the lexicon or "
        "the transcript has them if that is in IPA, or else arpabet)",
    )
    parser.add_argument("--syllables", action="store_true", help="add a tier of syllables")
    parser.add_argument(
        "--tier",
        action="append",
        default=[],
        metavar="NAME",
        help="a speaker's tier of turns; may be repeated (default: all that hold speech)",
    )
    add_channel_option(parser)
    parser.add_argument(
        "--fresh",
        action="store_true",
        help="ignore any word and phone marks that are stored beside the audio",
    )
    add_worker_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.transcript is not None and arguments.corpus.is_dir():
        arguments.usage_error("--transcript goes with one audio file, not a folder")
    recordings, lexicon_path = open_recordings(arguments.corpus)
    if arguments.transcript is not None:
        recordings = [recordings[0].with_transcript(arguments.transcript)]
    arguments.out = arguments.out or (
        arguments.corpus if arguments.corpus.is_dir() else arguments.corpus.parent
    )
    if arguments.out.exists() and not arguments.out.is_dir():
        raise InputError("is not a folder", arguments.out)
    aligner, journal = _prepared(arguments, lexicon_path, corpus_is_in_ipa(recordings))
    targets = _targets(recordings, arguments.corpus, arguments.out)
    targets = {each: target for each, target in targets.items() if not journal.has(each, target)}
    if done := len(recordings) - len(targets):
        report(f"{done} of {len(recordings)} are up to date from an earlier run")
    counts, flagged = AlignmentCounts({"aligned": done}), set[str]()
    running: dict[Recording, float] = {}
    finished = 0
    with (
        open_workers(arguments.scheduler, arguments.jobs) as workers,
        showing_progress("aligning") as show,
        _interruption() as interrupted,
    ):

        def progress(recording: Recording, share: float) -> None:
            if interrupted.is_set():
                raise KeyboardInterrupt
            running[recording] = share
            show((finished + sum(running.copy().values())) / len(targets))

        for outcome in align_all(targets, aligner, progress, workers.map, workers.remote):
            running.pop(outcome.recording, None)
            finished += 1
            show((finished + sum(running.copy().values())) / len(targets))
            counts.add(outcome)
            if outcome.status == "aligned":
                journal.add(outcome.recording, outcome.target)
            _tell(outcome, flagged)
    report(counts)
    return 1 if counts.counts.keys() & {"failed", "no transcript"} else 0


def _prepared(
    arguments: argparse.Namespace, words: Path | None, in_ipa: bool
) -> tuple[Aligner, AlignmentJournal]:
    name = arguments.model or ALIGNMENT_MODEL
    model = load_model(name)
    lexicon_name = arguments.lexicon or words
    lexicon = load_lexicon(lexicon_name, model.phonemes) if lexicon_name else None
    for warning in lexicon.warnings if lexicon else ():
        report(warning)
    channels, tiers = dict(arguments.channel), tuple(arguments.tier)
    options = AlignOptions(
        arguments.phones,
        arguments.syllables,
        tiers,
        channels,
        arguments.fresh,
        in_ipa,
        arguments.transcribe,
        arguments.model,
    )
    files = [Path(name), SHIPPED_MODELS.get(str(name).lower()), lexicon.path if lexicon else None]
    try:
        release = version("xtrace")
    except PackageNotFoundError:
        release = ""
    journal = AlignmentJournal(arguments.out, (release, options), filter(None, files))
    return Aligner(model, lexicon, options), journal


def _targets(recordings: Sequence[Recording], corpus: Path, out: Path) -> dict[Recording, Path]:
    """Each in the folder that its audio has within the corpus."""
    targets = {}
    for recording in recordings:
        beside = target_beside(recording)
        within = recording.audio.parent.relative_to(corpus) if corpus.is_dir() else Path()
        if (out / within).resolve() == recording.audio.parent.resolve():
            targets[recording] = beside
        else:
            # A TextGrid at the top of the folder, where earlier versions put them, stays in use.
            target, flat = out / within / beside.name, out / f"{recording.id}.TextGrid"
            targets[recording] = flat if os.path.exists(flat) and not target.exists() else target
    return targets


def _tell(outcome: RecordingOutcome, flagged: set[str]) -> None:
    if outcome.written:
        print(outcome.target, flush=True)
    for problem in filter(None, (outcome.error, *outcome.warnings)):
        report(problem)
    if outcome.status == "confirmed":
        fate = "not aligned (see --fresh)" if outcome.written else "left as it is"
        report(f"{outcome.target}: {fate}, as its marks are all confirmed")
    for word in outcome.alignment.guessed if outcome.alignment else ():
        if word not in flagged:
            report(f"{outcome.recording.audio}: guessed how {word!r} is pronounced")
            flagged.add(word)


@contextmanager
def _interruption() -> Iterator[threading.Event]:
    """Is set by Ctrl+C, so that the threads stop within a long recording too."""
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, interrupt) if is_main else None
    try:
        yield interrupted
    finally:
        interrupted.set()
        if before is not None:
            signal.signal(signal.SIGINT, before)
