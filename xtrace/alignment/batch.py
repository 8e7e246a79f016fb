"""Aligning recordings into TextGrids, without losing what someone has marked."""

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from xtrace.alignment.aligner import Alignment
from xtrace.alignment.ipa_pronouncer import is_in_ipa
from xtrace.alignment.sources import AlignmentInput, NoTranscriptError, gather_input, is_marked
from xtrace.alignment.speakers import Aligner, Progress
from xtrace.errors import InputError
from xtrace.frontend.sessions import Sessions, in_session, with_own_statistics
from xtrace.frontend.system1992.statistics import Statistics
from xtrace.marks.files import keep_original, losses, write_marks
from xtrace.marks.recordings import Recording
from xtrace.marks.speakers import Speaker
from xtrace.marks.tiers import Marks
from xtrace.text import read_bytes

Status = Literal["aligned", "confirmed", "no transcript", "failed"]
Mapper = Callable[[Any, Any, Iterable[Any]], Iterator[Any]]
"""`function(shared, item)` for each item, in order, as a set of workers does it."""

_LARGEST_SENT_BYTES = 2**31


@dataclass(frozen=True)
class RecordingOutcome:
    """What became of one recording. A `confirmed` one needed no aligning."""

    recording: Recording
    target: Path
    status: Status
    alignment: Alignment | None = None
    warnings: tuple[InputError, ...] = ()
    error: InputError | None = None
    written: bool = False


@dataclass
class AlignmentCounts:
    """Outcomes by their status. Each recording is counted once."""

    counts: dict[Status, int] = field(default_factory=dict)

    def add(self, outcome: RecordingOutcome) -> None:
        self.counts[outcome.status] = self.counts.get(outcome.status, 0) + 1

    def __str__(self) -> str:
        names: dict[Status, str] = {
            "confirmed": "already confirmed",
            "no transcript": "without a transcript",
            "failed": "failed",
        }
        rest = [f"{self.counts[key]} {name}" for key, name in names.items() if key in self.counts]
        whole = f"aligned {self.counts.get('aligned', 0)} of {sum(self.counts.values())}"
        return "; ".join([whole, *rest])


@dataclass(frozen=True)
class _Task:
    """What a worker needs. `content` is for one that cannot open the audio's path."""

    audio: Path
    marks: Marks
    speakers: list[Speaker]
    statistics: Statistics | None
    content: bytes | None
    progress: Progress | None


def target_beside(recording: Recording) -> Path:
    """The TextGrid that a recording's marks come from, or else a new one beside the audio."""
    grids = [path for path in recording.side_files if path.suffix.lower() == ".textgrid"]
    own = recording.audio.with_name(f"{recording.id.rpartition('/')[2]}.TextGrid")
    return grids[0] if grids and own.stem == recording.audio.stem and not own.exists() else own


def corpus_is_in_ipa(recordings: Sequence[Recording]) -> bool:
    """Judged by up to a hundred transcripts from all through it."""
    return is_in_ipa(each.written or "" for each in recordings[:: len(recordings) // 100 + 1])


def align_all(
    targets: Mapping[Recording, Path],
    aligner: Aligner,
    progress: Callable[[Recording, float], object] | None = None,
    mapper: Mapper | None = None,
    remote: bool = False,
    copy_confirmed: bool = True,
) -> Iterator[RecordingOutcome]:
    """Writes each recording's TextGrid, and gives the outcomes in order.

    A TextGrid holds the tiers that lie beside the audio and its own earlier ones, with proposals
    around their confirmed marks. `progress` gets each recording's share done, and may raise.
    Without `copy_confirmed`, marks that need no aligning are not copied into a TextGrid.
    """
    sessions = Sessions(aligner.model)
    waiting: dict[Recording, tuple[AlignmentInput | InputError, dict[Path, object]]] = {}

    def task(recording: Recording) -> _Task | None:
        files, options = (targets[recording], *recording.side_files), aligner.options
        stamp: dict[Path, object] = {path: _stamp(path) for path in files}
        try:
            given = gather_input(
                recording, targets[recording], options.tiers, options.fresh, options.transcribe
            )
            waiting[recording] = given, stamp
            if given.speakers and all(
                is_marked(given.marks, speaker) for speaker in given.speakers
            ):
                return None
            audio = recording.audio
            content = read_bytes(audio, _LARGEST_SENT_BYTES) if remote else None
            tell = (lambda share: progress(recording, share)) if progress and not remote else None
            statistics = sessions.statistics_for(audio)
            return _Task(audio, given.marks, given.speakers, statistics, content, tell)
        except InputError as error:
            waiting[recording] = error, stamp
            return None

    results = (mapper or _one_by_one)(_work, aligner, map(task, targets))
    for result, (recording, target) in zip(results, targets.items(), strict=True):
        given, stamp = waiting.pop(recording)
        try:
            for each in (given, result):
                if isinstance(each, InputError):
                    raise each
            assert isinstance(given, AlignmentInput)
            for path in stamp:
                if _stamp(path) != stamp[path]:
                    raise InputError(
                        "was changed while it was being aligned, so it is not overwritten", path
                    )
            outcome = _saved(recording, target, given, result, aligner, copy_confirmed)
        except InputError as error:
            status: Status = "no transcript" if isinstance(error, NoTranscriptError) else "failed"
            placed = InputError(error.cause, error.path or recording.audio, error.line)
            outcome = RecordingOutcome(recording, target, status, error=placed)
        yield outcome


def _one_by_one(function: Any, shared: Any, items: Iterable[Any]) -> Iterator[Any]:
    return (function(shared, item) for item in items)


def _work(aligner: Aligner, task: _Task | None) -> Alignment | InputError | None:
    if task is None:
        return None
    aligner = copy(aligner)
    aligner.model = with_own_statistics(in_session(aligner.model, task.statistics))
    tell = task.progress or (lambda share: None)

    def work(audio: Path) -> Alignment:
        if task.speakers:
            return aligner.align(audio, task.marks, task.speakers, tell)
        return aligner.transcribe(audio, task.marks, tell)

    if task.content is None:
        try:
            return work(task.audio)
        except InputError as error:
            return error
    with tempfile.TemporaryDirectory() as folder:
        (audio := Path(folder, "audio")).write_bytes(task.content)
        try:
            return work(audio)
        except InputError as error:
            return InputError(error.cause)


def _saved(
    recording: Recording,
    target: Path,
    given: AlignmentInput,
    alignment: Alignment | None,
    aligner: Aligner,
    copy_confirmed: bool,
) -> RecordingOutcome:
    marks = alignment.marks if alignment else given.marks
    for speaker in () if alignment else given.speakers:
        marks = aligner.with_syllables(marks, speaker.name)
    notes = [*given.notes, *(alignment.notes if alignment else ())]
    notes += ["the transcript fits the sound poorly"] if alignment and not alignment.fits else []
    warnings = [InputError(note, recording.audio) for note in notes]
    in_place = target == target_beside(recording) and os.path.exists(target)
    written = marks is not given.marks or given.displaces or (copy_confirmed and not in_place)
    if written:
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot be made: {error.strerror}", target.parent) from error
        marks = _for_praat(marks)
        if given.displaces:
            kept = keep_original(target)
            warnings.append(InputError(f"what it held before is kept as {kept.name}", target))
        warnings += [InputError(loss, target) for loss in losses(marks, "textgrid", target)]
        write_marks(target, marks, "textgrid", edited=True)
    status: Status = "aligned" if alignment else "confirmed"
    return RecordingOutcome(recording, target, status, alignment, tuple(warnings), None, written)


def _for_praat(marks: Marks) -> Marks:
    """With every tier as long as the whole, and written as the TextGrid that it came from was."""
    source = marks.source if marks.source and marks.source.format == "textgrid" else None
    tiers = tuple(
        replace(tier.filled(marks.start, marks.end), start=None, end=None) for tier in marks.tiers
    )
    return Marks(tiers, marks.start, marks.end, source and replace(source, unread=()))


def _stamp(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_mtime_ns, path.stat().st_size) if os.path.exists(path) else None
