"""Make the shipped SUMMIT model.

    python recipes/train_summit.py SPEECH/train SCRATCH_FOLDER resources/models/summit.model

It is `xtrace train --recognizer summit`, but for how often each corpus is drawn. It first
synthesizes words of the shipped lexicons in the scratch folder, with `flite` and `espeak-ng`.
"""

import argparse
import random
from pathlib import Path

import soundfile
from synthesize_speech import espeak, flite, plain_words, program

from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.database import Database, open_database
from xtrace.recognizers.own_model import write_own_model
from xtrace.saving import check_savable
from xtrace.training.corpora import TrainingData, gather
from xtrace.training.events import Event, Step
from xtrace.training.recognizers.summit import MOST_STEPS, fit

SHARES = {"an4": 0.33, "librispeech": 0.36, "commands": 0.13, "synthesized": 0.18}
"""Of the utterances drawn."""


def synthesize(folder: Path, utterances: int) -> None:
    random.seed(0)
    words = 4 * plain_words("army") + plain_words("everyday")
    voices = [*map(flite, ["awb", "rms", "kal16"]), program(espeak)]
    folder.mkdir(parents=True, exist_ok=True)
    transcripts = []
    for index in range(utterances):
        chosen = random.choices(words, k=random.choice([1, 2, 3, 4]))
        samples, rate = voices[index % len(voices)](random.choice([" ", ", "]).join(chosen) + ".")
        soundfile.write(folder / f"{index}.flac", 0.8 * samples, rate)
        transcripts.append(f"{index} {' '.join(chosen)}\n")
    (folder / "transcripts.txt").write_text("".join(transcripts))


def read(folder: Path, every: int = 1) -> TrainingData:
    recordings = open_database(folder).recordings[::every]
    return gather([Database(folder, recordings, None)], PHONEMES, lambda share: None)


def show(event: Event) -> None:
    if isinstance(event, Step) and event.step % 500 == 0:
        print(f"step {event.step}: loss {event.loss:.2f}", flush=True)


def main(train: Path, scratch: Path, out: Path, steps: int, utterances: int) -> None:
    check_savable(out)
    synthesize(scratch, utterances)
    read_ones = read(train / "an4"), read(train / "librispeech", 4), read(train / "commands")
    corpora = [each.utterances for each in (*read_ones, read(scratch))]
    model = fit(corpora, list(SHARES.values()), read(train / "noise").noise, steps, show)
    write_own_model(out, model.as_own(f"{', '.join(SHARES)}: {steps} steps"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Make the shipped SUMMIT model.")
    for name in "train", "scratch", "out":
        parser.add_argument(name, type=Path)
    parser.add_argument("--steps", type=int, default=MOST_STEPS)
    parser.add_argument("--utterances", type=int, default=600, help="how many to synthesize")
    main(**vars(parser.parse_args()))
