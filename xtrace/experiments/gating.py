"""Gating: each input is cut off at step after step, and the leading words are listed."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from xtrace import clock
from xtrace.evaluation.workers import Workers
from xtrace.experiments.batch import Trial, TrialBatch
from xtrace.experiments.measures import EARLY_SLICES, onset_seconds
from xtrace.frontend.sessions import with_own_statistics
from xtrace.frontend.stream import FrontEnd
from xtrace.network.network import Network
from xtrace.outputs import table_with

GATES = table_with("a table of gates", "item", "rank", "word")
COLUMNS = "group", "condition", "item", "ms", "rank", "word", "activation"
LEADING = 5


def gate_rows(
    batch: TrialBatch, step_ms: float, workers: Workers, progress: Callable[[float], object]
) -> Iterator[list[Any]]:
    """Of each item in each condition, at the first step, point and repeat."""
    trials = [each for each in batch.trials() if not any(each[2:]) and not batch.is_1986(each)]
    for done, rows in enumerate(workers.map(_gates, batch, ((t, step_ms) for t in trials)), 1):
        yield from rows
        progress(done / len(trials))


def _gates(batch: TrialBatch, work: tuple[Trial, float]) -> list[list[Any]]:
    (trial, step_ms), experiment = work, batch.experiment
    item, (stimulus, heard) = experiment.items[trial.item], batch.hear(trial)
    with experiment.source.at("item", trial.item, "onset"):
        onset = onset_seconds(item, heard.parts, len(heard.estimates), stimulus.rate)
    samples, rows = stimulus.samples(), []
    end = clock.slices_to_seconds(heard.parts[-1].end) if heard.parts else 0
    length_ms = 1000 * ((end or clock.samples_to_seconds(len(samples))) - onset)
    for ms in np.arange(step_ms, length_ms + step_ms, step_ms).tolist():
        seconds = onset + ms / 1000
        estimates = heard.estimates[: clock.seconds_to_slices(seconds)]
        if len(samples):  # the front end must not hear past the cut
            front_end = FrontEnd(with_own_statistics(batch.model))
            cut = front_end.push(samples[: clock.seconds_to_samples(seconds)])
            estimates = np.concatenate([cut, front_end.finish(0)])
        network = Network(batch.model.phonemes, *batch.setup(trial))
        network.advance(estimates)
        nodes = network.nodes
        nodes = nodes[nodes["start"] >= clock.seconds_to_slices(onset) - EARLY_SLICES]
        leading: dict[str, float] = {}
        for word, level in sorted(nodes[["word", "activation"]].tolist(), key=lambda n: -n[1]):
            if level > 0 and len(leading) < LEADING:
                leading.setdefault(network.words[word], level)
        about = item.group, experiment.conditions[trial.condition].name, item.name, ms
        own = [[*about, rank, *each] for rank, each in enumerate(leading.items(), 1)]
        rows += [row + item.carried(experiment.carried) for row in own or [[*about, *[None] * 3]]]
    return rows
