"""A run's reference marks: what was said, beside what was heard."""

import json
import math
from collections.abc import Callable
from pathlib import Path

from xtrace import arrays
from xtrace.audio.files import audio_info
from xtrace.errors import InputError
from xtrace.marks.database import open_recording
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.runs.run import Run

MEMBER = "marks.json"


def reference_beside(audio: Path) -> Marks | None:
    """Its marks, or else its transcript as one mark."""
    recording = open_recording(audio)
    if (marks := recording.marks()) or not recording.transcript:
        return marks
    seconds = audio_info(audio).seconds
    return Marks((Tier("said", (Mark(0.0, seconds, recording.transcript),)),), 0.0, seconds)


def keep_reference(run: Run, audio: Path, report: Callable[[str], object]) -> None:
    try:
        run.marks = reference_beside(audio)
    except InputError as error:
        report(f"the run keeps no marks: {error}")


def pack_marks(marks: Marks) -> bytes:
    tiers = [
        [tier.name, tier.points, [[m.start, m.end, m.text, m.confidence] for m in tier.marks]]
        for tier in marks.tiers
    ]
    return json.dumps({"start": marks.start, "end": marks.end, "tiers": tiers}).encode()


def unpack_marks(content: bytes) -> Marks:
    """Raises as the readers of `chunks` do."""
    stored = arrays.read_header(content)
    tiers = (
        Tier(str(name), tuple(_mark(*row) for row in rows), bool(points))
        for name, points, rows in stored["tiers"]
    )
    span = _mark(stored["start"], stored["end"], "", None)
    return Marks(tuple(tiers), span.start, span.end)


def _mark(start: float, end: float, text: str, confidence: float | None) -> Mark:
    if not math.isfinite(start + end + (confidence or 0)):
        raise ValueError("a mark is out of range")
    return Mark(float(start), float(end), str(text), confidence)
