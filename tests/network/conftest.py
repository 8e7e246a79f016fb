"""The network's dynamics in plain NumPy: slow, and the place to start reading.

It has no tree, no rings and no limits on room. The kernels are checked against it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest

from xtrace.lexicon.inventory import PHONEMES

LIVE = 64
EDGE = 0


def rule(activation, net, decay, floor, rest=0):
    distance = np.where(net > 0, 1 - activation, activation - floor)
    return np.clip(activation + net * distance - decay * (activation - rest), floor, 0.999)


def rivalry(strongest, total, p):
    return (1 - p.summed_inhibition) * strongest + p.summed_inhibition * total


class Match(NamedTuple):
    """An assignment of the slices from `start` on to a template's halves."""

    standing: float
    evidence: float
    start: int
    skips: int
    halves: tuple
    unheard: int = 0
    fit: float = -np.inf

    @property
    def span(self):
        return slice(self.start, self.start + len(self.halves))


@dataclass
class Node:
    activation: float = 0.0
    connected: Match = None
    finished: Match = None
    growing: Match = None


class PlainTrace:
    def __init__(self, words, p, slices, frequencies, primes):
        self.p, self.now, self.standing = p, 0, 0.0
        self.templates, self.rest, self.weight = {}, {}, {}
        for word, spelled in words.items():
            frequency, prime = (np.log10(1 + of.get(word, 0)) for of in (frequencies, primes))
            self.rest[word] = min(p.frequency_rest * frequency + p.priming * prime, 0.5)
            self.weight[word] = 1 + p.frequency_weight * frequency
            own = [PHONEMES.index(phoneme) for phoneme in spelled.split()]
            around = [EDGE, *own, EDGE]
            # Each half is a phoneme, 0 or 1, and the neighbour on that side.
            self.templates[word] = [
                (phoneme, side, around[at + 2 * side])
                for at, phoneme in enumerate(own)
                for side in (0, 1)
            ]
        self.estimates = np.zeros((slices, len(PHONEMES), 4))
        self.phonemes = np.zeros((slices, len(PHONEMES)))
        self.matches, self.nodes = {}, {}

    def cycle(self, estimates):
        self.estimates[self.now] = estimates
        self.update_phonemes()
        self.stretch_templates()
        self.connect_nodes()
        self.update_words()
        self.now += 1

    def update_phonemes(self):
        p, live = self.p, slice(max(self.now + 1 - LIVE, 0), self.now + 1)
        support = np.zeros_like(self.phonemes)
        for node in self.nodes.values():
            for t, (phoneme, _, _) in enumerate(node.connected.halves, node.connected.start):
                support[t, phoneme] = max(support[t, phoneme], node.activation)
        a = self.phonemes[live]
        active = np.maximum(a, 0)
        second, first = np.sort(active)[:, -2:].T[:, :, None]
        others = active.sum(axis=1, keepdims=True) - active
        estimate = np.maximum(1 + self.estimates[live, :, :2].max(axis=2) / p.estimate_range, 0)
        net = (
            p.phoneme_excitation * estimate
            + p.feedback * support[live]
            - p.phoneme_inhibition * rivalry(np.where(a == first, second, first), others, p)
        )
        self.phonemes[live] = rule(a, net, p.phoneme_decay, p.floor)

    def evidence(self, t, half):
        p, (phoneme, side, neighbour) = self.p, half
        odds = np.maximum(self.phonemes[t], 0) / (1 - self.phonemes[t])
        logs = p.estimate_range * (odds / odds.max() - 1)
        halves = np.maximum(self.estimates[t, phoneme, :2], -p.estimate_range)
        context = max(self.estimates[t, neighbour, 2 + side], -p.neighbour_range)
        return logs[phoneme] - max(logs[0], -p.bonus) + halves[side] - halves.max() + context

    def stretch_templates(self):
        p, best, stretched = self.p, self.standing, {}
        for word, template in self.templates.items():
            self.matches[word, -1] = Match(self.standing, 0, self.now, 0, ())
            for at, half in enumerate(template):
                ways = []
                for back, skips in (0, 0), (1, 0), (2, 1):
                    if old := self.matches.get((word, at - back)):
                        gain = self.evidence(self.now, half) - skips * p.skip_cost
                        sums = old.standing + gain, old.evidence + gain
                        ways.append(Match(*sums, old.start, old.skips + skips, (*old.halves, half)))
                if ways:
                    stretched[word, at] = max(ways)
                    best = max(best, max(ways).standing)
        self.best = best
        self.matches = {k: m for k, m in stretched.items() if m.standing >= best - p.template_beam}

    def connect_nodes(self):
        p = self.p
        for node in self.nodes.values():
            node.growing = None
        for (word, at), match in self.matches.items():
            unheard, skipped = divmod(len(self.templates[word]) - 1 - at, 2)
            owed = unheard * p.unheard_cost if unheard else skipped * p.skip_cost
            if not unheard:
                self.standing = max(
                    self.standing, match.standing - owed - p.word_cost - p.winner_cost
                )
            if match.standing >= self.best - p.cohort_beam and match.evidence - owed > p.word_cost:
                node = self.nodes.setdefault((word, match.start), Node(self.rest[word]))
                fit = match.evidence - owed - (1 - p.reach) * p.bonus * len(match.halves)
                fit -= p.deference * (self.best - match.standing)
                skips = match.skips + (0 if unheard else skipped)
                kind = "growing" if unheard else "finished"
                if getattr(node, kind) is None or fit > getattr(node, kind).fit:
                    setattr(node, kind, match._replace(unheard=unheard, fit=fit, skips=skips))
        for node in self.nodes.values():
            offers = filter(None, [node.finished, node.growing])
            node.connected = max(offers, key=lambda match: match.fit, default=node.connected)

    def update_words(self):
        p, nets = self.p, {}
        strongest = {word: np.zeros(len(self.phonemes)) for word in self.templates}
        summed = {word: np.zeros(len(self.phonemes)) for word in self.templates}
        for (word, _), node in self.nodes.items():
            row = strongest[word][node.connected.span]
            np.maximum(row, node.activation, out=row)
            summed[word][node.connected.span] += max(node.activation, 0)
        for (word, start), node in self.nodes.items():
            match = node.connected
            total = sum(self.evidence(t, half) for t, half in enumerate(match.halves, start))
            total -= p.word_cost + match.skips * p.skip_cost + match.unheard * p.unheard_cost
            fit = total / len(match.halves) / p.bonus if node.finished or node.growing else -1
            fit *= self.weight[word] if fit > 0 else 1
            rival = rivalry(
                np.max([row for other, row in strongest.items() if other != word], axis=0),
                np.sum([row for other, row in summed.items() if other != word], axis=0),
                p,
            )
            nets[word, start] = (
                p.word_excitation * fit - p.word_inhibition * rival[match.span].mean()
            )
        for key, net in nets.items():
            node = self.nodes[key]
            node.activation = float(
                rule(node.activation, net, p.word_decay, p.floor, self.rest[key[0]])
            )
            faded = net <= 0 and node.activation < 0.02 and p.floor == 0
            if faded or node.connected.span.stop <= self.now + 1 - LIVE:
                del self.nodes[key]


@pytest.fixture(scope="session")
def plain_trace():
    return PlainTrace


@pytest.fixture(scope="session")
def say():
    """Made-up estimates of phonemes, each half lasting `slices`. `g|k` is an even blend."""

    def say(phonemes, slices=2, seed=0):
        rng, rows = np.random.default_rng(seed), []
        for blend in phonemes.split():
            for half in np.repeat([0, 1], slices):
                row = np.hstack([rng.uniform(-6.5, -4, (40, 2)), rng.uniform(-0.2, 0, (40, 2))])
                for phoneme in map(PHONEMES.index, blend.split("|")):
                    row[phoneme, :2] = rng.uniform(-2, -1)
                    row[phoneme, half] = 0
                row[0, :2] = row[0, :2].max()
                rows.append(row)
        return np.array(rows, np.float32)

    return say
