"""`xtrace mark`: the window, in the marking editor."""

import argparse
from pathlib import Path
from typing import Any

from xtrace.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        nargs="?",
        type=Path,
        metavar="AUDIO_OR_FOLDER",
        help="a recording, a file of marks, or a folder of recordings",
    )
    parser.add_argument(
        "--lexicon",
        metavar="FILE_OR_NAME",
        help="words to recognize, and pronunciations to prefer (default: the folder's words.txt)",
    )
    parser.add_argument(
        "--model", type=Path, help="the model that proposes marks (default: the shipped one)"
    )


def run(arguments: argparse.Namespace) -> int:
    path = arguments.path
    if path is not None and not path.exists():
        raise InputError("no such file or folder", path)
    if arguments.model or arguments.lexicon:
        from xtrace.gui.workspaces.mark.model.proposing import ProposalSetup

        ProposalSetup(arguments.model, arguments.lexicon).load()

    def start(window: Any) -> None:
        window.current.editor.model = arguments.model
        window.current.proposals.lexicon = arguments.lexicon
        if path is not None:
            window.open_path(path)

    from xtrace.gui.shell.application import run_window

    return run_window("mark", start)
