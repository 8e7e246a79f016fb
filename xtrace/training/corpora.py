"""Marked databases as training material, held in memory: about 120 MB an hour."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from xtrace import clock
from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.marks.database import Recording, open_database
from xtrace.marks.tiers import Mark, Marks, is_pause
from xtrace.training.batches import SILENCE, Utterance
from xtrace.training.noises import Samples

NOISE_FOLDER = "noise"


@dataclass
class Material:
    corpora: dict[Path, list[Utterance]] = field(default_factory=lambda: defaultdict(list))
    noise: list[Samples] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)
    """The recordings that were left out, and why."""

    @property
    def speech_seconds(self) -> float:
        samples = sum(u.speech_samples for corpus in self.corpora.values() for u in corpus)
        return clock.samples_to_seconds(samples)


def gather(
    folders: Sequence[Path], phonemes: Sequence[str], progress: Callable[[float], object]
) -> Material:
    """Each folder with its own `transcripts.txt` is a corpus. One named `noise` is background."""
    material = Material()
    recordings = [(top, each) for top in folders for each in open_database(top).recordings]
    for done, (top, recording) in enumerate(recordings):
        try:
            if recording.audio.parent.name.lower() == NOISE_FOLDER:
                material.noise += filter(np.any, [read_audio(recording.audio)])
            else:
                utterance = _utterance(recording, phonemes)
                material.corpora[_corpus(top, recording.audio)].append(utterance)
        except InputError as error:
            material.problems.append(error)
        progress((done + 1) / len(recordings))
    return material


def _corpus(top: Path, audio: Path) -> Path:
    within = (folder for folder in audio.parents if folder.is_relative_to(top))
    return next((folder for folder in within if (folder / "transcripts.txt").exists()), top)


def _utterance(recording: Recording, phonemes: Sequence[str]) -> Utterance:
    marks = recording.marks() or Marks.spanning(())
    phones, words = marks.tier("phones"), marks.tier("words")
    if phones is None:
        raise InputError("has no marked phonemes: `xtrace align` can propose them", recording.audio)
    samples = read_audio(recording.audio)
    labels, edges = [], [0]
    for mark in phones.marks:
        start, end = (
            min(clock.seconds_to_samples(t), len(samples)) for t in (mark.start, mark.end)
        )
        for label, until in (SILENCE, start), (_phoneme(mark, phonemes, recording.audio), end):
            if until > edges[-1]:
                labels.append(label)
                edges.append(until)
    spoken = np.array(labels, np.int64) != SILENCE
    speech = samples[: edges[-1]][np.repeat(spoken, np.diff(edges))]
    if not len(speech) or speech.std() < 1e-6:
        raise InputError("has no marked speech in it", recording.audio)
    onsets = [clock.seconds_to_samples(mark.start) for mark in words.marks] if words else []
    cuts = np.flatnonzero(np.isin(edges, onsets) | np.append(~spoken, True))
    scaled = np.clip((samples - samples.mean()) / speech.std(), -1000, 1000).astype(np.float16)
    session, gain = recording.audio.parent, float(speech.std())
    return Utterance(scaled, np.array(labels), np.array(edges), cuts, session, gain)


def _phoneme(mark: Mark, phonemes: Sequence[str], audio: Path) -> int:
    name = mark.text.strip().lower().rstrip("012")
    if is_pause(mark.text):
        return SILENCE
    if name not in phonemes:
        raise InputError(f"its mark {mark.text!r} at {mark.start:.2f} s is not ARPAbet", audio)
    return phonemes.index(name)
