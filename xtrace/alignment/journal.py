"""Which recordings a folder's TextGrids are up to date for, so that aligning can resume."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks.proposals import proposals_path
from xtrace.marks.recordings import Recording
from xtrace.text import read_text

NAME = ".xtrace-aligned"
VERSION = 1


class AlignmentJournal:
    """A line for each finished recording: a digest of all that its TextGrid was made from.

    Losing the file, or a line of it, only means that work is done again.
    """

    def __init__(self, folder: Path, settings: object, files: Iterable[Path] = ()) -> None:
        """`settings`, by its `repr`, and `files` are what every recording's result depends on."""
        self._path = folder / NAME
        self._shared = settings, [_stamp(path) for path in files]
        self._lines: set[str] = set()
        with suppress(InputError):
            self._lines = set(read_text(self._path).split("\n"))

    def has(self, recording: Recording, target: Path) -> bool:
        return os.path.exists(target) and self._line(recording, target) in self._lines

    def add(self, recording: Recording, target: Path) -> None:
        with suppress(OSError), self._path.open("a", encoding="utf-8") as file:
            file.write(self._line(recording, target) + "\n")

    def _line(self, recording: Recording, target: Path) -> str:
        files = [recording.audio, target, *recording.side_files]
        files += [proposals_path(path) for path in files[1:]]
        stamps = sorted(set(filter(None, map(_stamp, files))))
        made_from = repr((self._shared, recording.written, stamps))
        return f"{VERSION} {hashlib.sha256(made_from.encode(errors='replace')).hexdigest()[:32]}"


def _stamp(path: Path) -> tuple[str, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return os.path.realpath(path), status.st_size, status.st_mtime_ns
