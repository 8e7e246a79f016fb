"""The bundle's program. Only Python and its standard library are frozen into it.

xtrace and its dependencies lie beside it as pip installs them, with their sources. So what is
imported by name is found, and Numba can read and cache the kernels.
"""

import ctypes.util
import importlib
import multiprocessing
import os
import sys
from pathlib import Path

FROZEN = Path(sys._MEIPASS)
PACKAGES = (FROZEN.parent / "Resources" if sys.platform == "darwin" else FROZEN) / "packages"


def offer_portaudio() -> None:
    """On Linux, sounddevice asks the system's index of libraries, which does not know ours."""
    find, ours = ctypes.util.find_library, FROZEN / "libportaudio.so.2"
    if ours.exists():
        ctypes.util.find_library = lambda name: str(ours) if name == "portaudio" else find(name)


def main() -> int:
    sys.path.append(str(PACKAGES))
    sys.dont_write_bytecode = True
    for name in "stdout", "stderr":
        if getattr(sys, name) is None:  # Windows, with no console
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    offer_portaudio()

    # By name, or PyInstaller would freeze the copy that it finds in setuptools.
    platformdirs = importlib.import_module("platformdirs")

    # Never inside the bundle, which would break its signature on macOS.
    kernels = platformdirs.user_cache_path("xtrace", False) / "kernels"
    os.environ.setdefault("NUMBA_CACHE_DIR", str(kernels))
    multiprocessing.freeze_support()

    from xtrace import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
