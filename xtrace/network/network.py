"""The network: estimates in, activations and winners out."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from xtrace import clock
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model_protocol import Estimates
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.topics import without_model
from xtrace.network import state
from xtrace.network.cycle import Activity, run_cycles
from xtrace.network.expectations import Expectations
from xtrace.network.parameters import Parameters
from xtrace.network.priors import new_priors
from xtrace.network.tree import grow_tree

DYNAMICS = 3
"""The revision of the dynamics. Raise it when the same parameters give other activations."""
TAIL_SLICES = 12
"""Slices of silence that follow a recording, so that its last word can end and settle."""
_PRIMED_BEAMS = 1.27
"""Matches are dropped by frequency alone, so a rare word that the model expects needs room."""


@dataclass(frozen=True)
class Winner:
    """A word that was announced. Times are in seconds."""

    word: str
    start: float
    end: float
    decided: float
    """How much sound had been heard when it was announced."""
    activation: float
    cycle: int
    """The cycle that announced it."""


@lru_cache(maxsize=4)
def join_words(words: tuple[str, ...], lexicon: Lexicon) -> tuple[str, ...]:
    """`words`, then the lexicon's new ones. So a word keeps its number when the lexicon changes."""
    return tuple(dict.fromkeys([*words, *(entry.word for entry in lexicon.entries)]))


class Network:
    """A TRACE network at rest, whose first cycle will hear slice `first_cycle`."""

    def __init__(
        self,
        phonemes: tuple[str, ...],
        lexicon: Lexicon,
        parameters: Parameters,
        first_cycle: int = 0,
    ) -> None:
        self.phonemes = phonemes
        self.words: tuple[str, ...] = ()
        self.expectations: Expectations | None = None
        self.busy_seconds = 0.0
        """CPU time spent in the kernels and the language model so far."""
        self.phoneme_layer = state.new_phoneme_layer(len(phonemes))
        self.word_layer = state.new_word_layer()
        self._matches = state.new_matches(0)
        self._counts = np.zeros(1, state.COUNTS)
        for count in "cycle", "first_cycle", "decided_to":
            self._counts[count] = first_cycle
        self.parameters = parameters
        self.set_lexicon(lexicon)

    @property
    def cycle(self) -> int:
        """The number of the next cycle."""
        return int(self._counts["cycle"][0])

    @property
    def nodes(self) -> state.Records:
        """The live word nodes, as `state.NODE` records."""
        return self.word_layer.nodes[: self._counts["nodes"][0]]

    def set_parameters(self, parameters: Parameters) -> None:
        self.parameters, self._settings = parameters, state.settings(parameters)
        if self.expectations and parameters.language_weight:
            for beam in "template_beam", "cohort_beam":
                self._settings[beam] *= _PRIMED_BEAMS

    def set_lexicon(self, lexicon: Lexicon) -> None:
        """Nodes live on, but words that are partly heard start again."""
        words = join_words(self.words, plain := without_model(lexicon))
        self._tree = grow_tree(plain, self.phonemes, words)
        self.lexicon, self.words = lexicon, words
        self._matches = state.new_matches(len(self._tree.places), self._matches.steps)
        self._counts["matches"] = 0
        self.priors, self.expectations = new_priors(lexicon, words), None
        if lexicon.priming.model:
            self.expectations = Expectations(lexicon, words, int(self._counts["histories"][0]))
            self.priors = self.expectations.given_to(self.priors)
        self.set_parameters(self.parameters)
        self.word_layer = self.word_layer._replace(first_node=np.full(len(words), -1, np.int32))
        self.word_layer.nodes["template"] = state.NOBODY

    def advance(self, estimates: Estimates, last: bool = False, show: bool = False) -> Activity:
        """One cycle for each slice. With `last`, the input ends here and every word is decided.

        Without `show`, only the winners are filled in.
        """
        rows, step, *others = self.kernel_arguments(estimates, last, show)
        activity: Activity = others[-1]
        began, counts = time.thread_time(), self._counts[0]
        counts["shown"] = counts["won"] = 0
        while step < len(rows):
            step = run_cycles(rows, step, *others)
            if self.expectations:
                self.expectations.answer(int(counts["histories"]))
        self.busy_seconds += time.thread_time() - began
        nodes, winners = activity.nodes[: counts["shown"]], activity.winners[: counts["won"]]
        return activity._replace(nodes=nodes, winners=winners)

    def kernel_arguments(self, estimates: Estimates, last: bool, show: bool) -> tuple[Any, ...]:
        """For `run_cycles`. The last is an empty `Activity`."""
        cycles = len(estimates) if show else 0
        activity = Activity(
            np.zeros((cycles, state.LIVE, len(self.phonemes)), np.uint8),
            np.zeros(cycles, np.int32),
            np.empty(cycles * state.MOST_NODES, state.SHOWN),
            np.zeros(len(estimates) + state.RING, state.WINNER),
        )
        return (
            np.array(estimates, np.float32, order="C"),
            0,
            bool(last),
            self.phoneme_layer,
            self._matches,
            self._tree,
            self.priors,
            self.word_layer,
            self._counts,
            self._settings,
            activity,
        )


def name_winners(
    records: state.Records, words: Sequence[str], look_ahead: LookAhead, samples: int
) -> list[Winner]:
    """`state.WINNER` records as words in seconds, of a sound that is `samples` long so far."""
    length = clock.samples_to_seconds(samples)
    return [
        Winner(
            words[word],
            min(clock.slices_to_seconds(start), length),
            min(clock.slices_to_seconds(end), length),
            clock.samples_to_seconds(min(look_ahead.samples_heard(cycle), samples)),
            activation,
            cycle,
        )
        for word, start, end, cycle, activation in records.tolist()
    ]
