"""One palette for all of a GIF's frames, so that each frame need hold only what has changed."""

import numpy as np
from numpy.typing import NDArray

from xtrace.colours import colour_map

_COMMONEST = 30
_INKS = "ffffff ffd98a b9f0c8 ffb8dc 4fe0e8 5fd38d f5b642 9da2b0 1b1d23 8a4b00 0d6b35 a3246b"
"""Of type and marks, which a first frame may not have yet."""
_SHADES = 7
_UNKNOWN = 255
"""The one entry that no colour gets. The encoder makes it transparent."""


class GifPalette:
    """The heatmaps' colours, the inks in their shades, and the commonest of a first picture."""

    def __init__(self, picture: NDArray[np.uint8]) -> None:
        found, counts = np.unique(picture.view(np.uint32), return_counts=True)
        own = found[np.argsort(-counts)[:_COMMONEST]].view(np.uint8).reshape(-1, 4)[:, 2::-1]
        light = bool(own[0].mean() > 128)
        inks = np.frombuffer(bytes.fromhex(_INKS), np.uint8).reshape(-1, 1, 3).astype(float)
        shades = own[0] + (inks - own[0]) * np.linspace(0.15, 1, _SHADES)[:, None]
        maps = colour_map("activation", light)[::3], colour_map("spectrum", light)[::6]
        self._colours = np.vstack([own, shades.reshape(-1, 3), *maps]).astype(np.int32)
        self._argb = np.zeros((256, 4), np.uint8)
        self._argb[: len(self._colours)] = np.insert(self._colours, 0, 255, axis=1)
        self._nearest = np.full(1 << 24, _UNKNOWN, np.uint8)

    def indexed(self, picture: NDArray[np.uint8]) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
        """(height, width, BGRA) as entries, and the palette."""
        pixels = picture.view(np.uint32)[:, :, 0] & 0xFFFFFF
        entries = self._nearest.take(pixels)
        if len(new := np.unique(pixels[entries == _UNKNOWN])):
            rgb = new.view(np.uint8).reshape(-1, 4)[:, 2::-1].astype(np.int32)
            distances = np.square(self._colours).sum(axis=1) - 2 * rgb @ self._colours.T
            self._nearest[new] = distances.argmin(axis=1)
            entries = self._nearest.take(pixels)
        return entries, self._argb
