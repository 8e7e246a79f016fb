"""What SUMMIT learns from: marked speech, changed at random, and matched to its own dendrogram."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.linalg import eigh

from xtrace.audio import Samples
from xtrace.audio.detector import SpeechDetector
from xtrace.audio.gain import GainControl
from xtrace.clock import seconds_to_samples
from xtrace.frontend import features
from xtrace.recognizers.summit import auditory
from xtrace.recognizers.summit.auditory import Indices, Rates
from xtrace.recognizers.summit.dendrogram import (
    COMPONENTS,
    Segments,
    SpectralDistance,
    grow_dendrogram,
)
from xtrace.recognizers.summit.lattice import candidates
from xtrace.recognizers.summit.matching import RegionPath, match, overlaps
from xtrace.recognizers.summit.measurements import Rows, SegmentMeasurer
from xtrace.training.batches import SILENCE, TrainingUtterance
from xtrace.training.conditions import Augmenter

_LONGEST_SECONDS = 4.0
_HARSH_SHARE = 0.25
_FRAMES_AN_INSERTION = 8
"""A phoneme is given a further region if that spares it so many misplaced frames."""


class MarkedRates(NamedTuple):
    """Phoneme `n` lasts from frame `edges[n]` to `edges[n + 1]`."""

    rates: Rates
    phonemes: Indices
    edges: NDArray[np.float64]
    initial: NDArray[np.bool_]
    """Whether each begins a word or a pause."""


class PerceptronExamples(NamedTuple):
    """Inputs for a perceptron, a row each, and the classes that it should answer."""

    measurements: Rows
    classes: Indices
    """(rows, questions)"""


def levelled(samples: Samples) -> Samples:
    """A whole sound through the gain control."""
    gain = GainControl()
    return np.concatenate([gain.push(samples, SpeechDetector().push(samples)), gain.finish()])


class SummitAugmenter(Augmenter):
    """Changes training speech at random, and makes SUMMIT's features of it.

    Milder conditions than the front end's, as these small networks learn for only minutes.
    """

    def hear(self, rng: Generator, utterance: TrainingUtterance) -> MarkedRates:
        """A few seconds of an utterance, in another room, voice and tempo."""
        start, end = _piece(rng, utterance)
        lead, trail = (rng.integers(0, 4000, 2) * (rng.random(2) < 0.4)).tolist()
        speech = np.pad(utterance.samples[start:end].astype(np.float32), (lead, trail))
        harsh = rng.random() < _HARSH_SHARE
        if harsh:
            sound = self.sound(rng, speech, np.zeros(len(speech), np.bool_))
        else:
            noise = self._noise(rng, self._steady, len(speech)) * 10 ** (-rng.uniform(22, 90) / 20)
            sound = np.asarray((speech + noise) * 10 ** (rng.uniform(-42, -14) / 20), np.float32)
        hop = auditory.HOP * (self.tempo(rng) if harsh else np.exp(rng.normal(0, 0.12)))
        power = features.power_spectra(auditory.windows_of(levelled(sound), hop))
        bank = self._banks[int(rng.triangular(0, len(self._banks) / 2, len(self._banks)))]
        microphone = self.microphone(rng, 0.3) if harsh else self.microphone(rng, 0.05) ** 0.6
        rates = auditory.rates_of(power @ (bank * microphone[:, None]))
        return as_heard(
            rates, utterance, (np.clip(utterance.edges, start, end) - start + lead) / hop
        )


def as_heard(rates: Rates, utterance: TrainingUtterance, edges: NDArray[np.float64]) -> MarkedRates:
    """`edges` are the utterance's, in frames. Empty marks go, and each pause becomes one mark."""
    edges = np.concatenate([[0], np.minimum(edges, len(rates)), [len(rates)]])
    phonemes = np.pad(utterance.phonemes, 1)
    initial = np.isin(np.arange(len(phonemes)) - 1, utterance.cuts)
    kept = np.flatnonzero(np.diff(edges) > 0)
    spoken = phonemes[kept] != SILENCE
    kept = kept[np.append(True, spoken[1:] | spoken[:-1])]
    return MarkedRates(rates, phonemes[kept], np.append(edges[kept], len(rates)), initial[kept])


def _piece(rng: Generator, utterance: TrainingUtterance) -> tuple[int, int]:
    """First and last sample of whole words, with some or none of the outer silence."""
    spoken = np.flatnonzero(utterance.phonemes != SILENCE)
    first, last = utterance.edges[spoken[0]], utterance.edges[spoken[-1] + 1]
    margins = np.where(rng.random(2) < 0.2, rng.uniform(-0.02, 0.02, 2), rng.uniform(0.05, 0.35, 2))
    start = max(first - seconds_to_samples(margins[0]), 0)
    end = min(last + seconds_to_samples(margins[1]), len(utterance.samples))
    longest, cuts = seconds_to_samples(_LONGEST_SECONDS), utterance.edges[utterance.cuts]
    if end - start > longest:
        start = rng.choice([start, *cuts[(cuts > first) & (cuts < last - 0.7 * longest)]])
        end = min([end, start + 2 * longest, *cuts[cuts > start + longest][:1]])
    if end - start < features.WINDOW:
        return 0, min(len(utterance.samples), longest)
    return int(start), int(end)


def learn_distance(heard: Sequence[MarkedRates]) -> SpectralDistance:
    """Principal components, rotated and scaled so that each varies as much within a phoneme."""
    rates = np.concatenate([each.rates for each in heard]).astype(np.float64)
    classes = np.concatenate(
        [h.phonemes[np.searchsorted(h.edges, np.arange(len(h.rates)), "right") - 1] for h in heard]
    )
    within = rates.copy()
    for phoneme in np.unique(classes):
        within[classes == phoneme] -= rates[classes == phoneme].mean(axis=0)
    total, inner = (np.cov(x.T, bias=True) + 1e-3 * np.eye(x.shape[1]) for x in (rates, within))
    principal = np.linalg.eigh(total)[1][:, -COMPONENTS:]
    rotation = principal @ eigh(principal.T @ total @ principal, principal.T @ inner @ principal)[1]
    return SpectralDistance(rates.mean(axis=0).astype(np.float32), rotation.astype(np.float32))


def match_marks(segments: Segments, heard: MarkedRates) -> RegionPath:
    """The path through the regions that best keeps to the marks."""
    misplaced = (segments.ends - segments.starts)[:, None] - overlaps(segments, heard.edges)
    insertion = np.where(heard.phonemes == SILENCE, 0.01, 1.0)
    return match(
        segments, -misplaced / _FRAMES_AN_INSERTION, insertion, np.full_like(insertion, 1.5)
    )


def valid_boundaries(segments: Segments, path: RegionPath) -> Indices:
    """For each inner boundary, 1 if the path changes phoneme there, else 0."""
    valid = np.zeros(len(segments.boundaries), np.int64)
    valid[segments.last[path.regions[:-1][np.diff(path.places) > 0]]] = 1
    return valid[1:-1]


def examples_of(
    rng: Generator, heard: MarkedRates, distance: SpectralDistance
) -> tuple[PerceptronExamples, PerceptronExamples]:
    """For the segment classifier, and for the boundary classifier.

    The segments are the path's, and some others that are mostly one phoneme.
    """
    dendrogram, measurer = grow_dendrogram(heard.rates, distance), SegmentMeasurer(heard.rates)
    segments = candidates(dendrogram)
    path, shared = match_marks(segments, heard), overlaps(segments, heard.edges)
    nearest, most = shared.argmax(axis=1), shared.max(axis=1)
    pure = most > 0.7 * (segments.ends - segments.starts)
    taken = pure & (rng.random(len(most)) < 0.05 + 0.7 * most / np.diff(heard.edges)[nearest])
    taken &= (heard.phonemes[nearest] != SILENCE) | (rng.random(len(most)) < 0.5)
    taken[path.regions], nearest[path.regions] = True, path.places
    own = heard.phonemes
    joined = np.append(False, ~heard.initial[1:] & (own[1:] != SILENCE) & (own[:-1] != SILENCE))
    before = np.where(joined, np.roll(own, 1), SILENCE)
    after = np.where(np.roll(joined, -1), np.roll(own, -1), SILENCE)
    measured = measurer.segments(segments.starts[taken], segments.ends[taken])
    return (
        PerceptronExamples(measured, np.column_stack([own, before, after])[nearest[taken]]),
        PerceptronExamples(
            measurer.boundaries(dendrogram), valid_boundaries(segments, path)[:, None]
        ),
    )
