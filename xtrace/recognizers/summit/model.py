"""SUMMIT's trained parts, and their place in a rival's model file."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from xtrace.frontend.model_protocol import checked_array
from xtrace.lexicon.inventory import PHONEMES
from xtrace.recognizers.own_model import OwnModel, shipped_own_model
from xtrace.recognizers.summit.auditory import CHANNELS
from xtrace.recognizers.summit.dendrogram import COMPONENTS, SpectralDistance
from xtrace.recognizers.summit.measurements import BOUNDARY_INPUTS, SEGMENT_INPUTS, Rows
from xtrace.recognizers.summit.perceptron import Perceptron

NAME = "summit"
VERSION = 1


@dataclass(frozen=True, eq=False)
class SummitModel:
    """The dendrogram's distance, and the classifiers of segments and boundaries."""

    distance: SpectralDistance
    segment: Perceptron
    """Which of `PHONEMES` a segment is, and which come before and after it in its word."""
    boundary: Perceptron
    """Two outputs: extraneous and valid."""
    shares: Rows
    """Each phoneme's share of the segments trained on: 0 if there was none."""

    def as_own(self, trained_on: str) -> OwnModel:
        arrays = self.segment.arrays("segment") | self.boundary.arrays("boundary")
        arrays |= {"centre": self.distance.centre, "rotation": self.distance.rotation}
        arrays |= {"shares": self.shares}
        return OwnModel(NAME, {"version": VERSION, "phonemes": list(PHONEMES)}, arrays, trained_on)


@lru_cache(maxsize=4)
def summit_model(own: OwnModel | None = None) -> SummitModel:
    """With None, the shipped one."""
    own = own or shipped_own_model(NAME)
    version, arrays, classes = own.settings.get("version"), own.arrays, len(PHONEMES)
    if isinstance(version, int) and version > VERSION:
        raise own.unusable("it was made by a newer xtrace")
    try:
        model = SummitModel(
            SpectralDistance(
                checked_array(arrays, "centre", CHANNELS),
                checked_array(arrays, "rotation", CHANNELS, COMPONENTS),
            ),
            Perceptron.from_arrays(arrays, "segment", SEGMENT_INPUTS, 3, classes),
            Perceptron.from_arrays(arrays, "boundary", BOUNDARY_INPUTS, 1, 2),
            checked_array(arrays, "shares", classes),
        )
    except (KeyError, ValueError):
        raise own.unusable() from None
    sound = np.all(model.shares >= 0)
    if version != VERSION or own.settings.get("phonemes") != list(PHONEMES) or not sound:
        raise own.unusable()
    return model
