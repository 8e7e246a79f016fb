"""Saying on stderr that kernels are being compiled, which would otherwise look like a hang."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from xtrace.stopwatch import seconds_compiling

NOTICE = "xtrace: compiling, which only the first run has to do"
_POLL_SECONDS = 0.25


@contextmanager
def showing_compilation() -> Iterator[None]:
    """One line. On a terminal it grows by a dot each second."""
    done = threading.Event()
    watcher = threading.Thread(target=_watch, args=[done], name="first start", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def _watch(done: threading.Event) -> None:
    while not seconds_compiling():
        if done.wait(_POLL_SECONDS):
            return
    # A progress bar that has taken stderr over moves by itself, and wants whole lines.
    dotted = sys.stderr.isatty() and sys.stderr is sys.__stderr__
    print(NOTICE, end=" " if dotted else "\n", file=sys.stderr, flush=True)
    while dotted and seconds_compiling() and not done.wait(1):
        print(".", end="", file=sys.stderr, flush=True)
    if dotted:
        print(file=sys.stderr, flush=True)
