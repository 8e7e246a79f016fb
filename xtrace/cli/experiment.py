"""`xtrace experiment`: run an experiment file, or one of the gallery."""

import argparse
import sys
from pathlib import Path

from xtrace.cli import report
from xtrace.cli.options import count
from xtrace.cli.progress import showing_progress
from xtrace.cli.simulate import setting_of_either
from xtrace.errors import InputError
from xtrace.evaluation.workers import open_workers
from xtrace.experiments.batch import TrialBatch, run_trials
from xtrace.experiments.files import load_experiment
from xtrace.experiments.gallery import gallery
from xtrace.experiments.plots import check_plot
from xtrace.experiments.preparing import prepare
from xtrace.experiments.results import RESULTS, Results
from xtrace.outputs import PLOT, check_output


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE_OR_NAME",
        help="an experiment file, a jTRACE .jt file, or a name from the gallery; leave it out "
        "to list the gallery",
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
    batch = prepare(experiment)
    _check_targets(arguments, batch)
    for warning in batch.warnings:
        report(warning)
    with (
        open_workers(arguments.scheduler, arguments.jobs) as workers,
        showing_progress("running") as progress,
    ):
        results = Results(experiment, run_trials(batch, batch.trials(), workers, progress))
    if arguments.plot:
        results.save_plot(arguments.plot, arguments.measure)
    if arguments.out:
        results.save_csv(arguments.out, arguments.measure, average=arguments.average)
    else:
        results.write_csv(sys.stdout, arguments.measure, average=arguments.average)
    return 0


def _check_targets(arguments: argparse.Namespace, batch: TrialBatch) -> None:
    if arguments.plot:
        check_plot(arguments.plot)
    lexicons = {row[0].path for row in batch.lexicons}
    read = batch.experiment.source.path, batch.known.path, *lexicons, *batch.recordings
    for target, kind in (arguments.out, RESULTS), (arguments.plot, PLOT):
        if target:
            check_output(target, kind, read)
    if arguments.out and arguments.plot and arguments.out.resolve() == arguments.plot.resolve():
        raise InputError("cannot hold both the table and the plot", arguments.out)
