"""The network's memory: fixed arrays that the kernels change in place.

Slice `t` lives in row `t % RING` of each ring, so memory is re-used and never grows.
*Boundary* `t` lies just before slice `t`. `tree` explains links and places.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.network.parameters import SPECS, Parameters

LIVE = 64
"""Cycles for which a slice, and a word node that ends in it, go on changing."""
LONGEST_WORD = 160
RING = 256
MOST_MATCHES = 4096
MOST_NODES = 256
"""Word nodes that outlive a cycle. Within one there is room for four times as many."""
NEIGHBOURS = 5
"""Words that a boundary remembers on each side, where the lexicon has word pairs."""
CEILING = 0.999
NO_FIT = -1e30
NOBODY = -1

Records = Any
"""A structured array or one of its records, whose fields a kernel reads as attributes."""
Floats = NDArray[np.float32]
Indices = NDArray[np.int32]

SETTINGS = np.dtype([(spec.name, "i8" if spec.integer else "f8") for spec in SPECS])

MATCH = np.dtype(  # the best assignment of slices that ends in one place of the tree
    [
        ("standing", "f8"),  # its evidence, with the best words' before it and its likeliest word's
        ("evidence", "f8"),
        ("place", "i4"),
        ("start", "i4"),
        ("skips", "i4"),
        ("twin", "i4"),  # the next arrival at the same place
        ("before", "i2"),  # which match it was one slice ago
        ("link", "u2"),  # what the newest slice is assigned to
    ],
    align=True,
)
STEP = np.dtype([("before", "i2"), ("link", "u2")])

OFFER = np.dtype([("evidence", "f4"), ("match", "i2"), ("skips", "i2")])
"""An assignment that a node may take, with its evidence as it was first heard."""

NODE = np.dtype(
    [
        ("activation", "f8"),
        ("excitation", "f8"),  # the next two are parts of it
        ("by_frequency", "f8"),
        ("by_pair", "f8"),
        ("inhibition", "f8"),
        ("evidence", "f8"),  # of its connections
        ("drift", "f8"),  # how far that has moved since they were first heard
        ("margin", "f8"),  # how far its best reading is behind the best of all
        ("reading", "f8"),  # the best reading up to its start, with its own prior and pair
        ("pair", "f8"),  # the strength of the pair that it makes there
        ("expected", "f8"),  # the language model's strength there
        ("growing", OFFER),  # this cycle's best assignment of a beginning of the word
        ("word", "i4"),
        ("sound", "i4"),
        ("follows", "i4"),  # the word before it in that reading
        ("context", "i4"),  # that reading's history, or NOBODY
        ("history", "i4"),  # the one that it ends, if `history_after` is still its `context`
        ("history_after", "i4"),
        ("template", "i4"),
        ("start", "i4"),
        ("end", "i4"),
        ("skips", "i4"),
        ("unheard", "i4"),  # 0 once finished
        ("supported", "i4"),  # 0 when nothing leads here any more
        ("stirred", "i4"),  # the last cycle in which a leading word stirred it
        ("won", "i4"),
        ("yielded", "i4"),  # slices at its start that it may leave to the word before
        ("first_end", "i4"),  # of its `endings`; later than the last if it has none
        ("last_end", "i4"),
        ("best_end", "i4"),  # or NOBODY, if it does best as a beginning
        ("growing_unheard", "i4"),
        ("sibling", "i4"),  # the next node of the same word
        ("next_starting", "i4"),  # the next node with the same start
        ("row", "i4"),  # of `connections` and `endings`
    ],
    align=True,
)

NEIGHBOUR = np.dtype([("score", "f8"), ("word", "i4"), ("history", "i4")])
"""The best reading on one side of a boundary that has this word next to the boundary."""

SHOWN = np.dtype(
    [
        ("word", "i4"),
        ("start", "i4"),
        ("end", "i4"),
        ("activation", "u1"),
        ("finished", "?"),
        ("primed", "?"),  # the language model or the topic expected it
    ]
)
"""A word node as it is drawn. It spans slices `start` to `end - 1`. Activation 255 is 1."""

WINNER = np.dtype(
    [("word", "i4"), ("start", "i4"), ("end", "i4"), ("cycle", "i4"), ("activation", "f8")]
)

COUNTS = np.dtype(
    [
        ("cycle", "i8"),  # the next one
        ("first_cycle", "i8"),
        ("matches", "i8"),
        ("nodes", "i8"),
        ("histories", "i8"),  # the latest's number
        ("shown", "i8"),  # nodes in this call's activity so far
        ("won", "i8"),  # and winners
        ("decided_to", "i8"),  # the end of the last winner
        ("last_phoneme", "i8"),  # of the last winner
        ("standing", "f8"),  # of the best finished templates, end to end, up to now
    ]
)


class PhonemeLayer(NamedTuple):
    """Rings of (RING, phonemes), but the two that are by the bytes of a link."""

    estimate: Floats
    """From 0 to 1."""
    lack: Floats
    """Evidence that a half lacks against its phoneme's better half."""
    neighbour_lack: Floats
    """Evidence that a neighbour lacks against the likeliest."""
    support: Floats
    """The activation of the strongest word that is connected to the node."""
    activation: Floats
    evidence: Floats
    """What a word reads from the node."""


class Matches(NamedTuple):
    """The templates' assignments that are being followed."""

    kept: Records
    arrivals: Records
    """Where the next slice's matches are gathered."""
    arrival_at: Indices
    """For each place in the tree, one of its arrivals or -1."""
    steps: Records
    """(RING, MOST_MATCHES): each match's step, from which its assignment is read back."""
    histogram: Indices


class WordLayer(NamedTuple):
    """The word nodes, and the readings that they make."""

    nodes: Records
    connections: NDArray[np.uint16]
    """(nodes, LONGEST_WORD): the link that each slice of a node's span is assigned to."""
    endings: Records
    """(nodes, LONGEST_WORD + 1): by length, an `OFFER` of the whole word."""
    first_node: Indices
    """For each word, one of its nodes or -1."""
    first_starting: Indices
    """For each boundary, one of the nodes that start there or -1."""
    before: Records
    """(RING, NEIGHBOURS): for each boundary, the best `NEIGHBOUR` first."""
    after: Records
    """The same on its later side."""
    cover: NDArray[np.float64]
    """(RING, 4): room for choosing winners."""


def settings(parameters: Parameters) -> Records:
    return np.array([tuple(getattr(parameters, spec.name) for spec in SPECS)], SETTINGS)


def new_phoneme_layer(phonemes: int) -> PhonemeLayer:
    widths = phonemes, 2 * phonemes, 2 * phonemes + 1, phonemes, phonemes, phonemes
    return PhonemeLayer(*(np.zeros((RING, width), np.float32) for width in widths))


def new_matches(places: int, steps: Records | None = None) -> Matches:
    return Matches(
        np.empty(MOST_MATCHES + 1, MATCH),
        np.empty(min(places, 60 * MOST_MATCHES) + 4 * MOST_MATCHES, MATCH),
        np.full(places, -1, np.int32),
        np.empty((RING, MOST_MATCHES), STEP) if steps is None else steps,
        np.zeros(128, np.int32),
    )


def new_word_layer() -> WordLayer:
    nodes = np.zeros(4 * MOST_NODES, NODE)
    nodes["row"] = np.arange(len(nodes))
    before, after = np.zeros((2, RING, NEIGHBOURS), NEIGHBOUR)
    before["score"][:, 1:], before["word"] = NO_FIT, NOBODY
    return WordLayer(
        nodes,
        np.empty((len(nodes), LONGEST_WORD), np.uint16),
        np.empty((len(nodes), LONGEST_WORD + 1), OFFER),
        np.zeros(0, np.int32),
        np.zeros(RING, np.int32),
        before,
        after,
        np.zeros((RING, 4)),
    )
