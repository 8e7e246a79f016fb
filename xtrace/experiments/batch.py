"""Running an experiment's trials, on any workers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xtrace.evaluation.grid import grid_points
from xtrace.evaluation.workers import IN_THIS_THREAD, Workers
from xtrace.experiments import lexicons
from xtrace.experiments.activations import record
from xtrace.experiments.design import Experiment
from xtrace.experiments.fields import hint
from xtrace.experiments.measures import Observer, Reading, usual_watch
from xtrace.experiments.stimuli import (
    Recording,
    Stimulus,
    files_of,
    hear,
    load_recording,
    stimulus_of,
)
from xtrace.experiments.watching import Watched
from xtrace.frontend.model import SHIPPED_MODELS, Model, load_model
from xtrace.lexicon.entries import Lexicon
from xtrace.network.parameters import Parameters


class Trial(NamedTuple):
    """Each counts from 0. `point` is of the sweep's grid."""

    item: int = 0
    condition: int = 0
    point: int = 0
    step: int = 0
    repeat: int = 0


class Outcome(NamedTuple):
    trial: Trial
    heard: str
    """The winners, with spaces between."""
    readings: list[list[Reading]]
    """For each measure, one for each watched node."""


@dataclass(frozen=True, eq=False)
class Batch:
    """An experiment with every file that it names read, so that workers need none of them."""

    experiment: Experiment
    model: Model
    recordings: dict[Path, Recording]
    lexicon: Lexicon
    """Before any condition has changed it."""
    lexicons: list[list[Lexicon]]
    """By condition and item."""
    parameters: list[list[Parameters]]
    """By condition and point."""
    watch: list[tuple[Watched, ...]]
    """By item, as the lexicon and the model spell them."""
    warnings: tuple[str, ...]

    def trials(self, items: Iterable[int] | None = None) -> list[Trial]:
        experiment = self.experiment
        rest = range(len(experiment.conditions)), range(len(self.parameters[0]))
        return [
            Trial(item, condition, point, step, repeat)
            for item in (range(len(experiment.items)) if items is None else items)
            for condition, point, step, repeat in product(
                *rest, range(experiment.items[item].steps), range(experiment.repeats)
            )
        ]

    def stimulus(self, trial: Trial) -> Stimulus:
        """Its noise is drawn from the seed and the trial alone, and is alike in every condition."""
        experiment = self.experiment
        item = experiment.items[trial.item]
        entropy = [experiment.seed, trial.item, trial.step, trial.repeat]
        seed = int(np.random.SeedSequence(entropy).generate_state(1)[0])
        delivery = experiment.conditions[trial.condition].delivery.over(item.delivery)
        return stimulus_of(item, trial.step, delivery, seed, self.recordings, self.lexicon)

    def setup(self, trial: Trial) -> tuple[Lexicon, Parameters]:
        condition = trial.condition
        return self.lexicons[condition][trial.item], self.parameters[condition][trial.point]


def prepare(experiment: Experiment) -> Batch:
    source, items = experiment.source, experiment.items
    with source.at("model"):
        model = _model(experiment)
    recordings = {}
    for number, item in enumerate(items):
        for path in files_of(item):
            with source.at("item", number, "audio" if path == item.audio else "changes"):
                recordings[path] = load_recording(path)
    listed = lexicons.gather(experiment.lexicon, source, model.phonemes)
    (base,) = lexicons.adjust(listed, experiment.lexicon, source, [replace(items[0], watch=())])
    whole = [
        lexicons.gather(c.lexicon, source, model.phonemes, base) for c in experiment.conditions
    ]
    parameters = []
    for condition in experiment.conditions:
        points = grid_points(condition.preset or experiment.parameters, experiment.sweep)
        parameters.append([point.with_values(condition.parameters) for point in points])
    return Batch(
        experiment,
        model,
        recordings,
        base,
        [
            lexicons.adjust(lexicon, condition.lexicon, source, items)
            for lexicon, condition in zip(whole, experiment.conditions, strict=True)
        ],
        parameters,
        [_spelt(experiment, n, model.phonemes, [listed, *whole]) for n in range(len(items))],
        (
            *dict.fromkeys(warning for lexicon in whole for warning in lexicon.warnings),
            *_idle_frequencies(experiment, parameters),
        ),
    )


def _idle_frequencies(experiment: Experiment, parameters: list[list[Parameters]]) -> list[str]:
    given = experiment.lexicon.frequency or any(c.lexicon.frequency for c in experiment.conditions)
    in_network = any(p.frequency_rest or p.frequency_weight for row in parameters for p in row)
    if not given or in_network or any(measure.frequency for measure in experiment.measures):
        return []
    return ["the frequencies do nothing yet: raise frequency_rest or frequency_weight"]


def _model(experiment: Experiment) -> Model:
    if not experiment.model or experiment.model.lower() in SHIPPED_MODELS:
        return load_model(experiment.model or None)
    return load_model(experiment.source.folder / experiment.model)


def _spelt(
    experiment: Experiment, number: int, phonemes: Sequence[str], known: Sequence[Lexicon]
) -> tuple[Watched, ...]:
    spelt = []
    for index, watched in enumerate(experiment.items[number].watch):
        name = watched.name
        if watched.layer == "phoneme":
            found = next((p for p in (name, name.lower()) if p in phonemes), None)
            cause = f"{watched.node:.40} is not a phoneme: {hint(name, phonemes)}"
        else:
            found = next(filter(None, (lexicons.spelling_in(each, name) for each in known)), None)
            advice = f"write /{name}/ for the phoneme" if name in phonemes else "add it there"
            cause = f"{name!r:.40} is not in the lexicon: {advice}"
        if found is None:
            key = ("item", number, "watch", watched.given_role or index)
            raise experiment.source.error(cause, key)
        spelt.append(replace(watched, name=found))
    return tuple(spelt)


def run_trial(batch: Batch, trial: Trial) -> Outcome:
    experiment, (lexicon, parameters) = batch.experiment, batch.setup(trial)
    item = experiment.items[trial.item]
    with experiment.source.at("item", trial.item, "input" if item.input else "changes"):
        stimulus = batch.stimulus(trial)
        heard = hear(stimulus, batch.model)
    activations = record(heard.estimates, batch.model.phonemes, lexicon, parameters)
    watch = batch.watch[trial.item] or usual_watch(activations, heard.parts)
    with experiment.source.at("item", trial.item, "at"):
        observer = Observer(activations, lexicon, heard.parts, stimulus.rate, item)
        readings = [observer.read(each, watch, experiment.cycles) for each in experiment.measures]
    return Outcome(trial, " ".join(winner.word for winner in activations.winners), readings)


def run_trials(
    batch: Batch,
    trials: Sequence[Trial],
    workers: Workers = IN_THIS_THREAD,
    progress: Callable[[float], object] | None = None,
) -> Iterator[Outcome]:
    """`progress` is told the share done, and may raise to stop the work."""
    for done, outcome in enumerate(workers.map(run_trial, batch, trials), 1):
        yield outcome
        if progress:
            progress(done / len(trials))
