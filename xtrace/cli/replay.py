"""`xtrace replay`: a saved run's words, as recorded or as re-run."""

import argparse
from dataclasses import replace
from pathlib import Path

from xtrace.cli import options, report
from xtrace.cli.results import print_result
from xtrace.errors import InputError
from xtrace.frontend.model import SHIPPED_MODELS, load_model
from xtrace.frontend.model_protocol import Hearing
from xtrace.language.models import missing_note
from xtrace.outputs import check_output
from xtrace.runs.corrected import in_hearing
from xtrace.runs.files import RUN, open_run, save_run
from xtrace.runs.rerun import rerun_both
from xtrace.runs.run import Run
from xtrace.runs.second_hearing import can_hear_again, hear_again


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", help="an .xtrace file")
    options.add_network_options(parser, model=False)
    options.add_hearing_option(parser, "the one that was shown")
    parser.add_argument("--save-run", metavar="FILE", help="save the run or its re-run")
    options.add_format_option(parser)
    parser.epilog = (
        "With other parameters, another lexicon or other priming, the network is run again."
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.save_run:
        check_output(arguments.save_run, RUN, [arguments.run])
    result = saved = open_run(arguments.run)
    shown_in(saved, arguments.hearing, arguments.run)
    lexicon = options.chosen_lexicon(arguments, saved.phonemes) if arguments.lexicon else None
    if arguments.templates and not lexicon:
        lexicon = replace(saved.changes[-1].lexicon, templates=arguments.templates)
    if not arguments.lexicon and {arguments.language_model, arguments.topic} != {None}:
        lexicon = options.primed_lexicon(
            arguments, lexicon or saved.changes[-1].lexicon, saved.phonemes
        )
    if arguments.set or arguments.params or lexicon:
        if note := missing_note(lexicon or saved.changes[-1].lexicon):
            report(note)
        changes = options.chosen_parameters(arguments) if arguments.params else dict(arguments.set)
        options.report_other_lexicon(arguments.params, lexicon or saved.changes[-1].lexicon)
        result = rerun_both(saved, changes, lexicon)
    result.shown_hearing = arguments.hearing or saved.shown_hearing
    shown = in_hearing(result, result.shown_hearing) or result
    unknown = shown.picture(shown.cycles, 0, shown.cycles).unknown
    print_result(saved.name or Path(arguments.run).stem, shown.winners, unknown, arguments.format)
    if arguments.save_run:
        save_run(arguments.save_run, result)
    if saved.cut_off:
        report(f"{arguments.run}: {saved.problem}")
    return 1 if saved.cut_off else 0


def shown_in(saved: Run, hearing: Hearing | None, path: Path | str) -> Run:
    """In that hearing, which it is given if it lacks it, or else in the one that it showed."""
    if hearing and not in_hearing(saved, hearing):
        saved.other = _other_hearing(saved, path)
        if note := missing_note(saved.changes[-1].lexicon):
            report(note)
    return in_hearing(saved, hearing or saved.shown_hearing) or saved


def _other_hearing(saved: Run, path: Path | str) -> Run | None:
    """None where the run's model has only one."""
    if saved.model_name not in SHIPPED_MODELS:
        cause = f"has only its {saved.hearing} hearing, and its model is not a shipped one"
        raise InputError(cause, path)
    model = load_model(SHIPPED_MODELS[saved.model_name])
    return hear_again(saved, model) if can_hear_again(saved, model) else None
