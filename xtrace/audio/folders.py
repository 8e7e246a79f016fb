"""Walking a folder of recordings."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

Within = tuple[str, ...]
"""A folder's path below the top."""


def walk(top: Path, unreadable: Callable[[Path, OSError], object]) -> Iterator[tuple[Within, Path]]:
    """Every file at any depth, without hidden ones. Follows links, each real folder once."""
    seen = set()
    waiting: list[Within] = [()]
    while waiting:
        within = waiting.pop()
        folder = top.joinpath(*within)
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        try:
            with os.scandir(folder) as listing:
                entries = sorted((e for e in listing if e.name[0] != "."), key=lambda e: e.name)
        except OSError as error:
            unreadable(folder, error)
            continue
        below = []
        for entry in entries:
            # `isdir` is false, and not an error, for a looping link.
            if os.path.isdir(entry) if entry.is_symlink() else entry.is_dir():
                below.append(entry)
            else:
                yield within, folder / entry.name
        below.sort(key=lambda entry: entry.is_symlink())
        waiting += [(*within, entry.name) for entry in reversed(below)]
