"""A rival recognizer's own model, and its file: arrays under a JSON header."""

import os
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from xtrace import arrays
from xtrace.errors import InputError
from xtrace.frontend.model import MODEL, RIVAL_FORMAT, read_model_file
from xtrace.outputs import save_output
from xtrace.paths import RESOURCES

VERSION = 1


@dataclass(frozen=True, eq=False)
class OwnModel:
    """A rival recognizer's trained settings and arrays.

    The recognizer that it is for checks its settings and arrays, and raises `unusable`.
    """

    recognizer: str
    settings: dict[str, Any]
    """Anything that JSON holds."""
    arrays: arrays.Arrays
    trained_on: str = ""
    path: Path | None = field(default=None, repr=False)

    def unusable(self, cause: str = "a part of it is missing or damaged") -> InputError:
        return InputError(f"cannot be used as a model for {self.recognizer}: {cause}", self.path)


def write_own_model(path: str | os.PathLike[str], model: OwnModel) -> None:
    """Floats are stored in float16."""
    header = {
        "format": RIVAL_FORMAT,
        "version": VERSION,
        "recognizer": model.recognizer,
        "trained_on": model.trained_on,
        "settings": model.settings,
    }
    stored = {
        name: array.astype(np.float16) if array.dtype.kind == "f" else array
        for name, array in model.arrays.items()
    }
    save_output(path, MODEL, arrays.pack(header, stored))


def read_own_model(path: str | os.PathLike[str]) -> OwnModel | None:
    """None if the file is a model of another format, such as a front end's."""
    header, stored = read_model_file(path)
    if header.get("format") != RIVAL_FORMAT:
        return None
    version, name, settings = (header.get(key) for key in ("version", "recognizer", "settings"))
    if isinstance(version, int) and version > VERSION:
        raise InputError("was made by a newer xtrace: upgrade to use it", path)
    if version != VERSION or not isinstance(name, str) or not isinstance(settings, dict):
        raise InputError("cannot be used as a model: a part of it is missing", path)
    if not all(
        array.dtype.kind in "fiub" and np.isfinite(array).all() for array in stored.values()
    ):
        raise InputError("cannot be used as a model: it holds values that are not numbers", path)
    return OwnModel(name, settings, stored, str(header.get("trained_on", "")), Path(path))


@cache
def shipped_own_model(name: str) -> OwnModel:
    model = read_own_model(RESOURCES / "models" / f"{name}.model")
    assert model is not None
    return model
