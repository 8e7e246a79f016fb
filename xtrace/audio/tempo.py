"""Changing the tempo of sound and keeping its pitch, by waveform-similarity overlap-add."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from xtrace.audio import Read, Samples

_HOP_SECONDS = 0.015
_LEEWAY_SECONDS = 0.008
"""Either way, so that a whole period of a low voice is within reach."""


def at_tempo(read: Read, rate: int, speed: float) -> Iterator[Samples]:
    """Endless blocks in which output frame n sounds like input frame n * speed.

    `read` must give every frame that is asked of it, negative ones too.
    """
    hop, leeway = round(_HOP_SECONDS * rate), round(_LEEWAY_SECONDS * rate)
    if speed == 1:
        yield from (read(first, first + 4 * hop) for first in count(0, 4 * hop))
    fade_in = (np.sin(np.linspace(0, np.pi / 2, hop, endpoint=False)) ** 2).astype(np.float32)
    sequel = read(0, hop)  # how the piece now sounding would have gone on
    for step in count(1):
        aim = round(step * hop * speed) - hop
        near = read(aim - leeway, aim + leeway + 2 * hop)
        candidates = near[: 2 * leeway + hop]
        energy = np.convolve(candidates**2, np.ones(hop, np.float32), "valid")
        likeness = np.correlate(candidates, sequel) / np.sqrt(energy + 1e-9)
        shift = int(likeness.argmax()) if likeness.any() else leeway
        yield sequel * (1 - fade_in) + near[shift : shift + hop] * fade_in
        sequel = near[shift + hop : shift + 2 * hop]
