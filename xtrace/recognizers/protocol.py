"""What every recognizer can do, and the recognizers by name."""

import importlib
from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from xtrace.errors import InputError
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.entries import Lexicon
from xtrace.network.network import Winner
from xtrace.network.parameters import Parameters
from xtrace.recognizers.front_ends import front_end_for
from xtrace.recognizers.insides import View
from xtrace.recognizers.own_model import OwnModel

OTHER_RECOGNIZERS = {
    "hmm-ann": ("xtrace.recognizers.hmm_ann.recognizer", "HmmAnnRecognizer"),
    "summit": ("xtrace.recognizers.summit.recognizer", "SummitRecognizer"),
    "pnn": ("xtrace.recognizers.pnn.recognizer", "PnnRecognizer"),
    "crad": ("xtrace.recognizers.pnn.recognizer", "CradRecognizer"),
    "associative": ("xtrace.recognizers.associative.recognizer", "AssociativeRecognizer"),
}
"""The other papers' recognizers. Each has a model of its own, and is a `ShowingRecognizer`."""
RECOGNIZERS = {
    "trace": ("xtrace.runs.engine", "Engine"),
    "hmm": ("xtrace.recognizers.hmm", "HmmRecognizer"),
    **OTHER_RECOGNIZERS,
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


class ShowingRecognizer(Recognizer, Protocol):
    """A recognizer from another paper, which can show how it came to its words.

    Is made from a front end, a lexicon, and its own model or None for the shipped one.
    """

    notes: tuple[str, ...]
    """Lines to show the user once, such as which words it has no examples of."""

    def watch(self) -> None:
        """Keep what `insides` needs, which grows with the sound. Call it before any `push`."""

    def insides(self) -> list[View]:
        """How it came to its words so far."""


def make_recognizer(
    name: str, model: Model, lexicon: Lexicon, parameters: Parameters, own: OwnModel | None = None
) -> Recognizer:
    if name in OTHER_RECOGNIZERS:
        return make_rival(name, model, lexicon, own)
    recognizer: Recognizer = _factory(name)(model, lexicon, parameters)
    return recognizer


def make_rival(
    name: str, model: Model, lexicon: Lexicon, own: OwnModel | None = None
) -> ShowingRecognizer:
    """A rival that was tuned on `small` gets that in place of `english`, and a note says so."""
    model, notes = front_end_for(name, model)
    rival: ShowingRecognizer = _factory(name)(model, lexicon, own)
    rival.notes = (*notes, *rival.notes)
    return rival


def _factory(name: str) -> Any:
    if name not in RECOGNIZERS:
        raise InputError(f"there is no recognizer {name!r}: choose from {', '.join(RECOGNIZERS)}")
    module, factory = RECOGNIZERS[name]
    return getattr(importlib.import_module(module), factory)


def hear(recognizer: Recognizer, blocks: Iterable[NDArray[np.floating]]) -> list[Winner]:
    """All the words of a stream."""
    for block in blocks:
        recognizer.push(block)
    recognizer.finish()
    return recognizer.winners
