"""Changing the files of a whole database, as one step that can be undone."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from xtrace.audio.files import audio_info
from xtrace.errors import InputError
from xtrace.marks import edits
from xtrace.marks.files import format_for, losses, write_marks
from xtrace.marks.proposals import proposals_path
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks
from xtrace.phonetics.search import SearchHit, relabelled
from xtrace.phonetics.segments import Segment
from xtrace.saving import save_bytes
from xtrace.text import read_bytes

Contents = tuple[bytes | None, ...]
"""Of a file of marks and of its proposals: None for one that does not exist."""


@dataclass
class Replacement:
    """What replacing did to a database. A recording with a problem is left as it was."""

    replaced: int = 0
    problems: list[InputError] = field(default_factory=list)
    files: dict[Path, tuple[Contents, Contents]] = field(default_factory=dict)
    """Each file that was written, with its contents before and after."""
    recordings: dict[Path, Recording] = field(default_factory=dict)
    """Whose marks each of those files holds."""

    def write(self, recording: Recording, path: Path, marks: Marks, format: str) -> None:
        before = _contents(path)
        write_marks(path, marks, format, edited=True)
        self.files[path], self.recordings[path] = (before, _contents(path)), recording

    def undo(self) -> list[InputError]:
        """Puts the files back. One that has changed since is left, and named in the result."""
        return [e for path, (old, new) in self.files.items() for e in _exchange(path, new, old)]

    def redo(self) -> list[InputError]:
        return [e for path, (old, new) in self.files.items() for e in _exchange(path, old, new)]


def replace_in_database(hits: Iterable[SearchHit], label: str) -> Replacement:
    """Gives every hit the label, in the file where its recording's marks are saved."""
    found: dict[Recording, list[Segment]] = {}
    for hit in hits:
        found.setdefault(hit.recording, []).append(hit.segment)
    done = Replacement()
    for recording, own in found.items():
        try:
            path = recording.marks_path()
            marks = relabelled(recording.marks() or Marks(), own, label)
            format = format_for(path, marks)
            if format != "textgrid" and (lost := losses(marks, format, path)):
                raise InputError(f"is left as it is, as saving would change more. {lost[0]}", path)
            done.write(recording, path, marks, format)
            done.replaced += len(own)
        except InputError as error:
            done.problems.append(InputError(error.cause, error.path or recording.audio, error.line))
    return done


def add_tier_to_database(recordings: Iterable[Recording], name: str, points: bool) -> Replacement:
    """To each that lacks it. Marks in another format get a TextGrid beside them."""
    done = Replacement()
    for recording in recordings:
        try:
            path, marks = recording.marks_path(), recording.marks() or Marks()
            if name in [tier.name for tier in marks.tiers]:
                continue
            if format_for(path, marks) != "textgrid":
                path = recording.audio.with_suffix(".TextGrid")
                if os.path.lexists(path):
                    raise InputError("is there already, and is not the recording's marks", path)
            whole = replace(marks, end=max(marks.end, audio_info(recording.audio).seconds))
            done.write(recording, path, edits.add_tier(whole, name, points), "textgrid")
        except InputError as error:
            done.problems.append(InputError(error.cause, error.path or recording.audio, error.line))
    return done


def _contents(path: Path) -> Contents:
    return tuple(read_bytes(p) if os.path.isfile(p) else None for p in (path, proposals_path(path)))


def _exchange(path: Path, present: Contents, wanted: Contents) -> list[InputError]:
    try:
        if _contents(path) != present:
            raise InputError("has changed since its labels were replaced, and is left so", path)
        for file, content in zip((path, proposals_path(path)), wanted, strict=True):
            if content is None:
                file.unlink(missing_ok=True)
            else:
                save_bytes(file, content)
    except InputError as error:
        return [error]
    except OSError as error:
        return [InputError(f"cannot be removed: {error.strerror}", path)]
    return []
