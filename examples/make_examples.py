"""Synthesize the example utterances in resources/examples with Piper.

Needs `pip install piper-tts huggingface_hub`, and downloads three voices. Piper draws random
numbers, so each run gives slightly different audio. Only the missing files are made: delete one
to make it again.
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
    "with-pauses": (JOHN, "eight. three. zero. five"),
}
PAUSE_SECONDS = 0.5
"""At a full stop."""


def synthesize(voice: str, words: str) -> np.ndarray:
    model = hf_hub_download("rhasspy/piper-voices", f"{voice}.onnx")
    config = hf_hub_download("rhasspy/piper-voices", f"{voice}.onnx.json")
    piper = PiperVoice.load(model, config)
    unhurried = SynthesisConfig(length_scale=1.15, volume=0.7)
    parts = [np.zeros(seconds_to_samples(0.3))]
    for text in words.replace("_", " ").split(". "):
        (sentence,) = piper.synthesize(f"{text.capitalize()}.", unhurried)
        parts.append(soxr.resample(sentence.audio_float_array, sentence.sample_rate, SAMPLE_RATE))
        parts.append(np.zeros(seconds_to_samples(PAUSE_SECONDS)))
    return np.concatenate(parts)


def main() -> None:
    for name, (voice, words) in UTTERANCES.items():
        if (path := FOLDER / f"{name}.flac").exists():
            continue
        samples = synthesize(voice, words)
        with soundfile.SoundFile(path, "w", SAMPLE_RATE, 1) as file:
            file.comment = f"Synthesized with Piper, voice {Path(voice).name}"
            file.write(samples)
    lines = [f"{name} {words.replace('.', '')}\n" for name, (_, words) in UTTERANCES.items()]
    (FOLDER / "transcripts.txt").write_text("".join(lines))


if __name__ == "__main__":
    main()
