"""Phoneme nodes: one for each phoneme and slice."""

from typing import Any

import numpy as np

from xtrace.kernels import inlined, kernel
from xtrace.network.rule import odds, update
from xtrace.network.state import RING, Floats, PhonemeLayer, Records, WordLayer


@kernel
def admit(layer: PhonemeLayer, estimates: Floats, now: int, p: Records) -> None:
    """Give the oldest row of the ring to a new slice, whose `estimates` are (phonemes, 4)."""
    row = now % RING
    for phoneme in range(len(estimates)):
        first = max(estimates[phoneme, 0], -p.estimate_range)
        second = max(estimates[phoneme, 1], -p.estimate_range)
        better = max(first, second)
        layer.estimate[row, phoneme] = 1 + better / p.estimate_range
        layer.lack[row, 2 * phoneme] = better - first
        layer.lack[row, 2 * phoneme + 1] = better - second
        for side in range(2):
            lack = min(-estimates[phoneme, 2 + side], p.neighbour_range)
            layer.neighbour_lack[row, 1 + 2 * phoneme + side] = lack
        layer.activation[row, phoneme] = 0
    layer.lack[row, 0] += p.pause_cost


@kernel
def gather_feedback(
    layer: PhonemeLayer, words: WordLayer, nodes: int, oldest: int, now: int
) -> None:
    """Each live phoneme node hears from the strongest word that is connected to it."""
    support, connections = layer.support, words.connections
    for t in range(oldest, now + 1):
        for phoneme in range(support.shape[1]):
            support[t % RING, phoneme] = 0
    for index in range(nodes):
        node = words.nodes[index]
        for t in range(max(node.start, oldest), node.end):
            phoneme = (connections[node.row, t - node.start] & 0xFF) // 2
            if node.activation > support[t % RING, phoneme]:
                support[t % RING, phoneme] = node.activation


@kernel
def _two_strongest(activation: Floats, row: np.uint64) -> tuple[Any, Any]:
    strongest = second = np.float32(0)
    for phoneme in range(activation.shape[1]):
        second = max(second, min(strongest, activation[row, phoneme]))
        strongest = max(strongest, activation[row, phoneme])
    return strongest, second


@kernel
def _active_total(activation: Floats, row: np.uint64) -> Any:
    total = np.float32(0)
    for phoneme in range(activation.shape[1]):
        total += max(activation[row, phoneme], np.float32(0))
    return total


@kernel
def update_phonemes(layer: PhonemeLayer, oldest: int, now: int, p: Records) -> None:
    """Excitation by the estimate, plus feedback, less inhibition by the slice's strongest other,
    and by the rest of the others as far as inhibition is summed."""
    activation, estimate, support = layer.activation, layer.estimate, layer.support
    excitation, feedback = np.float32(p.phoneme_excitation), np.float32(p.feedback)
    inhibition, decay = np.float32(p.phoneme_inhibition), np.float32(p.phoneme_decay)
    summed, floor, rest = np.float32(p.summed_inhibition), np.float32(p.floor), np.float32(0)
    for t in range(oldest, now + 1):
        row = np.uint64(t % RING)
        strongest, second = _two_strongest(activation, row)
        total = _active_total(activation, row) if summed else rest
        for phoneme in range(activation.shape[1]):
            a = activation[row, phoneme]
            rival = second if a == strongest else strongest
            rival += summed * (total - max(a, rest) - rival)
            net = excitation * estimate[row, phoneme] + feedback * support[row, phoneme]
            activation[row, phoneme] = update(a, net - inhibition * rival, decay, rest, floor)


@kernel
def read_evidence(layer: PhonemeLayer, oldest: int, now: int, p: Records) -> None:
    """Map each node's activation against its slice's strongest back to the log scale.

    Evidence is counted from the background: silence, or if that fits worse, unknown speech, which
    fits every slice `bonus` worse than its best phoneme. So no word gains from a pause.
    """
    activation, evidence, scale = layer.activation, layer.evidence, p.estimate_range
    for t in range(oldest, now + 1):
        row = np.uint64(t % RING)
        gain = np.float32(scale / max(odds(_two_strongest(activation, row)[0]), 1e-9))
        background = np.float32(max(gain * odds(activation[row, 0]), scale - p.bonus))
        for phoneme in range(activation.shape[1]):
            evidence[row, phoneme] = gain * odds(activation[row, phoneme]) - background


@inlined
def link_evidence(
    evidence: Floats, lack: Floats, neighbour_lack: Floats, row: Any, link: Any
) -> Any:
    """What a slice gives a word that is connected to it by `link`. Works on arrays of both too."""
    half = link & 0xFF
    return evidence[row, half >> 1] - lack[row, half] - neighbour_lack[row, link >> 8]
