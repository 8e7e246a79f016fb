"""First marks for a language that no model knows, from its transcripts and its lexicon.

The shipped model's estimates serve as features. Each new half-phoneme is a distribution over
English half-phonemes. They start from an even division of each take, and then aligning and
averaging take turns.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.audio import Samples
from xtrace.errors import InputError
from xtrace.evaluation.spelling import plain_words
from xtrace.frontend.model import load_model
from xtrace.frontend.stream import estimate
from xtrace.kernels import CompiledKernel
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.marks.tiers import Mark, Marks, Tier

ROUNDS = 8
LONGEST_SECONDS = 120
_SOFTENING = 0.6
_SKIP = -4.0


@CompiledKernel
def _best_path(fits: NDArray[np.float32], pauses: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Each slice's state, from (slices, states) fits. Skipping a pause is free."""
    slices, states = fits.shape
    scores, moves = np.full(states, -1e30), np.zeros((slices, states), np.int8)
    scores[:2] = fits[0, :2]
    for t in range(1, slices):
        for state in range(states - 1, -1, -1):
            best = scores[state]
            for move in range(1, min(state, 2) + 1):
                score = scores[state - move] + _SKIP * (move == 2 and not pauses[state - 1])
                if score > best:
                    best, moves[t, state] = score, move
            scores[state] = best + fits[t, state]
    path = np.empty(slices, np.int64)
    state = states - 2 + np.argmax(scores[-2:])
    for t in range(slices - 1, -1, -1):
        path[t] = state
        state -= moves[t, state]
    return path


class _Take:
    def __init__(self, samples: Samples, entries: Sequence[Entry], phonemes: Sequence[str]) -> None:
        odds = np.exp(_SOFTENING * estimate(load_model("small"), samples).astype(np.float32))
        self.heard = (odds / odds.sum(axis=(1, 2), keepdims=True)).reshape(len(odds), -1)
        self.entries = entries
        # A row for each state: its half-phoneme, its word, and its place in the word.
        states = [(0, -1, 0)]
        for word, entry in enumerate(entries):
            for place, name in enumerate(entry.pronunciations[0]):
                states += [(2 * phonemes.index(name) + half, word, place) for half in (0, 1)]
            states.append((0, -1, 0))
        self.halves, self.words, self.places = np.array(states).T
        spoken, sounding = np.flatnonzero(self.halves), self.heard[:, :2].sum(axis=1) < 0.5
        if not sounding.any() or len(spoken) > 1.5 * len(odds):
            raise InputError("has too little speech in it to hold its transcript")
        even = (np.cumsum(sounding) - 1) * len(spoken) // sounding.sum()
        self.path = np.where(sounding, spoken[even], 0)

    def marks(self) -> Marks:
        phones, words = list[Mark](), dict[int, Mark]()
        word, place = self.words[self.path], self.places[self.path]
        changes = np.flatnonzero((np.diff(word) != 0) | (np.diff(place) != 0)) + 1
        for first, last in zip([0, *changes], [*changes, len(word)], strict=True):
            if (at := int(word[first])) >= 0:
                start, end = clock.slices_to_seconds(first), clock.slices_to_seconds(last)
                entry = self.entries[at]
                phones.append(Mark(start, end, entry.pronunciations[0][place[first]]))
                words[at] = Mark(words[at].start if at in words else start, end, entry.word)
        return Marks.spanning([Tier("words", tuple(words.values())), Tier("phones", tuple(phones))])


class BootstrapAligner:
    """Add every take, and then ask for their marks. A word's first pronunciation is used."""

    def __init__(self, lexicon: Lexicon, phonemes: Sequence[str]) -> None:
        self._phonemes = phonemes
        self._entries = {plain_words(entry.word): entry for entry in lexicon.entries}
        self._takes: list[_Take] = []

    def add(self, samples: Samples, transcript: str) -> None:
        if len(samples) > clock.seconds_to_samples(LONGEST_SECONDS):
            raise InputError(f"is over {LONGEST_SECONDS} s long: mark it, or cut it into takes")
        words = [word for word in transcript.split() if plain_words(word)]
        if missing := [word for word in words if plain_words(word) not in self._entries]:
            raise InputError(f"its word {missing[0]!r} is not in the lexicon")
        entries = [self._entries[plain_words(word)] for word in words]
        if not entries or not len(samples):
            raise InputError("has no speech in it")
        self._takes.append(_Take(samples, entries, self._phonemes))

    def marks(self, progress: Callable[[float], object]) -> list[Marks]:
        for done in range(ROUNDS if self._takes else 0):
            sums = np.full((2 * len(self._phonemes), self._takes[0].heard.shape[1]), 1e-3)
            for take in self._takes:
                np.add.at(sums, take.halves[take.path], take.heard)
            logs = np.log(sums / sums.sum(axis=1, keepdims=True)).astype(np.float32)
            for take in self._takes:
                take.path = _best_path(take.heard @ logs[take.halves].T, take.halves == 0)
            progress((done + 1) / ROUNDS)
        return [take.marks() for take in self._takes]
