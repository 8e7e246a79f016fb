"""Showing on stderr how far a long job is."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from xtrace.cli import report

_SECONDS_BETWEEN_LINES = 15


@contextmanager
def showing_progress(job: str) -> Iterator[Callable[[float], None]]:
    """Call it with the share done. A terminal gets a bar, and a log a line now and then."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        console = Console(stderr=True, soft_wrap=True, markup=False)
        with Progress(console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
            task = bar.add_task(job, total=1)
            yield lambda share: bar.update(task, completed=share)
        return
    told = time.monotonic()

    def tell(share: float) -> None:
        nonlocal told
        if time.monotonic() - told > _SECONDS_BETWEEN_LINES:
            told = time.monotonic()
            report(f"{job}: {share:.0%}")

    yield tell
