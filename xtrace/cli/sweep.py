"""`xtrace sweep`: the word error at every point of a grid of parameters."""

import argparse
from pathlib import Path

from xtrace.cli import report
from xtrace.cli.corpus_job import CorpusJob, add_corpus_options
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.evaluation.grid import GridAxis, default_axes, grid_points, parse_axis
from xtrace.evaluation.sweep_plot import PLOT_SUFFIXES, save_plot
from xtrace.evaluation.sweep_table import SWEEP_TABLE, SweepRow, SweepTable, setup_mark
from xtrace.evaluation.workers import open_workers
from xtrace.network.parameters import Parameters
from xtrace.outputs import PLOT, check_output


def configure(parser: argparse.ArgumentParser) -> None:
    add_corpus_options(parser)
    parser.add_argument(
        "--grid",
        type=_axis,
        action="append",
        metavar="NAME=VALUES",
        help="such as word_decay=0.05,0.1,0.2 or feedback=0:0.1:5 (five values); may be repeated "
        "(default: three values of each main parameter)",
    )
    parser.add_argument(
        "--out", type=Path, metavar="CSV", help="also save the table here, and resume from it"
    )
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="FILE",
        help="save a plot as PNG, SVG or PDF (default: a PNG beside --out)",
    )


def _axis(text: str) -> GridAxis:
    try:
        return parse_axis(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def run(arguments: argparse.Namespace) -> int:
    plot = _checked_plot(arguments)
    job = CorpusJob(arguments)
    axes = arguments.grid or default_axes()
    names, grid = [axis.name for axis in axes], grid_points(job.parameters, axes)
    setup = setup_mark(job.corpus, job.model, job.parameters, names)
    table = SweepTable(names, setup, arguments.out)
    try:
        _fill(table, grid, job, arguments)
    except KeyboardInterrupt:
        if table.path is not None:
            report(f"stopped with {len(table.rows)} rows saved: the same command resumes")
        raise
    rows = {point: table.rows[point] for point in map(table.point, grid)}
    table.save(rows)
    if plot is not None:
        save_plot(plot, names, rows, f"Word error on {arguments.corpus.resolve().name}")
    least = min(row.word_error for row in rows.values())
    best = [point for point, row in rows.items() if row.word_error == least]
    where = " ".join(f"{name}={value:g}" for name, value in zip(names, best[0], strict=True))
    tie = f", where {len(best):,} of {len(rows):,} points tie"
    report(f"least word error: {least:.1%}{tie if best[1:] else f' at {where}'}")
    return job.status


def _checked_plot(arguments: argparse.Namespace) -> Path | None:
    plot: Path | None = arguments.plot
    if arguments.out is not None:
        check_output(arguments.out, SWEEP_TABLE)
        plot = plot or arguments.out.with_suffix(".png")
    if plot is not None:
        if plot.suffix.lower() not in PLOT_SUFFIXES or plot == arguments.out:
            arguments.usage_error("--out names the CSV, and --plot a .png, .svg or .pdf file")
        check_output(plot, PLOT)
    return plot


def _fill(
    table: SweepTable, grid: list[Parameters], job: CorpusJob, arguments: argparse.Namespace
) -> None:
    """Scores the points that the table lacks, and prints every row of the grid as it is known."""
    missing = [parameters for parameters in grid if table.point(parameters) not in table.rows]
    if len(missing) < len(grid):
        report(f"resuming: {len(grid) - len(missing)} of {len(grid)} rows are done")
    with open_workers(arguments.scheduler, arguments.jobs) as workers:
        corpus = job.estimate(workers) if missing else None
        print(table.header())
        with showing_progress("sweeping") as progress:
            scores = corpus.scores(missing, progress, workers) if corpus else iter(())
            for point in map(table.point, grid):
                if point not in table.rows:
                    table.add(point, SweepRow.of(next(scores)))
                print(table.line(point), flush=True)
