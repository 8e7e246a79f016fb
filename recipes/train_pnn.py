"""Make the shipped `pnn.model` and `crad.model`.

    python recipes/train_pnn.py SCRATCH_FOLDER

It synthesizes the army lexicon's words into the folder, unless they are there, and needs what
`synthesize_speech.py` needs.
"""

import os
import random
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile
from synthesize_speech import DIGITS, LEXICONS, espeak, flite, piper, program

from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import lexicon_from_words, load_lexicon
from xtrace.recognizers.own_model import write_own_model
from xtrace.recognizers.pnn.classes import RADIUS, WordClass, as_model
from xtrace.training.corpora import open_databases
from xtrace.training.recognizers.pnn import gather_takes

COMMANDS = ["down", "go", "left", "no", "right", "stop", "up", "yes"]
LETTERS = list("abcdefghijklmnopqrstuvwxyz")
MOST_FRAMES_RECORDED = 1000
MOST_FRAMES_OTHER = 350


def synthesize(folder: Path) -> None:
    """Each word alone, by each voice so many times. Digits get twice as many."""
    random.seed(0)
    voices = {
        "john": (piper("en_US-john-medium"), 2),
        "ljspeech": (piper("en_US-ljspeech-medium"), 2),
        "awb": (flite("awb"), 1),
        "rms": (flite("rms"), 1),
        "kal": (flite("kal16"), 1),
        "espeak": (program(espeak), 4),
    }
    lines = (LEXICONS / "army.txt").read_text().splitlines()
    entries = [line.split("\t") for line in lines if not line.startswith("#")]
    folder.mkdir(parents=True, exist_ok=True)
    transcripts = []
    for name, (speak, count) in voices.items():
        for entry in entries:
            text = " ".join(f"{w.upper()}." if len(w) == 1 else w for w in entry[-1].split())
            for _ in range(count * (1 + (text in DIGITS))):
                take = folder / f"{name}-{len(transcripts)}.flac"
                if not take.exists():
                    samples, rate = speak(text.rstrip(".") + random.choice("..?!"))
                    soundfile.write(take, 0.8 * samples, rate)
                transcripts.append(f"{take.stem} {entry[0]}\n")
    (folder / "transcripts.txt").write_text("".join(transcripts))


def main(scratch: Path) -> None:
    synthesize(scratch)
    train = Path(os.environ.get("XTRACE_DATA", LEXICONS.parents[2] / "shared")) / "speech" / "train"
    army, others = load_lexicon("army"), lexicon_from_words([*COMMANDS, *LETTERS, "oh"])
    lexicon = Lexicon("shipped", army.entries + others.entries)
    recorded, synthesized = (
        gather_takes(open_databases(folders), lexicon, lambda event: None)
        for folders in ([train / "an4", train / "commands"], [scratch])
    )
    classes = []
    for word in lexicon.words:
        takes = recorded.get(word, []) + synthesized.get(word, [])
        most = MOST_FRAMES_RECORDED if word in DIGITS + COMMANDS else MOST_FRAMES_OTHER
        classes.append(WordClass.of_takes(word, takes, most))
    for name, radius in ("pnn", 0.0), ("crad", RADIUS):
        clustered = [each.clustered(radius) for each in classes]
        # Coarse numbers halve the file, and their error is under a tenth of the Gaussians' width.
        rounded = [replace(each, centres=np.round(each.centres * 8) / 8) for each in clustered]
        model = as_model(name, rounded, "AN4, Speech Commands and synthesized speech")
        write_own_model(LEXICONS.parent / "models" / f"{name}.model", model)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
