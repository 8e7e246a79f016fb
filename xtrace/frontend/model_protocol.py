"""What every kind of model has, and what it does for a front end."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal, Protocol, Self, get_args

import numpy as np
from numpy.typing import NDArray

from xtrace.arrays import Arrays
from xtrace.errors import InputError

MOST_PHONEMES = 120
LOWEST_ESTIMATE = -32.0

Weights = NDArray[np.float32]
Rows = NDArray[np.float32]
Estimates = NDArray[np.float16]
"""(slices, phonemes, 4) log probabilities, each against the slice's best of its kind: that the
slice is the phoneme's first half, or its second; that the phoneme comes just before the slice's
own in a word, or just after. Silence is phoneme 0. Its halves are equal, and as a neighbour it is
the word's edge."""


Hearing = Literal["live", "whole"]
"""Live, a slice is estimated a moment after it is spoken. Whole, once its sentence has ended."""
HEARINGS: tuple[Hearing, ...] = get_args(Hearing)


class Estimator(Protocol):
    """A model at work on one stream. Frames come every 10 ms, two to a slice."""

    window: int
    """Samples that one frame is made from."""
    stack: int
    """Frames that are read for one slice, centred on it."""
    ahead: int
    """Slices by which estimates lag behind those frames."""

    def frames(self, windows: Rows) -> Rows:
        """(frames, window) samples to (frames, features)."""

    def estimates(self, frames: Rows) -> Estimates:
        """From each whole stack in the frames. The next call starts at the next stack."""


@dataclass(frozen=True, eq=False)
class Model(ABC):
    """Turns sound into estimates."""

    VERSION: ClassVar[int]
    """The oldest version of the model file that can hold it."""
    HEARINGS: ClassVar[tuple[Hearing, ...]] = ("live",)

    phonemes: tuple[str, ...]
    """Silence comes first."""
    trained_on: str
    name: str = field(default="", kw_only=True)
    """A shipped model's name, or its file's. Empty if it was never saved."""
    hearing: Hearing = field(default="live", kw_only=True)
    """The one that it is set to. This is not saved."""

    def for_hearing(self, hearing: Hearing) -> Self:
        """Set to that hearing. A model that has only one keeps it."""
        if hearing not in HEARINGS:
            raise InputError(f"hearing must be live or whole, not {hearing!r:.40}")
        changes = hearing != self.hearing and hearing in self.HEARINGS
        return replace(self, hearing=hearing) if changes else self

    @abstractmethod
    def estimator(self) -> Estimator:
        """For the live hearing."""

    def whole_estimator(self) -> Estimator:
        """One that takes each call's frames for a recording of their own."""
        raise NotImplementedError

    @abstractmethod
    def header(self) -> dict[str, Any]:
        """What its file's header says beyond the format, the phonemes and the training."""

    @abstractmethod
    def arrays(self) -> Arrays:
        """Its weights, as its file names them."""


def checked_names(names: Any) -> tuple[str, ...]:
    checked = tuple(str(name) for name in names)
    if not 2 <= len(set(checked)) == len(checked) <= MOST_PHONEMES:
        raise ValueError(f"it must name from 2 to {MOST_PHONEMES} different phonemes")
    return checked


def checked_array(weights: Arrays, name: str, *shape: int) -> Weights:
    array = weights[name].astype(np.float32, order="C")
    if array.shape != shape or not array.size or not np.isfinite(array).all():
        raise ValueError(f"its array {name} is damaged")
    return array
