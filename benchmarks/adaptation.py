"""What `xtrace train --adapt english` does for one speaker, and how long it takes.

    python benchmarks/adaptation.py [SPEAKER...] [-- OPTIONS OF XTRACE TRAIN]

Each speaker of `single/` gives the first three minutes of recordings, with their marks, and each of
`dev/digits` five takes of each digit, with only their transcripts. The other recordings are the
test. The models are made in a temporary folder, on one thread. Needs the `train` extra.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from conditions import SPEECH

from xtrace.audio.files import audio_info
from xtrace.evaluation.corpus import Corpus, TranscribedUtterance, open_corpus
from xtrace.evaluation.evaluating import evaluate
from xtrace.evaluation.scoring import Score
from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.database import Database, open_database, open_recording
from xtrace.network.parameters import Parameters
from xtrace.training.corpora import gather
from xtrace.training.scoring import HeldOut

SPEAKERS = {"slt": "single/slt", "bdl": "single/bdl"} | dict.fromkeys(
    ("george", "jackson", "nicolas"), "dev/digits"
)
SECONDS, TAKES = 180, 5


def divide(speaker: str) -> tuple[list[TranscribedUtterance], Corpus]:
    corpus = open_corpus(SPEECH / SPEAKERS[speaker])
    own = [each for each in corpus.utterances if each.audio.parent.name == speaker]
    if SPEAKERS[speaker] == "dev/digits":
        given = [each for each in own if int(each.id.rpartition("-")[2]) < TAKES]
    else:
        ends = np.cumsum([audio_info(each.audio).seconds for each in own])
        given = own[: int(np.searchsorted(ends, SECONDS))]
    return given, Corpus(tuple(each for each in own if each not in given), corpus.lexicon)


def adapt(
    source: Path, takes: list[TranscribedUtterance], model: Path, options: list[str]
) -> float:
    """Returns the command's CPU seconds."""
    folder = model.with_name("takes")
    folder.mkdir()
    for path in *(take.audio for take in takes), *source.glob("*.mlf"), *source.glob("words.txt"):
        shutil.copy(path, folder)
    (folder / "transcripts.txt").write_text("".join(f"{t.id} {t.transcript}\n" for t in takes))
    command = [sys.executable, "-m", "xtrace", "train", folder, "--adapt=english", "--out", model]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([*command, *options], env=one_thread, check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def cut(before: Score, after: Score) -> str:
    """The share of errors removed, with a 95% interval from resampling the recordings in pairs."""
    if not before.errors:
        return "–"
    errors = np.array([[result.errors for result in score.results] for score in (before, after)])
    draws = np.random.default_rng(0).integers(errors.shape[1], size=(2000, errors.shape[1]))
    old, new = errors[:, draws].sum(axis=2)
    low, high = np.percentile(100 * (old - new) / np.maximum(old, 1), [2.5, 97.5])
    return f"{1 - after.errors / before.errors:.0%} ({low:.0f} to {high:.0f})"


def cell(score: Score) -> str:
    low, high = score.interval
    return f"{score.word_error:.1%} ({100 * low:.1f}–{100 * high:.1f})"


def phoneme_errors(test: Corpus, models: list[Model]) -> str:
    """Of marked phonemes, where the corpus has marks."""
    if not open_recording(test.utterances[0].audio).marks():
        return "–"
    top, wanted = test.utterances[0].audio.parents[1], {each.id for each in test.utterances}
    recordings = tuple(each for each in open_database(top).recordings if each.id in wanted)
    takes = gather([Database(top, recordings)], PHONEMES, lambda _: None).utterances
    old, new = (1 - HeldOut(takes, PHONEMES).figures(model, "").top_1 for model in models)
    return f"{old:.1%} to {new:.1%} ({1 - new / old:.0%})"


def row(name: str, before: Score, after: Score, *rest: str) -> None:
    cells = [name, str(before.words), cell(before), cell(after), cut(before, after), *rest]
    print("|", " | ".join(cells), "|", flush=True)


def main(speakers: list[str], options: list[str]) -> None:
    print("| speaker | words | word error before | after | cut | phoneme error (cut) | CPU time |")
    print("| --- " * 7 + "|")
    digits: list[list[Score]] = []
    for speaker in speakers:
        takes, test = divide(speaker)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "adapted.model"
            seconds = adapt(SPEECH / SPEAKERS[speaker], takes, path, options)
            models = [load_model(), load_model(path)]
        scores = [evaluate(test, model, Parameters()) for model in models]
        row(speaker, *scores, phoneme_errors(test, models), f"{seconds:.0f} s")
        digits += [scores] if SPEAKERS[speaker] == "dev/digits" else []
    if len(digits) > 1:
        pooled = (Score(sum((s.results for s in each), ())) for each in zip(*digits, strict=True))
        row("digits together", *pooled, "–", "–")


if __name__ == "__main__":
    words = [*sys.argv[1:], "--"]
    main(words[: words.index("--")] or list(SPEAKERS), words[words.index("--") + 1 : -1])
