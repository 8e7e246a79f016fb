"""Which parameters matter on a corpus: each is swept alone, and ranked by what it does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xtrace.evaluation.corpus import Progress
from xtrace.evaluation.estimated import EstimatedCorpus
from xtrace.evaluation.workers import IN_THIS_THREAD, Workers
from xtrace.network.parameters import SPECS, Parameters, Spec

POINTS = 5
"""Evenly along a slider, beside the value that it has."""


@dataclass(frozen=True)
class Sensitivity:
    """The errors along one parameter's slider, while the others stay."""

    name: str
    value: float
    errors: dict[float, int]
    """By value, in rising order."""
    words: int

    @property
    def effect(self) -> int:
        return max(self.errors.values()) - min(self.errors.values())

    @property
    def best_value(self) -> float:
        """Of those that tie, the nearest to `value`."""
        return min(self.errors, key=lambda value: (self.errors[value], abs(value - self.value)))

    @property
    def gain(self) -> int:
        return self.errors[self.value] - self.errors[self.best_value]


def sweep_each(
    corpus: EstimatedCorpus,
    base: Parameters,
    specs: Sequence[Spec] = SPECS,
    workers: Workers = IN_THIS_THREAD,
    progress: Progress | None = None,
) -> Iterator[Sensitivity]:
    """Each parameter's as soon as it is known."""
    others = {spec.name: _other_values(spec, getattr(base, spec.name)) for spec in specs}
    tried = [base.with_values({name: v}) for name, values in others.items() for v in values]
    scores = corpus.scores([base, *tried], progress, workers)
    start = next(scores)
    for name, values in others.items():
        errors = {getattr(base, name): start.errors} | {v: next(scores).errors for v in values}
        yield Sensitivity(name, getattr(base, name), dict(sorted(errors.items())), start.words)


def ranked(found: Sequence[Sensitivity]) -> list[Sensitivity]:
    return sorted(found, key=lambda each: (-each.effect, -each.gain))


def _other_values(spec: Spec, value: float) -> list[float]:
    along = (spec.value_at(point / (POINTS - 1)) for point in range(POINTS))
    return [other for other in dict.fromkeys(along) if other != value]
