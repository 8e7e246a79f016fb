"""`xtrace evaluate`: the word error on a corpus, with its confusions."""

import argparse
import json
from collections import Counter

from xtrace.cli import options, report
from xtrace.cli.corpus_job import CorpusJob, add_corpus_options
from xtrace.cli.progress import showing_progress
from xtrace.cli.recognizer_choice import add_recognizer_option, choose_recognizer, report_notes
from xtrace.evaluation.evaluating import evaluate
from xtrace.evaluation.scoring import Score, WordPair
from xtrace.evaluation.word_errors import ScoreComparison, compare_scores
from xtrace.evaluation.workers import open_workers
from xtrace.network.parameter_files import find_parameters

_CONFUSIONS_SHOWN = 15


def configure(parser: argparse.ArgumentParser) -> None:
    add_corpus_options(parser)
    add_recognizer_option(parser)
    options.add_format_option(parser)
    parser.add_argument(
        "--against",
        metavar="FILE_OR_NAME",
        help="other parameters, A, to compare with; default names the defaults",
    )
    parser.add_argument(
        "--details", action="store_true", help="list every confusion, and each file with an error"
    )


def run(arguments: argparse.Namespace) -> int:
    own = choose_recognizer(arguments)
    job, name = CorpusJob(arguments), arguments.recognizer
    report_notes(name, job.model, job.corpus.lexicon, own)
    against = find_parameters(arguments.against, report) if arguments.against else None
    with open_workers(arguments.scheduler, arguments.jobs) as workers:
        if against is None:
            with showing_progress("evaluating") as progress:
                score = evaluate(
                    job.corpus, job.model, job.parameters, name, workers, progress, report, own
                )
            job.note_read(len(score.results))
        elif name != "trace":
            arguments.usage_error("--against compares two sets of TRACE's parameters")
        else:
            corpus = job.estimate(workers)
            with showing_progress("evaluating") as progress:
                other, score = corpus.scores([against, job.parameters], progress, workers)
    compared = compare_scores(other, score, corpus.spelling) if against else None
    if arguments.format == "json":
        more = _comparison_as_json(other, compared) if compared else {}
        print(json.dumps(_as_json(score, job) | more))
    else:
        _print_text(score, job, arguments.details)
        if compared:
            _print_comparison(other, compared, arguments.details)
    return job.status


def _print_comparison(a: Score, compared: ScoreComparison, details: bool) -> None:
    print(f"\nagainst A   {a}\n{compared}")
    for kind, errors in ("fixed", compared.fixed), ("broken", compared.broken):
        pairs = Counter(WordPair(error.said, error.heard) for error in errors)
        _print_confusions(kind, pairs.most_common(), details)


def _print_confusions(title: str, confusions: list[tuple[WordPair, int]], details: bool) -> None:
    shown = confusions if details else confusions[:_CONFUSIONS_SHOWN]
    if shown:
        print(f"\n{title} (said -> heard)")
    for pair, count in shown:
        print(f"{count:5}  {pair.said or '(nothing)'} -> {pair.heard or '(nothing)'}")
    if len(shown) < len(confusions):
        print(f"       and {len(confusions) - len(shown)} more, which --details lists")


def _comparison_as_json(a: Score, compared: ScoreComparison) -> dict[str, object]:
    return {
        "against": {"word_error": round(a.word_error, 6), "errors": a.errors},
        "fixed": [error._asdict() for error in compared.fixed],
        "broken": [error._asdict() for error in compared.broken],
        "p_value": round(compared.p_value, 6),
    }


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
    if score.outside:
        print(f"outside it  {score.outside_summary}")
    _print_confusions("confusions", score.confusions, details)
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
        "outside": {"count": len(score.outside), "taken": sum(score.outside)},
        "left_out": job.left_out,
        "confusions": [{**pair._asdict(), "count": count} for pair, count in score.confusions],
        "files": [
            {"id": r.id, "said": " ".join(r.said), "heard": " ".join(r.heard), "errors": r.errors}
            for r in score.results
        ],
    }
