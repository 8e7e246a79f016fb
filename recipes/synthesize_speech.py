"""Synthesized speech: a few random words of the small shipped lexicons at a time.

Needs the programs `flite` and `espeak-ng`.
"""

import io
import json
import random
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import onnxruntime
import soundfile
from huggingface_hub import hf_hub_download
from piper import PiperConfig, PiperVoice, SynthesisConfig

from xtrace.paths import RESOURCES

LEXICONS = RESOURCES / "lexicons"
VOICES, REVISION = "rhasspy/piper-voices", "787e2bde51f316fdd6727dbe37b765f37c766413"
DIGITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
ACCENTS = ["en-us", "en-us", "en-gb", "en-gb-x-rp", "en-gb-scotland", "en-029", "en-gb-x-gbcwmd"]
VARIANTS = ["m1", "m2", "m3", "m4", "m7", "f1", "f2", "f3", "f4", "f5", "klatt", "klatt2", "klatt3"]

Voice = Callable[[str], tuple[np.ndarray, int]]


def piper(name: str) -> Voice:
    locale, speaker, quality = name.split("-")
    path = f"en/{locale}/{speaker}/{quality}/{name}.onnx"
    model, config = (
        hf_hub_download(VOICES, path + end, revision=REVISION) for end in ("", ".json")
    )
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    voice = PiperVoice(
        session=onnxruntime.InferenceSession(model, options),
        config=PiperConfig.from_dict(json.loads(Path(config).read_text())),
    )

    def speak(text: str) -> tuple[np.ndarray, int]:
        style = SynthesisConfig(length_scale=random.uniform(0.9, 1.3))
        chunks = list(voice.synthesize(text, style))
        return np.concatenate([c.audio_float_array for c in chunks]), chunks[0].sample_rate

    return speak


def program(command: Callable[[str], list[str]]) -> Voice:
    def speak(text: str) -> tuple[np.ndarray, int]:
        sound = subprocess.run(command(text), capture_output=True, check=True).stdout
        return soundfile.read(io.BytesIO(sound))

    return speak


def flite(name: str) -> Voice:
    return program(lambda text: ["flite", "-voice", name, "-t", text, "-o", "/dev/stdout"])


def espeak(text: str) -> list[str]:
    voice = f"{random.choice(ACCENTS)}+{random.choice(VARIANTS)}"
    speed, pitch = random.randint(120, 190), random.randint(25, 75)
    return ["espeak-ng", "--stdout", "-v", voice, "-s", str(speed), "-p", str(pitch), text]


def plain_words(name: str) -> list[str]:
    """The entries of a shipped lexicon whose spelling a synthesizer can read."""
    lines = (LEXICONS / f"{name}.txt").read_text().splitlines()
    words = {line.split()[0].replace("_", " ") for line in lines if line.strip()}
    return sorted(word for word in words if word.replace(" ", "").isalpha() and word.islower())


def synthesize(folder: Path, most: int | None = None) -> None:
    random.seed(0)
    pools = [plain_words("army"), plain_words("everyday"), DIGITS, list("bcdefghijklmnopqrstuvwxy")]
    voices = {
        "john": (piper("en_US-john-medium"), 120),
        "ljspeech": (piper("en_US-ljspeech-medium"), 100),
        "cori": (piper("en_GB-cori-high"), 100),
        "awb": (flite("awb"), 200),
        "rms": (flite("rms"), 150),
        "kal": (flite("kal16"), 100),
        "espeak": (program(espeak), 400),
    }
    transcripts = []
    for name, (speak, count) in voices.items():
        (folder / name).mkdir(parents=True, exist_ok=True)
        for index in range(count)[: most and most // len(voices)]:
            chosen = random.choices(pools, [60, 22, 12, 6], k=random.choice([1, 1, 2, 3, 4]))
            words = [random.choice(pool) for pool in chosen]
            samples, rate = speak(random.choice([" ", ", "]).join(words) + random.choice("..?!"))
            soundfile.write(folder / name / f"{name}-{index}.flac", 0.8 * samples, rate)
            transcripts.append(f"{name}-{index} {' '.join(words)}\n")
    (folder / "transcripts.txt").write_text("".join(transcripts))
