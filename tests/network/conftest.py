"""The network's dynamics in plain NumPy: slow, and the place to start reading.

It has no tree, no rings and no limits on room, and it leaves out stirred words and winners. The
kernels are checked against it.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pytest

from xtrace.lexicon.inventory import PHONEMES

LIVE = 64
EDGE = 0
PAUSE, NEXT = "", "..."
"""In place of a word: a sentence's edge, and whatever is said next."""


def rule(activation, net, decay, floor, rest=0):
    distance = np.where(net > 0, 1 - activation, activation - floor)
    return np.clip(activation + net * distance - decay * (activation - rest), floor, 0.999)


def mixed(strongest, total, p):
    return (1 - p.summed_inhibition) * strongest + p.summed_inhibition * total


def near(scores):
    """No pair makes up for a reading that is far behind at a boundary."""
    return {word: score for word, score in scores.items() if score >= max(scores.values()) - 14}


class Match(NamedTuple):
    """An assignment of the slices from `start` on to a template's halves."""

    standing: float
    evidence: float
    start: int
    skips: int
    halves: tuple
    unheard: int = 0

    @property
    def end(self):
        return self.start + len(self.halves)


@dataclass
class Node:
    activation: float = 0.0
    excitation: float = 0.0
    inhibition: float = 0.0
    drift: float = 0.0
    margin: float = np.inf
    pair: float = 0.0
    connected: Match = None
    offers: dict = field(default_factory=dict)
    """Assignments of the whole word by their ends, and under None this cycle's unfinished one."""


class PlainTrace:
    """`pairs[before, after]` is how much likelier one word is after the other, as a logarithm."""

    def __init__(self, words, p, slices, frequencies, primes, pairs=None):
        self.p, self.now, self.standing, self.pairs = p, 0, 0.0, pairs
        self.templates, self.rest, self.weight = {}, {}, {}
        for word, spelled in words.items():
            frequency, prime = (np.log10(1 + of.get(word, 0)) for of in (frequencies, primes))
            self.rest[word] = min(p.frequency_rest * frequency + p.priming * prime, 0.5)
            self.weight[word] = p.frequency_weight * frequency
            own = [PHONEMES.index(phoneme) for phoneme in spelled.split()]
            around = [EDGE, *own, EDGE]
            # Each half is a phoneme, 0 or 1, and the neighbour on that side.
            self.templates[word] = [
                (phoneme, side, around[at + 2 * side])
                for at, phoneme in enumerate(own)
                for side in (0, 1)
            ]
        shares = np.array([1.0 + frequencies.get(word, 0) for word in words])
        shares /= shares.sum()
        priors = p.frequency_evidence * (np.log(shares) - shares @ np.log(shares))
        self.prior = dict(zip(words, priors, strict=True))
        self.estimates = np.zeros((slices, len(PHONEMES), 4))
        self.phonemes = np.zeros((slices, len(PHONEMES)))
        self.matches, self.nodes = {}, {}
        self.before = {0: {PAUSE: 0.0}}

    def cycle(self, estimates):
        self.estimates[self.now] = estimates
        self.update_phonemes()
        self.stretch_templates()
        self.offer_matches()
        self.find_margins()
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
            - p.phoneme_inhibition * mixed(np.where(a == first, second, first), others, p)
        )
        self.phonemes[live] = rule(a, net, p.phoneme_decay, p.floor)

    def evidence(self, t, half):
        p, (phoneme, side, neighbour) = self.p, half
        odds = np.maximum(self.phonemes[t], 0) / (1 - self.phonemes[t])
        logs = p.estimate_range * (odds / odds.max() - 1)
        halves = np.maximum(self.estimates[t, phoneme, :2], -p.estimate_range)
        context = max(self.estimates[t, neighbour, 2 + side], -p.neighbour_range)
        return logs[phoneme] - max(logs[0], -p.bonus) + halves[side] - halves.max() + context

    def likeliest(self, word, at):
        """The prior of the likeliest word that begins as this one does, up to that half."""
        beginning = self.templates[word][: at + 1]
        same = [w for w, halves in self.templates.items() if halves[: at + 1] == beginning]
        return max(self.prior[w] for w in same) if beginning else 0

    def stretch_templates(self):
        p, best, stretched = self.p, self.standing, {}
        for word, template in self.templates.items():
            self.matches[word, -1] = Match(self.standing, 0, self.now, 0, ())
            for at, half in enumerate(template):
                ways = []
                for back, skips in (0, 0), (1, 0), (2, 1):
                    if old := self.matches.get((word, at - back)):
                        gain = self.evidence(self.now, half) - skips * p.skip_cost
                        rarer = self.likeliest(word, at) - self.likeliest(word, at - back)
                        sums = old.standing + gain + rarer, old.evidence + gain
                        ways.append(Match(*sums, old.start, old.skips + skips, (*old.halves, half)))
                if ways:
                    stretched[word, at] = max(ways)
                    best = max(best, max(ways).standing)
        self.best = best
        self.matches = {k: m for k, m in stretched.items() if m.standing >= best - p.template_beam}

    def pair(self, before, after):
        return self.p.context * self.pairs[before, after] if self.pairs and after != NEXT else 0

    def entering(self, word, start):
        """The best reading up to `start` with the pair that the word makes there, and that pair."""
        pairs = {before: self.pair(before, word) for before in near(self.before[start])}
        return max((self.before[start][before] + pair, pair) for before, pair in pairs.items())

    def offer_matches(self):
        p = self.p
        for node in self.nodes.values():
            node.offers.pop(None, None)
        for (word, at), match in self.matches.items():
            unheard, skipped = divmod(len(self.templates[word]) - 1 - at, 2)
            skipped *= not unheard
            standing = match.standing - self.likeliest(word, at) + self.prior[word]
            evidence = match.evidence - unheard * p.unheard_cost - skipped * p.skip_cost
            if not unheard:
                paired = self.entering(word, match.start)[0] - max(
                    self.before[match.start].values()
                )
                costs = skipped * p.skip_cost + p.word_cost + p.winner_cost
                self.standing = max(self.standing, standing + paired - costs)
                standing += max(paired, 0)
            new = unheard and (word, match.start) not in self.nodes
            if new and match.standing < self.best - 0.75 * p.cohort_beam:
                continue
            if standing >= self.best - p.cohort_beam and evidence > p.word_cost:
                offers = self.nodes.setdefault((word, match.start), Node()).offers
                key, skips = None if unheard else match.end, match.skips + skipped
                if key not in offers or evidence > offers[key].evidence:
                    offers[key] = match._replace(evidence=evidence, skips=skips, unheard=unheard)

    def leave_out(self, scores, pair):
        """The readings one slice further on. A pause may end the sentence."""
        if not self.pairs:
            return dict(scores)
        ended = max(score + pair(word) for word, score in near(scores).items())
        return {word: score - 0.1 for word, score in scores.items()} | {PAUSE: ended}

    def find_margins(self):
        """One pass forward and one back, over the boundaries between slices."""
        p, last, frozen = self.p, self.now + 1, max(self.now + 1 - LIVE, 0)
        arcs = [
            (
                word,
                start,
                match,
                match.evidence + node.drift / 20 + self.prior[word] - p.word_cost - p.winner_cost,
            )
            for (word, start), node in self.nodes.items()
            for match in node.offers.values()
            if match.end > frozen
        ]
        for t in range(frozen + 1, last + 1):
            side = self.before[t] = self.leave_out(
                self.before[t - 1], lambda w: self.pair(w, PAUSE)
            )
            for word, start, match, score in arcs:
                if match.end == t and not match.unheard:
                    side[word] = max(side.get(word, -np.inf), self.entering(word, start)[0] + score)

        after = {last: {NEXT: 0.0}}

        def leaving(word, end):
            return max(score + self.pair(word, other) for other, score in near(after[end]).items())

        for t in range(last - 1, frozen, -1):
            side = after[t] = self.leave_out(after[t + 1], lambda w: self.pair(PAUSE, w))
            for word, start, match, score in arcs:
                if start == t:
                    side[word] = max(side.get(word, -np.inf), score + leaving(word, match.end))

        readings = {key: [] for key in self.nodes}
        for word, start, match, score in arcs:
            total = self.entering(word, start)[0] + score + leaving(word, match.end)
            readings[word, start].append((total, match))
        totals = [total for own in readings.values() for total, _ in own]
        best = max([*totals, *self.before[last].values()])
        for (word, start), node in self.nodes.items():
            node.pair = self.entering(word, start)[1]
            if node.connected and node.connected.end <= frozen:
                continue
            own = readings[word, start]
            node.margin = best - max((total for total, _ in own), default=-np.inf)
            old = node.connected and not node.connected.unheard and node.connected.end < last - 57
            if own and not old:
                slack = (1 - p.reach) * p.bonus
                fits = [m.evidence - slack * m.end + p.deference * total for total, m in own]
                node.connected = own[np.argmax(fits)][1]

    def update_words(self):
        p, inputs = self.p, {}
        for (word, start), node in self.nodes.items():
            match, heard = node.connected, 0
            if node.offers:
                total = sum(self.evidence(t, half) for t, half in enumerate(match.halves, start))
                total -= match.skips * p.skip_cost + match.unheard * p.unheard_cost
                node.drift = total - match.evidence
                heard = p.word_excitation * (total - p.word_cost) / len(match.halves) / p.bonus
            primed = np.clip(np.array([self.prior[word], node.pair]) / (20 * p.bonus), -0.4, 0.4)
            excitation = heard + max(heard, 0) * (primed.sum() + self.weight[word])
            behind = min(node.margin, 1e6)
            rivalry = min(behind / (behind + p.half_margin) + 0.1 * behind / p.cohort_beam, 1.5)
            summed = sum(
                max(rival.activation, 0)
                * max(min(rival.connected.end, match.end) - max(begins, start), 0)
                for (other, begins), rival in self.nodes.items()
                if other != word
            )
            inhibition = mixed(max(excitation, 0) * rivalry, summed / len(match.halves), p)
            inputs[word, start] = excitation, p.word_inhibition * inhibition
        for key, (excitation, inhibition) in inputs.items():
            node = self.nodes[key]
            node.excitation += (1 - p.smoothing) * (excitation - node.excitation)
            node.inhibition += (1 - p.smoothing) * (inhibition - node.inhibition)
            net, rest = node.excitation - node.inhibition, self.rest[key[0]] * bool(node.offers)
            node.activation = float(rule(node.activation, net, p.word_decay, p.floor, rest))
            faded = (net <= 0 or not node.offers) and node.activation < 0.02 and p.floor == 0
            if (
                faded and node.margin >= p.template_beam
            ) or node.connected.end <= self.now + 1 - LIVE:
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
