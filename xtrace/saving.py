"""Writing a file so that it is either whole or untouched."""

import errno
import io
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from xtrace.errors import InputError
from xtrace.windows import open_deletable, replace_busy

_DRAFT = ".xtrace-{}.tmp"
_LONGEST_WINDOWS_PATH = 260
_NOT_IN_WINDOWS_NAMES = '<>:"|?*'
_TRIAL_BYTES = 4096


class StrictFile(io.FileIO):
    """Unbuffered. Each write is whole, and after one has failed no other is tried.

    So nothing is ever written beyond a hole, even if the disk has room again.
    """

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        if self.failure:
            raise OSError(self.failure.errno, self.failure.strerror)
        view = memoryview(data).cast("B") if len(data) else memoryview(b"")
        size = len(view)
        try:
            while view:
                view = view[self._write_some(view) :]
        except OSError as error:
            self.failure = OSError(error.errno, error.strerror)
            raise
        return size

    def _write_some(self, view: memoryview) -> int:
        return super().write(view)


def unsaved(path: str | os.PathLike[str], error: OSError) -> InputError:
    if sys.platform == "win32" and error.errno in (errno.ENOENT, errno.EINVAL):
        if len(os.path.realpath(path)) >= _LONGEST_WINDOWS_PATH:  # which Windows does not say
            return InputError("cannot be saved: its path is too long", path)
        if set(Path(path).name) & set(_NOT_IN_WINDOWS_NAMES):
            return InputError(f"cannot be saved: a name cannot hold {_NOT_IN_WINDOWS_NAMES}", path)
    return InputError(f"cannot be saved: {error.strerror or error}", path)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` once the block has ended well."""
    with _drafting(path) as (file, draft, target):
        yield file
        file.flush()
        os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        if sys.platform == "win32":  # where an open file cannot be moved
            file.close()
        _check_written(file)
        try:
            draft.replace(target)
        except PermissionError:
            if sys.platform != "win32":
                raise
            replace_busy(draft, target)


@contextmanager
def growing_in_place_of(path: Path) -> Iterator[StrictFile]:
    """A file that takes the place of `path` once the block has begun it, and then stays open."""
    target = Path(os.path.realpath(path))
    draft = target.parent / _DRAFT.format(secrets.token_hex(6))
    try:
        file = StrictFile(draft, "x+", opener=open_deletable)
        with suppress(OSError):
            shutil.copymode(target, draft)
        yield file
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def save_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def check_savable(path: str | os.PathLike[str]) -> None:
    """Before long work: raise as saving would if the place is read-only, missing or full."""
    with _drafting(path) as (file, _, _):
        file.write(bytes(_TRIAL_BYTES))


@contextmanager
def _drafting(path: str | os.PathLike[str]) -> Iterator[tuple[BinaryIO, Path, Path]]:
    """An open draft, its path, and the real path of the file that it is for."""
    target = Path(os.path.realpath(path))
    draft = target.parent / _DRAFT.format(secrets.token_hex(6))
    try:
        if target.exists() and not target.is_file():
            raise InputError("cannot be saved: it is not a plain file", path)
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("cannot be saved: it is read-only", path)
        with io.BufferedWriter(StrictFile(draft, "x")) as file:
            try:
                yield file, draft, target
            except Exception:
                _check_written(file)
                raise
    except OSError as error:
        raise unsaved(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _check_written(file: BinaryIO) -> None:
    """Sound and video libraries swallow a failed write, or raise something else for it."""
    if isinstance(raw := getattr(file, "raw", None), StrictFile) and raw.failure:
        raise raw.failure
