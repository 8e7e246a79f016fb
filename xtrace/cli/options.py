"""Options that several commands share."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import replace

from xtrace.cli import report
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import HEARINGS, Model
from xtrace.frontend.sessions import with_own_statistics
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.timing import TEMPLATES
from xtrace.network.parameter_files import find_parameters, other_lexicon_note
from xtrace.network.parameters import Parameters, spec_of


def add_network_options(
    parser: argparse.ArgumentParser, model: bool = True, read: Callable[[str], object] | None = None
) -> None:
    """`--lexicon`, `--templates`, `--model`, `--params` and `--set`, which `read` reads."""
    parser.add_argument(
        "--lexicon",
        metavar="FILE_OR_NAME",
        help="the words to listen for: english, army, digits, everyday, robot, or a file of your "
        "own (default for speech: a folder's words.txt, or else english)",
    )
    parser.add_argument(
        "--templates",
        choices=TEMPLATES,
        help="how words may stretch in time (default: elastic, or as the lexicon has them)",
    )
    if model:
        parser.add_argument(
            "--model",
            metavar="FILE_OR_NAME",
            help="a model file, or english (the default), small or 1992",
        )
        add_hearing_option(parser, "whole for files, live for the microphone")
        parser.add_argument(
            "--statistics",
            choices=("session", "model"),
            default="session",
            help="how a 1992 model normalizes its features: by the folder or microphone in use "
            "(session, the default), or by its training speech (model)",
        )
    parser.add_argument(
        "--params",
        metavar="FILE_OR_NAME",
        help="a TOML file of parameters, or a preset such as classic",
    )
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        type=read or setting,
        help="set one parameter, such as feedback=0; may be repeated",
    )


def add_hearing_option(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--hearing",
        choices=HEARINGS,
        help="live hears speech as it comes, and whole hears each sentence once it has ended, "
        f"with fewer errors (default: {default})",
    )


def add_format_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=("text", "json"),
        default="text",
        help="print plain text or JSON (default: text)",
    )


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number from 1 up, not {text!r}")
    return int(text)


def setting(text: str) -> tuple[str, float]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, not {text!r}")
    try:
        spec = spec_of(name)
        return spec.name, spec.check(value)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def chosen_model(arguments: argparse.Namespace) -> Model:
    model = load_model(arguments.model).for_hearing(arguments.hearing or "whole")
    return with_own_statistics(model) if arguments.statistics == "model" else model


def chosen_parameters(arguments: argparse.Namespace) -> Parameters:
    base = find_parameters(arguments.params, report) if arguments.params else Parameters()
    parameters = base.with_values(dict(arguments.set))
    for caution in parameters.cautions():
        report(caution)
    return parameters


def report_other_lexicon(file_or_name: str | None, lexicon: Lexicon) -> None:
    if file_or_name and (note := other_lexicon_note(file_or_name, lexicon)):
        report(note)


def chosen_lexicon(
    arguments: argparse.Namespace, phonemes: Sequence[str], usual: str = "army"
) -> Lexicon:
    """Its warnings are printed."""
    lexicon = load_lexicon(arguments.lexicon or usual, phonemes)
    for warning in lexicon.warnings:
        report(warning)
    return replace(lexicon, templates=arguments.templates)
