"""Options that several commands share."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import replace

from xtrace.cli import report
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import HEARINGS, Model
from xtrace.frontend.sessions import with_own_statistics
from xtrace.language.models import open_language_model
from xtrace.lexicon.entries import Lexicon, Priming
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.timing import TEMPLATES
from xtrace.lexicon.topics import added_note, primed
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
    add_priming_options(parser)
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


def add_priming_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--language-model",
        metavar="AUTO_OR_FOLDER",
        help="let the sentence prime its words; auto fetches distilgpt2 at its first use, and none "
        "takes a run's away",
    )
    parser.add_argument("--topic", metavar="TEXT", help="a text whose words are to be likelier")


def chosen_priming(arguments: argparse.Namespace, usual: Priming) -> Priming:
    model, topic = (getattr(arguments, name, None) for name in ("language_model", "topic"))
    if model is None:
        model = usual.model
    elif model.lower() == "none":
        model = ""
    elif getattr(arguments, "recognizer", None) not in (None, "trace"):
        arguments.usage_error("--language-model primes TRACE's nodes, and no other recognizer")
    else:
        with showing_progress("fetching the language model") as progress:
            model = open_language_model(model, progress)
    return Priming(model, usual.topic if topic is None else topic)


def primed_lexicon(
    arguments: argparse.Namespace, lexicon: Lexicon, phonemes: Sequence[str]
) -> Lexicon:
    before, (model, topic, _) = lexicon.priming.topic, chosen_priming(arguments, lexicon.priming)
    lexicon = primed(lexicon, model, topic, phonemes)
    if topic != before and (note := added_note(lexicon)):
        report(note)
    return lexicon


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
    return primed_lexicon(arguments, replace(lexicon, templates=arguments.templates), phonemes)
