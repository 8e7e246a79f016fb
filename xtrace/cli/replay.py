"""`xtrace replay`: a saved run's words, as recorded or as re-run."""

import argparse
from dataclasses import replace
from pathlib import Path

from xtrace.cli import options, report
from xtrace.cli.results import print_result
from xtrace.runs.files import open_run, save_run
from xtrace.runs.rerun import rerun


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", help="an .xtrace file")
    options.add_network_options(parser, model=False)
    parser.add_argument("--save-run", metavar="FILE", help="save the run or its re-run")
    options.add_format_option(parser)
    parser.epilog = "With --set, --params, --lexicon or --templates, the network is run again."


def run(arguments: argparse.Namespace) -> int:
    shown = saved = open_run(arguments.run)
    lexicon = options.chosen_lexicon(arguments, saved.phonemes) if arguments.lexicon else None
    if arguments.templates and not lexicon:
        lexicon = replace(saved.changes[-1].lexicon, templates=arguments.templates)
    if arguments.set or arguments.params or lexicon:
        changes = options.chosen_parameters(arguments) if arguments.params else dict(arguments.set)
        shown = rerun(saved, changes, lexicon)
    unknown = shown.picture(shown.cycles, 0, shown.cycles).unknown
    print_result(saved.name or Path(arguments.run).stem, shown.winners, unknown, arguments.format)
    if arguments.save_run:
        save_run(arguments.save_run, shown)
    if saved.cut_off:
        report(f"{arguments.run}: this run is cut off. {saved.problem}")
    return 1 if saved.cut_off else 0
