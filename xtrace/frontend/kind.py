"""What every kind of model has, and what it does for a front end."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from xtrace.arrays import Arrays

MOST_PHONEMES = 120
LOWEST_ESTIMATE = -32.0

Weights = NDArray[np.float32]
Rows = NDArray[np.float32]
Estimates = NDArray[np.float16]
"""(slices, phonemes, 4) log probabilities, each against the slice's best of its kind: that the
slice is the phoneme's first half, or its second; that the phoneme comes just before the slice's
own in a word, or just after. Silence is phoneme 0. Its halves are equal, and as a neighbour it is
the word's edge."""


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

    phonemes: tuple[str, ...]
    """Silence comes first."""
    trained_on: str
    name: str = field(default="", kw_only=True)
    """A shipped model's name, or its file's. Empty if it was never saved."""

    @abstractmethod
    def estimator(self) -> Estimator: ...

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
