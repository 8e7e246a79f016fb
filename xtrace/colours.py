"""The colour maps of the heatmaps, in the window and in an exported page."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

_FULL_ACTIVATION = 0.82
"""Winners settle a little below this, so here the colour map has reached its strongest hue."""
_FULL_PHONEME = 0.73
_STOPS = {
    "magma": "000004 0a0822 1d1147 36106b 51127c 6a1c81 832681 9c2e7f b73779 "
    "d0416f e75263 f56b5c fc8961 fea772 fec488 fde2a3 fcfdbf",
    "viridis": "440154 48186a 472d7b 424086 3b528b 33638d 2c728e 26828e 21918c "
    "1fa088 28ae80 3fbc73 5ec962 84d44b addc30 d8e219 fde725",
    "greys": "ffffff 000000",
}
"""Evenly spaced. The first two are by van der Walt, Smith and Firing (CC0)."""


@cache
def colour_map(name: str, light: bool = False) -> NDArray[np.uint8]:
    """(256, RGB): one of `_STOPS`, or one that follows the theme: "activation", "phonemes",
    "difference" or "spectrum"."""
    if name == "activation":
        magma = colour_map("magma")
        if light:
            return _blend([[255, 255, 255], *magma[:40:-1], [0, 0, 0]], 0.06, _FULL_ACTIVATION)
        return _blend([magma[0], *magma, [255, 255, 255]], 0, _FULL_ACTIVATION)
    if name == "phonemes":  # many are half active, so the middle is held back
        shares = np.linspace(0, 1 / _FULL_PHONEME, 256)
        levels = 255 * _FULL_ACTIVATION * np.minimum(shares**5, 1 + (shares - 1) / 2)
        return colour_map("activation", light)[np.rint(levels).astype(int)]
    if name == "difference":
        middle = [255, 255, 255] if light else [0, 0, 4]
        ends = ([10, 80, 190], [200, 90, 0]) if light else ([90, 180, 255], [255, 214, 60])
        return _blend([ends[0], middle, middle, ends[1]], 0.497, 0.503)
    if name == "spectrum":
        return colour_map("greys" if light else "viridis")
    stops = np.frombuffer(bytes.fromhex(_STOPS[name]), np.uint8).reshape(-1, 3)
    return _blend([stops[0], *stops, stops[-1]], 0, 1)


def _blend(colours: ArrayLike, low: float, high: float) -> NDArray[np.uint8]:
    """From the first colour to the last. The others are spread evenly from `low` to `high`."""
    stops = np.array(colours, float)
    places = [0, *np.linspace(low, high, len(stops) - 2), 1]
    channels = [np.interp(np.linspace(0, 1, 256), places, each) for each in stops.T]
    return np.asarray(np.rint(channels).T, np.uint8)
