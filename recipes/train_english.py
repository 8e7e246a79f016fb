"""Rebuild the shipped model `english`. Run it again to go on after an interruption.

    python recipes/train_english.py WORK

WORK is a folder for about 3 GB of marked speech, a checkpoint, and `english.model` as it stands.
It needs the `recipes` extra, `flite`, `espeak-ng`, and the speech in `$XTRACE_DATA/speech`.
"""

import argparse
import os
import time
from functools import partial
from pathlib import Path

import numpy as np
import torch
from marked_speech import marked
from numpy.lib.stride_tricks import sliding_window_view
from speech_store import stored

from xtrace import clock
from xtrace.audio.files import read_audio
from xtrace.frontend import features
from xtrace.frontend.model import write_model
from xtrace.frontend.whisper_features import WHISPER_80
from xtrace.lexicon.inventory import PHONEMES
from xtrace.training import losses
from xtrace.training.batches import Batches, TrainingUtterance
from xtrace.training.checkpoints import Checkpoint, read_checkpoint, write_checkpoint
from xtrace.training.conditions import Augmenter, Chances, Surroundings
from xtrace.training.from_whisper import streaming_encoder
from xtrace.training.transformer_net import TransformerNet
from xtrace.training.transformer_trainer import TransformerTrainer

SPEECH = Path(os.environ.get("XTRACE_DATA", Path(__file__).parents[2] / "shared")) / "speech"
ENCODER = "openai/whisper-tiny.en"
REACHES = [(40, 2)] * 4
STEPS = 5900
CHECKPOINT_STEPS = 100
CHANCES = Chances(0.25, 0.15, 0.25, 0.4, 0.14, 0.08)
LATE_STEP, LATE_CHANCES = 2000, CHANCES._replace(narrow_band=0.18, trimmed=0.13)
"""From there on, more prompts go over a telephone's band, which Whisper is least used to."""
CORPORA = {
    "librispeech": (0.36, 0),
    "an4": (0.07, 0),
    "commands": (0.04, 0),
    "words": (0.015, 0),
    "home": (0.12, 0),
    "learners": (0.14, 500),
    "synthesized": (0.035, 1700),
    "untranscribed": (0.18, 1400),
}
"""Each one's share of the rows, and the step at which it joins. The cleanest marks come first."""


def surroundings() -> Surroundings:
    folders = SPEECH / "train" / "noise", SPEECH / "surroundings", SPEECH / "surroundings" / "rooms"
    files = [[*sorted(each.glob("*.flac")), *sorted(each.glob("*.opus"))] for each in folders]
    return Surroundings(*([read_audio(path) for path in paths] for paths in files))


def first_net(sample: list[TrainingUtterance]) -> TransformerNet:
    from transformers import WhisperModel

    sound = np.concatenate([each.samples for each in sample]).astype(np.float32) * 0.05
    windows = sliding_window_view(sound[: clock.seconds_to_samples(25)], features.WINDOW)
    bands = features.power_spectra(windows[:: features.HOP]) @ WHISPER_80.bank(1.0)
    stacks = torch.tensor(features.stack_frames(WHISPER_80.compress(bands)))
    encoder = WhisperModel.from_pretrained(ENCODER).encoder.state_dict()
    return streaming_encoder(encoder, len(PHONEMES), REACHES, stacks[None])


def main(work: Path, steps: int) -> None:
    work.mkdir(parents=True, exist_ok=True)
    conditions = Augmenter(surroundings(), 60, WHISPER_80, CHANCES)

    def corpus(name: str) -> list[TrainingUtterance]:
        return stored(work / name, partial(marked, name, SPEECH, work))

    def batches(step: int) -> Batches:
        shares = {name: share for name, (share, first) in CORPORA.items() if first <= step}
        conditions.chances = LATE_CHANCES if step >= LATE_STEP else CHANCES
        ahead = sum(ahead for _, ahead in REACHES)
        return Batches(list(map(corpus, shares)), conditions, ahead, list(shares.values()))

    read = corpus("librispeech")
    follows = losses.follows([read], len(PHONEMES))
    trainer = TransformerTrainer(first_net(read[:20]), batches(0), follows, PHONEMES, steps)
    if (checkpoint := work / "checkpoint").exists():
        trainer.restore(read_checkpoint(checkpoint).state)
    while trainer.step < steps:
        trainer.batches, began = batches(trainer.step), time.monotonic()
        done = [trainer.advance() for _ in range(min(CHECKPOINT_STEPS, steps - trainer.step))]
        write_checkpoint(checkpoint, Checkpoint("english", trainer.state()))
        about = f"{ENCODER}, trained on {', '.join(CORPORA)}: {trainer.step} steps"
        write_model(work / "english.model", trainer.model(about))
        loss, right = np.mean([(each.loss, each.accuracy) for each in done], axis=0)
        took = time.monotonic() - began
        print(f"step {trainer.step}: loss {loss:.3f}, {right:.1%} right, {took:.0f} s", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--steps", type=int, default=STEPS)
    main(**vars(parser.parse_args()))
