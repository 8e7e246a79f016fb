"""`xtrace [FILE]`: the window."""

import argparse
import difflib
import os
from pathlib import Path
from typing import Any

from xtrace.cli import COMMANDS, options
from xtrace.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", nargs="?", help="a recording or a saved run (default: an example)"
    )
    parser.add_argument("rest", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("--mic", action="store_true", help="start by listening to the microphone")
    options.add_network_options(parser)
    parser.add_argument("--version", action="store_true", help="print the version")


def run(arguments: argparse.Namespace) -> int:
    if arguments.version:
        from importlib.metadata import version

        print(f"xtrace {version('xtrace')}")
        return 0
    path = _checked_path(arguments)

    from xtrace.frontend.model import load_model

    model, parameters = load_model(arguments.model), options.chosen_parameters(arguments)
    lexicon = options.chosen_lexicon(arguments, model.phonemes)

    def overrule(session: Any) -> None:
        """A saved run brings its own setup, which gives way to what the options name."""
        base = parameters if arguments.params else session.tuning.parameters
        session.tuning.apply(base.with_values(dict(arguments.set)))
        if arguments.lexicon:
            session.vocabulary.use(lexicon)
        session.transport.play()

    def start(window: Any) -> None:
        from xtrace.gui.listen.sources import examples

        listen = window.current
        listen.session.model = model
        listen.session.tuning.start_from(parameters)
        listen.session.vocabulary.use(lexicon)
        if arguments.mic:
            listen.listen()
        else:
            listen.sources.open(path or examples()[0], lambda: overrule(listen.session))

    from xtrace.gui.app import run_window

    return run_window("listen", start)


def _checked_path(arguments: argparse.Namespace) -> Path | None:
    """A word that names no file and has no extension was meant as a command."""
    if arguments.file is None:
        return None
    path = Path(arguments.file)
    if not os.path.exists(path) and not path.suffix and path.name == arguments.file:  # noqa: PTH110
        close = difflib.get_close_matches(arguments.file.lower(), COMMANDS, 1)
        hint = f"did you mean {close[0]}?" if close else f"the commands are {', '.join(COMMANDS)}"
        arguments.usage_error(f"there is no command or file {arguments.file!r}: {hint}")
    if arguments.rest or arguments.mic:
        arguments.usage_error("the window opens one file, or else --mic")
    if path.is_dir():
        raise InputError("is a folder: try `xtrace mark` or `xtrace recognize` on it", path)
    with path.open("rb"):
        return path
