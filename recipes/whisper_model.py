"""Whisper as an offline transcriber. Needs the `recipes` extra.

It labels training speech and is a yardstick in the benchmarks. Recognizing never uses it.
"""

from collections.abc import Sequence

import torch
from transformers import WhisperForConditionalGeneration, WhisperProcessor

from xtrace.audio import Samples
from xtrace.clock import SAMPLE_RATE
from xtrace.training.precision import has_bfloat16

WINDOW_SECONDS = 30
REVISIONS = {
    "base.en": "911407f4214e0e1d82085af863093ec0b66f9cd6",
    "tiny": "169d4a4341b33bc18d8881c4b69c2e104e1cc0af",
}
_MOST_TOKENS = 130


class Whisper:
    """One of OpenAI's models by its name in `REVISIONS`. It decodes greedily, in English."""

    def __init__(self, size: str) -> None:
        name, revision = f"openai/whisper-{size}", REVISIONS[size]
        self._dtype = torch.bfloat16 if has_bfloat16() else torch.float32
        self._processor = WhisperProcessor.from_pretrained(name, revision=revision)
        self._model = WhisperForConditionalGeneration.from_pretrained(
            name, revision=revision, dtype=self._dtype
        )
        self._language = {} if size.endswith(".en") else {"language": "en"}

    def transcribe(self, sounds: Sequence[Samples]) -> list[str]:
        """The text of each 16 kHz sound's first 30 s."""
        mels = self._processor(list(sounds), sampling_rate=SAMPLE_RATE, return_tensors="pt")
        tokens = self._model.generate(
            mels.input_features.to(self._dtype), max_new_tokens=_MOST_TOKENS, **self._language
        )
        texts = self._processor.batch_decode(tokens, skip_special_tokens=True)
        return [" ".join(text.split()) for text in texts]
