"""What the standard network learns from: each slice's half-phoneme, its neighbours, and paths."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn.functional import cross_entropy

from xtrace.frontend.standard import NEIGHBOUR_WEIGHT
from xtrace.training import sequence
from xtrace.training.batches import SILENCE, BatchRow, TrainingUtterance

NEIGHBOURS_LOSS_WEIGHT = 0.6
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


def phoneme_loss(
    outputs: Tensor,
    rows: Sequence[BatchRow],
    chances: NDArray[np.float64],
    sequence_weight: float,
) -> tuple[Tensor, float, float]:
    """The loss, the cross-entropy of the halves in it, and the share of phonemes named.

    `outputs` are (rows, slices, 4 * phonemes).
    """
    scores, around = outputs.chunk(2, dim=2)
    marked = (
        np.concatenate([row.chain[row.places, :2] @ [2, 1] for row in rows]),
        np.concatenate([row.neighbours for row in rows]).ravel(),
    )
    halves, neighbours = (torch.from_numpy(each).to(outputs.device) for each in marked)
    own = scores.flatten(0, 1), around.reshape(len(neighbours), -1)
    by_slice = cross_entropy(own[0], halves)
    loss = by_slice + NEIGHBOURS_LOSS_WEIGHT * cross_entropy(own[1], neighbours)
    if sequence_weight:
        loss = loss + sequence_weight * _sequence_loss(scores, around, rows, chances)
    return loss, by_slice.item(), (own[0].argmax(1) // 2 == halves // 2).float().mean().item()


def _sequence_loss(
    scores: Tensor, around: Tensor, rows: Sequence[BatchRow], chances: NDArray[np.float64]
) -> Tensor:
    """A stand-in whose gradient is that of the loss in `sequence`. `chances` is from `follows`."""
    halves = (scores - scores.amax(2, keepdim=True).detach()).unflatten(2, (-1, 2)).mT
    neighbours = NEIGHBOUR_WEIGHT * around.unflatten(2, (2, -1)).log_softmax(3)
    parts = SEQUENCE_SCALE * torch.cat([halves, neighbours], dim=2)
    all_odds = parts.detach().clamp(min=-20).exp().contiguous().cpu().numpy()

    def pull(odds: NDArray[np.floating], row: BatchRow) -> NDArray[np.float32]:
        exact = odds.astype(np.float64)
        spoken = sequence.spoken_occupancy(exact, row.chain, row.places)
        found = sequence.loop_occupancy(exact, chances) - spoken if spoken.any() else spoken
        return found.astype(np.float32)

    with ThreadPoolExecutor(torch.get_num_threads()) as threads:
        pulls = np.stack(list(threads.map(pull, all_odds, rows)))
    return (parts * torch.from_numpy(pulls).to(parts.device)).sum((2, 3)).mean()
