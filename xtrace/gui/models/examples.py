"""The shipped examples. Marks are saved beside their recording, so they are marked in a copy."""

import shutil
from pathlib import Path

from xtrace.audio.files import find_audio
from xtrace.errors import InputError
from xtrace.paths import RESOURCES, user_folder

EXAMPLES = RESOURCES / "examples"
SAVED_FIRST_EXAMPLE = RESOURCES / "first-example.xtrace"
"""Its run with the defaults, from `tools/save_first_example.py`. A replay needs no kernels."""


def own_copy(path: Path) -> Path:
    """The user's copy of an example or of their folder. Any other path comes back as it is."""
    if not path.resolve().is_relative_to(EXAMPLES.resolve()):
        return path
    folder = user_folder() / "examples"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for example in EXAMPLES.iterdir():
            if not (folder / example.name).exists():
                shutil.copyfile(example, folder / example.name)
    except OSError as error:
        raise InputError(f"cannot be made: {error.strerror}", folder) from error
    return folder / path.resolve().relative_to(EXAMPLES.resolve())


def examples() -> list[Path]:
    return find_audio([EXAMPLES])
