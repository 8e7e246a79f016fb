"""The command line. Each command is a module with `configure(parser)` and `run(arguments)`.

Only the chosen command's module is imported, which keeps the start quick.
"""

import argparse
import atexit
import gc
import importlib
import logging
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext

from xtrace.cli import console
from xtrace.cli.first_start import showing_compilation
from xtrace.errors import InputError

COMMANDS = {
    "recognize": "print the words in audio files, or from the microphone",
    "evaluate": "measure the word error on a corpus",
    "replay": "print a saved run's words, or re-run it",
    "export": "turn a saved run into a page, a picture, a movie, a sound or a table",
    "mark": "open the marking editor",
    "labels": "print a file of marks, such as a TextGrid, or convert it",
    "align": "mark a corpus's words and phonemes from its transcripts",
    "agree": "compare two sets of marks of the same speech",
    "measure": "print each marked phone's duration, pitch and formants as CSV",
    "train": "make a model from marked speech",
    "templates": "learn when each phoneme of a word may occur, from marked speech",
    "tune": "find the best parameters for a corpus",
    "sensitivity": "rank the parameters by what they do to the word error",
    "sweep": "measure the word error over a grid of parameters",
    "simulate": "run the network on typed phonemes, and print every node's activation",
    "experiment": "run an experiment file, or one of the gallery",
    "predict": "print entropy, surprisal and activation for each cycle of recordings",
    "doctor": "check audio devices, display and model",
    "compile": "compile the network now, so that the first start is quick",
}
_OBJECTS_BETWEEN_SWEEPS = 200_000


def report(problem: object) -> None:
    """Tell the user of an error or a warning, in one line."""
    print(f"xtrace: {problem}", file=sys.stderr)


class _Reporter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        report(record.getMessage())


_REPORTER = _Reporter(logging.WARNING)


def _parser(command: str) -> argparse.ArgumentParser:
    if command in COMMANDS:
        return argparse.ArgumentParser(f"xtrace {command}", description=COMMANDS[command])
    return argparse.ArgumentParser(
        "xtrace",
        description="Watch a TRACE network recognize speech. With no command, opens the window.",
        epilog="commands (each has --help):\n"
        + "\n".join(f"  {name:<13}{job}" for name, job in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 on success, 1 on bad input, 2 on bad usage."""
    words = list(sys.argv[1:] if argv is None else argv)
    command = words.pop(0) if words and words[0] in COMMANDS else "window"
    if command != "train":
        # The matrices are small: more BLAS threads only spin.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    console.set_up_streams()
    logging.getLogger("xtrace").addHandler(_REPORTER)
    if argv is None and command in ("recognize", "replay"):
        # Imports and lexicons make very many lasting objects. Sweeping them at the start and at
        # the exit would be much of a short command's time.
        gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
        atexit.register(gc.freeze)
    module = importlib.import_module(f"xtrace.cli.{command}")
    parser = _parser(command)
    module.configure(parser)
    if sys.platform == "win32" and command != "simulate":
        words = console.expand_wildcards(parser, words)
    # In Python 3.11, parsing intermixed arguments loses the "--" that ends the options.
    arguments = (parser.parse_args if "--" in words else parser.parse_intermixed_args)(words)
    arguments.usage_error, arguments.bare = parser.error, not words
    on_console = argv is None and command not in ("window", "mark")
    try:
        with showing_compilation() if on_console else nullcontext():
            status: int = module.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        report(error)
        return 1
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        if console.is_closed_pipe(error):
            console.drop_output()
            return 0
        report(InputError(error.strerror or str(error), error.filename))
        return 1
    return status
