"""The shipped experiments, each an ordinary file.

`NAME-1986` runs an effect on both networks, and `NAME-audio` on recordings.
"""

import os
from pathlib import Path

from xtrace.errors import InputError
from xtrace.experiments.fields import ExperimentSource, hint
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
    "sentence": "Sentence context",
}
TWINS = {"": "", "-1986": "beside 1986", "-audio": "on audio"}
"""The endings of an effect's files, and what sets each apart."""


def gallery() -> dict[str, Path]:
    """By name, in the order of teaching."""
    names = (name + twin for name in EFFECTS for twin in TWINS)
    return {name: path for name in names if (path := FOLDER / f"{name}.toml").is_file()}


def find_recording(name: str, source: ExperimentSource) -> Path:
    """A file, or `gallery:NAME` for one of the gallery's clips."""
    if not name.startswith(CLIP):
        return source.find(name)
    clips = {path.stem: path for path in sorted(FOLDER.glob("audio/*.flac"))}
    if (clip := name.removeprefix(CLIP).strip().lower()) not in clips:
        raise InputError(f"the gallery has no clip {clip!r:.40}: {hint(clip, clips)}")
    return clips[clip]


def find_experiment(file_or_name: str | os.PathLike[str]) -> Path:
    path, shipped = Path(file_or_name), gallery()
    if not os.path.isfile(path) and str(path).lower() in shipped:
        return shipped[str(path).lower()]
    if not os.path.lexists(path):
        others = "" if path.suffix else f", nor one of the gallery: {hint(path.name, shipped)}"
        raise InputError(f"no such file{others}", path)
    return path
