"""One cycle after another: the kernels in their order."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from xtrace.network.phoneme_layer import admit, gather_feedback, read_evidence, update_phonemes
from xtrace.network.state import (
    LIVE,
    RING,
    Floats,
    PhonemeLayer,
    Records,
    Templates,
    WordLayer,
    kernel,
)
from xtrace.network.templates import stretch
from xtrace.network.tree import Tree
from xtrace.network.winners import next_winner
from xtrace.network.word_layer import connect, excite, inhibit, offer, prune, update_words


class Activity(NamedTuple):
    """What the network showed in some cycles. Activation 255 is 1, and below rest is 0."""

    phonemes: NDArray[np.uint8]
    """(cycles, LIVE, phonemes). Slice `t` is at `t % LIVE`."""
    node_counts: NDArray[np.int32]
    """(cycles,)"""
    nodes: Records
    """The cycles' `SHOWN` nodes, end to end. One that ends LIVE slices back is in its last."""
    winners: Records


@kernel
def _level(activation: float) -> np.int32:
    return np.int32(max(activation * 255 + 0.5, 0))


@kernel
def _show(
    activity: Activity, step: int, shown: int, layer: PhonemeLayer, nodes: Records, counts: Records
) -> int:
    phonemes, activation = activity.phonemes, layer.activation
    for t in range(max(counts.cycle + 1 - LIVE, counts.first_cycle), counts.cycle + 1):
        for phoneme in range(activation.shape[1]):
            phonemes[step, t % LIVE, phoneme] = _level(activation[t % RING, phoneme])
    activity.node_counts[step] = counts.nodes
    for index in range(counts.nodes):
        node, out = nodes[index], activity.nodes[shown + index]
        out.word, out.start, out.end = node.word, node.start, node.end
        out.activation, out.finished = _level(node.activation), node.unheard == 0
    return shown + counts.nodes


def _compile(sources: int) -> Callable[..., tuple[int, int]]:
    # Numba notices a change to this file alone, but it does key its cache by closure values.
    @njit(cache=True, nogil=True, error_model="numpy")
    def run_cycles(
        estimates: Floats,
        last: bool,
        layer: PhonemeLayer,
        templates: Templates,
        tree: Tree,
        words: WordLayer,
        all_counts: Records,
        settings: Records,
        activity: Activity,
    ) -> tuple[int, int]:
        """A cycle for each slice of `estimates`. Returns how many nodes and winners were noted."""
        counts, p, nodes = all_counts[0], settings[0], words.nodes
        shown = won = 0 * sources
        for step in range(len(estimates)):
            now = counts.cycle
            oldest = max(now + 1 - LIVE, counts.first_cycle)
            admit(layer, estimates[step], now, p)
            gather_feedback(layer, words, counts.nodes, oldest, now)
            update_phonemes(layer, oldest, now, p)
            read_evidence(layer, oldest, now, p)
            offer(
                words, templates, tree, counts, stretch(templates, tree, layer, counts, now, p), p
            )
            connect(words, templates, counts)
            excite(words, layer, counts.nodes, p)
            inhibit(nodes, counts.nodes, p)
            update_words(words, counts.nodes, p)
            prune(nodes, counts, now + 1 - LIVE, p)
            while next_winner(
                nodes, counts, last and step == len(estimates) - 1, activity.winners[won], p
            ):
                won += activity.winners[won].activation >= p.winner_threshold
            if len(activity.node_counts):
                shown = _show(activity, step, shown, layer, nodes, counts)
            prune(nodes, counts, now + 2 - LIVE, p)
            counts.cycle += 1
        return shown, won

    return run_cycles


run_cycles = _compile(
    zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))
)
