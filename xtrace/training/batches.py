"""Training batches: stretches of marked speech, joined into rows and changed at random."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import butter, lfilter

from xtrace.audio import Samples
from xtrace.clock import SAMPLES_PER_SLICE, seconds_to_samples
from xtrace.frontend import features
from xtrace.training.conditions import Augmenter

ROW_SLICES = 200
SILENCE = 0
"""Silence is the first phoneme of a model's inventory."""

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class TrainingUtterance:
    """Marked speech. Phoneme `i` lasts from sample `edges[i]` to `edges[i + 1]`."""

    samples: NDArray[np.float16]
    """Scaled so that the speech in them has unit power."""
    phonemes: NDArray[np.int64]
    edges: NDArray[np.int64]
    cuts: NDArray[np.int64]
    """Indices into `edges` where a word or pause begins, and the last one."""
    session: Path = Path()
    """The speaker's folder."""
    gain: float = 1.0
    """The amplitude that scaling took out."""
    transcript: str = ""

    @property
    def sound(self) -> Samples:
        """At its recorded level."""
        return self.samples.astype(np.float32) * np.float32(self.gain)

    @property
    def speech_samples(self) -> int:
        return int(np.diff(self.edges)[self.phonemes != SILENCE].sum())


@dataclass(frozen=True)
class BatchRow:
    """One stretch of changed speech in a batch, and what the network should say of it."""

    stacks: NDArray[np.float32]
    """(slices + look-ahead, STACK * FEATURES)"""
    clean: NDArray[np.float32]
    """(frames, WINDOW) samples: the same speech at unit power, with only its tempo changed."""
    chain: NDArray[np.int64]
    """The half-phonemes spoken, in order: phoneme, half, and neighbour. Silence has one half."""
    places: NDArray[np.int64]
    """For each slice, its place in `chain`."""
    neighbours: NDArray[np.int64]
    """(slices, 2): the phonemes before and after each slice's own in its word, or silence."""


class Batches:
    """Draws rows. A corpus is drawn by the square root of its length, so small ones count."""

    def __init__(
        self,
        corpora: Sequence[Sequence[TrainingUtterance]],
        conditions: Augmenter,
        ahead: int,
        shares: Sequence[float] | None = None,
    ) -> None:
        """`ahead` is the network's look-ahead, in slices. `shares` overrule the lengths."""
        self._corpora, self._conditions, self._ahead = corpora, conditions, ahead
        lengths = [np.cumsum([u.speech_samples for u in corpus]) for corpus in corpora]
        self._ends = [length / length[-1] for length in lengths]
        weights = np.array(shares) if shares else np.sqrt([length[-1] for length in lengths])
        self._shares = weights / weights.sum()

    def row(self, rng: Generator, slices: int = ROW_SLICES) -> BatchRow:
        tempo = self._conditions.tempo(rng)
        # Tempo is changed by reading frames at another hop, which leaves pitch and formants be.
        count = 2 * (slices + self._ahead - 1) + features.STACK
        starts = (np.arange(count) * features.HOP * tempo).astype(np.int64)
        first_centre = 2.5 * features.HOP * tempo + features.WINDOW / 2
        centres = first_centre + np.arange(slices) * SAMPLES_PER_SLICE * tempo
        chances = self._conditions.chances
        trimmed, length = rng.random() < chances.trimmed, int(starts[-1]) + features.WINDOW
        speech, gaps, phonemes, initial, edges = self._join(rng, length, trimmed)
        sound = self._conditions.sound(rng, speech, gaps & (trimmed or rng.random() < 0.25))
        power = features.power_spectra(sliding_window_view(sound, features.WINDOW)[starts])
        stacks = features.stack_frames(
            self._conditions.frames(rng, power, 0.6 if trimmed else chances.narrow_band)
        )

        at = np.searchsorted(edges, centres, side="right") - 1
        before = np.where(initial, SILENCE, np.roll(phonemes, 1))
        after = np.where(np.roll(initial, -1), SILENCE, np.roll(phonemes, -1))
        neighbours = np.stack([before, after], axis=1)
        owners, halves = np.nonzero(np.stack([phonemes >= 0, phonemes != SILENCE], axis=1))
        chain = np.stack([phonemes[owners], halves, neighbours[owners, halves]], axis=1)
        second = (centres > (edges[at] + edges[at + 1]) / 2) & (phonemes[at] != SILENCE)
        clean = sliding_window_view(speech, features.WINDOW)[starts]
        return BatchRow(stacks, clean, chain, np.searchsorted(owners, at) + second, neighbours[at])

    def _join(
        self, rng: Generator, length: int, trimmed: bool
    ) -> tuple[Samples, Flags, NDArray[np.int64], Flags, NDArray[np.int64]]:
        """`length` samples, their gaps, the phonemes, which of those begin words, and the edges."""
        speech, gaps = np.zeros(length, np.float32), np.ones(length, np.bool_)
        phonemes, initial, onsets = [SILENCE], [True], [0]
        corpus = rng.choice(len(self._corpora), p=self._shares)
        at = length if rng.random() < 0.03 else int(rng.integers(1, features.MARGIN * 3))
        while at < length:
            utterance = self._corpora[corpus][int(self._ends[corpus].searchsorted(rng.random()))]
            start, end = _word(rng, utterance) if trimmed else _piece(rng, utterance, length - at)
            end = min(end, start + length - at)
            speech[at : at + end - start] = utterance.samples[start:end]
            if trimmed and rng.random() < 0.6:
                _die_away(rng, speech[at : at + end - start])
            gaps[at : at + end - start] = False
            inside = (utterance.edges[1:] > start) & (utterance.edges[:-1] < end)
            phonemes += [*utterance.phonemes[inside], SILENCE]
            initial += [*np.isin(np.flatnonzero(inside), utterance.cuts), True]
            onsets += [*(np.maximum(utterance.edges[:-1][inside], start) - start + at)]
            at += end - start
            onsets.append(at)
            at += seconds_to_samples(0.12) * trimmed
            at += 1 + (seconds_to_samples(rng.uniform(0.02, 0.3)) if rng.random() < 0.6 else 0)
        labels, edges = np.array(phonemes), np.array([*onsets, max(at, length) + 1])
        keep = (labels != SILENCE) | (np.diff(edges) > 1)
        labels, firsts, begins = labels[keep], np.array(initial)[keep], edges[:-1][keep]
        keep = np.append(True, (labels[1:] != SILENCE) | (labels[:-1] != SILENCE))
        edges = np.array([0, *begins[keep][1:], edges[-1]])
        return speech, gaps, labels[keep], firsts[keep], edges


def _die_away(rng: Generator, word: Samples) -> None:
    """Fade a word's end, its high frequencies first, so that a fading vowel is not a nasal."""
    tail = word[-max(1, round(len(word) * rng.uniform(0.15, 0.45))) :]
    dull = lfilter(*butter(2, rng.uniform(0.04, 0.2)), tail)
    fade = np.linspace(0, 1, len(tail)) ** rng.uniform(1, 2)
    highs, lows = (10 ** (-fade * rng.uniform(*range_) / 20) for range_ in ((10, 40), (5, 30)))
    tail[:] = (dull + (tail - dull) * highs) * lows


def _word(rng: Generator, utterance: TrainingUtterance) -> tuple[int, int]:
    """First and last sample of one of the longer words, cut into its outer phonemes."""
    edges, firsts, lasts = utterance.edges, utterance.cuts[:-1], utterance.cuts[1:]
    lengths = (edges[lasts] - edges[firsts]) * (utterance.phonemes[firsts] != SILENCE)
    word = np.argmax(np.minimum(lengths, 5000) * rng.uniform(0.6, 1, len(lengths)))
    first, last = firsts[word], lasts[word]
    shares = np.maximum(rng.uniform([-0.6, -1], [0.85, 0.7]), 0)
    lead, trail = shares / 3 if last - first == 1 else shares
    start = edges[first] + lead * (edges[first + 1] - edges[first])
    end = edges[last] - trail * (edges[last] - edges[last - 1])
    return int(start), int(max(end, start + 1))


def _piece(rng: Generator, utterance: TrainingUtterance, room: int) -> tuple[int, int]:
    """First and last sample of some whole words, with little or none of the outer silence."""
    spoken = np.flatnonzero(utterance.phonemes != SILENCE)
    first, last = utterance.edges[spoken[0]], utterance.edges[spoken[-1] + 1]
    cuts = utterance.edges[utterance.cuts]
    lead, trail = (
        seconds_to_samples(rng.uniform(-0.02, 0.03) if rng.random() < 0.35 else rng.uniform(0, 0.3))
        for _ in range(2)
    )
    start = max(first - lead, 0)
    end = min(last + trail, utterance.edges[-1])
    later = cuts[(cuts > first) & (cuts < last - 0.7 * room) & (cuts < last - 8000)]
    if len(later) and rng.random() < len(later) / (len(later) + 3):
        start = rng.choice(later)
    return int(start), int(max(end, start + 1))
