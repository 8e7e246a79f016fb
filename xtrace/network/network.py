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
from xtrace.network import state
from xtrace.network.cycle import Activity, run_cycles
from xtrace.network.parameters import Parameters
from xtrace.network.priors import new_priors
from xtrace.network.tree import grow_tree

TAIL_SLICES = 12
"""Slices of silence that follow a recording, so that its last word can end and settle."""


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
        self.busy_seconds = 0.0
        """CPU time spent in the kernels so far."""
        self.phoneme_layer = state.new_phoneme_layer(len(phonemes))
        self.word_layer = state.new_word_layer()
        self._matches = state.new_matches(0)
        self._counts = np.zeros(1, state.COUNTS)
        for count in "cycle", "first_cycle", "decided_to":
            self._counts[count] = first_cycle
        self.set_parameters(parameters)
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

    def set_lexicon(self, lexicon: Lexicon) -> None:
        """Nodes live on, but words that are partly heard start again."""
        words = join_words(self.words, lexicon)
        self._tree = grow_tree(lexicon, self.phonemes, words)
        self.lexicon, self.words = lexicon, words
        self._matches = state.new_matches(len(self._tree.places), self._matches.steps)
        self._counts["matches"] = 0
        self.priors = new_priors(lexicon, words)
        self.word_layer = self.word_layer._replace(first_node=np.full(len(words), -1, np.int32))
        self.word_layer.nodes["template"] = state.NOBODY

    def advance(self, estimates: Estimates, last: bool = False, show: bool = False) -> Activity:
        """One cycle for each slice. With `last`, the input ends here and every word is decided.

        Without `show`, only the winners are filled in.
        """
        arguments = self.kernel_arguments(estimates, last, show)
        activity: Activity = arguments[-1]
        began = time.thread_time()
        won = run_cycles(*arguments)
        self.busy_seconds += time.thread_time() - began
        shown = activity.node_counts.sum()
        return activity._replace(nodes=activity.nodes[:shown], winners=activity.winners[:won])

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
