"""`xtrace export`: a saved run as a page, a picture, a movie, a sound or a table."""

import argparse
from pathlib import Path

from xtrace.cli import options, report
from xtrace.cli.progress import showing_progress
from xtrace.cli.replay import shown_in
from xtrace.errors import InputError
from xtrace.outputs import FileKind, check_output
from xtrace.runs import exports
from xtrace.runs.files import open_run

_SLOWEST, _FASTEST = 0.1, 4.0


def configure(parser: argparse.ArgumentParser) -> None:
    kinds = "; ".join(f"a {kind}: {' or '.join(ends)}" for kind, ends in exports.KINDS.items())
    parser.add_argument("run", metavar="RUN", type=Path, help="an .xtrace file")
    parser.add_argument("--to", metavar="FILE", type=Path, required=True, help=kinds)
    parser.add_argument("--start", metavar="SECONDS", type=float, help="(default: the run's)")
    parser.add_argument("--end", metavar="SECONDS", type=float, help="a picture shows this moment")
    parser.add_argument("--speed", type=float, default=1.0, help="of a movie, from 0.1 to 4")
    options.add_hearing_option(parser, "the one that was shown")


def run(arguments: argparse.Namespace) -> int:
    target, kind = arguments.to, exports.kind_of(arguments.to)
    if not _SLOWEST <= arguments.speed <= _FASTEST:
        arguments.usage_error(f"--speed must be from {_SLOWEST:g} to {_FASTEST:g}")
    check_output(target, FileKind("", lambda _: True), [arguments.run])
    saved = open_run(arguments.run)
    shown = shown_in(saved, arguments.hearing, arguments.run)
    try:
        cycles = exports.cycles_between(shown.cycles, arguments.start, arguments.end)
        with showing_progress(f"exporting {target.name}") as progress:
            if kind in ("picture", "movie"):
                from xtrace.gui.shell.offscreen import export_drawn

                export_drawn(target, shown, cycles, arguments.speed, progress)
            else:
                exports.export(target, shown, cycles, progress)
    except InputError as error:
        if error.path:
            raise
        raise InputError(f"{error.cause} with --start and --end", arguments.run) from error
    if saved.cut_off:
        report(f"{arguments.run}: {saved.problem}")
    return 1 if saved.cut_off else 0
