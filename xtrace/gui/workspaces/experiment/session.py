"""What of the experiment is looked at, and what has been computed of it. No Qt."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xtrace import clock
from xtrace.evaluation.workers import Workers
from xtrace.experiments.batch import Trial, TrialBatch, TrialResult, run_trials
from xtrace.experiments.charts import Chart, chart_of
from xtrace.experiments.design import Experiment, ExperimentItem
from xtrace.experiments.measures_1986 import TrialMeasurer1986
from xtrace.experiments.networks import OF_1986, OURS
from xtrace.experiments.results import Results
from xtrace.experiments.stimuli import Stimulus
from xtrace.frontend.look_ahead import LookAhead
from xtrace.gui.models.events import Event
from xtrace.gui.workspaces.experiment.document import ExperimentDocument
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.network.network import Network
from xtrace.runs.recorder import RunRecorder
from xtrace.runs.run import Run
from xtrace.runs.sound import RunSound

_MOST_WORD_ROWS = 16


class TrialFocus(NamedTuple):
    """Which trial and which measure of the experiment are looked at."""

    trial: Trial = Trial()
    """The one whose network is shown."""
    measure: int = 0
    average: bool = True
    """Whether the plot is of all items, or of the trial's alone."""

    def within(self, experiment: Experiment) -> "TrialFocus":
        item = min(self.trial.item, len(experiment.items) - 1)
        points = experiment.point_count
        counts = item + 1, len(experiment.conditions), points, experiment.items[item].steps, 1
        trial = Trial(*(min(at, count - 1) for at, count in zip(self.trial, counts, strict=True)))
        return TrialFocus(trial, min(self.measure, len(experiment.measures) - 1), self.average)

    def items(self, experiment: Experiment) -> range:
        first = self.trial.item
        return range(len(experiment.items)) if self.average else range(first, first + 1)

    def trial_count(self, experiment: Experiment) -> int:
        return experiment.trial_count(experiment.items[n] for n in self.items(experiment))


@dataclass(frozen=True, eq=False)
class ShownTrial:
    """One trial as a run, for the lanes."""

    run: Run
    stimulus: Stimulus
    marks: Marks | None
    """The parts of typed input."""
    onset: int
    words: tuple[str, ...]
    """Those that are watched."""


@dataclass(frozen=True, eq=False)
class ShownTrial1986:
    """One trial of the 1986 network, for its layers."""

    trial: TrialMeasurer1986
    words: list[int]
    """Those that deserve a row: the watched ones, and then those that peak highest."""


@dataclass(frozen=True, eq=False)
class PlottedResults:
    """The results of the items in focus, with their chart."""

    results: Results
    chart: Chart
    focus: TrialFocus
    by_item: dict[int, list[TrialResult]] = field(repr=False)
    """Every item that has been run of this experiment, which may be more than are plotted."""


def show_trial_1986(batch: TrialBatch, trial: Trial) -> ShownTrial1986:
    run = batch.run_1986(trial)
    watched = (run.number(each) for each in batch.watch[trial.item] if each.layer == "word")
    highest = np.argsort(-run.layers.words.max(axis=(0, 2)), kind="stable")[:_MOST_WORD_ROWS]
    words = [*(number for number in watched if number is not None), *highest.tolist()]
    return ShownTrial1986(run, list(dict.fromkeys(words)))


def show_trial(batch: TrialBatch, trial: Trial, before: ShownTrial | None) -> ShownTrial:
    """If the input is as `before`, the two runs share their sound."""
    item, phonemes = batch.experiment.items[trial.item], batch.model.phonemes
    stimulus, heard = batch.hear(trial)
    run, slices, relative = Run(item.name), len(heard.estimates), heard.estimates.copy()
    # A run tells speech from silence by estimates against the slice's best, as a front end's are.
    relative[:, :, :2] -= relative[:, :, :2].max(axis=(1, 2), keepdims=True)
    if (
        before
        and before.stimulus == stimulus
        and np.array_equal(before.run.sound.estimates(0, slices + 1), relative)
    ):
        sound = before.run.sound
    else:
        sound = RunSound(item.name, phonemes, LookAhead(heard.delay_samples), run.store)
        silence = np.zeros(clock.slices_to_samples(slices), np.float32)
        sound.extend(silence if item.input else stimulus.samples(), relative)
    recorder = RunRecorder(run, sound, Network(phonemes, *batch.setup(trial)))
    recorder.advance(heard.estimates, last=True)
    recorder.finish()
    parts = tuple(
        Mark(clock.slices_to_seconds(start), clock.slices_to_seconds(end), text.partition(":")[0])
        for text, start, end in heard.parts
    )
    marks = Marks((Tier("input", parts),), 0.0, parts[-1].end) if parts else None
    with batch.experiment.source.at("item", trial.item, "onset"):
        onset = item.onset.slices(heard.parts, slices, stimulus.rate).start if item.onset else 0
    words = tuple(each.name for each in batch.watch[trial.item] if each.layer == "word")
    return ShownTrial(run, stimulus, marks, onset, words)


def plot_items(
    batch: TrialBatch,
    focus: TrialFocus,
    before: PlottedResults | None,
    workers: Workers,
    progress: Callable[[float], object],
) -> PlottedResults:
    """Runs those of the items in focus that `before` lacks."""
    experiment, items = batch.experiment, focus.items(batch.experiment)
    known = before.by_item if before and before.results.experiment is experiment else {}
    fresh: dict[int, list[TrialResult]] = {number: [] for number in items if number not in known}
    for outcome in run_trials(batch, batch.trials(fresh), workers, progress):
        fresh[outcome.trial.item].append(outcome)
    by_item = known | fresh
    results = Results(experiment, (each for number in items for each in by_item[number]))
    chart = chart_of(experiment, focus.measure, results.averages(focus.measure))
    return PlottedResults(results, chart, focus, by_item)


class ExperimentSession:
    """The open experiment, the part of it in focus, and what has been computed of it."""

    def __init__(self) -> None:
        self.document = ExperimentDocument()
        self.focus = TrialFocus()
        self.batch: TrialBatch | None = None
        self.shown: ShownTrial | None = None
        self.shown_1986: ShownTrial1986 | None = None
        self.network = OURS
        """That of the trial in focus, or of the last one while the text has a mistake."""
        self.plotted: PlottedResults | None = None
        self.pinned: Chart | None = None
        self.message = ""
        """Why there is no plot."""
        self.faulty_line: int | None = None
        self.changed = Event()
        """The document or the focus."""
        self.computed = Event()
        self.document.changed.connect(self._follow)

    @property
    def experiment(self) -> Experiment | None:
        return self.document.experiment

    @property
    def item(self) -> ExperimentItem | None:
        return self.experiment.items[self.focus.trial.item] if self.experiment else None

    @property
    def current(self) -> PlottedResults | None:
        """The plot, if it is up to date."""
        plotted, experiment = self.plotted, self.experiment
        if not plotted or not experiment or plotted.results.experiment is not experiment:
            return None
        same_items = plotted.focus.items(experiment) == self.focus.items(experiment)
        return plotted if same_items and plotted.focus.measure == self.focus.measure else None

    def look_at(self, focus: TrialFocus) -> None:
        self.focus = focus.within(self.experiment) if self.experiment else focus
        if self.experiment:
            self.network = self.experiment.conditions[self.focus.trial.condition].network
        self.changed.emit()

    @property
    def on_1986(self) -> bool:
        return self.network == OF_1986

    def look_at_network(self, network: str) -> bool:
        """False if no condition runs on it."""
        networks = [each.network for each in self.experiment.conditions] if self.experiment else []
        if network != self.network and network in networks:
            trial = self.focus.trial._replace(condition=networks.index(network))
            self.look_at(self.focus._replace(trial=trial))
        return network in networks

    def look_at_item(self, number: int, alone: bool = False) -> None:
        trial, average = self.focus.trial._replace(item=number), self.focus.average and not alone
        self.look_at(self.focus._replace(trial=trial, average=average))

    def pin(self, pinned: bool) -> None:
        self.pinned = self.plotted.chart if pinned and self.plotted else None
        self.computed.emit()

    def _follow(self) -> None:
        self.look_at(self.focus)
