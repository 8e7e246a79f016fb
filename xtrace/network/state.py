"""The network's memory: fixed arrays that the kernels change in place.

Slice `t` lives in row `t % RING` of each ring, so memory is re-used and never grows.
`tree` explains links and places.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from xtrace.network.parameters import SPECS, Parameters

LIVE = 64
"""Cycles for which a slice, and a word node that ends in it, go on changing."""
LONGEST_WORD = 160
RING = 256
MOST_MATCHES = 4096
MOST_NODES = 256
"""Word nodes that outlive a cycle. Within one there is room for four times as many."""
CEILING = 0.999

Records = Any
"""A structured array or one of its records, whose fields a kernel reads as attributes."""
Floats = NDArray[np.float32]

_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
kernel = njit(nogil=True, error_model="numpy", **_NO_WRAPPERS)
"""Compiles a function that only other kernels call."""

SETTINGS = np.dtype([(spec.name, "i8" if spec.integer else "f8") for spec in SPECS])

MATCH = np.dtype(  # the best assignment of slices that ends in one place of the tree
    [
        ("standing", "f8"),  # its evidence, plus that of the best words before its start
        ("evidence", "f8"),
        ("place", "i4"),
        ("start", "i4"),
        ("skips", "i4"),
        ("twin", "i4"),  # the next arrival at the same place
        ("before", "i2"),  # which match it was one slice ago
        ("link", "u2"),  # what the newest slice is assigned to
    ]
)
STEP = np.dtype([("before", "i2"), ("link", "u2")])

NODE = np.dtype(
    [
        ("activation", "f8"),
        ("excitation", "f8"),
        ("inhibition", "f8"),
        ("finished_fit", "f8"),  # the best assignment so far of the whole template
        ("growing_fit", "f8"),  # this cycle's best assignment of a beginning of it
        ("word", "i4"),
        ("sound", "i4"),
        ("start", "i4"),
        ("end", "i4"),
        ("skips", "i4"),
        ("unheard", "i4"),  # 0 once finished
        ("supported", "i4"),  # 0 when no template leads here any more
        ("won", "i4"),
        ("finished_end", "i4"),
        ("finished_match", "i4"),
        ("finished_skips", "i4"),
        ("growing_match", "i4"),
        ("growing_unheard", "i4"),
        ("sibling", "i4"),  # the next node of the same word
        ("row", "i4"),  # of `connections`
    ]
)

SHOWN = np.dtype(
    [("word", "i4"), ("start", "i4"), ("end", "i4"), ("activation", "u1"), ("finished", "?")]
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
        ("decided_to", "i8"),  # the end of the last winner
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


class Templates(NamedTuple):
    matches: Records
    arrivals: Records
    """Where the next slice's matches are gathered."""
    arrival_at: NDArray[np.int32]
    """For each place in the tree, one of its arrivals or -1."""
    steps: Records
    """(RING, MOST_MATCHES): each match's step, from which its assignment is read back."""


class WordLayer(NamedTuple):
    nodes: Records
    connections: NDArray[np.uint16]
    """(nodes, LONGEST_WORD): the link that each slice of a node's span is assigned to."""
    first_node: NDArray[np.int32]
    """For each word, one of its nodes or -1."""
    frequency: Floats
    """For each word, log10(1 + its frequency)."""
    prime: Floats
    """The same of its prime."""


def settings(parameters: Parameters) -> Records:
    return np.array([tuple(getattr(parameters, spec.name) for spec in SPECS)], SETTINGS)


def new_phoneme_layer(phonemes: int) -> PhonemeLayer:
    widths = phonemes, 2 * phonemes, 2 * phonemes + 1, phonemes, phonemes, phonemes
    return PhonemeLayer(*(np.zeros((RING, width), np.float32) for width in widths))


def new_templates(places: int, steps: Records | None = None) -> Templates:
    return Templates(
        np.zeros(MOST_MATCHES + 1, MATCH),
        np.zeros(places + 4 * MOST_MATCHES, MATCH),
        np.full(places, -1, np.int32),
        np.zeros((RING, MOST_MATCHES), STEP) if steps is None else steps,
    )


def new_word_layer() -> WordLayer:
    nodes = np.zeros(4 * MOST_NODES, NODE)
    nodes["row"] = np.arange(len(nodes))
    connections = np.zeros((len(nodes), LONGEST_WORD), np.uint16)
    no_words = np.zeros(0, np.float32)
    return WordLayer(nodes, connections, np.zeros(0, np.int32), no_words, no_words)
