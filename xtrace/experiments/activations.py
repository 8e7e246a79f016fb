"""Every live node of every cycle, in full precision. A run keeps only the display's 8 bits."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.errors import InputError
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model_protocol import Estimates
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import Network, Winner, name_winners
from xtrace.network.parameters import Parameters
from xtrace.network.state import LIVE, RING, Records

MOST_CYCLES = 15_000

WORD_NODE = np.dtype(
    [
        ("cycle", "i4"),
        ("word", "i4"),
        ("start", "i4"),
        ("end", "i4"),
        ("activation", "f4"),
        ("finished", "?"),
    ]
)


class Cycle(NamedTuple):
    """The live nodes after one cycle, and the winners that it announced."""

    number: int
    first_slice: int
    phonemes: NDArray[np.float32]
    """(live slices, phonemes), from `first_slice` to the cycle's own."""
    nodes: Records
    """`WORD_NODE` records."""
    winners: Records


@dataclass(frozen=True, eq=False)
class Activations:
    """All the cycles of one trial, from which the measures are read."""

    phonemes: tuple[str, ...]
    words: tuple[str, ...]
    by_age: NDArray[np.float32]
    """(slices, LIVE, phonemes): slice `t` after cycle `t + age`, or after the last cycle."""
    nodes: Records
    """The `WORD_NODE` records of all cycles, in order. `word` is an index into `words`."""
    winners: list[Winner]

    @property
    def cycles(self) -> int:
        return len(self.by_age)

    def slice_over_cycles(self, at: int) -> NDArray[np.float32]:
        """(cycles, phonemes): 0 until the slice is heard, and its last values once it is frozen."""
        ages = np.arange(self.cycles) - at
        return self.by_age[at, ages.clip(0, LIVE - 1)] * (ages >= 0)[:, None]


def each_cycle(network: Network, estimates: Estimates) -> Iterator[Cycle]:
    """Runs a network that is at rest through to the end of the input."""
    for now in range(len(estimates)):
        won = network.advance(estimates[now : now + 1], last=now == len(estimates) - 1).winners
        first, live = max(now + 1 - LIVE, 0), network.nodes
        nodes = np.zeros(len(live), WORD_NODE)
        nodes["cycle"], nodes["finished"] = now, live["unheard"] == 0
        for name in "word", "start", "end", "activation":
            nodes[name] = live[name]
        rows = np.arange(first, now + 1) % RING
        yield Cycle(now, first, network.phoneme_layer.activation[rows], nodes, won.copy())


def record(
    estimates: Estimates, phonemes: tuple[str, ...], lexicon: Lexicon, parameters: Parameters
) -> Activations:
    """`estimates` are (slices, phonemes, 4), made up or from the front end."""
    cycles = len(estimates)
    if cycles > MOST_CYCLES:
        seconds = clock.slices_to_seconds(MOST_CYCLES)
        raise InputError(f"an experiment's input can last at most {seconds:g} s")
    network = Network(phonemes, lexicon, parameters)
    by_age = np.zeros((cycles, LIVE, len(phonemes)), np.float32)
    nodes, winners = [np.zeros(0, WORD_NODE)], []
    for cycle in each_cycle(network, estimates):
        slices = np.arange(cycle.first_slice, cycle.number + 1)
        by_age[slices, cycle.number - slices] = cycle.phonemes
        nodes.append(cycle.nodes)
        winners += name_winners(
            cycle.winners, network.words, LookAhead(0), clock.slices_to_samples(cycles)
        )
    for at in range(max(cycles - LIVE, 0), cycles):
        by_age[at, cycles - at :] = by_age[at, cycles - 1 - at]
    return Activations(phonemes, network.words, by_age, np.concatenate(nodes), winners)
