"""Parameters that were saved in version 1, as today's network needs them.

In version 1 a search chose the words whatever the inhibition, and the threshold was an activation.
"""

from collections.abc import Mapping

from xtrace.network.parameters import Parameters, spec_of

_FORMER_DEFAULTS = {
    "feedback": 0.07,
    "phoneme_inhibition": 0.1,
    "estimate_range": 10.0,
    "word_decay": 0.2,
    "word_excitation": 0.6,
    "word_inhibition": 0.2,
    "winner_threshold": 0.58,
    "template_beam": 30.0,
    "cohort_beam": 20.0,
    "winner_cost": 8.0,
    "winner_margin": 30.0,
    "settle_cycles": 10,
}
"""A value that was left at its default becomes today's default."""
_LEAST_INHIBITION = 0.3
"""Enough to choose the words as well as the search did."""


def from_version_1(saved: Mapping[str, object]) -> Parameters:
    """Raises `InputError` for a name or a value that is wrong."""
    given = {spec_of(name).name: spec_of(name).check(value) for name, value in saved.items()}
    old, today = _FORMER_DEFAULTS | given, Parameters()
    values = {name: value for name, value in given.items() if value != _FORMER_DEFAULTS.get(name)}
    if old.get("summed_inhibition", 0) >= 0.5:
        values |= {"word_inhibition": old["word_inhibition"], "smoothing": 0}
    elif "word_inhibition" in values:
        scaled = today.word_inhibition * (old["word_inhibition"] / 0.2) ** 0.5
        values["word_inhibition"] = min(max(round(scaled, 2), _LEAST_INHIBITION), 2)
    if "winner_threshold" in values:
        odds = old["winner_threshold"] / max(1 - old["winner_threshold"], 1e-3)
        match = odds * max(old["word_decay"], 0.01) / old["word_excitation"]
        values["winner_threshold"] = min(round(match, 2), 0.9)
    if "winner_margin" in values:
        values["winner_margin"] = round(today.winner_margin * old["winner_margin"] / 30, 1)
    return today.with_values(values)
