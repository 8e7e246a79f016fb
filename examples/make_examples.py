"""Synthesize the example utterances in resources/examples with Piper.

Needs `pip install piper-tts huggingface_hub`, and downloads three voices. Piper draws random
numbers, so each run gives slightly different audio.
"""

from pathlib import Path

import numpy as np
import soundfile
import soxr
from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig

from xtrace.clock import SAMPLE_RATE, seconds_to_samples

FOLDER = Path(__file__).parents[1] / "resources" / "examples"

LJSPEECH = "en/en_US/ljspeech/medium/en_US-ljspeech-medium"
JOHN = "en/en_US/john/medium/en_US-john-medium"
CORI = "en/en_GB/cori/high/en_GB-cori-high"

# The window starts on the first by name.
UTTERANCES = {
    "authenticate": (JOHN, "authenticate bravo seven niner"),
    "call-sign": (JOHN, "call_sign whiskey tango five"),
    "fifteen-fifty": (LJSPEECH, "channel fifteen frequency fifty"),
    "ground-control": (CORI, "ground_control say_again frequency"),
    "six-sixteen-sixty": (JOHN, "six sixteen sixty"),
}


def synthesize(voice: str, words: str) -> np.ndarray:
    model = hf_hub_download("rhasspy/piper-voices", f"{voice}.onnx")
    config = hf_hub_download("rhasspy/piper-voices", f"{voice}.onnx.json")
    text = words.replace("_", " ").capitalize() + "."
    unhurried = SynthesisConfig(length_scale=1.15, volume=0.7)
    (sentence,) = PiperVoice.load(model, config).synthesize(text, unhurried)
    samples = soxr.resample(sentence.audio_float_array, sentence.sample_rate, SAMPLE_RATE)
    return np.pad(samples, (seconds_to_samples(0.3), seconds_to_samples(0.5)))


def main() -> None:
    for name, (voice, words) in UTTERANCES.items():
        with soundfile.SoundFile(FOLDER / f"{name}.flac", "w", SAMPLE_RATE, 1) as file:
            file.comment = f"Synthesized with Piper, voice {Path(voice).name}"
            file.write(synthesize(voice, words))
    lines = [f"{name} {words}\n" for name, (_, words) in UTTERANCES.items()]
    (FOLDER / "transcripts.txt").write_text("".join(lines))


if __name__ == "__main__":
    main()
