"""Why a node did what it did. The network is run again over the stretch, a cycle at a time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.language.models import missing_note
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.network.network import DYNAMICS, Network
from xtrace.network.parameters import Parameters
from xtrace.network.phoneme_layer import link_evidence
from xtrace.network.state import LIVE, LONGEST_WORD, RING, Records
from xtrace.network.tree import spell
from xtrace.network.word_layer import priming_share, resting_level
from xtrace.runs.rerun import ReplayedNetwork, warm_up_cycles
from xtrace.runs.run import Run

MOST_RIVALS = 4
_MOST_EXPECTED = 5
Series = NDArray[np.float64]


@dataclass(frozen=True)
class Connection:
    """Slices `start` to `end` are assigned to one phoneme of a word."""

    phoneme: str
    start: int
    end: int
    evidence: float
    """Summed over those slices. Positive excites the word, and negative inhibits it."""
    strongest: str
    """The phoneme that was strongest there."""


@dataclass(frozen=True)
class NodeHistory:
    """A node over `cycles`. Its net input is the sum of its excitation, feedback, frequency,
    context and inhibition."""

    name: str
    cycles: NDArray[np.int64]
    activation: Series
    excitation: Series
    feedback: Series
    """For a word, the part of its input that it owes to feedback on its phonemes."""
    inhibition: Series
    """0 or less, as is `decay`."""
    decay: Series
    rivals: dict[str, Series]
    """The activations of the strongest others over the same slices."""
    connections: list[Connection]
    reason: str
    """What happened, in a sentence or two."""
    frequency: Series | None = None
    """Where the lexicon has counts, what a word gains by being common, or loses by being rare."""
    context: Series | None = None
    """The same for the pair that it makes with the word before it."""


def _cycles(run: Run, start: int, stop: int, **overruled: float) -> Iterator[Network]:
    """The network after each cycle from `start` to `stop`."""
    earlier = start - warm_up_cycles(run.change_at(start).lexicon)
    replay = ReplayedNetwork(run, max(earlier, run.first_cycle), overruled or None)
    for first, end in replay.stretches(start):
        replay.network.advance(run.sound.estimates(first, end))
    for first, end in replay.stretches(stop, longest=1):
        replay.network.advance(run.sound.estimates(first, end))
        yield replay.network


def explain_phoneme(run: Run, phoneme: str, slice_: int) -> NodeHistory:
    """The story of one phoneme node, from its slice's first cycle until it is frozen."""
    number, row = run.phonemes.index(phoneme), slice_ % RING
    cycles = np.arange(slice_, min(slice_ + LIVE, run.cycles))
    history, terms = np.zeros((len(cycles) + 1, len(run.phonemes))), np.zeros((4, len(cycles)))
    for step, network in enumerate(_cycles(run, slice_, slice_ + len(cycles))):
        p, layer, before = network.parameters, network.phoneme_layer, history[step]
        history[step + 1] = layer.activation[row]
        others = np.delete(before, number).clip(0)
        rival = others.max() + p.summed_inhibition * (others.sum() - others.max())
        terms[:, step] = (
            p.phoneme_excitation * layer.estimate[row, number],
            p.feedback * layer.support[row, number],
            -p.phoneme_inhibition * rival,
            -p.phoneme_decay * before[number],
        )
    order = np.argsort(-history[-1], kind="stable").tolist()
    rivals = {run.phonemes[i]: history[1:, i] for i in order if i != number}
    reason = f"{phoneme} ended as the strongest phoneme of this slice."
    if order[0] != number:
        reason = f"{phoneme} ended in place {order.index(number) + 1}, behind {next(iter(rivals))}."
    if terms[1].any():
        reason += f" Feedback from words was {terms[1].sum() / terms[:2].sum():.0%} of its input."
    strongest = dict(list(rivals.items())[:MOST_RIVALS])
    excitation, feedback, inhibition, decay = terms
    activation = history[1:, number]
    return NodeHistory(
        phoneme, cycles, activation, excitation, feedback, inhibition, decay, strongest, [], reason
    )


def explain_word(run: Run, word: str | Entry, start: int, end: int) -> NodeHistory:
    """The story of a word over slices `start` to `end`: of its node that starts there, or else its
    strongest there. If it had none, its template is laid over those slices to show what is wrong.

    Give an `Entry` to ask about a word that the lexicon lacks.
    """
    name = word if isinstance(word, str) else word.word
    start = min(max(start, run.first_cycle), run.cycles - 1)
    end = min(max(end, start + 1), start + LONGEST_WORD, run.cycles)
    cycles = np.arange(start, min(end + LIVE - 1, run.cycles))
    own: dict[int, Series] = defaultdict(lambda: np.zeros((6, len(cycles))))
    priming: dict[int, str] = {}
    links: dict[int, NDArray[np.intp]] = {}
    finished: set[int] = set()
    won: set[int] = set()
    rivals: dict[str, Series] = defaultdict(lambda: np.zeros(len(cycles)))
    decays, rests = np.zeros((2, len(cycles)))
    stop = start + len(cycles)
    pairs = zip(_cycles(run, start, stop), _cycles(run, start, stop, feedback=0), strict=True)
    for step, (network, without) in enumerate(pairs):
        p, nodes = network.parameters, network.nodes
        decays[step] = p.word_decay
        shared = np.minimum(nodes["end"], end) - np.maximum(nodes["start"], start)
        for node in nodes[2 * shared >= np.minimum(nodes["end"] - nodes["start"], end - start)]:
            other, begins = network.words[node["word"]], int(node["start"])
            if other != name:
                if node["activation"] <= 0:
                    continue
                rivals[other][step] = max(rivals[other][step], node["activation"])
                continue
            rests[step] = resting_level(network.priors, node["word"], p)
            links[begins] = _links(network, node)
            if node["unheard"] == 0:
                finished.add(begins)
            gained = _evidence(network, begins, links[begins]) - _evidence(
                without, begins, links[begins]
            )
            fed = p.word_excitation * gained.mean() / p.bonus * node["supported"]
            fed += p.smoothing * (own[begins][2, step - 1] - fed)
            primed = node["by_frequency"], node["by_pair"]
            heard = node["excitation"] - fed - sum(primed)
            if begins not in won and (node["won"] or node["activation"] >= own[begins][0].max()):
                priming[begins] = _priming(network, node)
                won.update([begins] * node["won"])
            own[begins][:, step] = node["activation"], heard, fed, -node["inhibition"], *primed

    if own:
        rose = start in own and own[start][0].any()
        begins = start if rose else max(own, key=lambda at: own[at][0].sum())
        terms, assigned = own[begins], links[begins]
    else:
        begins, terms, assigned = start, np.zeros((6, len(cycles))), np.zeros(0, np.intp)
    primed_by = priming.get(begins, "")
    entry = word if isinstance(word, Entry) else _entry(network.lexicon, name)
    if begins not in finished and entry:
        begins, assigned = start, _lay_over(network, entry, start, end)
    connections = _connections(network, begins, assigned)
    activation, excitation, feedback, inhibition, frequency, context = terms
    decay = -decays * (np.append(0, activation[:-1]) - rests)
    strongest = dict(sorted(rivals.items(), key=lambda rival: -rival[1].sum())[:MOST_RIVALS])
    state = "absent" if not _entry(network.lexicon, name) else "finished" if finished else "begun"
    reason = _reason(run, name, start, end, state, activation.max(), connections) + primed_by
    if run.dynamics != DYNAMICS:
        reason += " Another release's network made this run: these curves are today's network's."
    if missing := missing_note(run.change_at(start).lexicon):
        reason += f" For these curves, {missing}."
    counted = frequency.any() or context.any()
    return NodeHistory(
        name,
        cycles,
        activation,
        excitation,
        feedback,
        inhibition,
        decay,
        strongest,
        connections,
        reason,
        frequency if counted else None,
        context if counted else None,
    )


def _priming(network: Network, node: Records) -> str:
    """Sentences on what made a node likelier, after a space. Empty if nothing did."""
    heard, p = node["excitation"] - node["by_frequency"] - node["by_pair"], network.parameters
    if heard <= 0 or not (node["by_frequency"] or node["by_pair"]):
        return ""
    topical = network.priors.by_topic[node["word"]] > 0
    cause = "The topic and its frequency" if topical else "Its frequency"
    said = f" {cause} changed its excitation by {node['by_frequency'] / heard:+z.0%}"
    model = network.expectations if p.language_weight else None
    history = model.words_of(int(node["context"])) if model else None
    by_model = 0.0
    if history is not None:
        by_model = priming_share(p.context * p.language_weight * node["expected"], p)
    if network.lexicon.pairs:
        before = network.words[node["follows"]]
        place = "beginning a sentence" if node["follows"] < 0 else f"following “{before}”"
        said += f", and {place} by {node['by_pair'] / heard - by_model:+z.0%}"
    if model and history is not None:
        where = (
            f"After “{'… ' * (len(history) > 6)}{' '.join(history[-6:])}”" if history else "First"
        )
        expected = ", ".join(model.likeliest_after(history, _MOST_EXPECTED))
        said += (
            f". The language model changed it by {by_model:+z.0%}. {where} it expected: {expected}"
        )
    return said + "."


def _entry(lexicon: Lexicon, word: str) -> Entry | None:
    return next((entry for entry in lexicon.entries if entry.word == word), None)


def _links(network: Network, node: Records) -> NDArray[np.intp]:
    return network.word_layer.connections[node["row"], : node["end"] - node["start"]].astype(
        np.intp
    )


def _evidence(network: Network, start: int, links: NDArray[np.intp]) -> NDArray[np.float32]:
    """`links` are by slice from `start`, with any number of alternatives on a first axis."""
    layer, rows = network.phoneme_layer, (start + np.arange(links.shape[-1])) % RING
    return link_evidence(layer.evidence, layer.lack, layer.neighbour_lack, rows, links)


def _lay_over(network: Network, entry: Entry, start: int, end: int) -> NDArray[np.intp]:
    """The best in-order assignment of the word's links to all the slices. Empty if too few."""
    best, best_path = -np.inf, np.zeros(0, np.intp)
    for _, template in spell(Lexicon("", (entry,), templates="elastic"), network.phonemes):
        chain = np.array(template)
        evidence = _evidence(network, start, np.repeat(chain[:, None], end - start, axis=1))
        score, path = _best_path(evidence.T, network.parameters)
        if score > best:
            best, best_path = score, chain[path]
    return best_path


def _best_path(evidence: NDArray[np.float32], p: Parameters) -> tuple[float, list[int]]:
    """Through (slices, links): each slice stays, moves on by one, or at a cost by two."""
    scores = np.full(evidence.shape[1] + 2, -np.inf)
    scores[1], moves = 0, []
    for row in evidence:
        ways = np.stack([scores[2:], scores[1:-1], scores[:-2] - p.skip_cost])
        moves.append(ways.argmax(axis=0))
        scores = np.concatenate([[-np.inf, -np.inf], ways.max(axis=0) + row])
    scores[-2] -= p.skip_cost
    path = [len(scores) - 4 + int(scores[-2:].argmax())]
    for move in moves[:0:-1]:
        path.append(max(path[-1] - int(move[path[-1]]), 0))
    return float(scores[-2:].max()), path[::-1]


def _connections(network: Network, start: int, links: NDArray[np.intp]) -> list[Connection]:
    evidence, names, connections = _evidence(network, start, links), network.phonemes, []
    at = 0
    for phoneme, group in groupby(((links & 0xFF) // 2).tolist()):
        steps = np.arange(at, at + len(list(group)))
        strongest = network.phoneme_layer.evidence[(start + steps) % RING].sum(axis=0).argmax()
        first, at = start + at, at + len(steps)
        total = float(evidence[steps].sum())
        connections.append(Connection(names[phoneme], first, start + at, total, names[strongest]))
    return connections


def _reason(
    run: Run,
    word: str,
    start: int,
    end: int,
    state: str,
    peak: float,
    connections: list[Connection],
) -> str:
    begins, ends = clock.slices_to_seconds(start), clock.slices_to_seconds(end)
    winners = [
        winner
        for winner in run.picture(run.cycles, start, end).winners
        if 2 * (min(winner.end, ends) - max(winner.start, begins))
        >= min(winner.end - winner.start, ends - begins)
    ]
    for winner in winners:
        if winner.word == word:
            return (
                f"“{word}” won: it covered these slices best. It was announced at cycle"
                f" {winner.cycle}, with activation {winner.activation:.2f}."
            )
    if state == "absent":
        said = [f"“{word}” is not in the lexicon."]
    elif not peak:
        said = [f"“{word}” never became active here."]
    else:
        fate = "lost" if state == "finished" else "faded before it was finished"
        said = [f"“{word}” rose to {peak:.2f} and {fate}."]
    if winners:
        said.append(
            "Heard: " + ", ".join(f"“{w.word}” ({w.activation:.2f})" for w in winners) + "."
        )
    lexicon = run.change_at(start).lexicon
    ways = set(own.pronunciations if (own := _entry(lexicon, word)) else ())
    for winner in winners:
        if (other := _entry(lexicon, winner.word)) and ways & {*other.pronunciations}:
            told = "only frequency and context" if lexicon.pairs else "nothing"
            return " ".join(
                [*said, f"“{winner.word}” sounds the same: {told} can tell them apart."]
            )
    wrong = [c for c in connections if c.strongest != c.phoneme]
    if wrong:
        bonus = run.change_at(start).parameters.bonus
        worst = min(wrong, key=lambda c: c.evidence - bonus * (c.end - c.start))
        said.append(
            f"It fits worst at {clock.slices_to_seconds(worst.start):.2f} s,"
            f" where it needs {worst.phoneme} and {worst.strongest} was stronger."
        )
    elif not connections and state != "absent":
        said.append("The stretch is too short for its phonemes.")
    return " ".join(said)
