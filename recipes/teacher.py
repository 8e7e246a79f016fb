"""Transcripts for the untranscribed speech, from Whisper.

Whisper costs the same for any sound up to 30 s, so clips are joined into reels of that length.
"""

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from xtrace import clock
from xtrace.audio.files import read_audio

TEACHER = "base.en"
REEL_SAMPLES = clock.seconds_to_samples(29.5)
MARGIN_SLICES = 12
BATCH = 16


def clip(path: Path) -> np.ndarray:
    """The recording without its outer silence, at a level that all clips share."""
    sound = read_audio(path)
    slices = sound[: len(sound) - len(sound) % clock.SAMPLES_PER_SLICE]
    level = slices.reshape(-1, clock.SAMPLES_PER_SLICE).std(axis=1)
    loud = np.quantile(level, 0.95) + 1e-9
    heard = np.flatnonzero(np.convolve(level > 0.06 * loud, np.ones(5), "same") >= 3)
    if len(heard):
        first, last = max(heard[0] - MARGIN_SLICES, 0), heard[-1] + MARGIN_SLICES
        sound = sound[clock.slices_to_samples(first) : clock.slices_to_samples(last)]
    return (sound * (0.1 / loud)).astype(np.float32)


def _reels(paths: list[Path]) -> Iterator[dict[Path, np.ndarray]]:
    reel: dict[Path, np.ndarray] = {}
    for path in paths:
        sound = clip(path)
        if reel and sum(map(len, reel.values())) + len(sound) > REEL_SAMPLES:
            yield reel
            reel = {}
        reel[path] = sound
    if reel:
        yield reel


def read_reels(notes: Path) -> list[tuple[list[str], str]]:
    """Each reel's clips and its text. A line that was cut off is passed over."""
    lines = notes.read_text().splitlines() if notes.exists() else []
    return [tuple(json.loads(line)) for line in lines if line.endswith('"]')]


def transcribe(folder: Path, notes: Path, most: int | None) -> list[tuple[list[str], str]]:
    """Adds a line to `notes` for each reel, and goes on from the clips that it already has."""
    done = {name for names, _ in read_reels(notes) for name in names}
    paths = [
        p for p in sorted(folder.glob("*/*.opus"))[:most] if str(p.relative_to(folder)) not in done
    ]
    if paths:
        from whisper_model import Whisper

        whisper, reels = Whisper(TEACHER), _reels(paths)
        while batch := list(islice(reels, BATCH)):
            texts = whisper.transcribe([np.concatenate(list(reel.values())) for reel in batch])
            with notes.open("a") as file:
                for reel, text in zip(batch, texts, strict=True):
                    names = [str(path.relative_to(folder)) for path in reel]
                    file.write("\n" + json.dumps([names, text]))
    return read_reels(notes)
