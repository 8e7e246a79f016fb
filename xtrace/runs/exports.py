"""What a run can be exported as, and the exports that need no drawing."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import soundfile

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.excerpts import EXCERPT_FORMATS
from xtrace.errors import InputError
from xtrace.network.state import LIVE
from xtrace.outputs import FileKind, writing_output
from xtrace.runs.activation_tables import export_activations
from xtrace.runs.chunks import CHUNK
from xtrace.runs.page import export_page
from xtrace.runs.run import Run
from xtrace.runs.sentences import SentenceFinder
from xtrace.runs.sound import FULL_SCALE

KINDS = {
    "page": (".html", ".htm"),
    "picture": (".png", ".svg"),
    "movie": (".mp4", ".gif"),
    "sound": (".wav", ".flac"),
    "table": (".csv", ".npz"),
}
_BYTES_A_SECOND = {".html": 75e3, ".mp4": 110e3, ".gif": 350e3, ".wav": 32e3, ".flac": 20e3}
_BYTES_A_NODE = {".csv": 27, ".npz": 0.3}
_PICTURE_BYTES = 350e3
_MADE_BY = "xtrace export"
_LEAD_CYCLES = 15

Progress = Callable[[float], object]


def _is_exported_sound(path: Path) -> bool:
    try:
        with soundfile.SoundFile(path) as old:
            return bool(old.comment == _MADE_BY)
    except soundfile.SoundFileError:
        return False


_SOUND = FileKind("a sound that xtrace exported", _is_exported_sound)


def kind_of(path: Path) -> str:
    suffix = path.suffix.lower()
    if kind := next((kind for kind, suffixes in KINDS.items() if suffix in suffixes), None):
        return kind
    known = " ".join(suffix for suffixes in KINDS.values() for suffix in suffixes)
    raise InputError(f"the name must end in one of {known}", path)


def cycles_between(cycles: int, start: float | None, end: float | None) -> range:
    """Of a run with so many, by seconds. None is its start or its end."""
    seconds = clock.slices_to_seconds(cycles)
    start, end = start or 0.0, seconds if end is None else end
    first, stop = (
        clock.seconds_to_slices(min(at, seconds)) if at >= 0 else -1 for at in (start, end)
    )
    if not 0 <= first < stop:
        raise InputError(
            f"{start:g} to {end:g} s holds none of the run's {seconds:g} s: select a stretch"
        )
    return range(first, stop)


def sentence_cycles(run: Run, cycle: int) -> range:
    """From just before the sentence at that cycle until its last word has been announced."""
    if not (contests := SentenceFinder().at([run], cycle)):
        return range(max(cycle - CHUNK, 0), min(cycle + CHUNK, run.cycles))
    stop = max(contest.stop for contest in contests) + _LEAD_CYCLES
    return range(max(contests[0].start - _LEAD_CYCLES, 0), min(stop, run.cycles))


def likely_bytes(suffix: str, run: Run, cycles: range, speed: float = 1.0) -> float:
    if suffix in _BYTES_A_NODE:
        sampled = cycles[len(cycles) // 16 :: max(len(cycles) // 8, 1)]
        pictures = [run.picture(at, max(at + 1 - LIVE, 0), at + 1) for at in sampled]
        nodes = [np.count_nonzero(each.phonemes) + len(each.nodes) for each in pictures]
        return _BYTES_A_NODE[suffix] * len(cycles) * sum(nodes) / max(len(nodes), 1)
    if suffix in KINDS["picture"]:
        return _PICTURE_BYTES
    slowed = speed if suffix in KINDS["movie"] else 1
    return _BYTES_A_SECOND[suffix] * clock.slices_to_seconds(len(cycles)) / slowed


def export(path: Path, run: Run, cycles: range, progress: Progress = lambda _: None) -> None:
    """A page, a sound or a table, by the name's suffix."""
    writers = {"page": export_page, "sound": _export_sound, "table": export_activations}
    if (kind := kind_of(path)) not in writers:
        raise InputError(f"a {kind} is drawn by the window, or by `xtrace export`", path)
    writers[kind](path, run, cycles, progress)


def _export_sound(path: Path, run: Run, cycles: range, progress: Progress) -> None:
    def blocks() -> Iterator[Samples]:
        for first in cycles[::CHUNK]:
            progress((first - cycles.start) / len(cycles))
            start, stop = map(clock.slices_to_samples, (first, min(first + CHUNK, cycles.stop)))
            yield run.audio(start, min(stop, run.samples))

    save_sound(path, blocks())


def save_sound(path: Path, blocks: Iterable[Samples]) -> None:
    form = EXCERPT_FORMATS[path.suffix.lower()]
    with (
        writing_output(path, _SOUND) as file,
        soundfile.SoundFile(file, "w", clock.SAMPLE_RATE, 1, "PCM_16", format=form) as out,
    ):
        out.comment = _MADE_BY
        for block in blocks:
            out.write((block * FULL_SCALE).clip(-32768, 32767).astype(np.int16))
