"""Every parameter of the network. Sliders, `--set`, files, tuner and manual are made from it."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from xtrace.errors import InputError

Scale = Literal["linear", "log"]


def tunable(default: float, group: str, low: float, high: float, help: str, **more: object) -> Any:
    """A field of a parameter set, with what its `Spec` is made from."""
    about = {"group": group, "low": low, "high": high, "help": help, **more}
    return field(default=default, metadata=about)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Evidence and costs are natural logarithms of likelihood. A value out of range is refused."""

    word_decay: float = tunable(
        0.2, "Words", 0, 1, "How fast a word node falls back to rest.", main=True
    )
    word_inhibition: float = tunable(
        0.9,
        "Words",
        0,
        2,
        "How strongly a word node is inhibited by rivals that fit better.",
        main=True,
    )
    feedback: float = tunable(
        0.12, "Phonemes", 0, 1, "How much a word excites the phonemes that it spans.", main=True
    )
    context: float = tunable(
        2.7,
        "Lexicon",
        0,
        6,
        "How much a word gains by being likely after the one before.",
        main=True,
    )
    word_excitation: float = tunable(
        0.6, "Words", 0.02, 1, "How strongly matching phonemes excite a word node.", scale="log"
    )
    bonus: float = tunable(
        5.5,
        "Words",
        0.2,
        10,
        "How poorly a slice may fit a word and still count for it. Lower it to reject "
        "more speech as unknown.",
        useful=(2, 10),
    )
    word_cost: float = tunable(
        1.0,
        "Words",
        0,
        40,
        "Evidence subtracted from every word. Raise it to get fewer, longer words.",
        useful=(0, 15),
    )
    unheard_cost: float = tunable(
        0.7,
        "Words",
        0,
        10,
        "Evidence subtracted from a word for each of its phonemes that is not yet heard.",
    )
    half_margin: float = tunable(
        1.0,
        "Words",
        0.2,
        20,
        "How far a word must trail the best reading to get half of the full inhibition.",
        scale="log",
    )
    smoothing: float = tunable(
        0.7,
        "Words",
        0,
        0.85,
        "How slowly a word node's input changes: the share that is kept from the cycle before.",
    )
    phoneme_excitation: float = tunable(
        0.4,
        "Phonemes",
        0.02,
        1,
        "How strongly the front end's estimate excites a phoneme node.",
        scale="log",
    )
    phoneme_inhibition: float = tunable(
        0.35, "Phonemes", 0, 1, "How strongly a slice's most active phoneme inhibits the others."
    )
    phoneme_decay: float = tunable(
        0.15, "Phonemes", 0, 1, "How fast a phoneme node falls back to rest."
    )
    estimate_range: float = tunable(
        12.0,
        "Phonemes",
        1,
        30,
        "How far below a slice's best estimate another may be, and still excite its phoneme.",
        useful=(3, 30),
    )
    neighbour_range: float = tunable(
        4.0,
        "Templates",
        0,
        16,
        "The most evidence that a slice loses when it sounds as if other phonemes were next to it.",
    )
    skip_cost: float = tunable(
        5.0,
        "Templates",
        0,
        30,
        "Evidence subtracted when a word skips half a phoneme, as in fast speech.",
    )
    pause_cost: float = tunable(
        0.5, "Templates", 0, 30, "Evidence subtracted for each slice of a pause inside a phrase."
    )
    reach: float = tunable(
        0.7, "Templates", 0, 1, "How readily a word's end stretches over slices that fit it poorly."
    )
    deference: float = tunable(
        3.0,
        "Templates",
        0,
        20,
        "How readily a word's end gives way to a next word that fits better.",
    )
    template_beam: float = tunable(
        33.0,
        "Templates",
        2,
        80,
        "How far a partial match may trail the best one before it is dropped. Lower is faster.",
        useful=(6, 80),
    )
    cohort_beam: float = tunable(
        22.0,
        "Templates",
        1,
        40,
        "How far a partial match may trail the best one and still get a word node.",
    )
    winner_threshold: float = tunable(
        0.45,
        "Winners",
        0,
        1,
        "How well a word must match to win, where 1 is a perfect match. Speech with no "
        "winner is shown as unknown.",
        main=True,
        useful=(0, 0.8),
    )
    winner_cost: float = tunable(
        13.0,
        "Winners",
        0,
        40,
        "Evidence subtracted from a reading for each word in it. Raise it to get fewer "
        "words, without dimming them.",
        useful=(0, 30),
    )
    winner_margin: float = tunable(
        12.0,
        "Winners",
        0,
        100,
        "Lead in evidence that a winner needs to be announced before its deadline.",
    )
    winner_dominance: float = tunable(
        2.7, "Winners", 1, 10, "How many times harder a word inhibits once it has been announced."
    )
    overlap_slices: int = tunable(
        3, "Winners", 0, 12, "Slices that a winner may give up to a neighbour at each edge."
    )
    settle_cycles: int = tunable(
        8, "Winners", 1, 40, "Cycles from a word's end to its earliest announcement."
    )
    deadline_cycles: int = tunable(
        40, "Winners", 1, 55, "Cycles from a word's end to its latest announcement."
    )
    floor: float = tunable(
        0.0, "Classic", -1, 0, "The lowest activation, which inhibition pushes a node toward."
    )
    summed_inhibition: float = tunable(
        0.0,
        "Classic",
        0,
        1,
        "At 0 only its best rivals inhibit a node. At 1 all rivals do, as in the 1986 model.",
    )
    frequency_evidence: float = tunable(
        2.0, "Lexicon", 0, 6, "How much a word gains by being common, where the lexicon has counts."
    )
    language_weight: float = tunable(
        0.75,
        "Lexicon",
        0,
        1,
        "The share of a word's context that a language model gives, where one is in use.",
    )
    frequency_rest: float = tunable(
        0.0, "Lexicon", 0, 0.25, "Resting level that a word gains for each tenfold frequency."
    )
    frequency_weight: float = tunable(
        0.0, "Lexicon", 0, 0.5, "Share of excitation that a word gains for each tenfold frequency."
    )
    priming: float = tunable(
        0.1, "Lexicon", 0, 0.5, "Resting level that a word gains for each tenfold prime."
    )

    def __post_init__(self) -> None:
        for spec in SPECS:
            object.__setattr__(self, spec.name, spec.check(getattr(self, spec.name)))

    def with_values(self, values: Mapping[str, object]) -> "Parameters":
        """A copy with the named values changed."""
        changes: dict[str, Any] = {spec_of(name).name: value for name, value in values.items()}
        return replace(self, **changes)

    def cautions(self) -> list[str]:
        """A line for each value that is allowed, but leaves few words or none to be heard."""
        ranges = ((spec.name, getattr(self, spec.name), *spec.slider_range) for spec in SPECS)
        return [
            f"{name}={value:g} may silence the network: words are heard from {low:g} to {high:g}"
            for name, value, low, high in ranges
            if not low <= value <= high
        ]


@dataclass(frozen=True)
class Spec:
    """What a slider needs to know of a parameter."""

    name: str
    default: float
    integer: bool
    group: str
    low: float
    high: float
    help: str
    scale: Scale = "linear"
    main: bool = False
    """One of the few that matter most."""
    useful: tuple[float, float] | None = None
    """Where not the whole range, the part of it in which words are still heard."""

    @property
    def slider_range(self) -> tuple[float, float]:
        return self.useful or (self.low, self.high)

    @property
    def decimals(self) -> int:
        return 0 if self.integer else 3 if self.high <= 2 else 2

    @property
    def _power(self) -> int:
        """Where the useful values crowd at the low end, that end is given more of the slider."""
        low, high = self.slider_range
        return 2 if self.default - low < (high - low) / 5 and not self.integer else 1

    def value_at(self, share: float) -> float:
        """So far along its slider."""
        low, high = self.slider_range
        value = low + (high - low) * share**self._power
        value = low * (high / low) ** share if self.scale == "log" else value
        return self.check(min(max(round(value, self.decimals), low), high))

    def share_of(self, value: float) -> float:
        low, high = self.slider_range
        value = min(max(value, low), high)
        if self.scale == "log":
            return math.log(value / low) / math.log(high / low)
        return math.pow((value - low) / (high - low), 1 / self._power)

    def check(self, value: Any) -> float:
        """`value` as a number in range. Text is read too, with a decimal point or comma."""
        try:
            number = float(value.replace(",", ".") if isinstance(value, str) else value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if isinstance(value, bool) or not self.low <= number <= self.high:
            raise InputError(
                f"{self.name} must be a number from {self.low:g} to {self.high:g},"
                f" not {value!r:.40}"
            )
        if self.integer and not number.is_integer():
            raise InputError(f"{self.name} must be a whole number, not {value!r:.40}")
        return int(number) if self.integer else number


SPECS = tuple(Spec(f.name, f.default, f.type is int, **f.metadata) for f in fields(Parameters))  # type: ignore[arg-type]
_BY_NAME = {spec.name: spec for spec in SPECS}


def spec_of(name: str) -> Spec:
    """The parameter of that name, in any letter case, with `-` or a space for `_`."""
    plain = name.strip().lower().replace("-", "_").replace(" ", "_")
    if plain in _BY_NAME:
        return _BY_NAME[plain]
    close = difflib.get_close_matches(plain[:40], _BY_NAME, 1)
    hint = f"did you mean {close[0]}?" if close else f"the names are {', '.join(_BY_NAME)}"
    raise InputError(f"there is no parameter {name!r:.40}: {hint}")


PRESETS = {
    "Default": Parameters(),
    "No feedback": Parameters(feedback=0),
    "Strong feedback": Parameters(feedback=0.3),
    "No competition": Parameters(word_inhibition=0, phoneme_inhibition=0),
    "Sharp competition": Parameters(
        word_inhibition=1.2, half_margin=0.4, word_excitation=0.8, phoneme_inhibition=0.45
    ),
    "Slow build-up": Parameters(word_excitation=0.12, word_decay=0.03, settle_cycles=20),
    "Strict": Parameters(winner_threshold=0.7),
    "Always guess": Parameters(bonus=7, winner_threshold=0),
    "Classic": Parameters(
        floor=-0.3,
        summed_inhibition=1,
        phoneme_excitation=0.08,
        phoneme_inhibition=0.04,
        phoneme_decay=0.03,
        feedback=0.03,
        word_excitation=0.08,
        word_inhibition=0.03,
        word_decay=0.03,
        template_beam=60,
        cohort_beam=40,
        smoothing=0,
        winner_threshold=0.15,
        winner_dominance=1,
        settle_cycles=25,
        deadline_cycles=50,
    ),
}
