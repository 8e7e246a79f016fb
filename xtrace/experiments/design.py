"""An experiment as immutable values. `docs/experiment-files.md` says what each key means."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from xtrace.errors import InputError
from xtrace.evaluation.grid import GridAxis
from xtrace.experiments.fields import ExperimentSource, hint
from xtrace.experiments.networks import OF_1986, OURS, values_for
from xtrace.experiments.people import PeoplesData
from xtrace.experiments.recordings import Change
from xtrace.experiments.toml_places import Key
from xtrace.experiments.watching import NodeAlignment, WatchedNode
from xtrace.network.parameters import Parameters
from xtrace.trace1986.parameters import Parameters1986, Setting

VERSION = 3
QUANTITIES = ("activation", "choice", "looks")
TAKES = ("curve", "peak", "total", "last", "recognition", "won")
AMONG = ("watched", "all")


@dataclass(frozen=True)
class SpeakingConditions:
    """How an input is spoken. None leaves it as it is."""

    rate: float | None = None
    noise: float | None = None
    """On typed input."""
    snr: float | None = None
    """On recordings, in decibels."""

    def over(self, other: "SpeakingConditions") -> "SpeakingConditions":
        given = {name: value for name, value in vars(self).items() if value is not None}
        return SpeakingConditions(**vars(other) | given)


@dataclass(frozen=True)
class LexiconChanges:
    """A lexicon file and changes to it. In a condition, a role may stand for its item's word."""

    key: Key = ("lexicon",)
    file: str = ""
    words: tuple[str, ...] = ()
    """Lines of a lexicon."""
    without: tuple[str, ...] = ()
    frequency: Mapping[str, float] = field(default_factory=dict)
    prime: Mapping[str, float] = field(default_factory=dict)
    bare: bool = False
    """Written as a list of words alone, with no table."""

    @property
    def words_key(self) -> Key:
        return self.key if self.bare else (*self.key, "words")


@dataclass(frozen=True)
class ExperimentItem:
    """One input of an experiment, typed or recorded, and the nodes to watch in it."""

    name: str
    group: str
    input: str
    """Empty for a recording."""
    audio: Path | None
    changes: tuple[Change, ...]
    steps: int
    """1 unless it is a continuum."""
    delivery: SpeakingConditions
    watch: tuple[WatchedNode, ...]
    at: NodeAlignment | None
    onset: NodeAlignment | None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The researcher's own, which are carried into the results."""

    def carried(self, names: Iterable[str]) -> list[str | None]:
        return [self.columns.get(name) or None for name in names]


@dataclass(frozen=True)
class Condition:
    """Changes to the parameters, lexicon or input, under which every item is run."""

    name: str = ""
    preset: Parameters | None = None
    parameters: Mapping[str, Setting] = field(default_factory=dict)
    delivery: SpeakingConditions = SpeakingConditions()
    lexicon: LexiconChanges = LexiconChanges()
    network: str = OURS
    """Its own, or else the file's."""


@dataclass(frozen=True)
class Measure:
    """What to read from the watched nodes of each trial."""

    name: str = "activation"
    of: str = "activation"
    take: str = "curve"
    at: NodeAlignment | None = None
    """Overrules the items' alignments."""
    threshold: float = 0.5
    k: float = 7.0
    among: str = "watched"
    frequency: bool = False
    lag: float = 0.0
    """Milliseconds that are added to its times, as for the planning of an eye movement."""

    @property
    def label(self) -> str:
        """For an axis or a list. It has the name too, if one was given."""
        return self.meaning if self.name in (self.of, self.take) else f"{self.name}: {self.meaning}"

    @property
    def meaning(self) -> str:
        quantity = {"choice": "choice probability", "looks": "share of looks"}.get(self.of, self.of)
        return {
            "curve": quantity,
            "peak": f"peak {quantity}",
            "total": f"{quantity}, summed over cycles",
            "last": f"final {quantity}",
            "recognition": f"cycles until {quantity} reaches {self.threshold:g}",
            "won": "share of trials won",
        }[self.take]


@dataclass(frozen=True)
class Experiment:
    """Every item, at each of its steps, is run `repeats` times in every condition and point."""

    source: ExperimentSource
    title: str
    about: str
    slider: str
    """The parameter to try, which the window points at."""
    seed: int
    repeats: int
    cycles: int
    """How many are measured, from each item's onset. 0 is the whole run."""
    model: str
    parameters: Parameters
    sweep: tuple[GridAxis, ...]
    lexicon: LexiconChanges
    items: tuple[ExperimentItem, ...]
    conditions: tuple[Condition, ...]
    measures: tuple[Measure, ...]
    parameters_1986: Parameters1986
    phonology: str
    """The file of the 1986 network's phonemes, if they are not the standard ones."""
    notes: tuple[str, ...] = ()
    """What was left out of the jTRACE script that it was made from."""
    language_model: str = ""
    topic: str = ""
    people: PeoplesData | None = None
    left_out: int = 0
    """How many rows of its table cannot be run. They are among the `notes`."""

    @cached_property
    def carried(self) -> list[str]:
        return list(dict.fromkeys(name for item in self.items for name in item.columns))

    @property
    def networks(self) -> set[str]:
        return {condition.network for condition in self.conditions}

    @property
    def point_count(self) -> int:
        return math.prod(len(axis.values) for axis in self.sweep)

    def trial_count(self, items: Iterable[ExperimentItem]) -> int:
        each = self.repeats * len(self.conditions) * self.point_count
        return each * sum(item.steps for item in items)

    def numbers(self, measure: str | None) -> Sequence[int]:
        """Of the measure with that name, or with None of them all."""
        names = [each.name for each in self.measures]
        if measure is not None and measure not in names:
            raise InputError(f"there is no measure {measure!r:.40}: {hint(measure, names)}")
        return range(len(names)) if measure is None else [names.index(measure)]

    def with_lexicon(self, given: str | os.PathLike[str]) -> "Experiment":
        """A shipped one, or a file that is named from the working folder."""
        file = str(Path(given).absolute() if os.path.isfile(given) else given)
        return replace(self, lexicon=replace(self.lexicon, file=file))

    def overruled(self, seed: int | None, values: Mapping[str, object]) -> "Experiment":
        """With another seed, and other values under its conditions' own."""
        ours = values_for(OURS, values)
        conditions = tuple(
            replace(each, preset=each.preset and each.preset.with_values(ours))
            for each in self.conditions
        )
        return replace(
            self,
            seed=self.seed if seed is None else seed,
            parameters=self.parameters.with_values(ours),
            parameters_1986=self.parameters_1986.with_values(values_for(OF_1986, values)),
            conditions=conditions,
        )
