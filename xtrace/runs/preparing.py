"""Compiling the engine's kernels before they are needed, so that no microphone waits for them."""

import subprocess
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

import numpy as np

from xtrace import stopwatch
from xtrace.kernels import compiling
from xtrace.lexicon.entries import Lexicon
from xtrace.network.cycle import run_cycles
from xtrace.network.network import Network
from xtrace.network.parameters import Parameters
from xtrace.paths import NO_CONSOLE, own_command

_POLL_SECONDS = 0.05


def _trial_arguments() -> tuple[Any, ...]:
    network = Network(("sil",), Lexicon("", ()), Parameters())
    return network.kernel_arguments(np.zeros((1, 1, 4), np.float16), last=False, show=False)


def kernels_are_compiled() -> bool:
    return run_cycles.is_cached()


def compile_kernels() -> None:
    """Compile them now, or load them. Only the first time is slow."""
    run_cycles(*_trial_arguments())


def compile_in_another_process(wait: Callable[[float], object]) -> None:
    """As `compile_kernels`, for a program that must go on drawing: compiling is mostly Python.

    `wait` sleeps for so many seconds. If it raises, the other process is ended.
    """
    while not compiling.acquire(blocking=False):
        wait(_POLL_SECONDS)
    with ExitStack() as held, suppress(OSError):
        held.callback(compiling.release)
        if not kernels_are_compiled() and run_cycles.cache_folder():
            command, quiet = [*own_command(), "compile"], subprocess.DEVNULL
            process = subprocess.Popen(
                command, stdin=quiet, stdout=quiet, stderr=quiet, creationflags=NO_CONSOLE
            )
            with stopwatch.timing(), process:
                try:
                    while process.poll() is None:
                        wait(_POLL_SECONDS)
                finally:
                    process.kill()
    compile_kernels()
