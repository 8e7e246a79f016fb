"""How far to trust a proposed mark's onset and label, from 0 to 1."""

from collections.abc import Sequence
from math import exp
from statistics import fmean

from xtrace.alignment.placing import Phone

GUESSED = 0.4
"""The most that a word with a guessed pronunciation gets."""


def confidence(phone: Phone, previous: Phone | None) -> float:
    """High if its onset is sharp and the sound fits the label.

    The onset's weights come from a logistic fit to errors on synthesized speech, rounded.
    """
    onset = 5.4 - 190 * phone.deviation + 0.4 * phone.fit + 0.2 * (previous.fit if previous else 0)
    label = 2 * (phone.fit + 2.5)
    return round(1 / (1 + exp(-onset)) / (1 + exp(-label)), 3)


def word_confidence(phones: Sequence[Phone], guessed: bool) -> float:
    """High if it is the word that was said. Its onset has the confidence of its first phone.

    The weights come from a logistic fit to transcripts with a tenth of their words replaced.
    """
    right = 5 + 1.5 * fmean(phone.fit for phone in phones)
    return round((GUESSED if guessed else 1.0) / (1 + exp(-right)), 3)
