"""Reading the lexicon that a sound is to be heard with. It is slow, so a task does it."""

import os
import threading
from pathlib import Path
from typing import NamedTuple

from xtrace.errors import InputError
from xtrace.language.models import find_language_model
from xtrace.lexicon.english import ENGLISH
from xtrace.lexicon.entries import Lexicon, Priming
from xtrace.lexicon.files import load_lexicon
from xtrace.lexicon.topics import primed
from xtrace.network.network import Network
from xtrace.network.parameters import Parameters
from xtrace.runs.chunks import pack_lexicon

_NO_MODEL = "The language model is gone or damaged. Switch it on under Topic to fetch it again."
_building = threading.Lock()
"""A second task waits for the first one's tree, and does not build it again."""


class ReadyLexicon(NamedTuple):
    """A lexicon whose network starts at once, and what the user should be told of it."""

    lexicon: Lexicon
    notes: tuple[str, ...] = ()


def ready(
    source: str | Path | Lexicon, phonemes: tuple[str, ...], priming: Priming | None = None
) -> ReadyLexicon:
    """Builds the tree of a file, a shipped name or a lexicon, which is then in its cache.

    With `priming`, it gets that topic, and if it is for sentences that model.
    """
    with _building:
        lexicon = source if isinstance(source, Lexicon) else load_lexicon(source, phonemes)
        notes = () if lexicon is source else lexicon.warnings
        if priming:
            model = priming.model if lexicon.pairs or lexicon.priming.model else ""
            if model and not find_language_model(model):
                model, notes = "", (*notes, _NO_MODEL)
            lexicon = primed(lexicon, model, priming.topic, phonemes)
        Network(phonemes, lexicon, Parameters())
        pack_lexicon(lexicon)
    return ReadyLexicon(lexicon, notes)


def ready_or_other(
    source: str | Lexicon, phonemes: tuple[str, ...], last: Lexicon, priming: Priming | None
) -> ReadyLexicon:
    """If it has gone or does not suit the model, `english` stands in for it, or else `last`."""
    try:
        return ready(source, phonemes, priming)
    except InputError as error:
        cause = str(error)
        if isinstance(source, str) and Path(source).is_absolute() and not os.path.lexists(source):
            cause = f"{source} is no longer there"
    try:
        other = ready(ENGLISH, phonemes, priming).lexicon
    except InputError:
        other = last
    return ReadyLexicon(other, (f"Your lexicon cannot be used, so {other.name} is: {cause}",))
