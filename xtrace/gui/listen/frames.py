"""A run's picture after the filters, in the form that the lanes draw."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xtrace import clock
from xtrace.gui.listen.filters import Filters, PhonemeRow
from xtrace.network.network import Winner
from xtrace.runs.run import Run

MOST_NODES = 600
"""The strongest that are drawn. More could not be told apart."""


class Node(NamedTuple):
    """It spans slices `start` to `end - 1`."""

    word: str
    start: int
    end: int
    activation: float
    finished: bool = True


@dataclass(frozen=True, eq=False)
class Frame:
    first: int = 0
    phonemes: np.ndarray = field(default_factory=lambda: np.zeros((0, 0), np.uint8))
    """(slices from `first` that have been heard, rows). Activation 255 is 1."""
    nodes: list[Node] = field(default_factory=list)
    """The weakest first."""
    winners: list[Node] = field(default_factory=list)
    unknown: list[tuple[float, float]] = field(default_factory=list)


def as_node(winner: Winner) -> Node:
    start, end = map(clock.seconds_to_slices, (winner.start, winner.end))
    return Node(winner.word, start, end, winner.activation)


def take_frame(
    run: Run, cycle: int, start: int, stop: int, filters: Filters, rows: list[PhonemeRow]
) -> Frame:
    picture = run.picture(cycle, start, stop)
    heard = picture.phonemes[: max(0, picture.cycle + 1 - start)]
    if filters.estimates and len(heard):
        floor = run.change_at(cycle).parameters.estimate_range
        logs = run.estimates(start, start + len(heard)).astype(np.float32).max(axis=2)
        heard = (255 * np.clip(1 + logs / floor, 0, 1)).astype(np.uint8)
    ordered = heard[:, [member for row in rows for member in row.members]]
    if len(rows) < ordered.shape[1]:
        firsts = np.cumsum([0, *(len(row.members) for row in rows[:-1])])
        ordered = np.maximum.reduceat(ordered, firsts, axis=1)

    words, records = run.words, picture.nodes
    numbers = np.unique(records["word"]).tolist() if filters.search or filters.pinned else []
    strength = records["activation"].astype(np.int32)
    keep = strength >= max(1, 255 * filters.threshold)
    if filters.search:
        keep &= np.isin(records["word"], [n for n in numbers if filters.finds(words[n])])
    if filters.pinned:
        pinned = np.isin(records["word"], [n for n in numbers if words[n] in filters.pinned])
        keep, strength = keep | pinned, strength + 256 * pinned
    kept = records[keep][np.argsort(strength[keep], kind="stable")[-MOST_NODES:]]
    nodes = [Node(words[w], s, e, level / 255, done) for w, s, e, level, done in kept.tolist()]
    winners = [
        as_node(winner)
        for winner in picture.winners
        if filters.finds(winner.word)
        and (winner.activation >= filters.threshold or winner.word in filters.pinned)
    ]
    return Frame(start, ordered, nodes, winners, picture.unknown)
