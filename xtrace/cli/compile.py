"""`xtrace compile`: the work of the first start, ahead of time."""

import argparse

from xtrace.compiling import store
from xtrace.errors import InputError
from xtrace.runs.preparing import compile_kernels, kernels_are_compiled


def configure(parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(arguments: argparse.Namespace) -> int:
    if not kernels_are_compiled() and not store.writable_folder():
        places = " or ".join(map(str, store.folders()))
        raise InputError(f"cannot write in {places}: set NUMBA_CACHE_DIR to another folder")
    compile_kernels()
    print("The network is compiled, so xtrace will start quickly.")
    return 0
