"""Where the program's own files are."""

import os
import sys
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
    """Settings, recent runs and autosaves. `XTRACE_HOME` moves it. It may not exist yet."""
    return Path(os.environ.get("XTRACE_HOME") or platformdirs.user_data_path("xtrace", False))
