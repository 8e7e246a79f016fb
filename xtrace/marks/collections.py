"""The marks in a folder, by their recordings' names, whether or not the audio is there."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

from xtrace.audio.files import is_audio
from xtrace.audio.folders import walk
from xtrace.errors import InputError
from xtrace.marks.database import open_database, open_recording
from xtrace.marks.files import read_marks
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks

_SUFFIXES = ".textgrid", ".phn", ".wrd", ".eaf", ".lab", ".ctm", ".csv", ".tsv", ".srt", ".vtt"
"""The first that a recording has is read."""


def marks_in(path: Path) -> dict[str, Callable[[], Marks]]:
    """A name has its folders only where it would not be unique without them."""
    if not path.is_dir():
        read = (
            partial(_marks_of, open_recording(path))
            if is_audio(path)
            else partial(read_marks, path)
        )
        return {path.stem: read}
    files = [each for _, each in walk(path, lambda *_: None) if each.suffix.lower() in _SUFFIXES]
    files.sort(key=lambda each: -_SUFFIXES.index(each.suffix.lower()))
    found: dict[Path, Callable[[], Marks]] = {
        f.with_suffix(""): partial(read_marks, f) for f in files
    }
    if not found:  # they may be in a master label file
        found = {
            r.audio.with_suffix(""): partial(_marks_of, r) for r in open_database(path).recordings
        }
    if not found:
        raise InputError("holds no marks", path)
    counts = Counter(stem.name for stem in found)
    return {
        stem.name if counts[stem.name] == 1 else stem.relative_to(path).as_posix(): found[stem]
        for stem in sorted(found)
    }


def _marks_of(recording: Recording) -> Marks:
    if (marks := recording.marks()) is None:
        raise InputError("has no marks", recording.audio)
    return marks
