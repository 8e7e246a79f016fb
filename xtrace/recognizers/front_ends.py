"""Which front end a rival hears through, when it was tuned on another than TRACE's default."""

from functools import lru_cache

import numpy as np

from xtrace.frontend.model import load_model
from xtrace.frontend.model_protocol import Model

RIVAL_FRONT_END = "small"
"""The shipped model on whose estimates the rivals were trained and tuned."""
TUNED_ON_ESTIMATES = ("hmm-ann", "associative")
"""The other rivals make their own features from the sound."""


def front_end_for(recognizer: str, model: Model) -> tuple[Model, tuple[str, ...]]:
    """The model to use, and a note if it is not the one given.

    Only `english` is replaced. A model that the user trained or adapted is used as it is.
    """
    if recognizer not in TUNED_ON_ESTIMATES or not _is_english(model):
        return model, ()
    note = f"{recognizer} uses the model {RIVAL_FRONT_END}, which it was tuned on, and not english"
    return load_model(RIVAL_FRONT_END), (note,)


@lru_cache(maxsize=2)
def _is_english(model: Model) -> bool:
    """By its weights, as it may have been read by its path or sent to another process."""
    return not _same(model, load_model(RIVAL_FRONT_END)) and _same(model, load_model("english"))


def _same(one: Model, other: Model) -> bool:
    if one is other:
        return True
    if (one.phonemes, one.trained_on) != (other.phonemes, other.trained_on):
        return False
    ours, theirs = one.arrays(), other.arrays()
    return ours.keys() == theirs.keys() and all(np.array_equal(ours[k], theirs[k]) for k in ours)
