"""The average of some trials, and what they have in common."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]


class DesignCell(NamedTuple):
    """What the trials of one average have in common."""

    group: str
    condition: str
    point: tuple[float, ...]
    share: float | None
    role: str


class Average(NamedTuple):
    """One value in each array, or for a curve one for each cycle from `first_cycle`."""

    first_cycle: int
    mean: Values
    error: Values
    """The standard error over items, NaN with fewer than two."""
    items: NDArray[np.int64]
    """How many had a value."""
    each: Values
    """(items, values)"""
    nodes: frozenset[str]
    """The words or phonemes that filled the role."""
    missed: int
    """How many trials never reached the threshold."""
    ms_at_zero: float | None = None
