"""The yardstick: a full Viterbi search of a word loop, on the estimates that TRACE hears.

It has no nodes and ignores the network's parameters. It forces all speech onto some word.
"""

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
from xtrace.runs.buffers import Growing

PAUSE = -1
_HOPELESS = 150.0
"""A path this far behind the best no longer holds up the words before it."""


class Costs(NamedTuple):
    """Tuned on the development sets, as TRACE's parameters are."""

    word: float = 14.0
    skip: float = 4.0
    worst_slice: float = 10.0


@njit(cache=True, nogil=True)
def _search(
    scores: NDArray[np.float32],
    first_slice: int,
    tree: Tree,
    best: NDArray[np.float64],
    entered: NDArray[np.int64],
    costs: Costs,
) -> NDArray[np.int64]:
    """Advance `best` and `entered`, which hold each half's path and where its word began.

    Place 1 is the boundary between words. Returns (slices, 2): the word, or PAUSE, with which the
    best path reaches the boundary after each slice, and where it began.
    """
    endings = np.empty((len(scores), 2), np.int64)
    phoneme, children_from, children, cohort_from, cohort, unheard, _ = tree
    for step in range(len(scores)):
        entered[1] = first_slice + step
        boundary, word, began = best[1] + scores[step, 0], PAUSE, entered[1]
        # Children before their parents, so that each reads the slice before.
        for parent in range(len(phoneme) - 1, -1, -1):
            for child in range(children_from[parent], children_from[parent + 1]):
                branch = children[child]
                finishes = unheard[cohort_from[branch]] == 0
                for half in (1, 0):
                    place = 2 * branch + half
                    near = place - 1 if half else 2 * parent + 1
                    far = 2 * parent + half
                    score, source = best[place], place
                    if best[near] > score:
                        score, source = best[near], near
                    if best[far] - costs.skip > score:
                        score, source = best[far] - costs.skip, far
                    best[place] = score + scores[step, 2 * phoneme[branch] + half]
                    entered[place] = entered[source]
                    total = best[place] - costs.word - (1 - half) * costs.skip
                    if finishes and total > boundary:
                        boundary, word, began = total, cohort[cohort_from[branch]], entered[place]
        best[1], endings[step, 0], endings[step, 1] = boundary, word, began
    return endings


class Viterbi:
    """Estimates in, `WINNER` records out. A word is given once all live paths agree on it."""

    def __init__(self, phonemes: tuple[str, ...], lexicon: Lexicon, costs: Costs) -> None:
        self.words = join_words((), lexicon)
        self._tree, self._costs = grow_tree(lexicon, phonemes, self.words), costs
        self._best = np.full(2 * len(self._tree.phoneme), -np.inf)
        self._best[1] = 0
        self._entered = np.zeros(len(self._best), np.int64)
        self._endings = Growing(np.int64, 2)
        self._given_to = 0

    def advance(self, estimates: Estimates, last: bool) -> Records:
        scores = np.maximum(estimates.astype(np.float32), np.float32(-self._costs.worst_slice))
        scores = scores.reshape(len(scores), 2 * scores.shape[1])
        now = len(self._endings.rows)
        self._endings.extend(
            _search(scores, now, self._tree, self._best, self._entered, self._costs)
        )
        endings, now = self._endings.rows, now + len(scores)
        self._entered[1] = now
        alive = self._entered[self._best > self._best.max() - _HOPELESS]
        paths = {now} if last else set(np.unique(alive).tolist())
        while len(paths) > 1:
            paths.remove(latest := max(paths))
            paths.add(int(endings[latest - 1, 1]))
        end = agreed = paths.pop()
        words = []
        while end > self._given_to:
            word, start = endings[end - 1].tolist()
            if word != PAUSE:
                words.append((word, start, end, now - 1, 1.0))
            end = start
        self._given_to = max(agreed, self._given_to)
        return np.array(words[::-1], WINNER)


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
