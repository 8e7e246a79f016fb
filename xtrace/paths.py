"""Where the program's own files are."""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent

RESOURCES = (
    _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
)
"""Inside the package once installed, and beside it in a checkout."""


BUNDLED: bool = getattr(sys, "frozen", False)
"""Whether this is the self-contained bundle, to which pip cannot add anything."""

NO_CONSOLE = 0x08000000 if sys.platform == "win32" else 0
"""The `creationflags` of a child process, for which Windows would otherwise open a console."""


def own_command() -> list[str]:
    """What starts another xtrace like this one, whatever the working folder holds."""
    return [sys.executable] if BUNDLED else [sys.executable, "-P", "-m", "xtrace"]


def user_folder() -> Path:
    """Settings, autosaves and unsaved speech, which only their owner may read.

    `XTRACE_HOME` moves it. If it cannot be made, whoever writes there says so.
    """
    folder = Path(os.environ.get("XTRACE_HOME") or platformdirs.user_data_path("xtrace", False))
    with suppress(OSError):
        folder.mkdir(stat.S_IRWXU, parents=True, exist_ok=True)
        if (mode := folder.stat().st_mode) & (stat.S_IRWXG | stat.S_IRWXO):
            folder.chmod(mode & stat.S_IRWXU)
    return folder


def is_example(path: str | os.PathLike[str]) -> bool:
    """Whether it is the folder of shipped examples or one of them, or the user's copy of that."""
    folder = Path(os.path.realpath(path))
    folder = folder if os.path.isdir(folder) else folder.parent
    homes = (RESOURCES, user_folder()) if folder.name == "examples" else ()
    return any(folder == (home / "examples").resolve() for home in homes)
