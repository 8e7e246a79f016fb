"""What Windows does differently: open files, pipes and the C++ runtime."""

import ctypes
import os
import shutil
import sys
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import platformdirs

_READ, _WRITE = 0x80000000, 0x40000000
_SHARE_ALL = 7
"""Others may read, write, delete and rename it."""
_CREATE_NEW, _OPEN_EXISTING = 1, 3
_RETRY_SECONDS = (0.01, 0.05, 0.2)
_RUNTIME = "msvcp140.dll"


def open_deletable(path: str | os.PathLike[str], flags: int) -> int:
    """An `opener` for a file that stays open for long. It can be deleted meanwhile, as on Linux.

    The file must exist, or else `flags` must create a new one.
    """
    if sys.platform != "win32":
        return os.open(path, flags, 0o666)
    import msvcrt

    access = _READ | (_WRITE if flags & (os.O_RDWR | os.O_WRONLY) else 0)
    making = _CREATE_NEW if flags & os.O_EXCL else _OPEN_EXISTING
    create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
    create.restype = ctypes.c_ssize_t
    handle = create(os.fspath(path), access, _SHARE_ALL, None, making, 0, None)
    if handle == -1:
        raise ctypes.WinError(ctypes.get_last_error())
    return msvcrt.open_osfhandle(handle, os.O_NOINHERIT)


def replace_busy(draft: Path, target: Path) -> None:
    """After `draft.replace(target)` was refused. Windows replaces no file that is open.

    A virus scanner soon lets go. A file from `open_deletable` can be moved out of the way.
    """
    for seconds in _RETRY_SECONDS:
        time.sleep(seconds)
        with suppress(PermissionError):
            draft.replace(target)
            return
    aside = draft.with_suffix(".old")
    try:
        target.rename(aside)
    except PermissionError as error:
        raise PermissionError(error.errno, "another program has it open") from error
    try:
        draft.rename(target)
    except OSError:
        aside.rename(target)
        raise
    with suppress(OSError):
        aside.unlink()


def input_has_ended() -> bool:
    """Whether the pipe at stdin has been closed. It never waits.

    On Windows, a thread that waited in a read of it would hang the loading of SciPy's libraries.
    """
    if sys.platform != "win32":
        import select

        return bool(select.select([0], [], [], 0)[0]) and not os.read(0, 1 << 16)
    import _winapi
    import msvcrt

    try:
        if waiting := _winapi.PeekNamedPipe(msvcrt.get_osfhandle(0))[0]:
            os.read(0, waiting)
    except OSError:
        return True
    return False


def load_cpp_runtime() -> None:
    """Numba needs Microsoft's C++ runtime, which a fresh Windows lacks.

    llvmlite brings a copy, but under another name. It is loaded under the usual one.
    """
    if sys.platform != "win32":
        return
    with suppress(OSError):
        ctypes.WinDLL(_RUNTIME)
        return
    for package in filter(None, map(find_spec, ("llvmlite", "numpy"))):
        for found in Path(package.origin or "").parents[1].glob(f"{package.name}.libs/msvcp140*"):
            copy = platformdirs.user_cache_path("xtrace", False) / found.stem / _RUNTIME
            with suppress(OSError):
                if not copy.exists() or copy.stat().st_size != found.stat().st_size:
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(found, copy)
                ctypes.WinDLL(str(copy))
                return
