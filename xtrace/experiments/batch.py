"""Running an experiment's trials, on any workers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xtrace.evaluation.workers import IN_THIS_THREAD, Workers
from xtrace.experiments.activations import record
from xtrace.experiments.design import Experiment
from xtrace.experiments.measures import Measurement, TrialMeasurer, strongest_words
from xtrace.experiments.measures_1986 import TrialMeasurer1986
from xtrace.experiments.networks import OF_1986, OURS
from xtrace.experiments.notation import non_word_warning
from xtrace.experiments.stimuli import Stimulus, StimulusAudio, StimulusEstimates, hear, stimulus_of
from xtrace.experiments.watching import WatchedNode
from xtrace.frontend.model_protocol import Model
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.spellings import entry_for
from xtrace.network.parameters import Parameters
from xtrace.trace1986.inputs import read_input, stepped_inputs
from xtrace.trace1986.lexicons import entry_1986
from xtrace.trace1986.network import Network1986
from xtrace.trace1986.parameters import Parameters1986
from xtrace.trace1986.phonology import Phonology


class Trial(NamedTuple):
    """One run of the network. Each number counts from 0. `point` is of the sweep's grid."""

    item: int = 0
    condition: int = 0
    point: int = 0
    step: int = 0
    repeat: int = 0


class TrialResult(NamedTuple):
    """What one trial recognized and measured."""

    trial: Trial
    heard: str
    """The winners, with spaces between."""
    readings: list[list[Measurement]]
    """For each measure, one for each watched node."""


@dataclass(frozen=True, eq=False)
class TrialBatch:
    """An experiment with every file that it names read, so that workers need none of them."""

    experiment: Experiment
    model: Model
    recordings: dict[Path, StimulusAudio]
    known: Lexicon
    """Every word that is listed anywhere, even if it is then left out."""
    lexicons: list[list[Lexicon]]
    """By condition and item, in the phonemes of the condition's network."""
    parameters: list[list[Parameters]]
    """By condition and point."""
    watch: list[tuple[WatchedNode, ...]]
    """By item, as the lexicon and the model spell them."""
    cautions: tuple[str, ...]
    non_words: tuple[str, ...]
    """Typed words that the lexicon lacks."""
    phonology: Phonology
    known_1986: Lexicon
    parameters_1986: list[list[Parameters1986]]
    usual: dict[int, tuple[WatchedNode, ...]] = field(default_factory=dict)
    """What the items that name nothing watch, as each is first run."""

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.cautions + (non_word_warning(self.non_words),) * bool(self.non_words)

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

    def is_1986(self, trial: Trial) -> bool:
        return self.experiment.conditions[trial.condition].network == OF_1986

    def knows(self, word: str) -> bool:
        """Whether any of its lexicons has the word."""
        find = entry_for if OURS in self.experiment.networks else entry_1986
        return find(self.known, word) is not None

    def _seed(self, trial: Trial) -> int:
        """Noise is drawn from the seed and the trial alone, and is alike in every condition."""
        entropy = [self.experiment.seed, trial.item, trial.step, trial.repeat]
        return int(np.random.SeedSequence(entropy).generate_state(1)[0])

    def run_1986(self, trial: Trial) -> TrialMeasurer1986:
        experiment, item = self.experiment, self.experiment.items[trial.item]
        parameters = self.parameters_1986[trial.condition][trial.point]
        noise = experiment.conditions[trial.condition].delivery.over(item.delivery).noise
        parameters = parameters if noise is None else replace(parameters, noiseSD=noise)
        with experiment.source.at("item", trial.item, "input"):
            texts = stepped_inputs(item.input, item.steps) if item.steps > 1 else [item.input]
            typed = read_input(texts[trial.step], self.phonology, parameters, self.known_1986)
            network = Network1986(self.phonology, self.setup(trial)[0], parameters)
            return TrialMeasurer1986(network, typed, item, experiment.cycles, self._seed(trial))

    def hear(self, trial: Trial) -> tuple[Stimulus, StimulusEstimates]:
        experiment, seed = self.experiment, self._seed(trial)
        item = experiment.items[trial.item]
        delivery = experiment.conditions[trial.condition].delivery.over(item.delivery)
        with experiment.source.at("item", trial.item, "input" if item.input else "changes"):
            stimulus = stimulus_of(item, trial.step, delivery, seed, self.recordings, self.known)
            return stimulus, hear(stimulus, self.model)

    def setup(self, trial: Trial) -> tuple[Lexicon, Parameters]:
        condition = trial.condition
        return self.lexicons[condition][trial.item], self.parameters[condition][trial.point]


def _observe(batch: TrialBatch, trial: Trial) -> TrialMeasurer | TrialMeasurer1986:
    if batch.is_1986(trial):
        return batch.run_1986(trial)
    experiment, (lexicon, parameters) = batch.experiment, batch.setup(trial)
    stimulus, heard = batch.hear(trial)
    activations = record(heard.estimates, batch.model.phonemes, lexicon, parameters)
    item, rate = experiment.items[trial.item], stimulus.rate
    with experiment.source.at("item", trial.item, "onset"):
        return TrialMeasurer(
            activations, lexicon, heard.parts, rate, item, experiment.cycles, heard.delay_samples
        )


def _usual_watch(
    batch: TrialBatch, trial: Trial, own: TrialMeasurer | TrialMeasurer1986
) -> tuple[WatchedNode, ...]:
    """The same in all of an item's trials, or their means and choices would not compare."""
    if trial.item not in batch.usual:
        steps = batch.experiment.items[trial.item].steps
        ends = product(range(len(batch.experiment.conditions)), dict.fromkeys((0, steps - 1)))
        # Our network goes first: the other knows our names for phonemes, and not the reverse.
        probes = sorted((Trial(trial.item, c, 0, step) for c, step in ends), key=batch.is_1986)
        runs = (own if each == trial else _observe(batch, each) for each in probes)
        first = next(runs)
        totals = (each.word_totals() for each in chain([first], runs))
        batch.usual[trial.item] = first.blend() or strongest_words(totals)
    return batch.usual[trial.item]


def run_trial(batch: TrialBatch, trial: Trial) -> TrialResult:
    experiment, observer = batch.experiment, _observe(batch, trial)
    watch = batch.watch[trial.item] or _usual_watch(batch, trial, observer)
    placed = "at" if experiment.items[trial.item].at else "watch"
    readings = []
    for number, measure in enumerate(experiment.measures):
        key = ("measure", number, "at") if measure.at else ("item", trial.item, placed)
        with experiment.source.at(*key):
            readings.append(observer.read(measure, watch))
    return TrialResult(trial, " ".join(observer.heard), readings)


def run_trials(
    batch: TrialBatch,
    trials: Sequence[Trial],
    workers: Workers = IN_THIS_THREAD,
    progress: Callable[[float], object] | None = None,
) -> Iterator[TrialResult]:
    """`progress` is told the share done, and may raise to stop the work."""
    for done, outcome in enumerate(workers.map(run_trial, batch, trials), 1):
        yield outcome
        if progress:
            progress(done / len(trials))
