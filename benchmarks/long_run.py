"""An hour's recorded run of unbroken speech: its memory and file, and the time to go to a cycle."""

import os
import resource
import tempfile
import time
from itertools import cycle
from pathlib import Path

import numpy as np
from conditions import load_set
from threadpoolctl import threadpool_limits

from xtrace import clock
from xtrace.frontend.model import load_model
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.runs.engine import Engine
from xtrace.runs.files import open_run, save_run
from xtrace.runs.recovery import UnsavedRuns


def main(folder: Path) -> None:
    blocks = cycle(np.array_split(np.concatenate(load_set("librispeech").sounds), 1000))
    run = UnsavedRuns().new_run("an hour")
    engine = Engine(load_model(), load_lexicon(), Parameters(), run)
    for minutes in 10, 30, 60:
        while clock.slices_to_seconds(run.cycles) < 60 * minutes:
            engine.push(next(blocks))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"after {minutes} minutes: peak {peak:.0f} MB")
    engine.finish()
    save_run(path := folder / "hour.xtrace", run)
    began = time.perf_counter()
    opened = open_run(path)
    print(
        f"{path.stat().st_size / 60e6:.1f} MB a minute; open: {time.perf_counter() - began:.1f} s"
    )
    times = []
    for at in np.random.default_rng(0).integers(0, opened.cycles, 200).tolist():
        began = time.perf_counter()
        opened.picture(at, at - 400, at + 100)
        times.append(1000 * (time.perf_counter() - began))
    print(f"a random cycle's picture: median {np.median(times):.1f} ms, worst {max(times):.1f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, threadpool_limits(1):
        os.environ["XTRACE_HOME"] = home
        main(Path(home))
