"""`xtrace experiment`: run an experiment file, or one of the gallery."""

import argparse
import csv
import io
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from xtrace.cli import options, report
from xtrace.cli.options import count
from xtrace.cli.progress import showing_progress
from xtrace.cli.simulate import setting_of_either
from xtrace.errors import InputError
from xtrace.evaluation.workers import open_workers
from xtrace.experiments import gating
from xtrace.experiments.batch import TrialBatch, run_trials
from xtrace.experiments.charts import chart_of
from xtrace.experiments.design import Experiment
from xtrace.experiments.files import load_experiment
from xtrace.experiments.gallery import gallery
from xtrace.experiments.people import read_people
from xtrace.experiments.plots import check_plot
from xtrace.experiments.preparing import prepare
from xtrace.experiments.results import RESULTS, Results, cell_text
from xtrace.lexicon.entries import Priming
from xtrace.outputs import PLOT, check_output, save_output


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE_OR_NAME",
        help="an experiment file, a table of stimuli, a jTRACE .jt file, or a name from the "
        "gallery; leave it out to list the gallery",
    )
    add("--out", type=Path, metavar="CSV", help="save the table here, and do not print it")
    add("--plot", type=Path, metavar="FILE", help="save the averages as SVG, PDF or PNG")
    add(
        "--average",
        action="store_true",
        help="print the means over the items, instead of every trial",
    )
    add("--measure", metavar="NAME", help="print only the measure of this name")
    add("--seed", type=_seed, metavar="N", help="the random seed, instead of the one in the file")
    add(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        type=setting_of_either,
        help="set one parameter, such as feedback=0; may be repeated",
    )
    add("--lexicon", metavar="FILE_OR_NAME", help="the lexicon, instead of the one in the file")
    add("--people", type=Path, metavar="CSV", help="people's data, to lay over the plot and to fit")
    add(
        "--gating",
        type=count,
        metavar="MS",
        help="list the leading words at each such step instead",
    )
    options.add_priming_options(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=count, metavar="N", help="how many processor cores to use (default: all)"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="do the work on the Dask cluster at this address"
    )


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"give a whole number from 0 up, not {text!r}")
    return int(text)


def run(arguments: argparse.Namespace) -> int:
    if arguments.file is None:
        for name in gallery():
            print(f"{name:<21}{load_experiment(name).title}")
        return 0
    experiment = load_experiment(arguments.file).overruled(arguments.seed, dict(arguments.set))
    experiment.numbers(arguments.measure)
    model, topic, _ = options.chosen_priming(
        arguments, Priming(experiment.language_model, experiment.topic)
    )
    experiment = _with_files(replace(experiment, language_model=model, topic=topic), arguments)
    with showing_progress("fetching the language model") as progress:
        batch = prepare(experiment, progress)
    _check_targets(arguments, batch)
    for warning in batch.warnings:
        report(warning)
    with (
        open_workers(arguments.scheduler, arguments.jobs) as workers,
        showing_progress("running") as progress,
    ):
        if arguments.gating:
            _write_gates(
                batch, gating.gate_rows(batch, arguments.gating, workers, progress), arguments.out
            )
            return int(experiment.left_out > 0)
        results = Results(experiment, run_trials(batch, batch.trials(), workers, progress))
    for number in experiment.numbers(arguments.measure) if experiment.people else ():
        note = chart_of(experiment, number, results.averages(number)).note.rpartition("; ")[2]
        report(f"{experiment.measures[number].name}: {note.removeprefix('circles are ')}")
    if arguments.plot:
        results.save_plot(arguments.plot, arguments.measure)
    if arguments.out:
        results.save_csv(arguments.out, arguments.measure, average=arguments.average)
    else:
        results.write_csv(sys.stdout, arguments.measure, average=arguments.average)
    return int(experiment.left_out > 0)


def _with_files(experiment: Experiment, arguments: argparse.Namespace) -> Experiment:
    experiment = experiment.with_lexicon(arguments.lexicon) if arguments.lexicon else experiment
    return (
        replace(experiment, people=read_people(arguments.people))
        if arguments.people
        else experiment
    )


def _write_gates(batch: TrialBatch, rows: Iterable[list[object]], out: Path | None) -> None:
    text = io.StringIO()
    table = csv.writer(text if out else sys.stdout, lineterminator="\n")
    theirs = [
        f"item_{name}" if name in gating.COLUMNS else name for name in batch.experiment.carried
    ]
    table.writerow(map(cell_text, [*gating.COLUMNS, *theirs]))
    table.writerows(map(cell_text, row) for row in rows)
    if out:
        save_output(out, gating.GATES, text.getvalue().encode())


def _check_targets(arguments: argparse.Namespace, batch: TrialBatch) -> None:
    if arguments.plot and arguments.gating:
        arguments.usage_error("--gating gives a table, and no plot")
    if arguments.plot:
        check_plot(arguments.plot)
    lexicons = {row[0].path for row in batch.lexicons}
    read = (
        batch.experiment.source.path,
        arguments.people,
        batch.known.path,
        *lexicons,
        *batch.recordings,
    )
    for target, kind in (
        (arguments.out, gating.GATES if arguments.gating else RESULTS),
        (arguments.plot, PLOT),
    ):
        if target:
            check_output(target, kind, read)
    if arguments.out and arguments.plot and arguments.out.resolve() == arguments.plot.resolve():
        raise InputError("cannot hold both the table and the plot", arguments.out)
