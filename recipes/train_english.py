"""Rebuild the shipped model `english`. Run it again to go on after an interruption.

    pip install '.[recipes]'
    python recipes/train_english.py WORK
    python recipes/train_english.py WORK --trial      # all of it in a few minutes, to no good model

WORK is a folder for about 3 GB of marked speech, a checkpoint, and `english.model` as it stands.
It needs the programs `flite` and `espeak-ng`, and fetches Whisper and Piper's voices at fixed
revisions. `resources/models/README.md` lists the corpora, and how to lay them out in
`$XTRACE_DATA/speech`.
"""

import argparse
import os
import time
from functools import cache, partial
from pathlib import Path

import numpy as np
from encoder_trainer import HEARINGS, EncoderTrainer
from from_whisper import WHISPER, whisper_net
from marked_speech import marked
from speech_store import stored

from xtrace.arrays import Arrays
from xtrace.audio.files import read_audio
from xtrace.frontend.encoder import encoder_model
from xtrace.frontend.encoder_layout import Blocks
from xtrace.frontend.model import write_model
from xtrace.frontend.whisper_features import WHISPER_80
from xtrace.lexicon.inventory import PHONEMES
from xtrace.saving import replacing
from xtrace.training import losses
from xtrace.training.batches import Batches, TrainingUtterance
from xtrace.training.conditions import AugmentationChances, Augmenter, Surroundings

SPEECH = Path(os.environ.get("XTRACE_DATA", Path(__file__).parents[2] / "shared")) / "speech"
STEPS = 6300
TRIAL_STEPS, TRIAL_RECORDINGS = 6, 20
HALVES_SHARPNESS, SILENCE_BIAS = 0.85, -0.8
"""Chosen on the development sets."""
CHECKPOINT_STEPS = 60
CHANCES = AugmentationChances(0.22, 0.15, 0.22, 0.35, 0.16, 0.14)
CORPORA = {
    "librispeech": (0.35, 0),
    "an4": (0.055, 0),
    "commands": (0.035, 0),
    "words": (0.015, 0),
    "home": (0.11, 0),
    "learners": (0.14, 0),
    "synthesized": (0.03, 300),
    "untranscribed": (0.265, 720),
}
"""Each one's share of the rows, and the step at which it joins. The cleanest marks come first."""


def surroundings() -> Surroundings:
    folders = SPEECH / "train" / "noise", SPEECH / "surroundings", SPEECH / "surroundings" / "rooms"
    files = [[*sorted(each.glob("*.flac")), *sorted(each.glob("*.opus"))] for each in folders]
    return Surroundings(*([read_audio(path) for path in paths] for paths in files))


def main(work: Path, steps: int, trial: bool) -> None:
    work.mkdir(parents=True, exist_ok=True)
    conditions = Augmenter(surroundings(), 60, WHISPER_80, CHANCES)
    steps, most = (TRIAL_STEPS, TRIAL_RECORDINGS) if trial else (steps, None)

    @cache
    def corpus(name: str) -> list[TrainingUtterance]:
        return stored(work / name, partial(marked, name, SPEECH, work, most))

    def batches(step: int) -> Batches:
        shares = {name: share for name, (share, first) in CORPORA.items() if first <= step or trial}
        ahead = max(blocks.ahead for blocks in HEARINGS if blocks)
        return Batches(list(map(corpus, shares)), conditions, ahead, list(shares.values()))

    follows = losses.follows([corpus("librispeech")], len(PHONEMES))
    trainer = EncoderTrainer(whisper_net(len(PHONEMES)), follows, steps)
    if (checkpoint := work / "checkpoint.npz").exists():
        trainer.restore(dict(np.load(checkpoint)))
    while trainer.step < steps:
        rows, began = batches(trainer.step), time.monotonic()
        done = [trainer.advance(rows) for _ in range(min(CHECKPOINT_STEPS, steps - trainer.step))]
        with replacing(checkpoint) as file:
            np.savez(file, **trainer.state())
        about = f"{WHISPER}, trained on {', '.join(CORPORA)}: {trainer.step} steps"
        model = encoder_model(PHONEMES, Blocks(), calibrated(trainer.net.arrays()), about)
        write_model(work / "english.model", model)
        loss, right, distance = np.mean(done, axis=0)
        figures = f"loss {loss:.3f}, {right:.1%} right, {distance:.3f} from the teacher"
        print(f"step {trainer.step}: {figures}, {time.monotonic() - began:.0f} s", flush=True)


def calibrated(weights: Arrays) -> Arrays:
    """The network is surer of itself, and of silence, than strangers' speech bears out."""
    scale = np.repeat(np.float32([HALVES_SHARPNESS, 1]), 2 * len(PHONEMES))
    bias = weights["out.bias"].copy()
    bias[:2] += SILENCE_BIAS
    return weights | {
        "out.weight": weights["out.weight"] * scale[:, None],
        "out.bias": bias * scale,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--trial", action="store_true")
    main(**vars(parser.parse_args()))
