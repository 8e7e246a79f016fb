"""How long from the command to the window, to its workspace, and to the example playing.

    xvfb-run python benchmarks/start.py [--starts N] [--cold]

Each start is a new process with new settings. With --cold, its kernels are not in the cache
either. The first start of all is not counted, unless it is cold. Then `xtrace recognize` is timed
on one word, beside Python's import of NumPy, which shows how fast the computer is.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise


def start_once(launched: float) -> None:
    """The program itself, watched from a timer. Prints each moment's wall and CPU seconds."""
    from PyQt6.QtCore import QTimer

    from xtrace import cli
    from xtrace.gui.shell.main_window import MainWindow

    moments, ticks = {}, []

    def note(moment: str) -> None:
        moments.setdefault(moment, (time.time() - launched, time.process_time()))

    def tick(window: MainWindow) -> None:
        ticks.append(time.time())
        note("workspace up")
        listen = window.current
        if listen.session.transport.cycle > 0:
            note("example playing")
        if "example playing" in moments and "compiling" not in listen.banner.notices:
            note("network ready")
            pause = max((b - a for a, b in pairwise(ticks)), default=0)
            print(json.dumps({"moments": moments, "pause": pause}), flush=True)
            window.close()
        else:
            QTimer.singleShot(20, lambda: tick(window))

    def first_paint(window: MainWindow, _: object) -> None:
        note("window up")
        if window.workspaces and not ticks:
            ticks.append(time.time())
            QTimer.singleShot(0, lambda: tick(window))

    MainWindow.paintEvent = first_paint
    cli.main([])


def measure(cold: bool) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"XTRACE_HOME": folder}
        environment |= dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME"] * cold, folder)
        command = [sys.executable, __file__, "--launched", str(time.time())]
        return json.loads(subprocess.check_output(command, env=environment, timeout=600))


def time_commands(cold: bool) -> tuple[float, float]:
    """Seconds to recognize one word, and to import NumPy."""
    import soundfile

    from xtrace.gui.models.examples import EXAMPLES

    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | dict.fromkeys(
            ["NUMBA_CACHE_DIR", "XDG_CACHE_HOME"] * cold, folder
        )
        sound, rate = soundfile.read(EXAMPLES / "with-pauses.flac")
        soundfile.write(word := f"{folder}/word.wav", sound[:rate], rate)
        times = [time.perf_counter()]
        for words in ["-m", "xtrace", "recognize", word], ["-c", "import numpy"]:
            subprocess.run(
                [sys.executable, *words], env=environment, check=True, capture_output=True
            )
            times.append(time.perf_counter())
    return times[1] - times[0], times[2] - times[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--starts", type=int, default=5)
    parser.add_argument("--cold", action="store_true")
    parser.add_argument("--launched", type=float, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.launched:
        start_once(arguments.launched)
        return
    if not arguments.cold:
        measure(False)
    starts = [measure(arguments.cold) for _ in range(arguments.starts)]
    for moment in starts[0]["moments"]:
        wall, cpu = (statistics.median(s["moments"][moment][at] for s in starts) for at in (0, 1))
        print(f"{moment:<16}{wall:6.2f} s  ({cpu:.2f} CPU s), the median of {len(starts)}")
    print(f"longest pause in drawing {max(start['pause'] for start in starts):.2f} s")
    pairs = [time_commands(arguments.cold) for _ in range(arguments.starts)]
    ours, numpy = map(statistics.median, zip(*pairs, strict=True))
    print(f"xtrace recognize {ours:.2f} s, which is {ours / numpy:.1f} times NumPy's import")


if __name__ == "__main__":
    main()
