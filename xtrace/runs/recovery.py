"""What the microphone heard and is not saved yet, kept in the user's folder against a crash.

Each such run grows in a file of its own, which its window locks, and deletes when it closes.
A file that nobody has locked was left by a crash, and the next window takes it over.
"""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from itertools import islice
from pathlib import Path

from filelock import FileLock

from xtrace import arrays
from xtrace.paths import user_folder
from xtrace.runs import chunks, summaries
from xtrace.runs.files import SUFFIX
from xtrace.runs.run import Run
from xtrace.runs.store import TAIL, Store, scan

MOST_WORDS = 5
_CHUNKS_READ = 15
"""For the first words: a minute."""
_NAME = "????-??-??_??-??-??_??????"


@dataclass(frozen=True)
class KeptRun:
    """A run's file in the user's folder."""

    path: Path
    name: str
    modified: datetime
    size_bytes: int
    words: tuple[str, ...]
    """The first few that were heard."""


def unsaved_folder() -> Path:
    return user_folder() / "unsaved"


def earlier_folder() -> Path:
    """Where release 0.1.0 kept every run. Those stay until the user deletes them."""
    return user_folder() / "runs"


def is_kept(path: Path) -> bool:
    return path.parent in (unsaved_folder(), earlier_folder())


def earlier_runs() -> list[KeptRun]:
    return _described(list(earlier_folder().glob(_NAME + SUFFIX)))


def delete_earlier_runs() -> None:
    for path in earlier_folder().glob(f"{_NAME}.*"):
        with suppress(OSError):
            path.unlink()


class UnsavedRuns:
    """The files of one window's unsaved runs."""

    def __init__(self) -> None:
        self._locks: dict[Path, FileLock] = {}

    def new_run(self, name: str) -> Run:
        """An empty run for an engine."""
        stem = f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{secrets.token_hex(3)}"
        with suppress(OSError):  # then the store fails too, and says why
            unsaved_folder().mkdir(exist_ok=True)
            self._take(unsaved_folder() / (stem + SUFFIX))
        return Run(name, Store(unsaved_folder() / (stem + SUFFIX)))

    def take_over(self) -> list[KeptRun]:
        """Those that a crash left, newest first."""
        taken = []
        for path in {each.with_suffix(SUFFIX) for each in unsaved_folder().glob(f"{_NAME}.*")}:
            with suppress(OSError):  # a lock that is held times out, which is one
                if path not in self._locks:
                    self._take(path)
                    taken.append(path)
        return _described(taken)

    def listed(self) -> list[KeptRun]:
        """Those that hold any sound, newest first."""
        return _described(list(self._locks))

    def delete(self, path: Path | None) -> None:
        """An open run goes on working. A path that is not one of these is left alone."""
        if path and (lock := self._locks.pop(path, None)):
            with suppress(OSError):
                path.unlink()
            lock.release()
            with suppress(OSError):
                Path(lock.lock_file).unlink()

    def close(self, delete: bool) -> None:
        """Without `delete`, they are left as a crash would leave them."""
        for path in list(self._locks):
            self.delete(path) if delete else self._locks.pop(path).release()

    def _take(self, path: Path) -> None:
        lock = FileLock(path.with_suffix(".lock"), timeout=0, thread_local=False)
        lock.acquire()
        self._locks[path] = lock


def _described(paths: list[Path]) -> list[KeptRun]:
    runs = []
    for path in paths:
        with suppress(OSError, ValueError, LookupError, TypeError):
            status = path.stat()
            if found := _name_and_words(path, status.st_size):
                when = datetime.fromtimestamp(status.st_mtime)
                runs.append(KeptRun(path, found[0], when, status.st_size, found[1]))
    return sorted(runs, key=lambda run: run.modified, reverse=True)


@lru_cache(256)
def _name_and_words(path: Path, _size: int) -> tuple[str, tuple[str, ...]] | None:
    """None for a run with no cycles."""
    with path.open("rb") as file:
        members = scan(file, chunks.LIMIT_BYTES)
        member, manifest = next(members, ("", b""))
        own = (c for name, c in members if name.removeprefix(TAIL).startswith("summary/") and c)
        headers = [arrays.unpack(content, 2 << 20)[0] for content in islice(own, _CHUNKS_READ)]
    if member != summaries.MANIFEST or not headers:
        return None
    words = [str(winner[0]) for header in headers for winner in header["winners"]]
    return str(arrays.read_header(manifest).get("name", "")), tuple(words[:MOST_WORDS])
