"""CPU time against PocketSphinx on dev/an4, and the wall time of a warm `xtrace recognize`."""

import statistics
import subprocess
import sys
import time

from conditions import load_set
from peer import FAST, Peer
from threadpoolctl import threadpool_limits

from xtrace.frontend.model import load_model
from xtrace.network.network import compile_kernels
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.recognizers.protocol import hear
from xtrace.runs.engine import Engine


def main() -> None:
    test, ours, theirs = load_set("an4"), 0.0, 0.0
    model, peer = load_model(), Peer(test.lexicon, FAST)
    compile_kernels()
    for sound in test.sounds:  # by turns, so that a busy moment slows both
        began = time.process_time()
        hear(Engine(model, test.lexicon, Parameters()), [sound])
        between = time.process_time()
        peer.hear(sound)
        ours, theirs = ours + between - began, theirs + time.process_time() - between
    print(f"CPU seconds for a second of speech: xtrace {ours / test.seconds:.4f},", end=" ")
    print(f"PocketSphinx {theirs / test.seconds:.4f}: {theirs / ours:.1f} times as fast")

    example, walls = RESOURCES / "examples" / "authenticate.flac", []
    for _ in range(7):
        began = time.perf_counter()
        command = [sys.executable, "-m", "xtrace", "recognize", example]
        subprocess.run(command, check=True, capture_output=True)
        walls.append(time.perf_counter() - began)
    print(f"xtrace recognize, one short file: {statistics.median(walls):.2f} s")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
