"""The model and its file: arrays in float16, under a JSON header."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xtrace import arrays
from xtrace.errors import InputError
from xtrace.frontend.features import FEATURES, STACK
from xtrace.paths import RESOURCES
from xtrace.saving import save_bytes

SHIPPED_MODEL = RESOURCES / "models" / "english.model"
FORMAT = "xtrace model"
VERSION = 1
LIMIT_BYTES = 256 << 20
MOST_PHONEMES = 120
NEIGHBOUR_WEIGHT = 0.5
"""How much the neighbour's log probability counts beside the half-phoneme's."""
_FEATURES = "mel-40"
_WIDEST_DILATION = 64

Weights = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Layer:
    """`max(taps @ weight + bias, 0) * scale + shift`."""

    weight: Weights
    bias: Weights
    scale: Weights
    shift: Weights
    dilation: int = 0
    """Slices between the three taps."""
    ahead: int = 0
    """Slices by which the last tap leads the slice that the layer speaks of."""


@dataclass(frozen=True, eq=False)
class Model:
    """A time-delay network that turns features into estimates."""

    phonemes: tuple[str, ...]
    """Silence comes first."""
    entry: Layer
    layers: tuple[Layer, ...]
    out_weight: Weights
    out_bias: Weights
    trained_on: str

    @property
    def ahead(self) -> int:
        """Slices of look-ahead."""
        return sum(layer.ahead for layer in self.layers)


def save_model(
    path: str | os.PathLike[str],
    phonemes: Sequence[str],
    layers: Sequence[tuple[int, int]],
    weights: Mapping[str, NDArray[np.float16]],
    trained_on: str,
) -> None:
    """`layers` gives each layer's dilation and look-ahead."""
    header = {
        "format": FORMAT,
        "version": VERSION,
        "features": _FEATURES,
        "phonemes": list(phonemes),
        "layers": [{"dilation": dilation, "ahead": ahead} for dilation, ahead in layers],
        "trained_on": trained_on,
    }
    save_bytes(path, arrays.pack(header, weights))


def load_model(path: str | os.PathLike[str] | None = None) -> Model:
    """Read a model file, or with no path the shipped model."""
    if path is None:
        return _shipped()
    try:
        with Path(path).open("rb") as file:
            if file.read(2) != b"PK":
                raise InputError("is not an xtrace model", path)
            if Path(path).stat().st_size > LIMIT_BYTES:
                raise InputError(f"is larger than a model's limit of {LIMIT_BYTES >> 20} MB", path)
            content = b"PK" + file.read(LIMIT_BYTES)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from error
    try:
        header, weights = arrays.unpack(content, LIMIT_BYTES)
        if header.get("format") != FORMAT:
            raise InputError("is not an xtrace model", path)
        if header["version"] > VERSION:
            raise InputError("was made by a newer xtrace: upgrade to use it", path)
        return _build(header, weights)
    except (KeyError, TypeError) as error:
        raise InputError("cannot be used as a model: a part of it is missing", path) from error
    except ValueError as error:
        raise InputError(f"cannot be used as a model: {error}", path) from error


@cache
def _shipped() -> Model:
    return load_model(SHIPPED_MODEL)


def _build(header: dict[str, Any], weights: arrays.Arrays) -> Model:
    phonemes = tuple(str(name) for name in header["phonemes"])
    if header["features"] != _FEATURES:
        raise ValueError(f"its features are unknown: {header['features']!r}")
    if not 2 <= len(set(phonemes)) == len(phonemes) <= MOST_PHONEMES:
        raise ValueError(f"it must name from 2 to {MOST_PHONEMES} different phonemes")
    width = len(weights["entry.bias"])

    def take(name: str, *shape: int) -> Weights:
        array = weights[name].astype(np.float32)
        if array.shape != shape or not np.isfinite(array).all():
            raise ValueError(f"its array {name} is damaged")
        return array

    def layer(name: str, inputs: int, dilation: int = 0, ahead: int = 0) -> Layer:
        bias, scale, shift = (take(f"{name}.{part}", width) for part in ("bias", "scale", "shift"))
        return Layer(take(f"{name}.weight", inputs, width), bias, scale, shift, dilation, ahead)

    layers = []
    for index, taps in enumerate(header["layers"]):
        dilation, ahead = taps["dilation"], taps["ahead"]
        if dilation not in range(1, _WIDEST_DILATION + 1) or ahead not in (0, dilation):
            raise ValueError(f"the taps of its layer {index} are damaged")
        layers.append(layer(f"layer{index}", 3 * width, int(dilation), int(ahead)))
    return Model(
        phonemes,
        layer("entry", STACK * FEATURES),
        tuple(layers),
        take("out.weight", width, 4 * len(phonemes)),
        take("out.bias", 4 * len(phonemes)),
        str(header["trained_on"]),
    )
