"""The sizes of an encoder model: Whisper base's encoder, and a head that names phonemes."""

from functools import cache
from typing import NamedTuple

import numpy as np

from xtrace.frontend.model_protocol import Weights
from xtrace.frontend.whisper_features import BANDS

WIDTH, LAYERS = 512, 6
ATTENTION_HEADS, ATTENTION_WIDTH = 8, 64
POSITIONS = 1500
"""Whisper knows the places of 30 s of slices."""
STEM_FRAMES = 5
"""The last frames of a slice's stack, which the two convolutions read."""
READ_LAYERS = 4, 6
"""Those that the head reads, counted from 1."""
HEAD_WIDTH = 384
DILATIONS = 1, 2, 3, 4
"""Slices between the three taps, for each layer of the head."""


class Blocks(NamedTuple):
    """How the live hearing cuts the sound, in slices."""

    new: int = 4
    """Those that one block adds."""
    ahead: int = 5
    """Those after them that the block hears too, and that later blocks compute again."""
    back: int = 150
    """Those before the block that it attends to."""


def matrix_shapes() -> dict[str, tuple[int, int]]:
    """(outputs, inputs) of the matrices that are kept in 8 bits. Each has a bias."""
    shapes = {"second": (WIDTH, 3 * WIDTH), "entry": (HEAD_WIDTH, len(READ_LAYERS) * WIDTH)}
    for layer in (f"layers.{number}" for number in range(LAYERS)):
        shapes[f"{layer}.attend"], shapes[f"{layer}.merge"] = (3 * WIDTH, WIDTH), (WIDTH, WIDTH)
        shapes[f"{layer}.expand"] = 4 * WIDTH, WIDTH
        shapes[f"{layer}.shrink"] = WIDTH, 4 * WIDTH
    return shapes | {f"head.{n}.mix": (HEAD_WIDTH, 3 * HEAD_WIDTH) for n in range(len(DILATIONS))}


def float_shapes() -> dict[str, tuple[int, ...]]:
    """Of all other weights but the output layer's, whose size depends on the phonemes."""
    norms = {f"layers.{n}.{k}_norm": WIDTH for n in range(LAYERS) for k in ("attend", "expand")}
    norms |= {f"head.{n}.norm": HEAD_WIDTH for n in range(len(DILATIONS))} | {"norm": HEAD_WIDTH}
    return {
        "first.weight": (WIDTH, 3 * BANDS),
        "first.bias": (WIDTH,),
        **{f"{name}.{k}": (width,) for name, width in norms.items() for k in ("weight", "bias")},
        **{f"{name}.bias": shape[:1] for name, shape in matrix_shapes().items()},
    }


@cache
def positions(width: int = WIDTH) -> Weights:
    """(POSITIONS, width): sines, then cosines."""
    angles = np.outer(np.arange(POSITIONS), np.geomspace(1, 1e-4, width // 2))
    return np.hstack([np.sin(angles), np.cos(angles)]).astype(np.float32)
