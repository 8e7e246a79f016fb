"""Saving and opening `.xtrace` files."""

import os
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from xtrace import arrays
from xtrace.errors import InputError
from xtrace.runs import chunks, summaries
from xtrace.runs.chunks import CHUNK
from xtrace.runs.run import Run
from xtrace.runs.store import MOST_MEMBERS, is_whole, scan
from xtrace.saving import replacing

SUFFIX = ".xtrace"
LIMIT_BYTES = 8 << 30
_LIMIT_FROZEN_NODES = 30_000_000
_LIMIT_LEXICON_BYTES = 128 << 20
_LIMIT_SUMMARY_BYTES = 2 << 30
_MOST_SWELLING = 50
"""How many times a file's size its summaries, which stay in memory, may unpack to."""
_SWOLLEN = "unpacks to far more than a run of its size can hold"
_TOO_LONG = "is past a run's limits of 48 hours and 128 MB of lexicons"
_PARTS = ("audio", "estimates", "activity", "summary")
_KEPT = (summaries.MANIFEST, "lexicons", *_PARTS)

Progress = Callable[[float], object]
"""Is told the share done, and may raise to stop the work."""


def save_run(path: str | os.PathLike[str], run: Run, progress: Progress | None = None) -> None:
    """Save a run, or as much as there is of one that is still growing."""
    if run.first_cycle or not run.changes:
        raise ValueError("only a run that has its beginning can be saved")
    if run.cut_off and Path(path).resolve() == run.cut_off:
        raise InputError("could not be read to its end, so save the run under another name", path)
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, content in _members(run, progress):
            archive.writestr(zipfile.ZipInfo(name), content)


def _members(run: Run, progress: Progress | None) -> Iterator[tuple[str, bytes]]:
    yield from summaries.opening_members(run)
    count = -(-run.cycles // CHUNK)
    for index in range(count):
        activity = chunks.member("activity", index)
        with run.lock:
            unstored = run.unstored.get(index)
            members = [
                *run.sound.members(index, run.cycles),
                (activity, unstored.pack() if unstored else run.store.get(activity)),
                *summaries.summary_members(run, index),
            ]
        yield from members
        if progress:
            progress((index + 1) / count)


def is_run(path: str | os.PathLike[str]) -> bool:
    """Whether the file is meant to be a run, by its name or its first bytes."""
    try:
        with Path(path).open("rb") as file:
            head = file.read(64)
    except OSError:
        head = b""
    begins_so = head.startswith(b"PK") and summaries.MANIFEST.encode() in head
    return begins_so or Path(path).suffix.lower() == SUFFIX


def open_run(path: str | os.PathLike[str], progress: Progress | None = None) -> Run:
    """Read a run. The file is not needed afterwards.

    Of a file whose end is missing, the whole chunks are opened, and the run's `problem` says so.
    """
    run = Run()
    try:
        with Path(path).open("rb") as file:
            whole = is_whole(file)
            sizes = _copy(file, whole, run, Path(path), progress)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or 'it is damaged'}", path) from error
    except arrays.TooLarge as error:
        raise InputError(_TOO_LONG, path) from error
    except (*arrays.ZIP_FAULTS, ValueError) as error:
        raise InputError("this run is damaged", path) from error
    count = sum(name.startswith("summary/") and size > 0 for name, size in sizes.items())
    if not whole and not count:
        raise InputError("this run is cut off, too near its start to open any of it", path)
    try:
        with chunks.reading(path):
            summaries.read_opening(
                run, _manifest(run.store.get(summaries.MANIFEST), path), str(path)
            )
            _check_chunks(run, count, sizes)
            for index in range(count):
                summaries.read_summary(run, run.store.get(chunks.member("summary", index)))
                if len(run.frozen_nodes.rows) > _LIMIT_FROZEN_NODES:
                    raise ValueError(f"it has over {_LIMIT_FROZEN_NODES:,} word nodes")
    except InputError as error:
        raise InputError(error.cause, path) from error
    run.finished, run.cut_off = True, None if whole else Path(path).resolve()
    return run


def _check_chunks(run: Run, count: int, sizes: dict[str, int]) -> None:
    """That each has its parts, and that memory can hold their summaries."""
    room = min(_MOST_SWELLING * sum(sizes.values()) + chunks.LIMIT_BYTES, _LIMIT_SUMMARY_BYTES)
    for index in range(count):
        if any(chunks.member(part, index) not in sizes for part in _PARTS):
            raise KeyError(index)
        room -= arrays.unpacked_bytes(run.store.get(chunks.member("summary", index)))
        if room < 0:
            raise InputError(_SWOLLEN)


def _manifest(content: bytes, path: str | os.PathLike[str]) -> dict[str, Any]:
    with chunks.reading(path):
        manifest = arrays.read_header(content)
        if manifest.get("format") != summaries.FORMAT:
            raise InputError("is not an xtrace run", path)
        if manifest["version"] > summaries.VERSION:
            raise InputError("this run was saved by a newer xtrace: upgrade to open it", path)
    return manifest


def _copy(
    file: BinaryIO, whole: bool, run: Run, path: Path, progress: Progress | None
) -> dict[str, int]:
    """Copy the members, manifest first, to the run's own store. Returns their sizes."""
    size = os.fstat(file.fileno()).st_size
    if size > LIMIT_BYTES:
        raise InputError(f"is larger than a run's limit of {LIMIT_BYTES >> 30} GB", path)
    file.seek(0)
    sizes: dict[str, int] = {}
    lexicon_bytes = 0
    members = _listed(file, size, path) if whole else scan(file, chunks.LIMIT_BYTES)
    for number, (name, content) in enumerate(members):
        if not sizes:
            _manifest(content if name == summaries.MANIFEST else b"{}", path)
        lexicon_bytes += len(content) * name.startswith("lexicons/")
        if number >= MOST_MEMBERS or lexicon_bytes > _LIMIT_LEXICON_BYTES:
            raise InputError(_TOO_LONG, path)
        if name not in sizes:
            run.store.put(name, content)
            sizes[name] = len(content)
        if progress:
            progress(file.tell() / size)
    file.seek(0)
    if not sizes and (whole or file.read(2) != b"PK"):
        raise InputError("is not an xtrace run", path)
    return sizes


def _listed(file: BinaryIO, size: int, path: Path) -> Iterator[tuple[str, bytes]]:
    with arrays.open_zip(file, MOST_MEMBERS) as archive:
        members = sorted(archive.infolist(), key=lambda m: m.filename != summaries.MANIFEST)
        sizes = [member.file_size for member in members]
        # Members are packed already, so a run that was unzipped and zipped again shrinks little.
        if max(sizes, default=0) > chunks.LIMIT_BYTES or sum(sizes) > 4 * size + chunks.LIMIT_BYTES:
            raise InputError(_SWOLLEN, path)
        for member in members:
            if not member.is_dir() and member.filename.partition("/")[0] in _KEPT:
                yield member.filename, arrays.read_member(archive, member)
