"""The test sets of the accuracy benchmark: the development corpora, as they are and changed.

The changes are made with sox where it can, so that they are not those that the model trained on.
"""

import os
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.signal import fftconvolve, lfilter

from xtrace.audio.files import read_audio
from xtrace.clock import SAMPLE_RATE
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import lexicon_from_words, load_lexicon
from xtrace.marks.database import open_database

SPEECH = Path(os.environ.get("XTRACE_DATA", Path(__file__).parents[2] / "shared")) / "speech"

Change = Callable[[np.ndarray, np.random.Generator], np.ndarray]


@dataclass(frozen=True)
class TestSet:
    lexicon: Lexicon
    transcripts: list[str]
    sounds: list[np.ndarray]

    @property
    def seconds(self) -> float:
        return sum(map(len, self.sounds)) / SAMPLE_RATE


def tempo(factor: float) -> Change:
    raw = ["-t", "f32", "-r", str(SAMPLE_RATE), "-c", "1", "-"]

    def change(sound: np.ndarray, _: np.random.Generator) -> np.ndarray:
        command = ["sox", *raw, *raw, "tempo", "-s", str(factor)]
        done = subprocess.run(command, input=sound.tobytes(), capture_output=True, check=True)
        return np.frombuffer(done.stdout, np.float32)

    return change


def pink(length: int, rng: np.random.Generator) -> np.ndarray:
    spectrum = np.fft.rfft(rng.standard_normal(length))
    return np.fft.irfft(spectrum / np.sqrt(np.fft.rfftfreq(length, 1 / SAMPLE_RATE) + 20), length)


def white(length: int, rng: np.random.Generator) -> np.ndarray:
    return rng.standard_normal(length)


def helicopter(length: int, rng: np.random.Generator) -> np.ndarray:
    seconds = np.arange(length) / SAMPLE_RATE
    rumble = lfilter([1], [1, -0.9], rng.standard_normal(length))
    blades = 1 + 0.8 * np.sin(2 * np.pi * 17 * seconds) ** 7
    return rumble * blades + 0.5 * np.sin(2 * np.pi * 1900 * seconds)


def noise(make: Callable[[int, np.random.Generator], np.ndarray], decibels: float) -> Change:
    """Noise so far under the whole recording's power, pauses included."""

    def change(sound: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        added = make(len(sound), rng)
        return sound + added * sound.std() / added.std() * 10 ** (-decibels / 20)

    return change


def room(sound: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A reverberation time of 0.5 s, with as much reflected power as direct."""
    length = SAMPLE_RATE // 2
    response = rng.standard_normal(length) * 10 ** (-3 * np.arange(length) / length)
    response /= np.linalg.norm(response)
    response[0] = 1
    return fftconvolve(sound, response)[: len(sound) + length // 2] / 2


SENTENCE_SETS = ("home", "children", "accents", "timit", "librispeech")
SETS: dict[str, tuple[str, Change | None]] = {
    "an4": ("an4", None),
    "radio": ("radio", None),
    "commands": ("commands", None),
    "digits": ("digits", None),
    "an4-fast": ("an4", tempo(1.5)),
    "an4-slow": ("an4", tempo(0.67)),
    "an4-pink": ("an4", noise(pink, 10)),
    "an4-white": ("an4", noise(white, 10)),
    "an4-rotor": ("an4", noise(helicopter, 10)),
    "an4-room": ("an4", room),
    "rhymes": ("rhymes", None),
    "isolated": ("../../listeners/isolated", None),
} | {name: (name, None) for name in SENTENCE_SETS}


def load_set(name: str) -> TestSet:
    corpus, change = SETS[name]
    database, rng = open_database(SPEECH / "dev" / corpus), np.random.default_rng(0)
    transcripts = [recording.transcript or "" for recording in database.recordings]
    sounds = [read_audio(recording.audio) for recording in database.recordings]
    if change:
        sounds = [change(sound, rng).astype(np.float32) for sound in sounds]
    if corpus == "librispeech":
        lexicon = lexicon_from_words(sorted(set(" ".join(transcripts).split())))
    else:
        lexicon = load_lexicon(database.lexicon_path or "army")
    return TestSet(lexicon, transcripts, sounds)
