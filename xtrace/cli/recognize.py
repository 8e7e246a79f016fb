"""`xtrace recognize`: the words in files, in folders, or from the microphone."""

import argparse
import math
from functools import cache
from pathlib import Path

from xtrace.audio.conditioning import GAIN_CONTROL, SPEECH_DETECTOR
from xtrace.audio.files import find_audio, stream_audio
from xtrace.cli import options, report
from xtrace.cli.options import count
from xtrace.cli.recognizer_choice import (
    add_recognizer_option,
    choose_recognizer,
    lexicon_for,
    report_notes,
)
from xtrace.cli.results import print_result
from xtrace.errors import InputError
from xtrace.evaluation.workers import ThreadWorkers
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.sessions import Sessions
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import lexicon_brought_by
from xtrace.network.network import Winner
from xtrace.outputs import check_output
from xtrace.recognizers.protocol import hear, make_recognizer
from xtrace.runs.engine import Engine
from xtrace.runs.files import RUN, save_run
from xtrace.runs.reference import keep_reference
from xtrace.runs.run import Run

Heard = tuple[list[Winner] | None, list[tuple[float, float]], list[InputError]]
"""A file's words, or None if it cannot be read; its unknown speech; and its problems."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "audio", metavar="AUDIO_OR_FOLDER", nargs="*", help="audio files, or folders of them"
    )
    parser.add_argument("--mic", action="store_true", help="listen, until Ctrl+C")
    parser.add_argument("--seconds", type=float, metavar="N", help="listen for N seconds")
    parser.add_argument(
        "--device", metavar="NAME", help="the microphone to use; `xtrace doctor` lists their names"
    )
    parser.add_argument(
        "--channel",
        type=lambda text: count(text) - 1,
        metavar="N",
        help="the microphone's input to hear, from 1 (default: all that have sound)",
    )
    for flag, does, default in (
        ("--gain-control", "bring the microphone's speech to one level", GAIN_CONTROL),
        ("--speech-detector", "turn the microphone down between words", SPEECH_DETECTOR),
    ):
        described = f"{does}; adds 0.2 s of delay (default: {'on' if default else 'off'})"
        parser.add_argument(flag, action=argparse.BooleanOptionalAction, help=described)
    options.add_network_options(parser)
    add_recognizer_option(parser)
    parser.add_argument(
        "--save-run",
        metavar="FILE",
        help="save the run of one file, or of the microphone, to replay it later",
    )
    parser.add_argument(
        "--jobs", type=count, metavar="N", help="how many processor cores to use (default: all)"
    )
    options.add_format_option(parser)


def run(arguments: argparse.Namespace) -> int:
    found, own = (
        {given: find_audio([given]) for given in arguments.audio},
        choose_recognizer(arguments),
    )
    paths = list(dict.fromkeys(path for each in found.values() for path in each))
    _check_usage(arguments, paths)
    model, parameters = options.chosen_model(arguments), options.chosen_parameters(arguments)

    @cache
    def lexicon_with(brought: str | None) -> Lexicon:
        lexicon = lexicon_for(arguments, model, own, brought)
        report_notes(arguments.recognizer, model, lexicon, own)
        options.report_other_lexicon(arguments.params, lexicon)
        return lexicon

    if arguments.mic:
        from xtrace.cli.listening import listen

        return listen(arguments, model, lexicon_with(None), parameters, own)
    if not paths:
        raise InputError("has no audio files in it", ", ".join(arguments.audio))
    lexicons: dict[Path, Lexicon] = {}
    for given, own_paths in found.items():
        lexicon = lexicon_with(None if arguments.lexicon else lexicon_brought_by(given))
        lexicons |= dict.fromkeys(set(own_paths) - lexicons.keys(), lexicon)
    sessions = Sessions(model)
    recorded = Run(paths[0].stem) if arguments.save_run else None

    def heard(_: None, file: tuple[Path, Model]) -> Heard:
        (path, fitted), problems = file, list[InputError]()
        setup = fitted, lexicons[path], parameters
        name = arguments.recognizer
        recognizer = Engine(*setup, recorded) if recorded else make_recognizer(name, *setup, own)
        try:
            winners = hear(recognizer, stream_audio(path, problems.append))
        except InputError as error:
            return None, [], [*problems, error]
        return winners, recognizer.unknown(), problems

    workers, status = ThreadWorkers(arguments.jobs if paths[1:] else 1), 0
    results = workers.map(heard, None, ((path, sessions.model_for(path)) for path in paths))
    for path, (winners, unknown, problems) in zip(paths, results, strict=True):
        for problem in problems:
            report(problem)
        if winners is None:
            status = 1
        else:
            print_result(path.stem, winners, unknown, arguments.format)
    if recorded and not status:
        keep_reference(recorded, paths[0], report)
        save_run(arguments.save_run, recorded)
    return status


def _check_usage(arguments: argparse.Namespace, paths: list[Path]) -> None:
    if arguments.mic == bool(arguments.audio):
        arguments.usage_error("give audio files or folders, or else --mic")
    if not arguments.mic and (arguments.device or {arguments.seconds, arguments.channel} != {None}):
        arguments.usage_error("--seconds, --device and --channel go with --mic")
    if not arguments.mic and (arguments.gain_control or arguments.speech_detector):
        arguments.usage_error("--gain-control and --speech-detector go with --mic")
    if arguments.seconds is not None and not 0 < arguments.seconds < math.inf:
        arguments.usage_error("--seconds must be a number above 0")
    if arguments.save_run:
        if len(paths) > 1 or arguments.recognizer != "trace":
            arguments.usage_error("--save-run saves TRACE's run of one file, or of --mic")
        check_output(arguments.save_run, RUN, paths)
