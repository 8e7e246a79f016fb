"""The shipped experiments. Each is an ordinary file, and `NAME-audio` is its twin on recordings."""

import os
from pathlib import Path

from xtrace.errors import InputError
from xtrace.experiments.fields import hint
from xtrace.paths import RESOURCES

FOLDER = RESOURCES / "gallery"
CLIP = "gallery:"
EFFECTS = {
    "cohort": "Cohort competition",
    "rhyme": "Rhyme competition",
    "ganong": "The Ganong effect",
    "restoration": "Phoneme restoration",
    "categorical": "Categorical perception",
    "segmentation": "Segmentation",
    "embedded": "Embedded words",
    "later-context": "Later context",
    "frequency": "Word frequency",
    "noise": "Feedback in noise",
}


def gallery() -> dict[str, Path]:
    """By name, in the order of teaching."""
    names = (name + twin for name in EFFECTS for twin in ("", "-audio"))
    return {name: path for name in names if (path := FOLDER / f"{name}.toml").is_file()}


def find_recording(name: str, folder: Path) -> Path:
    """A file from that folder, or `gallery:NAME` for one of the gallery's clips."""
    if name.startswith(CLIP):
        return FOLDER / "audio" / f"{name.removeprefix(CLIP)}.flac"
    return folder / name


def find_experiment(file_or_name: str | os.PathLike[str]) -> Path:
    path, shipped = Path(file_or_name), gallery()
    if not os.path.isfile(path) and str(path).lower() in shipped:  # noqa: PTH113
        return shipped[str(path).lower()]
    if not os.path.lexists(path):
        others = "" if path.suffix else f", nor one of the gallery: {hint(path.name, shipped)}"
        raise InputError(f"no such file{others}", path)
    return path
