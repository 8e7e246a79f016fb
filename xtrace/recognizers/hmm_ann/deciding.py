"""Re-deciding a word: every network scores its stretch, and a rule weighs them against the HMM."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.frontend.model_protocol import Estimates
from xtrace.lexicon.entries import Entry, Lexicon, Pronunciation
from xtrace.recognizers.hmm_ann.networks import WordNetwork, inputs_of, joined, networks_of
from xtrace.recognizers.hmm_ann.states import Indices, StateChains
from xtrace.recognizers.notes import some_of
from xtrace.recognizers.own_model import OwnModel


class ScoredWord(NamedTuple):
    """A word that a stretch may be, with its scores from the HMM and from its network."""

    word: str
    behind: float
    """How far its log score in the HMM lies under that of the HMM's word."""
    output: float | None
    """Its network's, from -1 to 1, or None if it has none."""


class DecisionRule(NamedTuple):
    """When the networks may overrule the HMM.

    Chosen by cross-validation over speakers: see `benchmarks/hmm_ann_rule.py`.
    """

    weight: float = 4.0
    """What a network's output is worth, in the HMM's log score."""
    lead: float = 4.0
    """By how much another word must then be better."""
    sure: float = 0.9
    """How far from 0 the output of one of the two networks must be."""

    def advantage(self, heard: ScoredWord, other: ScoredWord) -> float:
        """Of another word over the HMM's, as a log score. Above 0 it takes that word's place."""
        if heard.output is None or other.output is None:
            return -other.behind - self.lead
        ahead = self.weight * (other.output - heard.output) - other.behind - self.lead
        return ahead if max(-heard.output, other.output) >= self.sure else min(ahead, 0)

    def choose(self, heard: ScoredWord, others: Sequence[ScoredWord]) -> ScoredWord:
        best = max(others, key=lambda other: self.advantage(heard, other), default=heard)
        return best if self.advantage(heard, best) > 0 else heard


@dataclass(frozen=True)
class StretchScores:
    """All that is known of one stretch."""

    heard: ScoredWord
    """The HMM's word."""
    others: tuple[ScoredWord, ...]
    """The words with networks that sound different and fit in it, the nearest in the HMM first."""
    pronunciation: Pronunciation
    edges: Indices
    """Of the states on the HMM's path, as in `Paths`."""


class LexiconNetworks:
    """The networks that a lexicon's words have. Words that sound the same share one."""

    def __init__(self, model: OwnModel, lexicon: Lexicon, phonemes: tuple[str, ...]) -> None:
        self._phonemes = phonemes
        self._entries = {entry.word: entry for entry in lexicon.entries}
        self._network_of = _assigned(networks_of(model), lexicon.entries)
        self._seats: dict[WordNetwork, str] = {}
        for word, network in self._network_of.items():
            if network not in self._seats or word.lower() == network.word.lower():
                self._seats[network] = word
        ways = [Entry(word, (network.pronunciation,)) for network, word in self._seats.items()]
        self._chains = StateChains(ways, phonemes)
        self._layers = joined([network.layers for network in self._seats]) if ways else None
        self.notes = _notes([word for word in self._entries if word not in self._network_of])

    def hear(self, word: str, estimates: Estimates, frames: NDArray[np.float32]) -> StretchScores:
        """`estimates` and the cepstral `frames` are of the stretch where the HMM heard `word`."""
        entry, network = self._entries[word], self._network_of.get(word)
        chains = StateChains([entry], self._phonemes)
        own = chains.align(estimates)
        way = int(own.fits.argmax())
        path = entry.pronunciations[way], own.edges[chains.firsts[way] : chains.firsts[way + 1]]
        if network is None or self._layers is None:
            return StretchScores(ScoredWord(word, 0.0, None), (), *path)
        paths = self._chains.align(estimates)
        inputs = inputs_of(frames, paths.middles)[:, None]
        outputs = self._layers.respond(inputs, self._chains.firsts[:-1].tolist())[1][:, 0].tolist()
        behind = np.maximum(own.fits[way] - paths.fits, 0).tolist()
        scored = dict(
            zip(self._seats, map(ScoredWord, self._seats.values(), behind, outputs), strict=True)
        )
        others = [
            candidate
            for other, candidate in scored.items()
            if other.pronunciation not in entry.pronunciations and candidate.behind < np.inf
        ]
        others.sort(key=lambda candidate: candidate.behind)
        return StretchScores(ScoredWord(word, 0.0, scored[network].output), tuple(others), *path)


panel_for = lru_cache(maxsize=4)(LexiconNetworks)


def _assigned(networks: Sequence[WordNetwork], entries: Sequence[Entry]) -> dict[str, WordNetwork]:
    """A word has the network of any of its pronunciations, and the one of its own name first."""
    by_sound = {network.pronunciation: network for network in networks}
    assigned = {}
    for entry in entries:
        if found := [by_sound[way] for way in entry.pronunciations if way in by_sound]:
            assigned[entry.word] = min(found, key=lambda n: n.word.lower() != entry.word.lower())
    return assigned


def _notes(missing: Sequence[str]) -> tuple[str, ...]:
    if not missing:
        return ()
    return (
        f"hmm-ann has no network for {len(missing):,} of the lexicon's words, which keep the HMM's "
        f"decision: {some_of(missing)}",
    )
