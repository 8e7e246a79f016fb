"""Databases as training material, held in memory: about 120 MB an hour."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from xtrace import clock
from xtrace.alignment.aligner import align
from xtrace.audio import Samples
from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.entries import Lexicon
from xtrace.marks.database import Database, open_database
from xtrace.marks.files import read_marks
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks
from xtrace.training.batches import TrainingUtterance
from xtrace.training.bootstrap import BootstrapAligner
from xtrace.training.labels import is_english
from xtrace.training.utterances import spoken_words, utterances_of

NOISE_FOLDER = "noise"

Progress = Callable[[float], object]


@dataclass
class TrainingData:
    """The marked speech and the noise that were gathered for a training."""

    corpora: dict[Path, list[TrainingUtterance]] = field(default_factory=lambda: defaultdict(list))
    noise: list[Samples] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)
    """The recordings that were left out, and why."""
    aligned: int = 0
    """How many recordings had no marked phonemes, and were aligned on the way."""

    @property
    def utterances(self) -> list[TrainingUtterance]:
        return [utterance for corpus in self.corpora.values() for utterance in corpus]

    @property
    def speech_seconds(self) -> float:
        return clock.samples_to_seconds(sum(each.speech_samples for each in self.utterances))


def open_databases(folders: Sequence[Path], marks: Path | None = None) -> list[Database]:
    """A TextGrid in `marks`, named as `xtrace align --out` names it, stands for any other marks."""
    databases = [open_database(folder) for folder in folders]
    for empty in (database.folder for database in databases if not database.recordings):
        if any(path.suffix.lower() == ".textgrid" for path in empty.rglob("*")):
            raise InputError(
                f"holds marks but no audio: name the audio's folder, and add --marks {empty}", empty
            )
        raise InputError("holds no audio", empty)
    if marks is None:
        return databases
    recordings = [recording for database in databases for recording in database.recordings]
    if not any(map(Path.is_file, (marks / f"{each.id}.TextGrid" for each in recordings))):
        raise InputError(f"has no TextGrid of a recording, such as {recordings[0].id}", marks)
    return [
        Database(d.folder, tuple(_Elsewhere(r, marks) for r in d.recordings), d.lexicon_path)
        for d in databases
    ]


class _Elsewhere(Recording):
    """A recording whose marks may be in another folder."""

    def __init__(self, recording: Recording, folder: Path) -> None:
        super().__init__(recording.id, recording.audio, recording.transcript)
        self._grid, self._recording = folder / f"{recording.id}.TextGrid", recording
        self.problem = recording.problem

    def marks(self) -> Marks | None:
        return read_marks(self._grid) if os.path.isfile(self._grid) else self._recording.marks()


def is_noise(recording: Recording) -> bool:
    return recording.audio.parent.name.lower() == NOISE_FOLDER


def gather(
    databases: Sequence[Path | Database],
    phonemes: Sequence[str],
    progress: Progress,
    lexicon: Lexicon | None = None,
    aligner: Model | None = None,
) -> TrainingData:
    """Each folder with its own `transcripts.txt` is a corpus. One named `noise` is background.

    Recordings with only a transcript are aligned: in English by the shipped model, else by
    `aligner`, else by what they have in common.
    """
    material = TrainingData()
    opened = [open_database(each) if isinstance(each, Path) else each for each in databases]
    recordings = [(each.folder, recording) for each in opened for recording in each.recordings]
    aligner = load_model("small") if is_english(phonemes) else aligner
    bootstrap = BootstrapAligner(lexicon, phonemes) if lexicon and not aligner else None
    waiting = []

    def add(top: Path, recording: Recording, samples: Samples, marks: Marks) -> None:
        made = utterances_of(samples, marks, phonemes, recording.audio, recording.transcript)
        material.corpora[_corpus(top, recording.audio)] += made

    for done, (top, recording) in enumerate(recordings):
        progress(done / len(recordings))
        with _leaving_out(recording, material):
            samples = read_audio(recording.audio)
            if is_noise(recording):
                material.noise += filter(np.any, [samples])
            elif _has_phonemes(marks := recording.marks() or Marks()):
                add(top, recording, samples, marks)
            elif not (transcript := recording.transcript):
                raise recording.problem or InputError("has no marked phonemes and no transcript")
            elif aligner:
                alignment = align(samples, transcript, aligner, lexicon, marks)
                if not alignment.fits and len(transcript.split()) > 2:
                    raise InputError("its transcript does not seem to be what was said")
                add(top, recording, samples, alignment.marks)
                material.aligned += 1
            elif bootstrap:
                bootstrap.add(samples, transcript)
                waiting.append((top, recording, samples))
            else:
                raise InputError("has no marked phonemes, and there is no lexicon to align it by")
    found = bootstrap.marks(lambda _: progress(1.0)) if bootstrap else []
    for (top, recording, samples), marks in zip(waiting, found, strict=True):
        with _leaving_out(recording, material):
            add(top, recording, samples, marks)
            material.aligned += 1
    return material


@contextmanager
def _leaving_out(recording: Recording, material: TrainingData) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        material.problems.append(InputError(error.cause, error.path or recording.audio, error.line))


def _has_phonemes(marks: Marks) -> bool:
    """Phonemes marked in only some of the words would teach that the rest is silence."""
    phones, words = marks.tier("phones"), spoken_words(marks)
    marked = sum(mark.end - mark.start for mark in phones.labelled) if phones else 0
    return marked > 0.8 * sum(word.end - word.start for word in words)


def _corpus(top: Path, audio: Path) -> Path:
    within = (folder for folder in audio.parents if folder.is_relative_to(top))
    return next((folder for folder in within if (folder / "transcripts.txt").exists()), top)
