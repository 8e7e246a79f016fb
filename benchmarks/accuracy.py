"""Word error of TRACE, of the Viterbi yardstick on the same estimates, and of PocketSphinx.

    python benchmarks/accuracy.py [SET...]

Needs the `benchmark` extra, sox, and the development speech (see `conditions.SPEECH`).
"""

import sys
from concurrent.futures import ProcessPoolExecutor

from conditions import SETS, load_set
from peer import ACCURATE, Peer

from xtrace.evaluation.scoring import Result, Score, align_words, score_winners
from xtrace.evaluation.spelling import Spelling
from xtrace.frontend.model import load_model
from xtrace.network.parameters import Parameters
from xtrace.recognizers.protocol import hear, make_recognizer


def measure(name: str) -> list[Score]:
    test = load_set(name)
    spelling, peer = Spelling(test.lexicon.entries), Peer(test.lexicon, ACCURATE)
    results: list[list[Result]] = [[], [], []]
    for transcript, sound in zip(test.transcripts, test.sounds, strict=True):
        for index, kind in enumerate(("trace", "hmm")):
            winners = hear(make_recognizer(kind, load_model(), test.lexicon, Parameters()), [sound])
            results[index].append(score_winners("", transcript, winners, spelling))
        heard = spelling.words(" ".join(peer.hear(sound)))
        results[2].append(Result("", align_words(spelling.words(transcript), heard), ()))
    return [Score(tuple(each)) for each in results]


def cell(score: Score) -> str:
    low, high = score.interval
    return f"{score.word_error:.1%} ({100 * low:.1f}–{100 * high:.1f})"


def main(names: list[str]) -> None:
    print("| set | words | TRACE | `hmm` | PocketSphinx | ÷ `hmm` | ÷ PocketSphinx | delay |")
    print("| --- " * 8 + "|")
    with ProcessPoolExecutor() as pool:
        for name, scores in zip(names, pool.map(measure, names), strict=True):
            trace, *others = scores
            ratios = [f"{trace.errors / max(other.errors, 1):.2f}" for other in others]
            cells = [name, str(trace.words), *map(cell, scores), *ratios, f"{trace.delay:.2f} s"]
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(SETS))
