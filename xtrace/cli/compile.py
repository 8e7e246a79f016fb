"""`xtrace compile`: the work of the first start, ahead of time."""

import argparse

from xtrace.errors import InputError
from xtrace.network.cycle import run_cycles
from xtrace.runs.preparing import compile_kernels


def configure(parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(arguments: argparse.Namespace) -> int:
    if not run_cycles.cache_folder():
        raise InputError("no cache folder can be written: set NUMBA_CACHE_DIR to one that can")
    compile_kernels()
    print("The network is compiled, so xtrace will start quickly.")
    return 0
