"""The filters, and a run's picture after them, in the form that the lanes draw."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from xtrace import clock
from xtrace.lexicon.inventory import PhonemeRow
from xtrace.network.network import Winner
from xtrace.runs.run import Run

RowKey = tuple[str, int | None]
"""A word, and its node's start slice where a word's nodes are kept apart."""
MOST_NODES = 600
"""The strongest that are drawn. More could not be told apart."""


class _WordAtSlice(Protocol):
    @property
    def word(self) -> str: ...
    @property
    def start(self) -> int: ...


@dataclass(frozen=True)
class DisplayFilters:
    """The user's choices of which words and phonemes the lanes show."""

    top: int = 0
    """How many words to show. 0 is as many as fit."""
    threshold: float = 0.02
    search: str = ""
    """Only words that contain one of these pieces, which are separated by spaces."""
    pinned: tuple[str, ...] = ()
    """Words that are always shown."""
    apart: bool = False
    """A row for each node, not for each word."""
    classes: bool = False
    """A row for each class of phonemes."""
    estimates: bool = False
    """The front end's estimates in place of the phoneme nodes."""
    feedback: bool = False
    """What feedback has added to the phoneme nodes, in place of their activation."""

    def key(self, node: _WordAtSlice) -> RowKey:
        return node.word, node.start if self.apart else None

    def finds(self, word: str) -> bool:
        pieces = self.search.casefold().split()
        return not pieces or word in self.pinned or any(p in word.casefold() for p in pieces)


class WordNode(NamedTuple):
    """A word node at one cycle. It spans slices `start` to `end - 1`."""

    word: str
    start: int
    end: int
    activation: float
    finished: bool = True


@dataclass(frozen=True, eq=False)
class SceneFrame:
    """The phoneme and word activations in view, at one cycle."""

    first: int = 0
    phonemes: np.ndarray = field(default_factory=lambda: np.zeros((0, 0), np.uint8))
    """(slices from `first` that have been heard, rows). Activation 255 is 1."""
    nodes: list[WordNode] = field(default_factory=list)
    """The weakest first."""
    winners: list[WordNode] = field(default_factory=list)
    unknown: list[tuple[float, float]] = field(default_factory=list)


def as_node(winner: Winner) -> WordNode:
    start, end = map(clock.seconds_to_slices, (winner.start, winner.end))
    return WordNode(winner.word, start, end, winner.activation)


def in_rows(levels: np.ndarray, rows: list[PhonemeRow]) -> np.ndarray:
    """(slices, phonemes) as (slices, rows)."""
    ordered = levels[:, [member for row in rows for member in row.members]]
    if len(rows) == ordered.shape[1]:
        return ordered
    firsts = np.cumsum([0, *(len(row.members) for row in rows[:-1])])
    return np.maximum.reduceat(ordered, firsts, axis=1)


def take_frame(
    run: Run, cycle: int, start: int, stop: int, filters: DisplayFilters, rows: list[PhonemeRow]
) -> SceneFrame:
    picture = run.picture(cycle, start, stop)
    heard = picture.phonemes[: max(0, picture.cycle + 1 - start)]
    if filters.estimates and len(heard):
        floor = run.change_at(cycle).parameters.estimate_range
        logs = run.estimates(start, start + len(heard)).astype(np.float32).max(axis=2)
        heard = (255 * np.clip(1 + logs / floor, 0, 1)).astype(np.uint8)
    ordered = in_rows(heard, rows)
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
    nodes = [
        WordNode(words[w], s, e, level / 255, done) for w, s, e, level, done, _ in kept.tolist()
    ]
    winners = [
        as_node(winner)
        for winner in picture.winners
        if filters.finds(winner.word)
        and (winner.activation >= filters.threshold or winner.word in filters.pinned)
    ]
    return SceneFrame(start, ordered, nodes, winners, picture.unknown)
