"""SUMMIT's figures: its dendrogram, its two classifiers, and its phoneme and word error.

    python benchmarks/summit.py [MODEL]

Needs the development speech (see `conditions.SPEECH`), whose marks are model-labelled.
"""

import sys
import time
from collections import Counter
from collections.abc import Callable

import numpy as np
from conditions import SPEECH, load_set

from xtrace.evaluation.scoring import Score, UtteranceScore, align_words, score_winners
from xtrace.evaluation.spelling import Spelling
from xtrace.frontend.model import load_model
from xtrace.lexicon.inventory import PHONEMES
from xtrace.recognizers.own_model import OwnModel, read_own_model
from xtrace.recognizers.protocol import hear
from xtrace.recognizers.summit.auditory import FRAME_SECONDS, HOP, Rates, mean_rates
from xtrace.recognizers.summit.dendrogram import EUCLIDEAN, Segments, grow_dendrogram
from xtrace.recognizers.summit.lattice import make_lattice
from xtrace.recognizers.summit.matching import overlaps
from xtrace.recognizers.summit.measurements import SegmentMeasurer
from xtrace.recognizers.summit.model import SummitModel, summit_model
from xtrace.recognizers.summit.pronunciations import EVERY_PHONEME, PAUSE, SILENCE, network_of
from xtrace.recognizers.summit.recognizer import SummitRecognizer
from xtrace.recognizers.summit.search import PHONEME_COSTS, WORD_COSTS, SummitCosts, search, weigh
from xtrace.recognizers.summit.untrained import untrained_distance
from xtrace.training.corpora import gather
from xtrace.training.recognizers import summit_examples as examples
from xtrace.training.recognizers.summit_examples import MarkedRates

WITHOUT = {
    "with no neighbours": SummitCosts(bonus=0.7, neighbours=0.0, prior=0.7),
    "by equations 1 and 2 alone": SummitCosts(
        word=1.0, deletion=6.0, insertion=0.0, bonus=0.0, extraneous=1.0, valid=0.0,
        neighbours=0.0, length=0.0, prior=0.3,
    ),
}  # fmt: skip


def read(corpus: str) -> list[MarkedRates]:
    heard = []
    for each in gather([SPEECH / "dev" / corpus], PHONEMES, lambda share: None).utterances:
        rates = mean_rates(examples.levelled(each.samples.astype(np.float32) * each.gain))
        heard.append(examples.as_heard(rates, each, each.edges / HOP))
    return heard


def full_network(rates: Rates) -> Segments:
    """Every stretch between two boundaries that are up to 16 apart."""
    segments = grow_dendrogram(rates, EUCLIDEAN)
    last, first = np.tril_indices(len(segments.boundaries), -1)
    every = segments._replace(first=first, last=last, low=np.zeros(len(first)))
    return every.only(last - first <= 16)


def segmentation(heard: list[MarkedRates], grow: Callable[[Rates], Segments]) -> list[str]:
    """A phoneme is matched by a region if each covers half of the other. If it is not, it is an
    insertion where the nearest region is too short, and a deletion where that is too long."""
    counts = Counter[str]()
    for each in heard:
        segments, spoken = grow(each.rates), each.phonemes != SILENCE
        lengths, marked = segments.ends - segments.starts, np.diff(each.edges)
        shared = overlaps(segments, each.edges)
        shares = shared / np.maximum(lengths[:, None], marked)
        missed, short = spoken & (shares.max(axis=0) < 0.5), lengths[shares.argmax(axis=0)] < marked
        path = examples.match_marks(segments, each)
        counts.update(
            phonemes=spoken.sum(),
            deletions=(missed & ~short).sum(),
            insertions=(missed & short).sum(),
            further=(spoken[path.places[1:]] & (np.diff(path.places) == 0)).sum(),
        )
    return [f"{counts[n] / counts['phonemes']:.1%}" for n in ("deletions", "insertions", "further")]


def classification(heard: list[MarkedRates], model: SummitModel) -> dict[str, str]:
    named, valid, judged, results, network = [], [], [], [], network_of(EVERY_PHONEME)
    for each in heard:
        edges, spoken = each.edges.round().astype(int), each.phonemes != SILENCE
        measured = SegmentMeasurer(each.rates).segments(
            edges[:-1], np.maximum(edges[1:], edges[:-1] + 1)
        )
        named += list(
            (model.segment.classify(measured)[:, 0].argmax(axis=1) == each.phonemes)[spoken]
        )
        lattice = make_lattice(each.rates, model)
        path = examples.match_marks(lattice.segments, each)
        valid += list(examples.valid_boundaries(lattice.segments, path))
        judged += list((lattice.valid > lattice.extraneous)[1:-1])
        found = search(
            lattice, weigh(lattice, PHONEME_COSTS, model.shares), network, PHONEME_COSTS.word
        )
        said = tuple(PHONEMES[n] for n in each.phonemes[spoken])
        got = tuple(PHONEMES[network.phoneme[f.place]] for f in found if f.place != PAUSE)
        results.append(UtteranceScore("", align_words(said, got), ()))
    seconds = FRAME_SECONDS * sum(len(each.rates) for each in heard)
    return {
        "phonemes": str(len(named)),
        "boundaries a second": f"{len(valid) / seconds:.0f}",
        "segments classified rightly": f"{np.mean(named):.1%}",
        "boundaries classified rightly": f"{np.mean(np.equal(valid, judged)):.1%}",
        "boundaries that are extraneous": f"{1 - np.mean(valid):.1%}",
        "phoneme error": f"{Score(tuple(results)).word_error:.1%}",
    }


def word_error(name: str, own: OwnModel | None, costs: SummitCosts = WORD_COSTS) -> str:
    test, front_end, results = load_set(name), load_model("small"), []
    spelling = Spelling(test.lexicon.entries)
    hear(SummitRecognizer(front_end, test.lexicon, own), test.sounds[:1])
    began = time.process_time()
    for transcript, sound in zip(test.transcripts, test.sounds, strict=True):
        winners = hear(SummitRecognizer(front_end, test.lexicon, own, costs), [sound])
        results.append(score_winners("", transcript, winners, spelling))
    cost = (time.process_time() - began) / test.seconds
    return f"{Score(tuple(results))}, {cost:.3f} CPU s for each second"


def main(own: OwnModel | None) -> None:
    model = summit_model(own)
    networks: dict[str, Callable[[Rates], Segments]] = {
        "Euclidean": lambda rates: grow_dendrogram(rates, EUCLIDEAN),
        "dot product": lambda rates: grow_dendrogram(rates, model.distance._replace(turning=0.0)),
        "and differences": lambda rates: grow_dendrogram(rates, model.distance),
        "untrained": lambda rates: grow_dendrogram(rates, untrained_distance(rates)),
        "full network": full_network,
    }
    for corpus in "an4", "librispeech":
        heard = read(corpus)
        print(f"\n{corpus:<18}  deletions insertions  on a path")
        for name, grow in networks.items():
            print(f"{name:<18}", *(f"{cell:>10}" for cell in segmentation(heard, grow)))
        for name, figure in classification(heard, model).items():
            print(f"{name:<32}{figure:>8}")
    print("\nword error")
    for name in "an4", "radio", "commands", "digits":
        print(f"{name:<10}{word_error(name, own)}", flush=True)
    for name, costs in WITHOUT.items():
        print(f"an4, {name}: {word_error('an4', own, costs)}", flush=True)


if __name__ == "__main__":
    main(read_own_model(sys.argv[1]) if sys.argv[1:] else None)
