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
from xtrace.runs.store import MOST_MEMBERS, OTHER, is_whole, scan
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
_KEPT = (summaries.MANIFEST, "lexicons", *_PARTS, OTHER.rstrip("/"))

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
    """In the order in which a run grows, so that any first part of the file can be opened."""
    hearings = {"": run} | ({OTHER: run.other} if run.other else {})
    cycles = {prefix: each.cycles for prefix, each in hearings.items()}
    for prefix, each in hearings.items():
        yield from ((prefix + name, content) for name, content in summaries.opening_members(each))
    count = -(-cycles[""] // CHUNK)
    for index in range(count):
        for prefix, each in hearings.items():
            if index * CHUNK < cycles[prefix]:
                yield from ((prefix + name, content) for name, content in _chunk(each, index))
        if progress:
            progress((index + 1) / count)


def _chunk(run: Run, index: int) -> list[tuple[str, bytes]]:
    activity = chunks.member("activity", index)
    with run.lock:
        unstored = run.unstored.get(index)
        return [
            *run.sound.members(index, run.cycles),
            (activity, unstored.pack() if unstored else run.store.get(activity)),
            *summaries.summary_members(run, index),
        ]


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
    if not whole and not _chunk_count(sizes):
        raise InputError("this run is cut off, too near its start to open any of it", path)
    try:
        with chunks.reading(path):
            _read(run, sizes, path, None)
            others = {n.removeprefix(OTHER): s for n, s in sizes.items() if n.startswith(OTHER)}
            if _chunk_count(others):
                run.other = Run(store=run.store.for_other())
                _read(run.other, others, path, run)
    except InputError as error:
        raise InputError(error.cause, path) from error
    run.cut_off = None if whole else Path(path).resolve()
    return run


def _chunk_count(sizes: dict[str, int]) -> int:
    return sum(name.startswith("summary/") and size > 0 for name, size in sizes.items())


def _read(run: Run, sizes: dict[str, int], path: str | os.PathLike[str], first: Run | None) -> None:
    """The summaries of one hearing, from its store. `first` is the run whose other it is."""
    manifest = _manifest(run.store.get(summaries.MANIFEST), path)
    summaries.read_opening(run, manifest, str(path), first)
    count = _chunk_count(sizes)
    _check_chunks(run, count, sizes)
    for index in range(count):
        summary = run.store.get(chunks.member("summary", index))
        if first and run.cycles + summaries.cycles_in(summary) > first.cycles:
            break  # it had gone on while the run was being saved
        summaries.read_summary(run, summary, first)
        if len(run.frozen_nodes.rows) > _LIMIT_FROZEN_NODES:
            raise ValueError(f"it has over {_LIMIT_FROZEN_NODES:,} word nodes")
    run.finished = True


def _check_chunks(run: Run, count: int, sizes: dict[str, int]) -> None:
    """That each has its parts, and that memory can hold their summaries."""
    room = min(_MOST_SWELLING * sum(sizes.values()) + chunks.LIMIT_BYTES, _LIMIT_SUMMARY_BYTES)
    parts = [part for part in _PARTS if not (run.sound.first and part == "audio")]
    for index in range(count):
        if any(chunks.member(part, index) not in sizes for part in parts):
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
