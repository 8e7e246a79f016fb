"""The model file: arrays in float16 or int8, under a JSON header."""

import os
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from xtrace import arrays
from xtrace.errors import InputError
from xtrace.frontend.encoder import NETWORK, encoder_model
from xtrace.frontend.encoder_layout import Blocks
from xtrace.frontend.features import MEL_40
from xtrace.frontend.model_protocol import Model
from xtrace.frontend.standard import standard_model
from xtrace.frontend.system1992 import features as report_features
from xtrace.frontend.system1992.model import report_model
from xtrace.frontend.transformer import transformer_model
from xtrace.frontend.whisper_features import WHISPER_80
from xtrace.outputs import FileKind, save_output
from xtrace.paths import RESOURCES

SHIPPED_MODELS = {
    name: RESOURCES / "models" / f"{name}.model" for name in ("english", "small", "1992")
}
SHIPPED_MODEL = SHIPPED_MODELS["english"]
FORMAT = "xtrace model"
RIVAL_FORMAT = "xtrace recognizer model"
VERSION = 4
LIMIT_BYTES = 256 << 20
MODEL = FileKind(
    "a model", lambda path: arrays.header_of(path).get("format") in (FORMAT, RIVAL_FORMAT)
)
_LARGEST_WEIGHT = float(np.finfo(np.float16).max)


def write_model(path: str | os.PathLike[str], model: Model) -> None:
    """Save a model of any kind."""
    header = {
        "format": FORMAT,
        "version": model.VERSION,
        "phonemes": list(model.phonemes),
        "trained_on": model.trained_on,
    }
    if not all((np.abs(array) <= _LARGEST_WEIGHT).all() for array in model.arrays().values()):
        raise InputError("is not saved: the training left weights that are out of range", path)
    weights = {
        name: array if array.dtype == np.int8 else array.astype(np.float16)
        for name, array in model.arrays().items()
    }
    save_output(path, MODEL, arrays.pack(header | model.header(), weights))


def load_model(path: str | os.PathLike[str] | None = None) -> Model:
    """Read a model file, or a shipped model by its name. The default is `english`."""
    if path is None:
        return _shipped("english")
    if (name := str(path).lower()) in SHIPPED_MODELS and not os.path.isfile(path):
        return _shipped(name)
    header, weights = read_model_file(path)
    if header.get("format") == RIVAL_FORMAT:
        rival = f"{header.get('recognizer')}"[:20]
        raise InputError(f"is no front end, but a model for `--recognizer {rival}`", path)
    if header.get("format") != FORMAT:
        raise InputError("is not an xtrace model", path)
    try:
        if header["version"] > VERSION:
            raise InputError("was made by a newer xtrace: upgrade to use it", path)
        names = {file: name for name, file in SHIPPED_MODELS.items()}
        return replace(_build(header, weights), name=names.get(Path(path), Path(path).name))
    except (LookupError, TypeError) as error:
        raise InputError("cannot be used as a model: a part of it is missing", path) from error
    except ValueError as error:
        raise InputError(f"cannot be used as a model: {error}", path) from error


def read_model_file(path: str | os.PathLike[str]) -> tuple[dict[str, Any], arrays.Arrays]:
    """The header and arrays of a model of any format."""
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
        return arrays.unpack(content, LIMIT_BYTES)
    except ValueError as error:
        raise InputError(f"cannot be used as a model: {error}", path) from error


@cache
def _shipped(name: str) -> Model:
    return load_model(SHIPPED_MODELS[name])


def _build(header: dict[str, Any], weights: arrays.Arrays) -> Model:
    if header["features"] == MEL_40.name:
        layers = [(taps["dilation"], taps["ahead"]) for taps in header["layers"]]
        return standard_model(header["phonemes"], layers, weights, str(header["trained_on"]))
    if header.get("network") == NETWORK:
        blocks = Blocks(**header["blocks"])
        return encoder_model(header["phonemes"], blocks, weights, str(header["trained_on"]))
    if header["features"] == WHISPER_80.name:
        reaches = [(block["back"], block["ahead"]) for block in header["blocks"]]
        return transformer_model(header["phonemes"], reaches, weights, str(header["trained_on"]))
    if header["features"] == report_features.NAME:
        return report_model(header, weights)
    raise ValueError(f"its features are unknown: {header['features']!r:.40}")
