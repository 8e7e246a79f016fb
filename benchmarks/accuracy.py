"""Word error of TRACE in both hearings, of the Viterbi yardstick, and of the peers.

    python benchmarks/accuracy.py [--only english|own] [--no-peers] [--model MODEL] [SET...]

Needs the `recipes` extra, sox, and the development speech (see `conditions.SPEECH`).
The peers take most of the time and never change, so their words are kept in xtrace's cache folder.
"""

import argparse
import json
import sys
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

import numpy as np
from conditions import SENTENCE_SETS, SETS, TestSet, load_set
from platformdirs import user_cache_path
from threadpoolctl import threadpool_limits

from xtrace import clock
from xtrace.evaluation.scoring import Score, UtteranceScore, align_words
from xtrace.evaluation.spelling import Spelling
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model import load_model
from xtrace.frontend.whole import open_front_end
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.network.network import TAIL_SLICES, Network, Winner, name_winners
from xtrace.network.parameters import Parameters
from xtrace.recognizers.hmm import HmmCosts, Viterbi

load_set, load_model = cache(load_set), cache(load_model)
spelling_of = cache(lambda lexicon: Spelling(lexicon.entries))


@cache
def estimates(name: str, model: str, hearing: str) -> list[tuple[np.ndarray, LookAhead]]:
    heard, found = load_model(model).for_hearing(hearing), []
    for sound in load_set(name).sounds:
        end = open_front_end(heard)
        found.append((np.concatenate([end.push(sound), end.finish(TAIL_SLICES)]), end.look_ahead))
    return found


def score(name: str, lexicon: Lexicon, heard: Iterable[tuple[str, list[Winner]]]) -> Score:
    """Of `rhymes` only the last word counts: the rest is the same carrier in every file."""
    words, counted = spelling_of(lexicon).words, slice(-1 if name == "rhymes" else 0, None)
    pairs = zip(load_set(name).transcripts, heard, strict=True)
    return Score(
        tuple(
            UtteranceScore(
                "", align_words(words(said)[counted], words(text)[counted]), tuple(winners)
            )
            for said, (text, winners) in pairs
        )
    )


def ours(
    name: str,
    lexicon: Lexicon,
    model: str = "english",
    hearing: str = "live",
    hmm: bool = False,
    **changes: float,
) -> Score:
    phonemes, heard = load_model(model).phonemes, []
    made = zip(estimates(name, model, hearing), load_set(name).sounds, strict=True)
    for (rows, look_ahead), sound in made:
        if hmm:
            search = Viterbi(phonemes, lexicon, HmmCosts())
            words, won = search.words, search.advance(rows, last=True)
        else:
            network = Network(phonemes, lexicon, Parameters(**changes))
            words, won = network.words, network.advance(rows, last=True).winners
        winners = name_winners(won, words, look_ahead, len(sound))
        heard.append((" ".join(winner.word for winner in winners), winners))
    return score(name, lexicon, heard)


def theirs(name: str, lexicon: Lexicon, peer: Callable[[TestSet], list[str]]) -> Score:
    kept = user_cache_path("xtrace", ensure_exists=True) / f"{peer.__name__}-{name}.json"
    if not kept.exists():
        kept.write_text(json.dumps(peer(load_set(name))))
    return score(name, lexicon, [(text, []) for text in json.loads(kept.read_text())])


def sphinx_loop(test: TestSet) -> list[str]:
    from peer import ACCURATE, Peer

    peer = Peer(test.lexicon, ACCURATE)
    return [" ".join(peer.hear(sound)) for sound in test.sounds]


def sphinx_trigrams(test: TestSet) -> list[str]:
    from peer import TrigramPeer

    peer = TrigramPeer()
    return [" ".join(peer.hear(sound)) for sound in test.sounds]


def whisper_tiny(test: TestSet) -> list[str]:
    """A recording that is longer than Whisper's 30 s is heard in equal parts."""
    sys.path.append(str(Path(__file__).parents[1] / "recipes"))
    from whisper_model import WINDOW_SECONDS, Whisper

    whisper, window = Whisper("tiny"), clock.seconds_to_samples(WINDOW_SECONDS)
    parts = (np.array_split(sound, len(sound) // window + 1) for sound in test.sounds)
    return [" ".join(whisper.transcribe(each)) for each in parts]


def cell(score: Score | None) -> str:
    if score is None:
        return "–"
    low, high = score.interval
    return f"{score.word_error:.1%} ({100 * low:.1f}–{100 * high:.1f})"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def any_english(names: list[str], model: str, peers: bool) -> None:
    english = load_lexicon("english")
    head("set", "words", "whole", "live", "`hmm`, whole", "PocketSphinx", "Whisper", "delay")
    for name in names:
        whole, live = (ours(name, english, model, hearing) for hearing in ("whole", "live"))
        hmm = ours(name, english, model, "whole", hmm=True)
        others = (
            theirs(name, english, peer) if peers and name != "isolated" else None
            for peer in (sphinx_trigrams, whisper_tiny)
        )
        row(name, live.words, *map(cell, (whole, live, hmm, *others)), f"{live.delay:.2f} s")


def own_words(names: list[str], model: str, peers: bool) -> None:
    head("set", "words", "whole", "live", "`small`", "`hmm`, whole", "PocketSphinx", "delay")
    for name in names:
        own = load_set(name).lexicon
        whole, live = (ours(name, own, model, hearing) for hearing in ("whole", "live"))
        others = ours(name, own, "small"), ours(name, own, model, "whole", hmm=True)
        looped = peers and name not in (
            "home",
            "children",
            "accents",
            "timit",
            "rhymes",
            "isolated",
        )
        sphinx = theirs(name, own, sphinx_loop) if looped else None
        row(name, live.words, *map(cell, (whole, live, *others, sphinx)), f"{live.delay:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=list(SETS))
    parser.add_argument("--only", choices=["english", "own"])
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--model", default="english")
    arguments = parser.parse_args()
    how = arguments.model, not arguments.no_peers
    with threadpool_limits(1):
        if arguments.only != "own":
            any_english([n for n in arguments.sets if n in (*SENTENCE_SETS, "isolated")], *how)
        if arguments.only != "english":
            own_words(arguments.sets, *how)
