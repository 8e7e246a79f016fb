"""`xtrace mark`: the window, in the marking editor."""

import argparse
from pathlib import Path

from xtrace.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        nargs="?",
        type=Path,
        metavar="AUDIO_OR_FOLDER",
        help="a recording, a file of marks, or a folder of recordings",
    )


def run(arguments: argparse.Namespace) -> int:
    path = arguments.path
    if path is not None and not path.exists():
        raise InputError("no such file or folder", path)
    from xtrace.gui.app import run_window

    return run_window("mark", lambda window: path and window.open_path(path))
