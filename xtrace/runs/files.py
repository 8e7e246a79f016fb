"""Saving and opening `.xtrace` files."""

import os
import zipfile
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, BinaryIO

from xtrace import arrays, clock
from xtrace.errors import InputError
from xtrace.lexicon.entries import Lexicon
from xtrace.outputs import FileKind, head_of, writing_output
from xtrace.runs import chunks, reference, summaries
from xtrace.runs.chunks import CHUNK
from xtrace.runs.repairing import PARTS, RunRepair, shipped_lexicon_with
from xtrace.runs.run import Run
from xtrace.runs.store import MOST_MEMBERS, OTHER, TAIL, is_whole, scan

SUFFIX = ".xtrace"
LIMIT_BYTES = 8 << 30
_LIMIT_FROZEN_NODES = 30_000_000
_LIMIT_LEXICON_BYTES = 128 << 20
_LIMIT_SUMMARY_BYTES = 2 << 30
_MOST_SWELLING = 50
"""How many times a file's size its summaries, which stay in memory, may unpack to."""
_SWOLLEN = "unpacks to far more than a run of its size can hold"
_TOO_LONG = "is past a run's limits of 48 hours and 128 MB of lexicons"
_KEPT = (summaries.MANIFEST, reference.MEMBER, "lexicons", *PARTS, OTHER.rstrip("/"))

Sizes = dict[str, int | None]
"""Of a file's members, in their order. None for one that is damaged."""
Progress = Callable[[float], object]
"""Is told the share done, and may raise to stop the work."""


def save_run(path: str | os.PathLike[str], run: Run, progress: Progress | None = None) -> None:
    """Save a run, or as much as there is of one that is still growing."""
    if run.first_cycle or not run.changes:
        raise ValueError("only a run that has its beginning can be saved")
    if run.cut_off and Path(path).resolve() == run.cut_off:
        raise InputError("could not all be read, so save the run under another name", path)
    with writing_output(path, RUN) as file, zipfile.ZipFile(file, "w") as archive:
        for name, content in _members(run, progress):
            archive.writestr(zipfile.ZipInfo(name), content)


def _members(run: Run, progress: Progress | None) -> Iterator[tuple[str, bytes]]:
    """In the order in which a run grows, so that any first part of the file can be opened."""
    hearings = {"": run} | ({OTHER: run.other} if run.other else {})
    cycles = {prefix: each.cycles for prefix, each in hearings.items()}
    for prefix, each in hearings.items():
        yield from ((prefix + name, content) for name, content in summaries.opening_members(each))
    if run.marks:
        yield reference.MEMBER, reference.pack_marks(run.marks)
    count = -(-cycles[""] // CHUNK)
    for index in range(count):
        for prefix, each in hearings.items():
            if index * CHUNK < cycles[prefix]:
                yield from (
                    (prefix + name, content)
                    for name, content in summaries.chunk_members(each, index)
                )
        if progress:
            progress((index + 1) / count)


def _holds_a_run(path: Path) -> bool:
    """Also one that is cut off, or that was unzipped and zipped again."""
    head = head_of(path)
    manifest = arrays.header_of(path, summaries.MANIFEST) if head.startswith(b"PK") else {}
    begins_so = head.startswith(b"PK") and summaries.FORMAT.encode() in head[:100]
    return begins_so or manifest.get("format") == summaries.FORMAT


RUN = FileKind("a saved run", _holds_a_run)


def is_run(path: str | os.PathLike[str]) -> bool:
    """Whether the file is meant to be a run, by its name or its content."""
    try:
        return Path(path).suffix.lower() == SUFFIX or _holds_a_run(Path(path))
    except OSError:
        return False


def open_run(path: str | os.PathLike[str], progress: Progress | None = None) -> Run:
    """Read a run. The file is not needed afterwards.

    Of a file that is cut off or damaged, the rest is opened, and the run's `problem` names the gap.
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
    if not whole and not any(n.startswith("summary/") and size for n, size in sizes.items()):
        raise InputError("this run is cut off, too near its start to open any of it", path)
    try:
        with chunks.reading(path):
            lost = _read(run, sizes, path, None)
            others = {n.removeprefix(OTHER): s for n, s in sizes.items() if n.startswith(OTHER)}
            if others.get(summaries.MANIFEST) and any(n.startswith("summary/") for n in others):
                run.other = Run(store=run.store.for_other())
                lost += _read(run.other, others, path, run)
    except InputError as error:
        raise InputError(error.cause, path) from error
    if reference.MEMBER in sizes:
        try:
            with chunks.reading(path):
                content = run.store.get(reference.MEMBER) if sizes[reference.MEMBER] else b""
                run.marks = reference.unpack_marks(content)
        except InputError:
            lost.append("This run's marks are damaged.")
    if not whole:
        seconds = clock.slices_to_seconds(run.cycles)
        lost.append(f"The end of this run is missing. Its first {seconds:g} s were opened.")
    if lost:
        run.cut_off, run.damage = Path(path).resolve(), " ".join(dict.fromkeys(lost))
    return run


def _read(run: Run, sizes: Sizes, path: str | os.PathLike[str], first: Run | None) -> list[str]:
    """The summaries of one hearing, from its store. `first` is the run whose other it is.

    Returns a sentence for each thing that was lost.
    """
    manifest = _manifest(run.store.get(summaries.MANIFEST), path)
    repair = RunRepair(run.store, sizes, manifest, audio=first is None)
    repair.fill_in()
    _check_swelling(run, repair.count, sum(filter(None, sizes.values())))
    names = list(reversed(repair.lexicons))

    def lexicon_at(cycle: int) -> Lexicon:
        if first:
            return first.change_at(cycle).lexicon
        return chunks.unpack_lexicon(run.store.get(names.pop()))

    summaries.read_opening(run, manifest, str(path), first, lexicon_at)
    for index in range(repair.count):
        summary = run.store.get(chunks.member("summary", index))
        if first and run.cycles + summaries.cycles_in(summary) > first.cycles:
            break  # it had gone on while the run was being saved
        summaries.read_summary(run, summary, lexicon_at)
        if len(run.frozen_nodes.rows) > _LIMIT_FROZEN_NODES:
            raise ValueError(f"it has over {_LIMIT_FROZEN_NODES:,} word nodes")
    run.finished = True
    lost = ["This run's lexicon is damaged, so it has no word nodes."] * repair.lost_lexicon
    for _, together in groupby(enumerate(repair.gaps), key=lambda pair: pair[1] - pair[0]):
        gap = [index for _, index in together]
        edges = gap[0] * CHUNK, min((gap[-1] + 1) * CHUNK, run.cycles)
        start, end = map(clock.slices_to_seconds, edges)
        lost.append(f"This run is damaged from {start:g} to {end:g} s. The rest was opened.")
    return lost


def _check_swelling(run: Run, count: int, size: int) -> None:
    """That memory can hold the chunks' summaries."""
    room = min(_MOST_SWELLING * size + chunks.LIMIT_BYTES, _LIMIT_SUMMARY_BYTES)
    for index in range(count):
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


def _copy(file: BinaryIO, whole: bool, run: Run, path: Path, progress: Progress | None) -> Sizes:
    """Copy the members, manifest first, to the run's own store. Returns their sizes."""
    size = os.fstat(file.fileno()).st_size
    if size > LIMIT_BYTES:
        raise InputError(f"is larger than a run's limit of {LIMIT_BYTES >> 30} GB", path)
    file.seek(0)
    sizes: Sizes = {}
    tail: dict[str, bytes] = {}
    lexicon_bytes = 0
    members = _listed(file, size, path) if whole else scan(file, chunks.LIMIT_BYTES)
    for number, (name, content) in enumerate(members):
        if not sizes:
            if content is None:
                raise ValueError("its manifest is damaged")
            _manifest(content if name == summaries.MANIFEST else b"{}", path)
        lexicon_bytes += len(content or b"") * name.startswith("lexicons/")
        if number >= MOST_MEMBERS or lexicon_bytes > _LIMIT_LEXICON_BYTES:
            raise InputError(_TOO_LONG, path)
        if content is None:
            sizes.setdefault(name, None)
        elif name.startswith(TAIL):
            tail[name.removeprefix(TAIL)] = content
        elif name not in sizes or not whole:  # a growing file may hold a member again, fuller
            run.store.put(name, content)
            sizes[name] = len(content)
        if progress:
            progress(file.tell() / size)
    if any(name.startswith("summary/") and name not in sizes for name in tail):
        for name, content in tail.items():  # also in place of a part of the same chunk, full
            run.store.put(name, content)
            sizes[name] = len(content)
    file.seek(0)
    if not sizes and (whole or file.read(2) != b"PK"):
        raise InputError("is not an xtrace run", path)
    return sizes


def _listed(file: BinaryIO, size: int, path: Path) -> Iterator[tuple[str, bytes | None]]:
    """None stands for the content of a damaged member."""
    with arrays.open_zip(file, MOST_MEMBERS) as archive:
        members = sorted(archive.infolist(), key=lambda m: m.filename != summaries.MANIFEST)
        sizes = [member.file_size for member in members]
        # Members are packed already, so a run that was unzipped and zipped again shrinks little.
        if max(sizes, default=0) > chunks.LIMIT_BYTES or sum(sizes) > 4 * size + chunks.LIMIT_BYTES:
            raise InputError(_SWOLLEN, path)
        for member in members:
            if not member.is_dir() and member.filename.partition("/")[0] in _KEPT:
                try:
                    yield member.filename, arrays.read_member(archive, member)
                except (*arrays.ZIP_FAULTS, ValueError):
                    is_lexicon = member.filename.startswith("lexicons/")
                    yield member.filename, shipped_lexicon_with(member.CRC) if is_lexicon else None
