"""How far to trust a proposed mark's onset and label, from 0 to 1."""

from collections.abc import Sequence
from math import exp
from statistics import fmean

from xtrace.recognizers.alignment.placing import Phone

DEVIATION_SECONDS = 0.02
GUESSED = 0.4
"""The most that a word with a guessed pronunciation gets."""


def confidence(phones: Sequence[Phone], previous: Phone | None, guessed: bool = False) -> float:
    """For a mark made of `phones`: sure if its onset is sharp, and the sound fits on both sides."""
    onset = (phones[0].deviation / DEVIATION_SECONDS) ** 2
    sides = -phones[0].fit - (previous.fit if previous else 0.0)
    label = -fmean(phone.fit for phone in phones)
    return round((GUESSED if guessed else 1.0) * exp(-onset - 0.05 * sides - 0.2 * label), 3)
