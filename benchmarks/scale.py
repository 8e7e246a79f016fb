"""Cost against the size of the lexicon and the length of the audio, as tables and a plot.

    python benchmarks/scale.py [PLOT.png]

Each point is measured in a new process, on dev/librispeech. Lexicons are random CMUdict words.
"""

import multiprocessing
import random
import resource
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path

import numpy as np
from conditions import load_set
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

from xtrace import clock
from xtrace.frontend.model import load_model
from xtrace.lexicon.dictionary import dictionary_words
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.runs.engine import Engine
from xtrace.runs.preparing import compile_kernels
from xtrace.runs.run import Run

SIZES = (100, 300, 1000, 3000, 10_000, 20_000, 50_000, None)
HOURS = (0.1, 0.3, 1, 3, 10)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def write_lexicon(folder: str, size: int | None) -> Path:
    words = [word for word in dictionary_words() if word.replace("'", "").isalpha()]
    path = Path(folder) / "words.txt"
    path.write_text("\n".join(random.Random(0).sample(words, size or len(words))))
    return path


def live(path: Path, speech: np.ndarray) -> tuple[float, ...]:
    """As in the window: a slice at a time, with every cycle recorded."""
    threadpool_limits(1)
    compile_kernels()
    model, began = load_model(), time.process_time()
    engine = Engine(model, lexicon := load_lexicon(path), Parameters(), Run())
    loaded = time.process_time()
    for at in range(0, len(speech), clock.SAMPLES_PER_SLICE):
        engine.push(speech[at : at + clock.SAMPLES_PER_SLICE])
    seconds = clock.samples_to_seconds(len(speech))
    shares = (time.process_time() - loaded) / seconds, engine.timings.network / seconds
    return len(lexicon.entries), loaded - began, *(100 * s for s in shares), peak_megabytes()


def long(speech: np.ndarray) -> list[tuple[float, ...]]:
    """As on the command line: blocks of a few seconds, not recorded. `small` is quicker."""
    threadpool_limits(1)
    compile_kernels()
    engine = Engine(load_model("small"), load_lexicon(), Parameters())
    blocks, rows, began = cycle(np.array_split(speech, 15)), [], time.process_time()
    for hours in HOURS:
        while clock.slices_to_seconds(engine.timings.cycles) < 3600 * hours:
            engine.push(next(blocks))
        rows.append((hours, time.process_time() - began, peak_megabytes()))
    return rows


def table(heads: list[str], rows: list[tuple[float, ...]]) -> None:
    print("\n|", " | ".join(heads), "|\n" + "| --- " * len(heads) + "|")
    for row in rows:
        print(
            "|", " | ".join(f"{v:,.0f}" if v >= 100 else f"{v:.2g}" for v in row), "|", flush=True
        )


def plot(path: str, by_size: np.ndarray, by_length: np.ndarray) -> None:
    figure = Figure(figsize=(11, 3.2), layout="constrained")
    cost, time_taken, memory = figure.subplots(1, 3)
    cost.semilogx(by_size[:, 0], by_size[:, 2], "o-", label="whole engine")
    cost.semilogx(by_size[:, 0], by_size[:, 3], "s-", label="network alone")
    cost.set(xlabel="words in the lexicon", ylabel="% of one core, live", ylim=(0, None))
    cost.legend()
    time_taken.plot(by_length[:, 0], by_length[:, 1], "o-")
    time_taken.set(xlabel="hours of audio", ylabel="CPU seconds")
    memory.plot(by_length[:, 0], by_length[:, 2], "o-")
    memory.set(xlabel="hours of audio", ylabel="peak MB", ylim=(0, 1.3 * by_length[:, 2].max()))
    figure.savefig(path, dpi=90)


def main() -> None:
    pool = multiprocessing.get_context("forkserver").Pool(1, maxtasksperchild=1)
    speech = np.concatenate(load_set("librispeech").sounds)[: clock.seconds_to_samples(60)]
    with pool, tempfile.TemporaryDirectory() as folder:
        by_size = [pool.apply(live, (write_lexicon(folder, size), speech)) for size in SIZES]
        table(["words", "load, s", "live, % of a core", "network alone, %", "peak MB"], by_size)
        by_length = pool.apply(long, (speech,))
        table(["hours", "CPU s", "peak MB"], by_length)
    if sys.argv[1:]:
        plot(sys.argv[1], np.array(by_size), np.array(by_length))


if __name__ == "__main__":
    main()
