"""What the standard network learns from: each slice's half-phoneme, its neighbours, and paths."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn.functional import cross_entropy

from xtrace.frontend.standard import NEIGHBOUR_WEIGHT
from xtrace.training import sequence
from xtrace.training.batches import SILENCE, BatchRow, TrainingUtterance

SEQUENCE_SCALE = 0.5
"""Neighbouring slices are far from independent, so their scores count for less in a path."""


def follows(corpora: Sequence[Sequence[TrainingUtterance]], phonemes: int) -> NDArray[np.float64]:
    """P(next phoneme | phoneme) within words, with silence for a word's edge."""
    counts = np.ones((phonemes, phonemes))
    for corpus in corpora:
        for utterance in corpus:
            spelled = np.insert(utterance.phonemes, utterance.cuts, SILENCE)
            np.add.at(counts, (spelled[:-1], spelled[1:]), 1)
    counts[SILENCE, SILENCE] /= 2  # each pause was counted at both its ends
    return counts / counts.sum(axis=1, keepdims=True)


def follows_in_lexicon(
    corpora: Sequence[Sequence[TrainingUtterance]], phonemes: int
) -> NDArray[np.float64]:
    """As `follows`, but each different word counts once, as it does in the network.

    The model is then left to favour the words that are said most.
    """
    utterances = (utterance for corpus in corpora for utterance in corpus)
    words = {tuple(u.phonemes[first:last]) for u in utterances for first, last in pairwise(u.cuts)}
    counts = np.full((phonemes, phonemes), 0.3)
    for word in words:
        np.add.at(counts, ([SILENCE, *word], [*word, SILENCE]), 1)
    counts[SILENCE, SILENCE] = follows(corpora, phonemes)[SILENCE, SILENCE] * counts[SILENCE].sum()
    return counts / counts.sum(axis=1, keepdims=True)


def slice_losses(
    scores: Tensor, around: Tensor, rows: Sequence[BatchRow]
) -> tuple[Tensor, Tensor, float]:
    """Cross-entropy of the halves and of the neighbours, and the share of phonemes named."""
    halves = torch.from_numpy(np.stack([row.chain[row.places, :2] @ [2, 1] for row in rows]))
    neighbours = torch.from_numpy(np.stack([row.neighbours for row in rows]))
    return (
        cross_entropy(scores.flatten(0, 1), halves.flatten()),
        cross_entropy(around.reshape(neighbours.numel(), -1), neighbours.flatten()),
        (scores.argmax(2) // 2 == halves // 2).float().mean().item(),
    )


def sequence_loss(
    scores: Tensor, around: Tensor, rows: Sequence[BatchRow], chances: NDArray[np.float64]
) -> Tensor:
    """A stand-in whose gradient is that of the loss in `sequence`. `chances` is from `follows`."""
    halves = (scores - scores.amax(2, keepdim=True).detach()).unflatten(2, (-1, 2)).mT
    neighbours = NEIGHBOUR_WEIGHT * around.unflatten(2, (2, -1)).log_softmax(3)
    parts = SEQUENCE_SCALE * torch.cat([halves, neighbours], dim=2)
    all_odds = parts.detach().clamp(min=-20).exp().double().contiguous().numpy()
    pull = np.zeros(all_odds.shape, np.float32)
    for index, (odds, row) in enumerate(zip(all_odds, rows, strict=True)):
        spoken = sequence.spoken_occupancy(odds, row.chain, row.places)
        if spoken.any():
            pull[index] = sequence.loop_occupancy(odds, chances) - spoken
    return (parts * torch.from_numpy(pull)).sum((2, 3)).mean()
