"""PocketSphinx with its own acoustic model, on a loop of the same words and pronunciations."""

import tempfile
from pathlib import Path

import numpy as np
import pocketsphinx

from xtrace.clock import seconds_to_samples
from xtrace.lexicon.entries import Lexicon

ACCURATE = {"wip": 1e-3, "silprob": 0.5, "beam": 1e-70, "pbeam": 1e-70, "wbeam": 1e-50}
"""Tuned on the development sets. Its defaults insert many words."""
FAST = {"wip": 1e-3, "silprob": 0.1}
"""Its own narrower beams, for comparing speed."""


class Peer:
    def __init__(self, lexicon: Lexicon, settings: dict[str, float]) -> None:
        self._words = lexicon.words
        lines = [
            f"w{number}{f'({way + 1})' if way else ''} {' '.join(phonemes).upper()}\n"
            for number, entry in enumerate(lexicon.entries)
            for way, phonemes in enumerate(entry.pronunciations)
        ]
        with tempfile.TemporaryDirectory() as folder:
            (dictionary := Path(folder) / "words.dict").write_text("".join(lines))
            self._decoder = pocketsphinx.Decoder(
                lm=None, dict=str(dictionary), bestpath=False, loglevel="FATAL", **settings
            )
        choice = " | ".join(f"w{number}" for number in range(len(self._words)))
        self._decoder.add_jsgf_string(
            "loop", f"#JSGF V1.0; grammar loop; public <s> = ({choice})+;"
        )
        self._decoder.activate_search("loop")

    def hear(self, sound: np.ndarray) -> list[str]:
        padded = np.pad(np.clip(sound, -1, 1), seconds_to_samples(0.2))
        self._decoder.start_utt()
        self._decoder.process_raw((padded * 32767).astype(np.int16).tobytes(), full_utt=True)
        self._decoder.end_utt()
        heard = self._decoder.hyp()
        return [self._words[int(word[1:])] for word in heard.hypstr.split()] if heard else []
