"""Exemplars: marked phonemes in z-scored frames, presented at every time-alignment."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from torch import Tensor

from xtrace.frontend.features import HOP
from xtrace.frontend.model_protocol import Rows
from xtrace.frontend.system1992.features import FEATURES, recording_frames
from xtrace.frontend.system1992.nets import SPAN
from xtrace.frontend.system1992.statistics import FrameSums, Statistics
from xtrace.training.batches import SILENCE, TrainingUtterance

Indices = NDArray[np.int64]

_STILL_FRAMES = 10
"""Of the stillness before and after a recording, which is learned as silence."""
_BEYOND = _STILL_FRAMES + SPAN // 2
_PAUSE_FRAMES = 15
"""A pause weighs as one exemplar for each such stretch of it."""
_LONE_SHARE = 0.2
"""Of presentations that are shifted as in a lone file, whose session's mean is not known."""
_JITTER = 0.15
"""Deviations by which each parameter is shifted at random, as by a moved microphone."""
_POOL = 1 << 18


def frames_of(utterance: TrainingUtterance, beyond: int = 0) -> Rows:
    return recording_frames(utterance.sound, beyond)


class Exemplars:
    """The labelled frames that the report's networks are trained on.

    A *place* is the first of 15 frames, and its label is that of the middle one.
    """

    def __init__(self, corpora: Sequence[Sequence[TrainingUtterance]], labels: int) -> None:
        utterances = [utterance for corpus in corpora for utterance in corpus]
        frames = [frames_of(utterance, _BEYOND) for utterance in utterances]
        sessions = _session_statistics(utterances, frames)
        self.statistics = own = _average(list(sessions.values())) or _overall(frames)
        heard_with = [sessions.get(utterance.session, own) for utterance in utterances]
        self._shifts = np.stack([own.z_scores(each.mean) for each in heard_with])
        for part, statistics in zip(frames, heard_with, strict=True):
            part[:] = statistics.z_scores(part)
        self._starts = np.cumsum([0, *map(len, frames)])
        self._windows = torch.from_numpy(np.concatenate(frames)).view(-1)
        self._windows = self._windows.unfold(0, SPAN * FEATURES, FEATURES)

        marks = [_marks(one, len(part)) for one, part in zip(utterances, frames, strict=True)]
        self.labels = np.concatenate([np.repeat(*mark) for mark in marks])
        weights = np.concatenate([_weights(*mark) for mark in marks])
        firsts = self._starts[np.cumsum([0, *map(len, corpora)])]
        for part in np.split(weights, firsts[1:-1]):
            part /= np.sqrt(part.sum() or 1)  # so that small corpora count
        self.shares = np.bincount(self.labels, weights, labels) / weights.sum()
        """How often each label is presented."""
        self.heard = np.flatnonzero(self.shares)

        # Every label gets an equal pool of places, so that drawing one costs the same for all.
        size = max(_POOL, len(weights)) // len(self.heard)
        self._pools = np.zeros((labels, size), np.int64)
        for label in self.heard:
            places = np.flatnonzero((self.labels == label) & (weights > 0))
            ends = np.cumsum(weights[places])
            self._pools[label] = places[
                np.searchsorted(ends, (np.arange(size) + 0.5) / size * ends[-1])
            ]

    def draw_labels(self, rng: Generator, *shape: int) -> Indices:
        return rng.choice(len(self.shares), shape, p=self.shares)

    def present(self, rng: Generator, labels: Indices) -> Tensor:
        """(..., SPAN, FEATURES): an exemplar of each label, at a random alignment."""
        places = self._pools[labels, rng.integers(0, self._pools.shape[1], labels.shape)].ravel()
        windows = self._windows.index_select(0, torch.from_numpy(places)).view(-1, SPAN, FEATURES)
        shifts = self._shifts[np.searchsorted(self._starts, places, "right") - 1]
        shifts *= rng.random((len(places), 1)) < _LONE_SHARE
        shifts += _JITTER * rng.standard_normal(shifts.shape, np.float32)
        windows += torch.from_numpy(shifts)[:, None]
        return windows.view(*labels.shape, SPAN, FEATURES)


def _session_statistics(
    utterances: Sequence[TrainingUtterance], frames: Sequence[Rows]
) -> dict[Path, Statistics]:
    """Of each session that has enough speech."""
    tallies: dict[Path, FrameSums] = defaultdict(FrameSums)
    for utterance, part in zip(utterances, frames, strict=True):
        tallies[utterance.session].add(part)
    return {name: found for name, tally in tallies.items() if (found := tally.statistics())}


def _average(sessions: Sequence[Statistics]) -> Statistics | None:
    if not sessions:
        return None
    mean, deviation = np.mean([(each.mean, each.deviation) for each in sessions], axis=0)
    return Statistics(mean, deviation)


def _overall(frames: Sequence[Rows]) -> Statistics:
    tally, joined = FrameSums(), np.concatenate(frames)
    tally.add(joined)
    return tally.statistics(least_frames=2) or Statistics(joined.mean(axis=0), joined.std(axis=0))


def _marks(utterance: TrainingUtterance, frames: int) -> tuple[Indices, Indices]:
    """Labels, and the places that each lasts. The third from last is whatever is not marked."""
    stop = frames - SPAN + 1
    edges = _STILL_FRAMES - (-utterance.edges // HOP)
    edges = np.concatenate([[0], edges, [max(stop - _STILL_FRAMES, edges[-1]), stop, frames]])
    return np.concatenate([[SILENCE], utterance.phonemes, [SILENCE] * 3]), np.diff(edges)


def _weights(labels: Indices, lengths: Indices) -> NDArray[np.float64]:
    weights = np.where(labels == SILENCE, 1 / _PAUSE_FRAMES, 1 / np.maximum(lengths, 1))
    weights[[-3, -1]] = 0  # not marked, and reaching into the next recording
    return np.repeat(weights, lengths)
