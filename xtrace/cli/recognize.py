"""`xtrace recognize`: the words in files, in folders, or from the microphone."""

import argparse
import math
import signal
import threading
import time
from collections.abc import Callable
from pathlib import Path

from xtrace import clock
from xtrace.audio.conditioning import GAIN_CONTROL, SPEECH_DETECTOR, Conditioner
from xtrace.audio.files import find_audio, stream_audio
from xtrace.cli import options, report
from xtrace.cli.corrected_words import CorrectedWords
from xtrace.cli.recognizer_choice import (
    add_recognizer_option,
    choose_recognizer,
    lexicon_for,
    report_notes,
)
from xtrace.cli.results import print_result
from xtrace.errors import InputError
from xtrace.frontend.model import Model
from xtrace.frontend.sessions import Sessions, calibrating, with_own_statistics
from xtrace.network.network import Winner
from xtrace.paths import RESOURCES
from xtrace.recognizers.protocol import Recognizer, hear, make_recognizer
from xtrace.runs.engine import Engine
from xtrace.runs.files import save_run
from xtrace.runs.preparing import compile_kernels
from xtrace.runs.run import Run
from xtrace.saving import check_savable

_WARMING_SPEECH = RESOURCES / "examples" / "six-sixteen-sixty.flac"

Start = Callable[[str, Model], Recognizer]
"""Makes a recognizer for the stream of that name, with the model fitted to it."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "audio", metavar="AUDIO_OR_FOLDER", nargs="*", help="audio files, or folders of them"
    )
    parser.add_argument("--mic", action="store_true", help="listen, until Ctrl+C")
    parser.add_argument("--seconds", type=float, metavar="N", help="listen for N seconds")
    parser.add_argument(
        "--device", metavar="NAME", help="the microphone to use; `xtrace doctor` lists their names"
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
    options.add_format_option(parser)


def run(arguments: argparse.Namespace) -> int:
    paths, own = find_audio(arguments.audio), choose_recognizer(arguments)
    _check_usage(arguments, paths)
    model, parameters = options.chosen_model(arguments), options.chosen_parameters(arguments)
    at_pauses = arguments.mic and arguments.hearing == model.hearing == "whole"
    if arguments.mic and (arguments.recognizer == "trace" or not at_pauses):
        model = model.for_hearing("live")
    lexicon = lexicon_for(arguments, model, own)
    report_notes(arguments.recognizer, model, lexicon, own)
    recorded = Run() if arguments.save_run or (at_pauses and model.hearing == "live") else None

    def start(name: str, fitted: Model) -> Recognizer:
        if recorded is None:
            return make_recognizer(arguments.recognizer, fitted, lexicon, parameters, own)
        recorded.name = name
        recorded.shown_hearing = "whole" if at_pauses else fitted.hearing
        engine = Engine(fitted, lexicon, parameters, recorded, twice=arguments.mic)
        return CorrectedWords(engine) if at_pauses and engine.second_hearing else engine

    if arguments.mic:
        status = _listen(start, model, arguments)
    else:
        status = _read(start, Sessions(model), paths, arguments)
    if recorded and arguments.save_run and recorded.finished and (recorded.cycles or not status):
        save_run(arguments.save_run, recorded)
    return status


def _check_usage(arguments: argparse.Namespace, paths: list[Path]) -> None:
    if arguments.mic == bool(arguments.audio):
        arguments.usage_error("give audio files or folders, or else --mic")
    if not arguments.mic and (arguments.seconds is not None or arguments.device):
        arguments.usage_error("--seconds and --device go with --mic")
    if not arguments.mic and (arguments.gain_control or arguments.speech_detector):
        arguments.usage_error("--gain-control and --speech-detector go with --mic")
    if arguments.seconds is not None and not 0 < arguments.seconds < math.inf:
        arguments.usage_error("--seconds must be a number above 0")
    if arguments.save_run:
        target = Path(arguments.save_run).resolve()
        if len(paths) > 1 or arguments.recognizer != "trace":
            arguments.usage_error("--save-run saves TRACE's run of one file, or of --mic")
        if any(path.resolve() == target for path in paths):
            arguments.usage_error("--save-run would overwrite the audio")
        if not target.parent.is_dir():
            raise InputError("cannot be saved: its folder does not exist", arguments.save_run)
        check_savable(arguments.save_run)


def _read(
    start: Start, sessions: Sessions, paths: list[Path], arguments: argparse.Namespace
) -> int:
    if not paths:
        raise InputError("has no audio files in it", ", ".join(arguments.audio))
    status = 0
    for path in paths:
        recognizer = start(path.stem, sessions.model_for(path))
        try:
            winners = hear(recognizer, stream_audio(path, report))
        except InputError as error:
            report(error)
            status = 1
        else:
            print_result(path.stem, winners, recognizer.unknown(), arguments.format)
    return status


def _listen(start: Start, model: Model, arguments: argparse.Namespace) -> int:
    from xtrace.audio.microphone import Microphone

    def show(winners: list[Winner]) -> None:
        for winner in winners:
            if arguments.format == "json":
                print_result("mic", [winner], [], "json")
            else:
                print(winner.word, flush=True)

    if arguments.recognizer == "trace":
        compile_kernels()
    else:  # only speech reaches all of its kernels, which must not compile while it listens
        hear(start("", with_own_statistics(model)), stream_audio(_WARMING_SPEECH, report))
    model, calibration = calibrating(model)
    recognizer, noticed, stopped = start("mic", model), None, threading.Event()
    conditioner = Conditioner(
        GAIN_CONTROL if arguments.gain_control is None else arguments.gain_control,
        SPEECH_DETECTOR if arguments.speech_detector is None else arguments.speech_detector,
    )
    left = clock.seconds_to_samples(arguments.seconds) if arguments.seconds else 1 << 62
    # Ctrl+C ends the loop between cycles, so that the last words are printed and the run is saved.
    interrupt = signal.signal(signal.SIGINT, lambda *_: stopped.set())
    try:
        with Microphone(arguments.device) as microphone:
            if not microphone.problem:
                report("listening; Ctrl+C stops")
                if calibration:
                    report("calibrating: speak for a few seconds; words are less sure until then")
            while left > 0 and not stopped.is_set() and not microphone.problem:
                time.sleep(0.02)
                samples = microphone.read()[:left]
                left -= len(samples)
                show(recognizer.push(conditioner.push(samples)))
                if calibration and calibration.done:
                    report("calibrated")
                    calibration = None
                if microphone.notice and not noticed:
                    report(noticed := microphone.notice)
    finally:
        signal.signal(signal.SIGINT, interrupt)
    show(recognizer.push(conditioner.push(microphone.read()[:left])))
    show(recognizer.push(conditioner.finish()) + recognizer.finish())
    if microphone.dropped:
        report(f"sound was dropped {microphone.dropped} times: the computer was too busy")
    if microphone.problem:
        report(microphone.problem)
    return 1 if microphone.problem else 0
