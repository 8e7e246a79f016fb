"""A dendrogram as it is drawn."""

from collections.abc import Mapping

import numpy as np

from xtrace.recognizers.insides import Region
from xtrace.recognizers.summit.auditory import FRAME_SECONDS
from xtrace.recognizers.summit.dendrogram import Segments

_HIGHEST = 3.2
"""The distance at the top of a drawn dendrogram."""


def regions_of(
    dendrogram: Segments, first_frame: int, names: Mapping[int, str] | None = None
) -> list[Region]:
    """The regions that have a height, or a name. Those with a name are the chosen ones."""
    starts, ends = (
        ((first_frame + frames) * FRAME_SECONDS).round(3).tolist()
        for frames in (dendrogram.starts, dendrogram.ends)
    )
    lows, highs = (
        (np.minimum(distances / _HIGHEST, 1) ** 0.6).tolist()
        for distances in (dendrogram.low, dendrogram.high)
    )
    names = names or {}
    return [
        Region(start, end, low, high, names.get(index, ""), index in names)
        for index, (start, end, low, high) in enumerate(zip(starts, ends, lows, highs, strict=True))
        if high > low or index in names
    ]
