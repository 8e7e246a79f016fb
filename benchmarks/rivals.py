"""All the recognizers on the same sets: word error, CPU time and memory, as Markdown.

    python benchmarks/rivals.py [--files N] [RECOGNIZER...]

Each recognizer runs in a process of its own, on one thread, after another process has compiled its
kernels. Its time includes the front end, but not start-up or reading the audio. Its memory is the
process's peak resident size. Needs Linux or macOS, and the speech of `conditions.SPEECH`.
"""

import argparse
import resource
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

from threadpoolctl import threadpool_limits

from xtrace.audio.files import read_audio
from xtrace.clock import samples_to_seconds
from xtrace.errors import InputError
from xtrace.evaluation.corpus import Corpus, open_corpus
from xtrace.evaluation.scoring import Score, score_winners
from xtrace.evaluation.spelling import Spelling
from xtrace.frontend.model import load_model
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.recognizers.protocol import (
    OTHER_RECOGNIZERS,
    RECOGNIZERS,
    hear,
    make_recognizer,
    make_rival,
)

SETS = ("an4", "radio", "commands", "digits")


def has_examples(name: str, entry: Entry) -> bool:
    """Given this word alone, a rival that has none says so in its notes, or refuses."""
    try:
        alone = Lexicon("", (entry,))
        return (
            name not in OTHER_RECOGNIZERS or not make_rival(name, load_model("small"), alone).notes
        )
    except InputError:
        return False


def cell(name: str, corpus: Corpus, score: Score | None) -> str:
    spelling = Spelling(corpus.lexicon.entries)
    said = "|".join(f" {' '.join(spelling.words(one.transcript))} " for one in corpus.utterances)
    entries = [e for e in corpus.lexicon.entries if f" {' '.join(spelling.words(e.word))} " in said]
    missing = sum(not has_examples(name, entry) for entry in entries)
    lack = f"no examples of {missing} of its {len(entries)} words"
    if score is None:
        return lack
    return f"{score.word_error:.1%} ({lack})" if missing else f"{score.word_error:.1%}"


def listen(name: str, corpus: Corpus) -> tuple[Score | None, float, float]:
    """The score, or None if it has no examples of any word; CPU seconds; and seconds of sound."""
    spelling, results, cpu_seconds, samples = Spelling(corpus.lexicon.entries), [], 0.0, 0
    model = load_model("small" if name in OTHER_RECOGNIZERS else None)
    made_of = name, model, corpus.lexicon, Parameters()
    try:
        starting_up = make_recognizer(*made_of)
    except InputError:
        if any(has_examples(name, entry) for entry in corpus.lexicon.entries):
            raise
        return None, 0.0, 0.0
    hear(starting_up, [read_audio(corpus.utterances[0].audio)])
    for utterance in corpus.utterances:
        sound, began = read_audio(utterance.audio), time.process_time()
        winners = hear(make_recognizer(*made_of), [sound])
        cpu_seconds, samples = cpu_seconds + time.process_time() - began, samples + len(sound)
        results.append(score_winners(utterance.id, utterance.transcript, winners, spelling))
    return Score(tuple(results)), cpu_seconds, samples_to_seconds(samples)


def row(name: str, corpora: Sequence[Corpus]) -> str:
    threadpool_limits(1)
    scores, cpu_seconds, seconds = zip(*(listen(name, corpus) for corpus in corpora), strict=True)
    costs = f"{1000 * sum(cpu_seconds) / (sum(seconds) or 1):.1f}", f"{peak_bytes() / 1e6:.0f}"
    cells = (cell(name, *each) for each in zip(corpora, scores, strict=True))
    return f"| `{name}` | {' | '.join([*cells, *costs])} |"


def peak_bytes() -> int:
    if sys.platform == "linux":  # where `getrusage` would count the parent's peak too
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def sampled(corpus: Corpus, files: int | None) -> Corpus:
    step = max(len(corpus.utterances) // files, 1) if files else 1
    return replace(corpus, utterances=corpus.utterances[::step][:files])


def main(names: Sequence[str], files: int | None) -> None:
    from conditions import SPEECH  # here, so that its imports weigh on no recognizer's process

    lexicons = {"radio": load_lexicon("army")}  # the others bring their own
    corpora = [sampled(open_corpus(SPEECH / "dev" / n, lexicons.get(n)), files) for n in SETS]
    print("| recognizer |", " | ".join(SETS), "| CPU ms for a second of speech | peak MB |")
    print("| --- " * (len(SETS) + 3) + "|")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for name in names:
            pool.submit(row, name, [sampled(corpus, 1) for corpus in corpora]).result()
            print(pool.submit(row, name, corpora).result(), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", metavar="RECOGNIZER", nargs="*", default=list(RECOGNIZERS))
    parser.add_argument("--files", metavar="N", type=int, help="only so many of each set")
    arguments = parser.parse_args()
    main(arguments.names, arguments.files)
