"""The recordings that a search or a table of measurements covers."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks


@dataclass(frozen=True)
class MarkScope:
    """The open recording counts as it is in the editor, and the others as they are saved."""

    recordings: Sequence[Recording]
    folder: Path | None = None
    """Of the database, if one is open."""
    open_audio: Path | None = None
    open_marks: Marks | None = None

    def edited(self, recording: Recording) -> Marks | None:
        return self.open_marks if recording.audio == self.open_audio else None

    def marks_of(self, recording: Recording) -> Marks:
        return self.edited(recording) or recording.marks() or Marks()
