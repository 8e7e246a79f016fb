"""The yardstick: a Viterbi search of a word loop, on the estimates and counts that TRACE has.

It has no nodes and ignores the network's parameters. It forces all speech onto some word.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import Estimates, Model
from xtrace.frontend.whole import open_front_end
from xtrace.kernels import compiled_without_arrays, kernel
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import TAIL_SLICES, Winner, join_words, name_winners
from xtrace.network.parameters import Parameters
from xtrace.network.priors import EDGE, Priors, new_priors, pair_strength
from xtrace.network.readings import FORGETTING
from xtrace.network.state import WINNER, Records
from xtrace.network.tree import Tree, grow_tree

NO_WORD = -1
_BEAM, _PAIRED_BEAM = 150.0, 45.0
"""A path this far behind the best is dropped. A lexicon with word pairs is a large one."""
_PAIRED_DEPTH = 8
"""Last words that a boundary remembers, where there are pairs."""
_LONGEST_PAUSE_SLICES = 50
"""Within a phrase. With no limit, a word would wait through any silence for a phrase to go on."""
_BOUNDARIES = 2048
"""So many are remembered, and so a phrase may last 40 s."""
_SPOKEN = -4.0
"""Silence's estimate under this ends a pause, though a long phrase may be far from its end."""
_STEP_SLICES = 5
"""The paths are compared this often, so that the size of the blocks changes nothing."""

PATH = np.dtype([("score", "f8"), ("place", "i4"), ("start", "i4")])
ENDING = np.dtype(  # a path at a boundary
    [
        ("score", "f8"),
        ("last", "i4"),  # its last word, which the next one makes a pair with
        ("word", "i4"),  # what it has just heard: that word, or NO_WORD
        ("start", "i4"),
        ("back", "i4"),  # which ending it came from there
    ]
)


class HmmCosts(NamedTuple):
    """Tuned on the development sets, as TRACE's parameters are."""

    word: float = 10.0
    skip: float = 4.0
    worst_half: float = 10.0
    worst_neighbour: float = 4.0
    frequency: float = 2.4
    context: float = 2.4


def link_scores(
    estimates: Estimates, costs: HmmCosts
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """(slices, halves) and (slices, neighbours), which a link's two bytes index."""
    shape = (-1, 2 * estimates.shape[1])
    halves = np.maximum(estimates[:, :, :2], -costs.worst_half, dtype="f4").reshape(shape)
    neighbours = np.maximum(estimates[:, :, 2:], -costs.worst_neighbour, dtype="f4")
    return halves, np.pad(neighbours.reshape(shape), ((0, 0), (1, 0)))


class ViterbiPaths(NamedTuple):
    """The search's memory. Place 0 is the boundary between words."""

    live: Records
    """A `PATH` for each place that is within the beam, and room for the rest."""
    arrivals: Records
    arrival_at: NDArray[np.int32]
    boundaries: Records
    """(_BOUNDARIES, depth): the best `ENDING` first, for the latest boundaries."""
    counts: NDArray[np.int64]
    """Of the live paths, and of the boundary's latest slices of silence."""


@kernel
def _end_word(
    endings: Records, before: Records, word: int, score: float, priors: Priors, costs: HmmCosts
) -> Records:
    """Enters a word at a boundary, after whichever of the endings `before` it suits it best.

    Returns its ending, for the caller to say where it starts, or the spare last one.
    """
    best, back = -np.inf, 0
    for other in range(len(before) - 1):
        total = before[other].score - before[0].score
        if total > -np.inf:
            total += costs.context * pair_strength(priors, before[other].last, word)
        if total > best:
            best, back = total, other
    return _enter(endings, word, word, score + best, back)


@kernel
def _enter(endings: Records, last: int, word: int, score: float, back: int) -> Records:
    at = 0
    while at < len(endings) - 2 and endings[at].last != last:
        at += 1
    if score <= endings[at].score:
        return endings[-1]
    while at and endings[at - 1].score < score:
        endings[at] = endings[at - 1]
        at -= 1
    ending = endings[at]
    ending.last, ending.word, ending.score, ending.back = last, word, score, back
    return ending


@compiled_without_arrays
def _search(
    halves: NDArray[np.float32],
    neighbours: NDArray[np.float32],
    now: int,
    tree: Tree,
    priors: Priors,
    paths: ViterbiPaths,
    beam: float,
    costs: HmmCosts,
) -> None:
    """Advance the paths over slice `now`, and fill in the boundary after it."""
    live, arrivals, arrival_at = paths.live, paths.arrivals, paths.arrival_at
    boundaries, counts = paths.boundaries, paths.counts
    places, before, endings = (
        tree.places,
        boundaries[now % _BOUNDARIES],
        boundaries[(now + 1) % _BOUNDARIES],
    )

    def arrive(index: int, to: int, cost: float, best: float, count: int) -> tuple[float, int]:
        path, half, neighbour = live[index], places[to].link & 0xFF, places[to].link >> 8
        fit = halves[half] + neighbours[neighbour]
        if half % 2 and not neighbour:  # a phrase may pause here
            fit = max(fit, halves[0])
        rarer = costs.frequency * (places[to].prior - places[path.place].prior)
        score, at = path.score + fit + rarer - cost, arrival_at[to]
        if score > (best - beam if at < 0 else arrivals[at].score):
            if at < 0:
                at = arrival_at[to] = count
                count += 1
            arrivals[at].score, arrivals[at].place, arrivals[at].start = score, to, path.start
        return max(best, score), count

    root = live[counts[0]]
    root.score, root.place, root.start = before[0].score, 0, now
    best, count = root.score + halves[0], 0
    for index in range(counts[0]):
        best, count = arrive(index, live[index].place, 0.0, best, count)
    for index in range(counts[0] + 1):
        place = live[index].place
        for child in range(places[place].children_from, places[place + 1].children_from):
            best, count = arrive(index, child, 0.0, best, count)
            for twig in range(places[child].children_from, places[child + 1].children_from):
                best, count = arrive(index, twig, costs.skip, best, count)

    for ending in endings:
        ending.score, ending.last, ending.word, ending.back = -np.inf, EDGE, NO_WORD, 0
        ending.start = now
    for back in range(len(before) - 1):
        silent = before[back].score + halves[0]
        if len(priors.paired):
            edge = costs.context * pair_strength(priors, before[back].last, EDGE)
            _enter(endings, EDGE, NO_WORD, silent + edge, back).start = now
            silent -= FORGETTING
        _enter(endings, before[back].last, NO_WORD, silent, back).start = now
    for arrival in arrivals[:count]:
        place = places[arrival.place]
        total = arrival.score - costs.word - (1 - place.link % 2) * costs.skip
        for member in tree.cohort[place.cohort_from : places[arrival.place + 1].cohort_from]:
            if member.unheard or total < best - beam or now - arrival.start >= _BOUNDARIES - 1:
                break
            score = total + costs.frequency * (member.prior - place.prior - priors.toll)
            earlier = boundaries[arrival.start % _BOUNDARIES]
            _end_word(endings, earlier, member.word, score, priors, costs).start = arrival.start

    counts[1] = counts[1] + 1 if endings[0].word == NO_WORD and halves[0] > _SPOKEN else 0
    longest = _LONGEST_PAUSE_SLICES if counts[1] >= _LONGEST_PAUSE_SLICES else _BOUNDARIES
    counts[0] = 0
    for arrival in arrivals[:count]:
        arrival_at[arrival.place] = -1
        if arrival.score > best - beam and now - arrival.start < longest:
            live[counts[0]] = arrival
            counts[0] += 1


class Viterbi:
    """Estimates in, `WINNER` records out. A word is given once all live paths agree on it."""

    def __init__(self, phonemes: tuple[str, ...], lexicon: Lexicon, costs: HmmCosts) -> None:
        self.words = join_words((), lexicon)
        self._tree = grow_tree(replace(lexicon, templates="elastic"), phonemes, self.words)
        self._priors, self._costs = new_priors(lexicon, self.words), costs
        self._beam = _PAIRED_BEAM if lexicon.pairs else _BEAM
        places = len(self._tree.places)
        boundaries = np.zeros((_BOUNDARIES, 1 + (_PAIRED_DEPTH if lexicon.pairs else 1)), ENDING)
        boundaries["score"][0, 1:], boundaries["last"] = -np.inf, EDGE
        live, arrivals = np.empty((2, places), PATH)
        unseen = np.full(places, -1, np.int32)
        self._paths = ViterbiPaths(live, arrivals, unseen, boundaries, np.zeros(2, np.int64))
        self.given_to = 0
        """The slice up to which all words have been given."""
        self._endings: list[list[tuple[float, int, int, int, int]]] = []
        """Of the slices from there on."""

    def advance(self, estimates: Estimates, last: bool) -> Records:
        search, words = (self._tree, self._priors, self._paths, self._beam, self._costs), []
        for halves, neighbours in zip(*link_scores(estimates, self._costs), strict=True):
            _search(halves, neighbours, self._now, *search)
            self._endings.append(
                self._paths.boundaries[(self._now + 1) % _BOUNDARIES, :-1].tolist()
            )
            if self._now % _STEP_SLICES == 0:
                words += self._give(last=False)
        return np.array(words + self._give(last=True) if last else words, WINNER)

    @property
    def score(self) -> float:
        """Of the best words up to now, with their costs: a natural logarithm, 0 at best."""
        return float(self._paths.boundaries["score"][self._now % _BOUNDARIES, 0])

    @property
    def _now(self) -> int:
        return self.given_to + len(self._endings)

    def _give(self, last: bool) -> list[tuple[int, int, int, int, float]]:
        first, endings, now = self.given_to, self._endings, self._now
        starts = {now, *np.unique(self._paths.live["start"][: self._paths.counts[0]]).tolist()}
        paths = {(first, 0)} if min(starts) <= first else set()
        for start in (start for start in starts if start > first):
            own = endings[start - 1 - first]
            paths |= {(start, n) for n, each in enumerate(own) if each[0] > own[0][0] - self._beam}
        paths = {(now, 0)} if last else paths
        while len(paths) > 1 and (latest := max(paths))[0] > first:
            paths.remove(latest)
            paths.add(endings[latest[0] - 1 - first][latest[1]][3:])
        end, which = max(paths)
        self.given_to = max(end, first)
        self._endings = endings[self.given_to - first :]
        words = []
        while end > first:
            _, _, word, start, which = endings[end - 1 - first][which]
            if word != NO_WORD:
                words.append((word, start, end, now - 1, 1.0))
            end = start
        return words[::-1]


class HmmRecognizer:
    """Every word's `activation` is 1."""

    def __init__(self, model: Model, lexicon: Lexicon, parameters: Parameters) -> None:
        self.winners: list[Winner] = []
        self._front_end = open_front_end(model)
        self._viterbi = Viterbi(model.phonemes, lexicon, HmmCosts())
        self._samples = 0

    def push(self, samples: NDArray[np.floating]) -> list[Winner]:
        self._samples += len(samples)
        return self._advance(self._front_end.push(samples), last=False)

    def finish(self) -> list[Winner]:
        return self._advance(self._front_end.finish(TAIL_SLICES), last=True)

    def unknown(self) -> list[tuple[float, float]]:
        return []

    def _advance(self, estimates: Estimates, last: bool) -> list[Winner]:
        won = self._viterbi.advance(estimates, last)
        winners = name_winners(won, self._viterbi.words, self._front_end.look_ahead, self._samples)
        self.winners += winners
        return winners
