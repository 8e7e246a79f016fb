"""`xtrace train`: a model from marked speech."""

import argparse
import json
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from threadpoolctl import threadpool_limits

from xtrace.cli import report
from xtrace.cli.options import add_format_option
from xtrace.cli.progress import showing_progress
from xtrace.errors import InputError
from xtrace.recognizers.own_model import write_own_model
from xtrace.recognizers.protocol import OTHER_RECOGNIZERS, RECOGNIZERS
from xtrace.training import events
from xtrace.training.checkpoints import checkpoint_path
from xtrace.training.recognizers import train_recognizer
from xtrace.training.request import FRONT_ENDS, HELD_OUT_SHARE, TrainingRequest
from xtrace.windows import input_has_ended, load_cpp_runtime

_CONFUSIONS_NAMED = 8
_IN_ONE_PASS = ("associative", "crad", "pnn")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("corpus", metavar="CORPUS", nargs="+", type=Path, help="speech with marks or transcripts")
    add("--out", metavar="MODEL", required=True, type=Path, help="the model file to write")
    add(
        "--frontend",
        choices=FRONT_ENDS,
        default="standard",
        help="the kind of model; all but standard are from the 1992 report",
    )
    add(
        "--recognizer",
        choices=RECOGNIZERS,
        default="trace",
        help="train a rival's own model; trace and hmm share a front end (default: trace)",
    )
    add(
        "--adapt",
        metavar="MODEL",
        nargs="?",
        const="english",
        help="start from a model file, or from `english` (the default) or `small`",
    )
    add(
        "--phonemes",
        metavar="WHICH",
        help="arpabet, report, marks (their own labels), lexicon (its symbols), or a file that "
        "lists them (default: by the front end and the marks)",
    )
    add(
        "--lexicon",
        metavar="FILE_OR_NAME",
        help="the lexicon for aligning and for the word error (default: the corpus's words.txt)",
    )
    add("--marks", metavar="FOLDER", type=Path, help="where `xtrace align --out` put the marks")
    add(
        "--steps",
        metavar="N",
        type=int,
        help="train for exactly N steps (default: stop when the held-out takes get worse)",
    )
    add(
        "--hold-out",
        metavar="SHARE",
        type=float,
        default=HELD_OUT_SHARE,
        help=f"the share of the takes that is kept aside for testing (default: {HELD_OUT_SHARE})",
    )
    add(
        "--restart",
        action="store_true",
        help="start again, instead of resuming an unfinished training",
    )
    add("--stop-on-eof", action="store_true", help=argparse.SUPPRESS)
    add_format_option(parser)
    parser.epilog = "If it is interrupted, the same command resumes from MODEL.checkpoint."


def run(arguments: argparse.Namespace) -> int:
    if arguments.steps is not None and arguments.steps < 1:
        arguments.usage_error("--steps must be 1 or more")
    if not 0 <= arguments.hold_out <= 0.5:
        arguments.usage_error("--hold-out must be from 0 to 0.5")
    if arguments.adapt and arguments.frontend != "standard":
        arguments.usage_error("--adapt goes with the standard front end")
    rival = arguments.recognizer in OTHER_RECOGNIZERS
    if rival and (arguments.frontend != "standard" or arguments.adapt or arguments.phonemes):
        arguments.usage_error("--frontend, --adapt and --phonemes are for a front end")
    if arguments.steps and arguments.recognizer in _IN_ONE_PASS:
        arguments.usage_error(f"{arguments.recognizer} learns in one pass: leave out --steps")
    if not rival and not events.can_train():
        raise InputError(events.MISSING_TORCH)
    load_cpp_runtime()
    names = ("out", "frontend", "adapt", "phonemes", "lexicon", "marks", "steps", "hold_out")
    given = {name: getattr(arguments, name) for name in (*names, "restart")}
    request = TrainingRequest(tuple(arguments.corpus), **given)
    request.check_out()
    # NumPy's own threads would only spin, on the cores that torch needs.
    one_thread = threadpool_limits(1, "blas")
    with one_thread, _stopping() as stop, ExitStack() as bars:
        show = _print_json if arguments.format == "json" else _Log(bars)

        def tell(event: events.Event) -> None:
            show(event)
            # The window closes our input, which works on any system, and if the window dies.
            if stop.is_set() or (arguments.stop_on_eof and input_has_ended()):
                raise KeyboardInterrupt

        try:
            if rival:
                write_own_model(request.out, train_recognizer(arguments.recognizer, request, tell))
                out = str(request.out)
                print(json.dumps({"model": out}) if arguments.format == "json" else out)
                return 0
            from xtrace.training.course import train

            outcome = train(request, tell)
        except KeyboardInterrupt:
            if os.path.exists(checkpoint_path(arguments.out)):
                report("stopped: the same command resumes")
            raise
    if arguments.format == "json":
        _print_json(outcome)
    else:
        print("\n".join(_summary(outcome)))
    return 0


@contextmanager
def _stopping() -> Iterator[threading.Event]:
    """Ctrl+C sets the event, so that the step ends and is kept. A second one stops at once."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    usual = {number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def _print_json(event: events.Event) -> None:
    print(events.to_json(event), flush=True)


class _Log:
    """Progress on stderr."""

    def __init__(self, bars: ExitStack) -> None:
        self._bars, self._stage = bars, ""
        self._show: Callable[[float], None] = lambda share: None
        self._line = ""

    def __call__(self, event: events.Event) -> None:
        if isinstance(event, events.Note):
            report(event.text)
        elif isinstance(event, events.Reading):
            self._progress("reading", event.share)
        elif isinstance(event, events.Step):
            self._progress("training", event.step / event.steps)
            self._line = f"step {event.step}: loss {event.loss:.2f}"
            if event.seconds_left:
                self._line += f", {events.duration(event.seconds_left)} left"
            if event.step == 1 or event.step % 500 == 0:
                report(self._line)
        elif isinstance(event, events.Check):
            report(f"{self._line}; held-out slices wrong: {event.error:.1%}")

    def _progress(self, stage: str, share: float) -> None:
        if stage != self._stage:
            self._bars.close()
            self._stage, self._show = stage, self._bars.enter_context(showing_progress(stage))
        self._show(share)


def _summary(outcome: events.Outcome) -> Iterator[str]:
    if (before := outcome.before) and (after := outcome.after):
        yield f"held out: {outcome.held_out} takes, {after.phonemes} phonemes, {after.words} words"
        yield f"{'':<18}{'before':>9}{'after':>9}   (before: {before.model})"
        for name, cell in after.cells().items():
            yield f"{name:<18}{before.cells()[name]:>9}{cell:>9}"
        yield "\nconfusion matrix: a row for each marked phoneme, a column for what it was named"
        seen, labels = outcome.labels_seen(), outcome.labels
        rows = [["", *(labels[at] for at in seen)]]
        rows += [[labels[a], *(str(after.confusion[a][b] or ".") for b in seen)] for a in seen]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield from (" ".join(map(str.rjust, row, widths)) for row in rows)
        worst = outcome.confusions()[:_CONFUSIONS_NAMED]
        yield "commonest: " + (", ".join(f"{a} as {b} ({n})" for n, a, b in worst) or "none")
        yield ""
    else:
        yield "no take was held out, so there are no figures"
    if outcome.lexicon:
        yield f"lexicon: {outcome.lexicon}"
    yield outcome.model
