"""Oversized and lying runs, models and audio, each given to the command line under a memory cap."""

import contextlib
import io
import resource
import time
from functools import partial

from soaking import verdicts
from soaking.bomb_files import BOMBS
from soaking.children import ending, fork, memory_mb
from soaking.material import SENTENCE, recorded
from xtrace.cli import main

CAP_MB = 1024
"""Of address space, beyond what the program has mapped before it opens the file."""
MOST_CPU_SECONDS = 5
COMMANDS = {
    ".xtrace": ["replay", "--set", "feedback=0"],
    ".model": ["recognize", str(SENTENCE), "--model"],
    ".flac": ["recognize"],
}


def run(folder, _):
    recorded()  # which loads the kernels, once for all the children
    for name, suffix, make in BOMBS:
        path = folder / f"bomb{suffix}"
        if ending(fork(partial(make, path))):
            verdicts.check(False, f"{name}: could not be made")
        elif status := ending(fork(partial(_refuse, name, path))):
            verdicts.check(False, f"{name}: ended with status {status}")
        path.unlink(missing_ok=True)


def _refuse(name, path):
    cap = round((memory_mb("VmSize") + CAP_MB) * 2**20)
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    resource.setrlimit(resource.RLIMIT_CPU, (2 * MOST_CPU_SECONDS, 2 * MOST_CPU_SECONDS))
    resident, began = memory_mb("VmRSS"), time.process_time()
    with contextlib.redirect_stderr(said := io.StringIO()), contextlib.redirect_stdout(said):
        status = main([*COMMANDS[path.suffix], str(path)])
    seconds, grown = time.process_time() - began, memory_mb("VmHWM") - resident
    cause = said.getvalue().strip().partition(f"{path}: ")[2]
    refused = status == 1 and cause and "\n" not in cause and seconds <= MOST_CPU_SECONDS
    size = path.stat().st_size / 1e6
    text = f"{name} ({size:.1f} MB): {seconds:.2f} CPU s, {grown:.0f} MB: {cause or 'not refused'}"
    return 0 if verdicts.check(refused, text) else 1
