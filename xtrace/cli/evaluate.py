"""`xtrace evaluate`: the word error on a corpus, with its confusions."""

import argparse
import json

from xtrace.cli import options, report
from xtrace.cli.corpus_job import CorpusJob, add_corpus_options
from xtrace.cli.progress import showing_progress
from xtrace.cli.recognizer_choice import add_recognizer_option, choose_recognizer, report_notes
from xtrace.evaluation.evaluating import evaluate
from xtrace.evaluation.scoring import Score
from xtrace.evaluation.workers import open_workers

_CONFUSIONS_SHOWN = 15


def configure(parser: argparse.ArgumentParser) -> None:
    add_corpus_options(parser)
    add_recognizer_option(parser)
    options.add_format_option(parser)
    parser.add_argument(
        "--details", action="store_true", help="list every confusion, and each file with an error"
    )


def run(arguments: argparse.Namespace) -> int:
    own = choose_recognizer(arguments)
    job, name = CorpusJob(arguments), arguments.recognizer
    report_notes(name, job.model, job.corpus.lexicon, own)
    with (
        open_workers(arguments.scheduler, arguments.jobs) as workers,
        showing_progress("evaluating") as progress,
    ):
        score = evaluate(
            job.corpus, job.model, job.parameters, name, workers, progress, report, own
        )
    job.note_read(len(score.results))
    if arguments.format == "json":
        print(json.dumps(_as_json(score, job)))
    else:
        _print_text(score, job, arguments.details)
    return job.status


def _print_text(score: Score, job: CorpusJob, details: bool) -> None:
    counts, lexicon = score.counts, job.corpus.lexicon
    print(f"word error  {score}")
    print(
        f"errors      {counts['substitution']} substituted, {counts['deletion']} deleted, "
        f"{counts['insertion']} inserted"
    )
    left_out = f", and {job.left_out} left out" if job.left_out else ""
    print(f"files       {len(score.results)}{left_out}")
    print(f"lexicon     {lexicon.name}, {len(lexicon.entries)} entries")
    confusions = score.confusions
    shown = confusions if details else confusions[:_CONFUSIONS_SHOWN]
    if shown:
        print("\nconfusions (said -> heard)")
    for pair, count in shown:
        print(f"{count:5}  {pair.said or '(nothing)'} -> {pair.heard or '(nothing)'}")
    if len(shown) < len(confusions):
        print(f"       and {len(confusions) - len(shown)} more, which --details lists")
    for result in score.results:
        if details and result.errors:
            widths = [max(len(word or "") for word in pair) for pair in result.pairs]
            print(f"\n{result.id}")
            for side, words in zip(
                ("said ", "heard"), zip(*result.pairs, strict=True), strict=True
            ):
                cells = ((w or "-" * n).ljust(n) for w, n in zip(words, widths, strict=True))
                print(f"  {side}  {' '.join(cells)}".rstrip())


def _as_json(score: Score, job: CorpusJob) -> dict[str, object]:
    return {
        "word_error": round(score.word_error, 6) if score.words else None,
        "interval": [round(bound, 6) for bound in score.interval] if score.words else None,
        "words": score.words,
        "errors": score.errors,
        "substitutions": score.counts["substitution"],
        "deletions": score.counts["deletion"],
        "insertions": score.counts["insertion"],
        "lexicon": job.corpus.lexicon.name,
        "left_out": job.left_out,
        "confusions": [{**pair._asdict(), "count": count} for pair, count in score.confusions],
        "files": [
            {"id": r.id, "said": " ".join(r.said), "heard": " ".join(r.heard), "errors": r.errors}
            for r in score.results
        ],
    }
