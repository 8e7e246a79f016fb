"""Phoneme nodes: one for each phoneme and slice."""

from xtrace.network.rule import odds, update
from xtrace.network.state import RING, Floats, PhonemeLayer, Records, WordLayer, kernel


@kernel
def admit(layer: PhonemeLayer, estimates: Floats, now: int, p: Records) -> None:
    """Give the oldest row of the ring to a new slice, whose `estimates` are (phonemes, 2)."""
    row = now % RING
    for phoneme in range(len(estimates)):
        first = max(estimates[phoneme, 0], -p.estimate_range)
        second = max(estimates[phoneme, 1], -p.estimate_range)
        better = max(first, second)
        layer.estimate[row, phoneme] = 1 + better / p.estimate_range
        layer.lack[row, 2 * phoneme] = better - first
        layer.lack[row, 2 * phoneme + 1] = better - second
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
            phoneme = connections[node.row, t - node.start] // 2
            if node.activation > support[t % RING, phoneme]:
                support[t % RING, phoneme] = node.activation


@kernel
def update_phonemes(layer: PhonemeLayer, oldest: int, now: int, p: Records) -> None:
    """Excitation by the estimate, plus feedback, less inhibition by the slice's strongest other."""
    activation, estimate, support = layer.activation, layer.estimate, layer.support
    excitation, feedback = p.phoneme_excitation, p.feedback
    inhibition, decay = p.phoneme_inhibition, p.phoneme_decay
    for t in range(oldest, now + 1):
        row = t % RING
        strongest = second = 0.0
        for phoneme in range(activation.shape[1]):
            a = activation[row, phoneme]
            if a > second:
                strongest, second = (a, strongest) if a > strongest else (strongest, a)
        for phoneme in range(activation.shape[1]):
            a = activation[row, phoneme]
            rival = second if a == strongest else strongest
            net = excitation * estimate[row, phoneme] + feedback * support[row, phoneme]
            activation[row, phoneme] = update(a, net - inhibition * rival, decay)


@kernel
def read_evidence(layer: PhonemeLayer, oldest: int, now: int, p: Records) -> None:
    """Map each node's activation against its slice's strongest back to the log scale.

    Evidence is counted from the background: silence, or if that fits worse, unknown speech, which
    fits every slice `bonus` worse than its best phoneme. So no word gains from a pause.
    """
    activation, evidence, scale = layer.activation, layer.evidence, p.estimate_range
    for t in range(oldest, now + 1):
        row = t % RING
        strongest = 1e-9
        for phoneme in range(activation.shape[1]):
            if activation[row, phoneme] > strongest:
                strongest = activation[row, phoneme]
        gain = scale / odds(strongest)
        background = max(gain * odds(activation[row, 0]), scale - p.bonus)
        for phoneme in range(activation.shape[1]):
            evidence[row, phoneme] = gain * odds(activation[row, phoneme]) - background
