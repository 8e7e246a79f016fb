"""Estimates for typed input, in place of the front end's.

Each slice gives every phoneme a *drive* from 0 to 1, which is what excites its node. A phoneme
drives itself fully and no other, and a blend shares that drive between its two.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xtrace.errors import InputError
from xtrace.experiments.notation import NOISE, TypedPhoneme, read_sounds
from xtrace.frontend.model_protocol import LOWEST_ESTIMATE, Estimates
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.inventory import SILENCE
from xtrace.network.parameters import Parameters

PHONEME_SLICES = 5
"""At rate 1."""
RATES = (0.25, 2.5)
NOISES = (0.0, 2.0)
TAIL_SLICES = 32
"""Of silence. The last word settles in them, and a short input is still live at the end."""
STRENGTH = 0.6
"""Of a full drive, against the front end's best estimate. At 1 the phoneme nodes come near their
ceiling, where feedback hardly moves them."""
NOISE_DRIVE = 0.5
"""What `?` gives every phoneme but silence."""
_RANGE = Parameters().estimate_range
_OTHER_HALF = 2.0
"""Evidence that the half not being spoken lacks."""


class InputPart(NamedTuple):
    """One phoneme, blend, splice, noise or pause of the input, over slices `start` to `end`."""

    text: str
    start: int
    end: int


class TypedInputEstimates(NamedTuple):
    """The estimates made for typed input, and where each of its parts lies."""

    estimates: Estimates
    """(slices, phonemes, 4). The input starts at slice 0."""
    parts: tuple[InputPart, ...]


def make_estimates(
    text: str,
    phonemes: Sequence[str],
    *,
    lexicon: Lexicon | None = None,
    rate: float = 1.0,
    noise: float = 0.0,
    seed: int = 0,
) -> TypedInputEstimates:
    """`noise` is the standard deviation of what is added to each drive while the input lasts."""
    if not RATES[0] <= rate <= RATES[1]:
        raise InputError(f"the rate must be from {RATES[0]:g} to {RATES[1]:g}, not {rate:g}")
    if not NOISES[0] <= noise <= NOISES[1]:
        raise InputError(f"the noise must be from {NOISES[0]:g} to {NOISES[1]:g}, not {noise:g}")
    if seed < 0:
        raise InputError(f"the seed must be a whole number from 0 up, not {seed}")
    sounds = read_sounds(text, phonemes, lexicon)
    edges = np.floor(np.arange(len(sounds) + 1) * PHONEME_SLICES / rate + 0.5).astype(int).tolist()
    parts = tuple(map(InputPart, (sound.text for sound in sounds), edges, edges[1:]))
    drive = np.tile(_drive(SILENCE, phonemes), (edges[-1] + TAIL_SLICES, 1))
    late = np.zeros(len(drive))
    for sound, (_, start, end) in zip(sounds, parts, strict=True):
        drive[start:end] = _mixed(sound, end - start, phonemes)
        late[start:end] = np.sign(np.arange(end - start) - (end - start - 1) / 2)
    spoken = drive[: edges[-1]]
    spoken += noise * np.random.default_rng(seed).standard_normal(spoken.shape)
    drive = drive.clip(0, 1)
    estimates = np.concatenate([_halves(drive, late), _neighbours(drive, parts)], axis=2)
    return TypedInputEstimates(np.maximum(estimates, LOWEST_ESTIMATE).astype(np.float16), parts)


def _drive(name: str, phonemes: Sequence[str]) -> NDArray[np.float64]:
    if name == NOISE:
        return np.array([NOISE_DRIVE * (phoneme != SILENCE) for phoneme in phonemes])
    return np.array([phoneme == name for phoneme in phonemes], np.float64)


def _mixed(sound: TypedPhoneme, slices: int, phonemes: Sequence[str]) -> NDArray[np.float64]:
    share = np.full(slices, sound.share)
    if sound.spliced:
        share = (np.arange(1, slices + 1) - (1 - sound.share) * slices).clip(0, 1)
    first, second = _drive(sound.first, phonemes), _drive(sound.second, phonemes)
    return np.outer(1 - share, first) + np.outer(share, second)


def _halves(drive: NDArray[np.float64], late: NDArray[np.float64]) -> NDArray[np.float64]:
    """`late` is, by slice, -1 in a phoneme's first half and 1 in its second."""
    logs = np.where(drive > 0, (STRENGTH * drive - 1) * _RANGE, LOWEST_ESTIMATE)
    halves = logs[:, :, None] - _OTHER_HALF * np.stack([late > 0, late < 0], axis=1)[:, None]
    halves[:, 0] = logs[:, :1]  # silence has no halves
    return halves


def _neighbours(drive: NDArray[np.float64], parts: Sequence[InputPart]) -> NDArray[np.float64]:
    """Coarticulation: a phoneme sounds of those beside it. A word's edge fits anywhere."""
    neighbours = np.zeros((*drive.shape, 2))
    for before, after in pairwise(parts):
        neighbours[after.start : after.end, :, 0] = drive[before.end - 1]
        neighbours[before.start : before.end, :, 1] = drive[after.start]
    neighbours = (neighbours - neighbours.max(axis=1, keepdims=True)) * _RANGE
    neighbours[:, 0] = 0
    return neighbours
