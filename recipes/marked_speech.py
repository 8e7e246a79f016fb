"""The corpora that the model learns from, each as marked utterances."""

import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import teacher

from xtrace import clock
from xtrace.alignment.aligner import align
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.database import open_database
from xtrace.training.batches import SILENCE, TrainingUtterance
from xtrace.training.corpora import gather
from xtrace.training.utterances import utterances_of

ALIGNER = "small"
LOUD_PAUSE_SECONDS = 0.25
"""A clip with more loud sound than this in its pauses has words that its text lacks."""


def marked(name: str, speech: Path, work: Path, most: int | None = None) -> list[TrainingUtterance]:
    """A corpus of `speech/train` by its name, or `synthesized` or `untranscribed`.

    `most` limits its recordings.
    """
    if name == "untranscribed":
        reels = teacher.transcribe(speech / name, work / "reels.jsonl", most)
        return [each for reel in reels for each in _taught(speech / name, *reel)]
    folder, lexicon = speech / "train" / name, None
    if name == "synthesized":
        folder, lexicon = work / name, load_lexicon("army")
        if not (folder / "transcripts.txt").exists():
            from synthesize_speech import synthesize

            synthesize(folder, most)
    database = open_database(folder)
    material = gather(
        [replace(database, recordings=database.recordings[:most])],
        PHONEMES,
        lambda _: None,
        lexicon,
    )
    print(f"{name}: {len(material.problems)} recordings left out", flush=True)
    return material.utterances


def _taught(folder: Path, names: list[str], text: str) -> list[TrainingUtterance]:
    """The reel's clips that the teacher's text fits."""
    clips = [teacher.clip(folder / name) for name in names]
    sound = np.concatenate(clips)
    try:
        alignment = align(sound, re.sub(r'[.,?!;:"]+(?= |$)', "", text), load_model(ALIGNER))
        [reel] = utterances_of(sound, alignment.marks, PHONEMES, folder, None)
    except InputError:
        return []
    if not alignment.fits:
        return []
    pieces = [_cut(reel, *edges) for edges in pairwise(np.cumsum([0, *map(len, clips)]))]
    return [piece for piece in pieces if _is_whole(piece)]


def _cut(reel: TrainingUtterance, start: int, end: int) -> TrainingUtterance:
    inside = np.flatnonzero((reel.edges[1:] > start) & (reel.edges[:-1] < end))
    first, last = inside[0], inside[-1] + 1
    return replace(
        reel,
        samples=reel.samples[start:end],
        phonemes=reel.phonemes[first:last],
        edges=reel.edges[first : last + 1].clip(start, end) - start,
        cuts=np.unique(reel.cuts.clip(first, last)) - first,
    )


def _is_whole(clip: TrainingUtterance) -> bool:
    """Whether it begins and ends between words, and has no speech in its pauses."""
    lengths, paused = np.diff(clip.edges), clip.phonemes == SILENCE
    if paused.all() or np.any(~paused[[0, -1]] & (lengths[[0, -1]] < clock.SAMPLES_PER_SLICE)):
        return False
    pauses = clip.samples[: clip.edges[-1]][np.repeat(paused, lengths)].astype(np.float32)
    slices = pauses[: len(pauses) - len(pauses) % clock.SAMPLES_PER_SLICE]
    loud = slices.reshape(-1, clock.SAMPLES_PER_SLICE).std(axis=1) > 0.4
    return clock.slices_to_seconds(int(loud.sum())) <= LOUD_PAUSE_SECONDS
