"""`xtrace [FILE]`: the window."""

import argparse
import difflib
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from xtrace.cli import COMMANDS, options
from xtrace.errors import InputError
from xtrace.lexicon.english import ENGLISH


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        type=_file,
        help="a recording, a saved run or an experiment (default: an example)",
    )
    parser.add_argument("--mic", action="store_true", help="start by listening to the microphone")
    options.add_network_options(parser)
    parser.add_argument("--version", action="store_true", help="print the version")


def run(arguments: argparse.Namespace) -> int:
    if arguments.version:
        from importlib.metadata import version

        print(f"xtrace {version('xtrace')}")
        return 0
    if path := arguments.file:
        if arguments.mic:
            arguments.usage_error("give a file or --mic, not both")
        _check_readable(path)

    model, parameters = (
        options.chosen_model(arguments).for_hearing("live"),
        options.chosen_parameters(arguments),
    )
    primed = arguments.language_model or arguments.topic
    lexicon = options.chosen_lexicon(arguments, model.phonemes, ENGLISH if primed else "army")

    tuned = bool(arguments.params or arguments.set)

    def overrule(listen: Any) -> None:
        """A saved run or an example brings its own setup, which gives way to the options."""
        session = listen.session
        base = parameters if arguments.params else session.tuning.parameters
        session.tuning.apply(base.with_values(dict(arguments.set)))
        if arguments.lexicon:
            session.lexicon_editor.use(lexicon)
        elif arguments.templates:
            in_use = session.lexicon_editor.lexicon
            if in_use.templates != arguments.templates:
                session.lexicon_editor.borrow(replace(in_use, templates=arguments.templates))
        if arguments.hearing not in (None, session.heard.hearing) and not session.feed:
            listen.hearings.switch()
        session.transport.play()
        listen.sources.read_own_lexicon()

    def start(window: Any) -> None:
        from xtrace.gui.models.examples import examples, sentences

        listen = window.current
        editor = listen.session.lexicon_editor
        listen.session.usual_hearing = arguments.hearing or "whole"
        listen.models.start_with(arguments.model, model)
        if tuned:
            listen.setups.note_file(arguments.params, parameters)
            listen.session.tuning.start_from(parameters)
        else:
            listen.tell_remembered_parameters()
        if {arguments.language_model, arguments.topic} != {None}:
            listen.priming.start_with(lexicon.priming._replace(added=()))
        editor.borrow(lexicon)
        if arguments.lexicon:
            editor.use(lexicon)
            file = Path(arguments.lexicon)
            listen.remembered.keep_lexicon(str(file.absolute() if file.is_file() else file))
        elif arguments.templates:
            listen.sources.templates = arguments.templates
        if arguments.mic:
            listen.listen()
        elif path and _is_toml_or_jt(path):
            window.open_path(path)
            if window.current is listen:  # parameters, which need something to be heard with
                listen.sources.open(sentences()[0], lambda: overrule(listen))
        elif path or arguments.lexicon or arguments.templates:
            listen.sources.open(path or examples()[0], lambda: overrule(listen))
        else:
            listen.sources.open_first_example(lambda: overrule(listen))

    from xtrace.gui.shell.application import run_window

    return run_window("listen", start, resume=arguments.bare)


def _file(word: str) -> Path:
    """A bare word that names no file was meant as a command."""
    path = Path(word)
    if not os.path.lexists(path) and not path.suffix and path.name == word:
        close = difflib.get_close_matches(word.lower(), COMMANDS, 1)
        hint = f"did you mean {close[0]}?" if close else f"the commands are {', '.join(COMMANDS)}"
        raise argparse.ArgumentTypeError(f"there is no command or file {word!r}: {hint}")
    return path


def _is_toml_or_jt(path: Path) -> bool:
    return path.suffix.lower() in (".toml", ".jt")


def _check_readable(path: Path) -> None:
    if path.is_dir():
        raise InputError("is a folder: try `xtrace mark` or `xtrace recognize` on it", path)
    path.open("rb").close()
    if _is_toml_or_jt(path):
        return

    from xtrace.audio.files import audio_info
    from xtrace.runs.files import is_run

    if not is_run(path):
        audio_info(path)
