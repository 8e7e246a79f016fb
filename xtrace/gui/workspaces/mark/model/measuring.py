"""Measuring the phones of some recordings, as `xtrace measure` does."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from xtrace.errors import InputError
from xtrace.gui.workspaces.mark.model.scope import MarkScope
from xtrace.marks.recordings import Recording
from xtrace.phonetics.ceilings import SpeakerCeilings
from xtrace.phonetics.measurements import PhoneMeasurement, measure_phones, speaker_by_folder


@dataclass(frozen=True)
class MeasuredScope:
    """The rows of each recording that could be measured, and what was said of any."""

    recordings: dict[Path, Recording] = field(default_factory=dict)
    rows: dict[Path, list[PhoneMeasurement]] = field(default_factory=dict)
    problems: list[InputError] = field(default_factory=list)


def measure_scope(
    scope: MarkScope,
    ceiling_hz: int | None,
    earlier: MeasuredScope,
    progress: Callable[[float], object],
    so_far: Callable[[MeasuredScope], object] = lambda _: None,
) -> MeasuredScope:
    """Phones that have not moved since `earlier` are not measured again.

    `so_far` is given what there is, more seldom as that grows.
    """
    found = MeasuredScope({each.audio: each for each in scope.recordings})
    ceiling = ceiling_hz or SpeakerCeilings(
        scope.recordings, scope.marks_of, scope.folder or Path()
    )
    began = due = time.monotonic()
    for done, (audio, recording) in enumerate(found.recordings.items()):

        def tell(share: float, done: int = done) -> None:
            progress((done + share) / len(found.recordings))

        tell(0)
        if found.rows and (now := time.monotonic()) > due + 0.3:
            so_far(replace(found, rows=dict(found.rows), problems=[]))
            due = now + (now - began) / 4
        speaker = speaker_by_folder(audio, scope.folder) if scope.folder else ""
        try:
            marks, warn = scope.marks_of(recording), found.problems.append
            found.rows[audio] = measure_phones(
                audio, marks, ceiling, speaker, None, warn, tell, earlier.rows.get(audio, ())
            )
        except InputError as error:
            found.problems.append(error)
    return found
