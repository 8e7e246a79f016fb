"""The yardstick: a full Viterbi search of a word loop, on the estimates that TRACE hears.

It has no nodes and ignores the network's parameters. It forces all speech onto some word.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from xtrace.frontend.model import Model
from xtrace.frontend.stream import Estimates, FrontEnd
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import TAIL_SLICES, Winner, join_words, name_winners
from xtrace.network.parameters import Parameters
from xtrace.network.state import WINNER, Records
from xtrace.network.tree import Tree, grow_tree

NO_WORD = -1
_HOPELESS = 150.0
"""A path this far behind the best no longer holds up the words before it."""
_LONGEST_PAUSE_SLICES = 50
"""Within a phrase. With no limit, a word would wait through any silence for a phrase to go on."""
_SPOKEN = -4.0
"""Silence's estimate under this ends a pause, though a long phrase may be far from its end."""
_STEP_SLICES = 5
"""The paths are compared this often, so that the size of the blocks changes nothing."""


class Costs(NamedTuple):
    """Tuned on the development sets, as TRACE's parameters are."""

    word: float = 10.0
    skip: float = 4.0
    worst_half: float = 10.0
    worst_neighbour: float = 4.0


def link_scores(
    estimates: Estimates, costs: Costs
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """(slices, halves) and (slices, neighbours), which a link's two bytes index."""
    shape = (-1, 2 * estimates.shape[1])
    halves = np.maximum(estimates[:, :, :2], -costs.worst_half, dtype="f4").reshape(shape)
    neighbours = np.maximum(estimates[:, :, 2:], -costs.worst_neighbour, dtype="f4")
    return halves, np.pad(neighbours.reshape(shape), ((0, 0), (1, 0)))


@njit(cache=True, nogil=True)
def _search(
    halves: NDArray[np.float32],
    neighbours: NDArray[np.float32],
    first_slice: int,
    tree: Tree,
    best: NDArray[np.float64],
    entered: NDArray[np.int64],
    paused: NDArray[np.int64],
    costs: Costs,
) -> NDArray[np.int64]:
    """Advance `best` and `entered`, which hold each place's path and where its word began.

    Place 0 is the boundary between words, and `paused[0]` counts its latest slices of silence.
    Returns (slices, 2): the word, or NO_WORD, with which the best path reaches the boundary after
    each slice, and where it began.
    """
    endings = np.empty((len(halves), 2), np.int64)
    link, _, parent, _, _, cohort_from, cohort, unheard, _ = tree
    for step in range(len(halves)):
        entered[0] = first_slice + step
        boundary, word, began = best[0] + halves[step, 0], NO_WORD, entered[0]
        for place in range(len(link) - 1, 0, -1):  # children first: each reads the slice before
            score, source, near = best[place], place, parent[place]
            if best[near] > score:
                score, source = best[near], near
            if near and best[parent[near]] - costs.skip > score:
                score, source = best[parent[near]] - costs.skip, parent[near]
            half, neighbour = link[place] & 0xFF, link[place] >> 8
            fit = halves[step, half] + neighbours[step, neighbour]
            if half % 2 and not neighbour:  # a phrase may pause here
                fit = max(fit, halves[step, 0])
            best[place], entered[place] = score + fit, entered[source]
            total = best[place] - costs.word - (1 - half % 2) * costs.skip
            if total > boundary and unheard[cohort_from[place]] == 0:
                boundary, word, began = total, cohort[cohort_from[place]], entered[place]
        best[0], endings[step, 0], endings[step, 1] = boundary, word, began
        paused[0] = paused[0] + 1 if word == NO_WORD and halves[step, 0] > _SPOKEN else 0
        if paused[0] >= _LONGEST_PAUSE_SLICES:
            for place in range(1, len(link)):
                if entered[0] - entered[place] >= _LONGEST_PAUSE_SLICES:
                    best[place] = -np.inf
    return endings


class Viterbi:
    """Estimates in, `WINNER` records out. A word is given once all live paths agree on it."""

    def __init__(self, phonemes: tuple[str, ...], lexicon: Lexicon, costs: Costs) -> None:
        self.words = join_words((), lexicon)
        self._tree = grow_tree(replace(lexicon, templates="elastic"), phonemes, self.words)
        self._costs = costs
        self._best = np.full(len(self._tree.link), -np.inf)
        self._best[0] = 0
        self._entered = np.zeros(len(self._best), np.int64)
        self._paused = np.zeros(1, np.int64)
        self.given_to = 0
        """The slice up to which all words have been given."""
        self._endings = np.zeros((0, 2), np.int64)
        """Of the slices from there on."""

    def advance(self, estimates: Estimates, last: bool) -> Records:
        halves, neighbours = link_scores(estimates, self._costs)
        state, words = (self._best, self._entered, self._paused), []
        while len(halves):
            count = _STEP_SLICES - self._now % _STEP_SLICES
            more = _search(
                halves[:count], neighbours[:count], self._now, self._tree, *state, self._costs
            )
            self._endings = np.concatenate([self._endings, more])
            halves, neighbours = halves[count:], neighbours[count:]
            if len(more) == count:
                words += self._give(last=False)
        return np.array(words + self._give(last=True) if last else words, WINNER)

    @property
    def _now(self) -> int:
        return self.given_to + len(self._endings)

    def _give(self, last: bool) -> list[tuple[int, int, int, int, float]]:
        first, endings, now = self.given_to, self._endings, self._now
        self._entered[0] = now
        alive = self._entered[self._best > self._best.max() - _HOPELESS]
        paths = {now} if last else set(np.unique(alive).tolist())
        while len(paths) > 1 and (latest := max(paths)) > first:
            paths.remove(latest)
            paths.add(int(endings[latest - 1 - first, 1]))
        end = self.given_to = max(*paths, first)
        self._endings = endings[end - first :]
        words = []
        while end > first:
            word, start = endings[end - 1 - first].tolist()
            if word != NO_WORD:
                words.append((word, start, end, now - 1, 1.0))
            end = start
        return words[::-1]


class HmmRecognizer:
    """Every word's `activation` is 1."""

    def __init__(self, model: Model, lexicon: Lexicon, parameters: Parameters) -> None:
        self.winners: list[Winner] = []
        self._front_end = FrontEnd(model)
        self._viterbi = Viterbi(model.phonemes, lexicon, Costs())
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
        delay = self._front_end.delay_samples
        winners = name_winners(won, self._viterbi.words, delay, self._samples)
        self.winners += winners
        return winners
