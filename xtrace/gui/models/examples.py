"""The shipped examples. Marks are saved beside their recording, so they are marked in a copy."""

import os
import shutil
from pathlib import Path

from xtrace.audio.files import find_audio
from xtrace.errors import InputError
from xtrace.paths import RESOURCES, user_folder

EXAMPLES = RESOURCES / "examples"
SENTENCES = RESOURCES / "sentences"
"""Recorded ones, which are heard with `english`. `EXAMPLES` are synthesized radio calls."""
INTERVIEW = RESOURCES / "interview" / "synthesized-interview.flac"
SAVED_FIRST_EXAMPLE = RESOURCES / "first-example.xtrace"
"""The first sentence's run, from `tools/save_first_example.py`. A replay needs no kernels."""


def own_copy(path: Path) -> Path:
    """The user's copy of an example or of their folder. Any other path comes back as it is."""
    shipped = path.resolve() if os.path.isdir(path) else path.resolve().parent
    if shipped not in (EXAMPLES.resolve(), SENTENCES.resolve(), INTERVIEW.parent.resolve()):
        return path
    folder = user_folder() / shipped.name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for example in shipped.iterdir():
            if not (folder / example.name).exists():
                shutil.copyfile(example, folder / example.name)
    except OSError as error:
        raise InputError(f"cannot be made: {error.strerror}", folder) from error
    return folder / path.resolve().relative_to(shipped)


def examples() -> list[Path]:
    return find_audio([EXAMPLES])


def sentences() -> list[Path]:
    """The window opens on the first."""
    return find_audio([SENTENCES])
