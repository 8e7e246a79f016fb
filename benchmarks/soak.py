"""Long use and faults: what must hold for nothing to be lost.

    python benchmarks/soak.py [PART...] [--minutes 60] [--count 10000] [--seed 0]

listen      plays the examples into the window. Fails on an overflow, on a drift of 0.5 s, on over
            10% of words unlike those heard from the file, or on memory that grows by more than
            30 MB and 60 MB an hour after the first third.
actions     seeded random menus, keys, clicks, drags and drops. Fails on an exception, an abort, or
            an action of 120 s. The same seed makes the same choices, but timing differs.
kills       SIGKILL just before each step of each kind of save. Every file must be old or new.
disk        each kind of save on a small tmpfs (or else under RLIMIT_FSIZE), and the window with its
            folder full. The cause must be told, and the old file and the work must be kept.
read-only   the same in a read-only folder, as `nobody` if it is started as root.
microphone  ends the sound server and starts it again, under Listen, Record and `recognize --mic`.
bombs       oversized and lying files. Each must get one line, within 5 CPU seconds and 1 GB.

Each part has a folder, an X server and a virtual microphone of its own. Needs Linux, Xvfb,
pulseaudio and paplay. Exits 1 if any check fails.
"""

import argparse
import importlib
import os
import signal
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from soaking import verdicts
from soaking.children import ending, fork

PARTS = {
    "kills": "kills",
    "disk": "full_disk",
    "read-only": "read_only",
    "microphone": "microphone",
    "bombs": "bombs",
    "actions": "actions",
    "listen": "listen",
}


def run_part(part, folder, arguments):
    os.setpgid(0, 0)
    # A recording's transcripts are sought up to two folders above it.
    work = folder / "a" / "b"
    work.mkdir(parents=True)
    folder.chmod(0o755)
    os.chdir(work)
    os.environ.update(XTRACE_HOME=str(work / "home"), HOME=str(work), TMPDIR=str(work))
    tempfile.tempdir = None
    importlib.import_module(f"soaking.{PARTS[part]}").run(work, arguments)
    return verdicts.status()


def passes(part, arguments):
    """Runs a part in a process and a folder of its own, and leaves nothing of either."""
    print(f"\n{part}", flush=True)
    with tempfile.TemporaryDirectory(prefix="xtrace-soak-") as folder:
        child = fork(lambda: run_part(part, Path(folder).resolve(), arguments))
        try:
            status = ending(child)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(child, signal.SIGKILL)
    print(f"{part}: {'passed' if status == 0 else f'FAILED with status {status}'}", flush=True)
    return status == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}, or all")
    parser.add_argument("--minutes", type=float, default=60, help="of `listen`")
    parser.add_argument("--count", type=int, default=10_000, help="of `actions`")
    parser.add_argument("--seed", type=int, default=0, help="of `actions`")
    parser.add_argument("--workspaces", nargs="+", metavar="NAME", help="for `actions` to visit")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - {*PARTS, "all"}:
        parser.error(f"no part is called {unknown.pop()}")
    parts = PARTS if not arguments.parts or "all" in arguments.parts else arguments.parts
    failed = [part for part in parts if not passes(part, arguments)]
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
