"""Where a recording's marks are on disk, and what saving them there would write or lose."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from xtrace.errors import InputError
from xtrace.marks import edits
from xtrace.marks.files import FORMATS, format_for, loses_a_tier, losses, read_marks, write_marks
from xtrace.marks.formats.rows import tier_name
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import FileDialect, Mark, Marks, Tier
from xtrace.saving import check_savable


@dataclass(frozen=True)
class MarkStorage:
    """The marks' file, or as in TIMIT one for each tier, with the marks as they were read."""

    paths: tuple[Path, ...]
    marks: Marks
    problem: InputError | None = None
    """Why the marks could not be read. Nothing is then saved here."""
    sources: tuple[FileDialect | None, ...] = ()
    origin: Path | None = None
    """The subtitles or the like that the marks were read from, which saving leaves alone."""
    foreign: bool = False
    """The marks were not read from there, so any that the file holds are someone else's work."""

    @property
    def read_from(self) -> tuple[Path, ...]:
        return (*self.paths, self.origin) if self.origin else self.paths

    @property
    def needs_another_name(self) -> bool:
        """The file cannot be read, or is Whisper's JSON, which is never written."""
        return self.problem is not None or self.paths[0].suffix.lower() == ".json"

    @property
    def name(self) -> str:
        return " and ".join(path.name for path in self.paths)

    @property
    def format_title(self) -> str:
        return FORMATS[format_for(*self._pieces(self.marks)[0])].title

    def drops_a_tier(self, marks: Marks) -> bool:
        if self.sources:
            return bool(_without_a_file(marks, self.paths))
        path, piece = self._pieces(marks)[0]
        return loses_a_tier(piece, format_for(path, piece), path)

    def stamp(self) -> tuple[tuple[int, int] | None, ...]:
        """Cheap, and changes whenever `digest` might have."""
        return tuple(map(file_stamp, self.paths))

    def digest(self) -> str:
        digest = hashlib.sha256()
        for path in self.paths:
            try:
                with path.open("rb") as file:
                    digest.update(hashlib.file_digest(file, "sha256").digest())
            except OSError:
                digest.update(b"none")
        return digest.hexdigest()

    def losses(self, marks: Marks) -> list[str]:
        lost = []
        if self.sources and (others := _without_a_file(marks, self.paths)):
            lost.append(f"There is no file for the tier {', '.join(map(repr, others))}.")
        for path, piece in self._pieces(marks):
            lost += losses(piece, format_for(path, piece), path)
        return list(dict.fromkeys(lost))

    def write(self, marks: Marks, recording: Path | None) -> None:
        pieces = self._pieces(marks)
        for path, _ in pieces[1:]:  # or new phones might be left beside old words
            check_savable(path)
        for path, piece in pieces:
            write_marks(path, piece, edited=not self.foreign, recording=recording)

    def _pieces(self, marks: Marks) -> list[tuple[Path, Marks]]:
        if not self.sources:
            path = self.paths[0]
            read = self.marks.source or _NEW
            marks = replace(marks, source=replace(read, unread=()) if self.origin else read)
            is_grid = format_for(path, marks) == "textgrid"
            return [(path, _as_grid(marks, self.marks) if is_grid else _as_rows(marks))]
        pieces = []
        for path, source in zip(self.paths, self.sources, strict=True):
            tier = marks.tier(tier_name(path)) or Tier(tier_name(path))
            pieces.append((path, _as_rows(Marks((tier,), source=source))))
        return pieces

    def elsewhere(self, path: Path) -> "MarkStorage":
        source = self.marks.source
        return MarkStorage(
            (path,),
            replace(self.marks, source=source and replace(source, unread=())),
            foreign=path not in self.paths,
        )


_NEW = FileDialect("new")


def find_marks(recording: Recording, path: Path | None = None) -> MarkStorage:
    """The marks in `path`, or with no path those that the database gives the recording."""
    default = recording.audio.with_suffix(".TextGrid")
    try:
        parts = tuple(side for side in recording.side_files if tier_name(side) != "labels")
        if path is not None and (
            os.path.exists(default) or path.resolve() not in map(Path.resolve, parts)
        ):
            if not os.path.exists(path):
                origin, marks = recording.marks_with_path() or (None, Marks())
                return MarkStorage((path,), marks, origin=origin)
            if (marks := read_marks(path)).tiers:
                return MarkStorage((path,), marks)
        origin, marks = recording.marks_with_path() or (None, Marks())
        target = recording.marks_path()
        if len(parts) > 1 and marks.source is None and not _without_a_file(marks, parts):
            return MarkStorage(
                parts, marks, sources=tuple(read_marks(part).source for part in parts)
            )
        return MarkStorage((target,), marks, origin=None if origin == target else origin)
    except InputError as error:
        return MarkStorage((path or default,), Marks(), error)


def file_stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _without_a_file(marks: Marks, paths: tuple[Path, ...]) -> list[str]:
    kept = [marks.tier(tier_name(path)) for path in paths]
    return [tier.name for tier in marks.tiers if not any(tier is each for each in kept)]


def _plain(mark: Mark) -> Mark:
    return replace(mark, extra="") if mark.extra == edits.GAP else mark


def _as_rows(marks: Marks) -> Marks:
    """A blank that only stands for a gap is one again, unless a boundary would go with it."""
    tiers = []
    for tier in marks.tiers:
        paired = set()
        for index, (one, other) in enumerate(pairwise(tier.marks)):
            if not one.text and not other.text:
                paired |= {index, index + 1}
        kept = (
            _plain(mark)
            for index, mark in enumerate(tier.marks)
            if mark.extra != edits.GAP or tier.points or index in paired
        )
        tiers.append(replace(tier, marks=tuple(kept)))
    return Marks.spanning(tiers, marks.source)


def _as_grid(marks: Marks, read: Marks) -> Marks:
    """The editor's marks span the sound. A TextGrid keeps its own span, unless they outgrew it."""
    start, end = marks.start, marks.end
    if read.source is not None and read.source.format == "textgrid":
        start, end = _span(marks.tiers, (read.start, read.end), (start, end), read)
    with_gaps = {tier.name for tier in read.tiers if tier.marks and _has_gaps(tier, read)}
    tiers = []
    for tier in marks.tiers:
        own = (start if tier.start is None else tier.start, end if tier.end is None else tier.end)
        first, last = _span([tier], own, (start, end), read)
        inside = (
            replace(mark, start=max(mark.start, first), end=min(mark.end, last), extra="")
            if mark.extra == edits.GAP
            else mark
            for mark in tier.marks
            if mark.extra != edits.GAP or tier.points or (mark.start < last and mark.end > first)
        )
        tier = replace(tier, marks=tuple(inside))
        if (first, last) != own:
            tier = replace(tier, start=first, end=last)
        tiers.append(tier if tier.name in with_gaps else tier.filled(first, last))
    return Marks(tuple(tiers), start, end, marks.source)


def _span(
    tiers: Sequence[Tier], own: tuple[float, float], wide: tuple[float, float], read: Marks
) -> tuple[float, float]:
    """`own`, widened on each side where an edit has put a mark or a boundary beyond it."""
    start, end = own
    low = min([start, *(tier.marks[0].start for tier in read.tiers if tier.marks)])
    high = max([end, *(tier.marks[-1].end for tier in read.tiers if tier.marks)])
    for tier in tiers:
        for mark in (*tier.marks[:1], *tier.marks[-1:]):
            is_gap = mark.extra == edits.GAP
            if (mark.end if is_gap else mark.start) < low - edits.SAME:
                start = min(start, wide[0])
            if (mark.start if is_gap else mark.end) > high + edits.SAME:
                end = max(end, wide[1])
    return start, end


def _has_gaps(tier: Tier, marks: Marks) -> bool:
    start = marks.start if tier.start is None else tier.start
    end = marks.end if tier.end is None else tier.end
    return len(tier.filled(start, end).marks) != len(tier.marks)
