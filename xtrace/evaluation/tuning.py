"""Finding parameters for a corpus, one at a time, in steps that grow finer."""

import math
import zlib
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from xtrace.evaluation.corpus import Progress
from xtrace.evaluation.estimated import EstimatedCorpus, EstimatedUtterance
from xtrace.evaluation.scoring import Score
from xtrace.evaluation.workers import IN_THIS_THREAD, Workers
from xtrace.network.parameters import SPECS, Parameters, Spec

TUNED = tuple(
    spec.name
    for spec in SPECS
    if not spec.name.endswith(("_beam", "_cycles")) and spec.group not in ("Classic", "Lexicon")
)
"""Beams and waits are left alone: more of either always helps, at a price in speed. So are the
parameters that choose a theory."""

KEPT_ON = ("feedback", "word_inhibition", "phoneme_inhibition", "winner_threshold")
"""These stay at half of their defaults or more. Without them it would not be TRACE."""

LEAST_BRIGHTNESS = 0.5
LONGEST_WAIT = 0.16
"""Seconds, or the starting parameters' own median wait if that is longer."""
MOST_TRIALS = 200
HELD_OUT_SHARE = 0.25
_FACTORS = (2.0, 1.5, 1.2)


@dataclass(frozen=True)
class TuningStep:
    """How the search stands. The first is of the starting parameters."""

    parameters: Parameters
    """The best so far."""
    score: Score
    """Theirs, on the part that is tuned on."""
    held_out: Score | None
    """Theirs on the rest, which never steers the search. None for a single recording."""
    changed: bool
    """Whether `parameters` differ from the step before."""
    trials: int
    done: float
    """Roughly the share of the search that is behind."""


def hold_out(corpus: EstimatedCorpus) -> tuple[EstimatedCorpus, EstimatedCorpus]:
    """The part to tune on and about a quarter to hold out: whole speakers, where there are any."""
    utterances = corpus.utterances
    held = _chosen([u.speaker for u in utterances], utterances) or _chosen(
        [f"{u.id} {index}" for index, u in enumerate(utterances)], utterances
    )
    return (
        replace(corpus, utterances=tuple(u for i, u in enumerate(utterances) if i not in held)),
        replace(corpus, utterances=tuple(u for i, u in enumerate(utterances) if i in held)),
    )


def _chosen(groups: list[str], utterances: tuple[EstimatedUtterance, ...]) -> set[int]:
    sizes = Counter[str]()
    for group, utterance in zip(groups, utterances, strict=True):
        sizes[group] += len(utterance.transcript.split()) or 1
    chosen, size = set(), 0
    for group in sorted(sizes, key=lambda name: zlib.crc32(name.encode(errors="replace"))):
        if size < HELD_OUT_SHARE * sizes.total() and size + sizes[group] <= sizes.total() / 2:
            chosen.add(group)
            size += sizes[group]
    return {index for index, group in enumerate(groups) if group in chosen}


def tune(
    corpus: EstimatedCorpus,
    start: Parameters,
    names: Collection[str] = TUNED,
    most_trials: int = MOST_TRIALS,
    workers: Workers = IN_THIS_THREAD,
    progress: Progress | None = None,
) -> Iterator[TuningStep]:
    """Yields after every few trials, and the same steps on any workers. Only `names` change.

    To stop, leave the loop, or raise from `progress`, which is called within a trial too.
    """
    search = _Search(corpus, start, workers, progress)
    yield search.step
    specs = [spec for spec in SPECS if spec.name in names]
    raised = {s.name: _lowest(s) for s in specs if getattr(start, s.name) < _lowest(s)}
    if raised:
        yield search.try_out([start.with_values(raised)], take=True)
    # From a very bad start, no single change may be enough to make a word appear.
    yield search.try_out([start.with_values({spec.name: spec.default for spec in specs})])
    turns = [(factor, spec) for factor in _FACTORS for spec in specs]
    for turn, (factor, spec) in enumerate(turns):
        search.done = max(turn / len(turns), search.step.trials / most_trials)
        while (left := most_trials - search.step.trials) > 0:
            best = search.step.parameters
            values = _neighbours(spec, getattr(best, spec.name), factor)
            yield search.try_out([best.with_values({spec.name: value}) for value in values][:left])
            if not search.step.changed:
                break
    yield replace(search.step, changed=False, done=1.0)


def is_confirmed(first: TuningStep, last: TuningStep) -> bool:
    """Whether a search gained on the held-out part. With none, there is nothing against it."""
    if first.held_out is None or last.held_out is None:
        return True
    return last.held_out.errors < first.held_out.errors


def is_real_gain(new: Score, old: Score) -> bool:
    """A tenth of the errors, or more than chance gives: taking every gain only fits the noise."""
    gain = old.errors - new.errors
    changes = sum(abs(a.errors - b.errors) for a, b in zip(new.results, old.results, strict=True))
    return gain > 0 and (10 * gain >= old.errors or gain > math.sqrt(changes))


def _lowest(spec: Spec) -> float:
    return spec.default / 2 if spec.name in KEPT_ON else spec.low


def _neighbours(spec: Spec, value: float, factor: float) -> list[float]:
    """A value on either side. Near zero a factor would go nowhere, so a step has a least size."""
    least = 1 if spec.integer else (spec.default or spec.high / 10) * (factor - 1) / 4
    values = (min(value / factor, value - least), max(value * factor, value + least))
    rounded = (round(v) if spec.integer else float(f"{v:.3g}") for v in values)
    return [min(max(v, _lowest(spec)), spec.high) for v in rounded]


class _Search:
    def __init__(
        self,
        corpus: EstimatedCorpus,
        start: Parameters,
        workers: Workers,
        progress: Progress | None,
    ) -> None:
        self.done = 0.0
        self._tuned_on, self._held_out = hold_out(corpus)
        self._workers = workers
        self._progress = (lambda _: progress(self.done)) if progress else None
        self._tried = {start}
        score = self._tuned_on.score(start, self._progress, workers)
        self._longest_wait = max(LONGEST_WAIT, score.wait)
        self.step = TuningStep(start, score, self._held_out_score(start), False, 0, 0.0)

    def try_out(self, candidates: list[Parameters], take: bool = False) -> TuningStep:
        """Moves to the best of them if it is better than now, or with `take` in any case."""
        fresh = [one for one in dict.fromkeys(candidates) if one not in self._tried]
        self._tried.update(fresh)
        step = replace(self.step, changed=False, trials=len(self._tried) - 1, done=self.done)
        for index, score in enumerate(self._tuned_on.scores(fresh, self._progress, self._workers)):
            if take or self._is_better(score, step.score):
                step = replace(step, parameters=fresh[index], score=score, changed=True)
        if step.changed:
            step = replace(step, held_out=self._held_out_score(step.parameters))
        self.step = step
        return step

    def _is_better(self, new: Score, old: Score) -> bool:
        """Faint or late winners are worse than any number of errors."""
        if self._shortfall(new) != self._shortfall(old):
            return self._shortfall(new) < self._shortfall(old)
        return is_real_gain(new, old)

    def _shortfall(self, score: Score) -> float:
        faint = max(0.0, LEAST_BRIGHTNESS - score.brightness) if score.words else 0.0
        late = max(0.0, score.wait - self._longest_wait)
        return round(faint + late, 2)

    def _held_out_score(self, parameters: Parameters) -> Score | None:
        if not self._held_out.utterances:
            return None
        return self._held_out.score(parameters, self._progress, self._workers)
