"""The scale on which a run's spectrogram is drawn."""

import numpy as np
from numpy.typing import NDArray

TOP_HZ = 8000
LOW_DB, HIGH_DB = -85, -10


def spectrum_levels(decibels: NDArray[np.floating]) -> NDArray[np.uint8]:
    """(rows, times) from the lowest frequency up, as levels to 255 from the highest down."""
    levels = (decibels[::-1] - LOW_DB) * (255 / (HIGH_DB - LOW_DB))
    return np.asarray(levels.clip(0, 255), np.uint8)
