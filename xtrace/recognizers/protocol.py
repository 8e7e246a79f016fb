"""What every recognizer can do, and the recognizers by name."""

import importlib
from collections.abc import Iterable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from xtrace.errors import InputError
from xtrace.frontend.model import Model
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters

RECOGNIZERS = {
    "trace": ("xtrace.runs.engine", "Engine"),
    "hmm": ("xtrace.recognizers.hmm", "HmmRecognizer"),
}


class Recognizer(Protocol):
    """Hears one stream of mono samples at 16 kHz."""

    winners: list[Winner]
    """All the words announced so far."""

    def push(self, samples: NDArray[np.floating]) -> list[Winner]:
        """The words that these samples caused to be announced."""

    def finish(self) -> list[Winner]:
        """The stream has ended: the remaining words."""

    def unknown(self) -> list[tuple[float, float]]:
        """Start and end, in seconds, of speech that no word covers."""


def make_recognizer(
    name: str, model: Model, lexicon: Lexicon, parameters: Parameters
) -> Recognizer:
    if name not in RECOGNIZERS:
        raise InputError(f"there is no recognizer {name!r}: choose from {', '.join(RECOGNIZERS)}")
    module, factory = RECOGNIZERS[name]
    recognizer: Recognizer = getattr(importlib.import_module(module), factory)(
        model, lexicon, parameters
    )
    return recognizer


def hear(recognizer: Recognizer, blocks: Iterable[NDArray[np.floating]]) -> list[Winner]:
    """All the words of a stream."""
    for block in blocks:
        recognizer.push(block)
    recognizer.finish()
    return recognizer.winners
