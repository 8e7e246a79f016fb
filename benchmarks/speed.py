"""CPU time against PocketSphinx, the cost of listening live, and the time that starting takes.

    python benchmarks/speed.py [MODEL] [--every N] [--language-model auto]

MODEL stands in for `english`. With `--every`, only every Nth recording is heard.
"""

import argparse
import multiprocessing
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from conditions import load_set
from peer import FAST, Peer, TrigramPeer
from threadpoolctl import threadpool_limits

from xtrace import clock
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import HEARINGS
from xtrace.language.models import open_language_model
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.topics import primed
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.recognizers.protocol import hear
from xtrace.runs.engine import Engine
from xtrace.runs.run import Run

Listener = Callable[[np.ndarray], object]


def recognize(model: str, lexicon: Lexicon, hearing: str) -> Listener:
    """Live, the sound comes a tenth of a second at a time."""
    start = partial(Engine, load_model(model).for_hearing(hearing), lexicon, Parameters())
    block = clock.seconds_to_samples(0.1 if hearing == "live" else 60)
    return lambda sound: hear(start(), np.split(sound, range(block, len(sound), block)))


def race(title: str, sounds: list[np.ndarray], peer: Listener, ours: dict[str, Listener]) -> None:
    listeners = {"PocketSphinx": peer} | ours
    costs = {name: np.zeros(2) for name in listeners}
    for listen in listeners.values():
        listen(sounds[0])
    for sound in sounds:  # by turns, so that a busy moment slows all
        for name, listen in listeners.items():
            before = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_minflt
            listen(sound)
            after = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_minflt
            costs[name] += np.subtract(after, before)
    seconds = clock.samples_to_seconds(sum(map(len, sounds)))
    print(f"{title}, for each of {seconds:.0f} s of speech:")
    for name, (cpu, faults) in costs.items():
        cost = f"{cpu / seconds:.4f} CPU s and {faults / seconds:.0f} page faults"
        print(f"  {name}: {cost}, {costs['PocketSphinx'][0] / cpu:.1f} times as fast", flush=True)


def live(model: str, speech: np.ndarray) -> str:
    """As in the window, in a new process: a slice at a time, heard twice and recorded."""
    threadpool_limits(1)
    loaded_model = load_model(model)
    hear(Engine(loaded_model, load_lexicon("digits"), Parameters()), [speech[:800]])
    began = time.process_time()
    engine = Engine(loaded_model, load_lexicon("english"), Parameters(), Run(), twice=True)
    loaded = time.process_time()
    for at in range(0, len(speech), clock.SAMPLES_PER_SLICE):
        engine.push(speech[at : at + clock.SAMPLES_PER_SLICE])
    engine.finish()
    share = (time.process_time() - loaded) / clock.samples_to_seconds(len(speech))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"english loads in {loaded - began:.2f} s; live, {share:.0%} of a core and {peak:.0f} MB"


def main(model: str, every: int, language_model: str | None) -> None:
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        home = load_set("home").sounds[::every]
        print(pool.apply(live, (model, np.concatenate(home)[: clock.seconds_to_samples(40)])))
    an4 = load_set("an4")
    ours = {hearing: recognize(model, an4.lexicon, hearing) for hearing in HEARINGS}
    ours["small"] = recognize("small", an4.lexicon, "whole")
    race("dev/an4", an4.sounds[::every], Peer(an4.lexicon, FAST).hear, ours)
    ours = {hearing: recognize(model, load_lexicon("english"), hearing) for hearing in HEARINGS}
    name = language_model and open_language_model(language_model)
    for hearing in HEARINGS if name else ():  # a topic each, so that they share no answers
        lexicon = primed(load_lexicon("english"), name, f"Heard {hearing}", load_model().phonemes)
        ours[f"{hearing}, primed"] = recognize(model, lexicon, hearing)
    race("dev/home with english", home, TrigramPeer().hear, ours)

    example, walls = RESOURCES / "examples" / "authenticate.flac", []
    for _ in range(5):
        began = time.perf_counter()
        command = [sys.executable, "-m", "xtrace", "recognize", example, "--model", model]
        subprocess.run(command, check=True, capture_output=True)
        walls.append(time.perf_counter() - began)
    print(f"xtrace recognize, one short file: {statistics.median(walls):.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", nargs="?", default="english")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--language-model")
    with threadpool_limits(1):
        main(**vars(parser.parse_args()))
