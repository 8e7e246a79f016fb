"""How long the present compilation has lasted, for the window and the command line to show."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_NOTICEABLE_SECONDS = 1.0

_starts: list[float] = []
"""Of the outermost compilation, and of those within it."""


def seconds_compiling() -> float:
    """0 if nothing is being compiled, or it has only just begun."""
    seconds = sum(time.monotonic() - start for start in _starts[:1])
    return seconds if seconds >= _NOTICEABLE_SECONDS else 0.0


@contextmanager
def timing() -> Iterator[None]:
    _starts.append(time.monotonic())
    try:
        yield
    finally:
        _starts.pop()
