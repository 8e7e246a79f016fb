"""The 1986 network's cost against the size of its lexicon: see docs/classic.md.

    python benchmarks/trace_1986.py

Each figure is the least CPU time of three runs of 90 cycles, building the network included. The
words are the dictionary's, in a seeded order, said with the nearest of the 1986 phonemes. With
XTRACE_DATA, the first row is the lexicon of the reference output.
"""

import os
import random
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from xtrace.lexicon.dictionary import dictionary_words, look_up
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.trace1986.inputs import read_input
from xtrace.trace1986.lexicons import symbols_for
from xtrace.trace1986.network import Network1986
from xtrace.trace1986.parameters import Parameters1986
from xtrace.trace1986.phonology import STANDARD_PHONOLOGY

SIZES = 2000, 20_000


def seconds(ways):
    lexicon, parameters = Lexicon("", tuple(Entry("", (way,)) for way in ways)), Parameters1986()
    times = []
    for _ in range(3):
        start = time.process_time()
        features = read_input("-bikr-", STANDARD_PHONOLOGY, parameters, lexicon).features
        for _ in Network1986(STANDARD_PHONOLOGY, lexicon, parameters).each_cycle(features, 90):
            pass
        times.append(time.process_time() - start)
    return min(times)


def main():
    words = random.Random(0).sample(dictionary_words(), max(SIZES))
    ways = [symbols_for(look_up(word)[0], STANDARD_PHONOLOGY) for word in words]
    lexicons = [ways[:size] for size in SIZES]
    reference = Path(os.environ.get("XTRACE_DATA", ""), "trace-1986", "reference", "lexicon.tsv")
    if reference.is_file():
        rows = reference.read_text().splitlines()[1:]
        lexicons.insert(0, [tuple(row.split("\t")[0]) for row in rows])
    print("| words | seconds | milliseconds a word |\n| --- | --- | --- |")
    with threadpool_limits(1):
        for each in lexicons:
            took = seconds(each)
            print(f"| {len(each):,} | {took:.3f} | {1000 * took / len(each):.2f} |")


if __name__ == "__main__":
    main()
