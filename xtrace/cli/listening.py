"""`xtrace recognize --mic`: words as they are spoken, and a run that is saved as it grows."""

import argparse
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from xtrace import clock
from xtrace.audio.conditioning import GAIN_CONTROL, SPEECH_DETECTOR, Conditioner
from xtrace.audio.files import stream_audio
from xtrace.audio.microphone import Microphone
from xtrace.cli import report
from xtrace.cli.corrected_words import CorrectedWords
from xtrace.cli.results import print_result
from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.sessions import calibrating, with_own_statistics
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.recognizers.own_model import OwnModel
from xtrace.recognizers.protocol import Recognizer, hear, make_recognizer
from xtrace.runs.engine import Engine
from xtrace.runs.preparing import compile_kernels
from xtrace.runs.run import Run
from xtrace.runs.store import Store

_WARMING_SPEECH = RESOURCES / "examples" / "six-sixteen-sixty.flac"
_ENDINGS = "SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"
"""Each system has some of them."""


def listen(
    arguments: argparse.Namespace,
    model: Model,
    lexicon: Lexicon,
    parameters: Parameters,
    own: OwnModel | None,
) -> int:
    at_pauses, name = arguments.hearing == model.hearing == "whole", arguments.recognizer
    model = model if at_pauses and name != "trace" else model.for_hearing("live")
    if name == "trace":
        compile_kernels()
    else:  # only speech reaches all of its kernels, which must not compile while it listens
        warming = make_recognizer(name, with_own_statistics(model), lexicon, parameters, own)
        hear(warming, stream_audio(_WARMING_SPEECH, report))
    model, calibration = calibrating(model)
    store = Store(Path(arguments.save_run), replaces=True) if arguments.save_run else Store()
    recognizer: Recognizer
    if name == "trace" and (arguments.save_run or at_pauses):
        run = Run("mic", store)
        run.shown_hearing = "whole" if at_pauses else "live"
        engine = Engine(model, lexicon, parameters, run, twice=True)
        recognizer = CorrectedWords(engine) if at_pauses else engine
    else:
        recognizer = make_recognizer(name, model, lexicon, parameters, own)
    with _ending() as stopped:
        try:
            status = _hear(
                recognizer,
                arguments,
                lambda: stopped.is_set() or bool(store.path and store.problem),
                (lambda: calibration.done) if calibration else None,
            )
        finally:
            recognizer.finish()  # so that the run is whole, even if its words can go nowhere
    if store.path and store.problem:
        raise InputError(
            "the disk takes no more of the run. What it holds can be replayed", store.path
        )
    return status


@contextmanager
def _ending() -> Iterator[threading.Event]:
    """Ctrl+C, a kill or a closed terminal ends the listening between two cycles."""
    stopped = threading.Event()
    numbers = [getattr(signal, name) for name in _ENDINGS if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays so.
    numbers = [n for n in numbers if n == signal.SIGINT or signal.getsignal(n) != signal.SIG_IGN]
    before = {number: signal.signal(number, lambda *_: stopped.set()) for number in numbers}
    try:
        yield stopped
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _hear(
    recognizer: Recognizer,
    arguments: argparse.Namespace,
    stopped: Callable[[], bool],
    calibrated: Callable[[], bool] | None,
) -> int:
    def show(winners: list[Winner]) -> None:
        for winner in winners:
            if arguments.format == "json":
                print_result("mic", [winner], [], "json")
            else:
                print(winner.word, flush=True)

    conditioner = Conditioner(
        GAIN_CONTROL if arguments.gain_control is None else arguments.gain_control,
        SPEECH_DETECTOR if arguments.speech_detector is None else arguments.speech_detector,
    )
    noticed = None
    left = clock.seconds_to_samples(arguments.seconds) if arguments.seconds else 1 << 62
    with Microphone(arguments.device, arguments.channel) as microphone:
        if not microphone.problem:
            report("listening; Ctrl+C stops")
            if calibrated:
                report("calibrating: speak for a few seconds; words are less sure until then")
        while left > 0 and not stopped() and not microphone.problem:
            time.sleep(0.02)
            samples = microphone.read()[:left]
            left -= len(samples)
            show(recognizer.push(conditioner.push(samples)))
            if calibrated and calibrated():
                report("calibrated")
                calibrated = None
            if microphone.notice and not noticed:
                report(noticed := microphone.notice)
    last = recognizer.push(conditioner.push(microphone.read()[:left]))
    show(last + recognizer.push(conditioner.finish()) + recognizer.finish())
    if microphone.dropped:
        report(f"sound was dropped {microphone.dropped} times: the computer was too busy")
    if microphone.problem:
        report(microphone.problem)
    return 1 if microphone.problem else 0
