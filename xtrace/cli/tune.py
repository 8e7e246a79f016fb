"""`xtrace tune`: the best parameters for a corpus, and how they do on a held-out part of it."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from xtrace.cli import options, report
from xtrace.cli.corpus_job import CorpusJob, add_corpus_options
from xtrace.cli.options import count
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.evaluation.estimated import EstimatedCorpus
from xtrace.evaluation.scoring import Score
from xtrace.evaluation.tuning import MOST_TRIALS, TUNED, TuningStep, hold_out, is_confirmed, tune
from xtrace.evaluation.workers import open_workers
from xtrace.network.parameter_files import PARAMETERS, TunedFor, save_parameters
from xtrace.network.parameters import Parameters, spec_of
from xtrace.outputs import check_output


def configure(parser: argparse.ArgumentParser) -> None:
    add_corpus_options(parser)
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="PARAMS",
        help="the TOML file to save the best parameters in",
    )
    for option, job in ("--only", "tune just this parameter"), ("--keep", "do not tune this one"):
        parser.add_argument(
            option, type=_name, action="append", metavar="NAME", help=f"{job}; may be repeated"
        )
    parser.add_argument(
        "--trials",
        type=count,
        default=MOST_TRIALS,
        metavar="N",
        help=f"try at most N sets of parameters (default: {MOST_TRIALS})",
    )
    options.add_format_option(parser)


def _name(text: str) -> str:
    try:
        return spec_of(text).name
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def run(arguments: argparse.Namespace) -> int:
    check_output(arguments.out, PARAMETERS, [arguments.params])
    job = CorpusJob(arguments)
    names = set(arguments.only or TUNED) - set(arguments.keep or ())
    with open_workers(arguments.scheduler, arguments.jobs) as workers:
        corpus = job.estimate(workers)
        with showing_progress("tuning") as progress:
            steps = tune(corpus, job.parameters, names, arguments.trials, workers, progress)
            first = last = next(steps)
            try:
                for last in steps:
                    if last.changed:
                        _save(arguments, job, first, last)
                        report(f"trial {last.trials}: {last.score.word_error:.1%}")
            except KeyboardInterrupt:
                report("stopped early: these are the best parameters so far")
    _save(arguments, job, first, last)
    if arguments.format == "json":
        print(json.dumps(_as_json(first, last)))
    else:
        _print_text(first, last, corpus)
    if first.held_out is None or last.held_out is None:
        report("a single recording leaves nothing to hold out, so the gain is unchecked")
    elif _kept(first, last) != last.parameters:
        report(
            "the held-out part did not improve, so the starting parameters are saved: the corpus "
            "may be too small to tune on"
        )
    return job.status if last.done == 1 else 130


def _save(
    arguments: argparse.Namespace, job: CorpusJob, first: TuningStep, last: TuningStep
) -> None:
    step = last if is_confirmed(first, last) else first
    score = f"{step.score} on the tuned part of {arguments.corpus.resolve().name}"
    score += f", and {step.held_out} held out" if step.held_out else ""
    model = f"{job.model.name}, {job.model.hearing}"
    save_parameters(arguments.out, step.parameters, TunedFor(job.corpus.lexicon, model, score))


def _kept(first: TuningStep, last: TuningStep) -> Parameters:
    """A gain that the held-out part does not share is only a fit to these recordings."""
    return last.parameters if is_confirmed(first, last) else first.parameters


def _print_text(first: TuningStep, last: TuningStep, corpus: EstimatedCorpus) -> None:
    tuned_on, held_out = (part.utterances for part in hold_out(corpus))
    print(f"tuned on {len(tuned_on)} files, in {last.trials} trials")
    print(f"  before  {first.score}\n  after   {last.score}")
    if held_out:
        speakers = sorted({utterance.speaker for utterance in held_out})
        apart = not any(utterance.speaker in speakers for utterance in tuned_on)
        listed = ", ".join(speakers[:6]) + (", ..." if speakers[6:] else "")
        whose = f"of other speakers ({listed})" if apart else "whose speakers may be the same"
        print(f"held out {len(held_out)} files, {whose}")
        print(f"  before  {first.held_out}\n  after   {last.held_out}")
    before, after = asdict(first.parameters), asdict(last.parameters)
    fate = "changed" if is_confirmed(first, last) else "tried, and not saved"
    print(fate if before != after else "no change lowered the word error by more than chance")
    for name, value in after.items():
        if value != before[name]:
            print(f"  {name:<20}{before[name]:g} -> {value:g}")


def _as_json(first: TuningStep, last: TuningStep) -> dict[str, object]:
    def figures(score: Score | None) -> dict[str, object] | None:
        if score is None:
            return None
        return {
            "word_error": round(score.word_error, 6),
            "interval": [round(bound, 6) for bound in score.interval],
            "words": score.words,
            "errors": score.errors,
        }

    return {
        "trials": last.trials,
        "tuned_on": {"before": figures(first.score), "after": figures(last.score)},
        "held_out": {"before": figures(first.held_out), "after": figures(last.held_out)},
        "parameters": asdict(_kept(first, last)),
    }
