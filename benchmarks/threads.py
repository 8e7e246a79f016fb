"""Would the word layer be faster on two threads? The 1992 report split its nodes over processors.

Stretching the templates is most of a large lexicon's cost, so that is what is split: each thread
takes the words with half of the first phonemes, and they meet once a cycle to share the standing
of the best finished word. The rest of the word layer is left out, which favours the threads.
"""

import tempfile
import time
from dataclasses import replace

import numpy as np
from conditions import load_set
from numba import njit, prange, set_num_threads
from numba.typed import List
from scale import write_lexicon

from xtrace import clock
from xtrace.frontend.model import load_model
from xtrace.frontend.stream import FrontEnd
from xtrace.kernels import register_kernels
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.network import state
from xtrace.network.parameters import Parameters
from xtrace.network.phoneme_layer import admit, read_evidence, update_phonemes
from xtrace.network.templates import stretch
from xtrace.network.tree import grow_tree

register_kernels()


@njit(nogil=True)
def stretch_part(parts, index, layer, counts, now, settings):
    (tree, matches), p = parts[index], settings[0]
    stretch(matches, tree, layer, counts[index], now, p)
    for match in matches.kept[: counts[index].matches]:
        if tree.cohort[tree.places[match.place].cohort_from].unheard == 0:
            ending = match.standing - p.word_cost - p.winner_cost
            counts[index].standing = max(counts[index].standing, ending)


def compile_cycles(parallel: bool):
    @njit(parallel=parallel)
    def split(parts, layer, counts, now, settings):
        for index in prange(len(counts)):
            stretch_part(parts, np.int64(index), layer, counts, now, settings)

    @njit
    def cycles(estimates, first, parts, layer, counts, settings):
        for now in range(first, first + len(estimates)):
            admit(layer, estimates[now - first], now, settings[0])
            update_phonemes(layer, now, now, settings[0])
            read_evidence(layer, now, now, settings[0])
            split(parts, layer, counts, now, settings)
            counts.standing[:] = counts.standing.max()

    return cycles


def measure(cycles, lexicon: Lexicon, count: int, estimates: np.ndarray, live: bool) -> tuple:
    """Wall and CPU microseconds a cycle, and the final standing."""
    parts = List()
    for part in range(count):
        entries = [
            e for e in lexicon.entries if PHONEMES.index(e.pronunciations[0][0]) % count == part
        ]
        tree = grow_tree(replace(lexicon, entries=tuple(entries)), PHONEMES, lexicon.words)
        parts.append((tree, state.new_matches(len(tree.places))))
    rest = (
        state.new_phoneme_layer(len(PHONEMES)),
        np.zeros(count, state.COUNTS),
        state.settings(Parameters()),
    )
    cycles(estimates[:1], 0, parts, *rest)
    wall, began, step = 0.0, time.process_time(), 1 if live else len(estimates)
    for first in range(1, len(estimates), step):
        before = time.perf_counter()
        cycles(estimates[first : first + step], first, parts, *rest)
        wall += time.perf_counter() - before
        time.sleep(clock.slices_to_seconds(live))
    cpu = time.process_time() - began
    return 1e6 * wall / len(estimates), 1e6 * cpu / len(estimates), rest[1]["standing"][0]


def main() -> None:
    set_num_threads(2)
    speech = np.concatenate(load_set("librispeech").sounds)[: clock.seconds_to_samples(20)]
    estimates = FrontEnd(load_model()).push(speech).astype(np.float32)
    serial, threaded = compile_cycles(False), compile_cycles(True)
    print("| words | pace | one thread, µs a cycle | two: wall | two: CPU |\n" + "| --- " * 5 + "|")
    for size in 100, 1000, 20_000, None:
        with tempfile.TemporaryDirectory() as folder:
            lexicon = load_lexicon(write_lexicon(folder, size))
        for live in False, True:
            heard = estimates[:150] if live else estimates
            alone = measure(serial, lexicon, 1, heard, live)
            wall, cpu, standing = measure(threaded, lexicon, 2, heard, live)
            assert standing == measure(serial, lexicon, 2, heard, False)[2]
            cells = len(lexicon.entries), alone[0], wall, cpu
            words, *times = (f"{cell:,.0f}" for cell in cells)
            print("|", " | ".join([words, "live" if live else "flat out", *times]), "|", flush=True)


if __name__ == "__main__":
    main()
