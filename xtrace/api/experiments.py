"""Running an experiment from a script."""

import os
from collections.abc import Mapping
from dataclasses import replace

from xtrace.api.arguments import warn, wrong
from xtrace.api.threads import one_blas_thread
from xtrace.evaluation.workers import open_workers
from xtrace.experiments.batch import run_trials
from xtrace.experiments.fields import ExperimentSource, TableReader
from xtrace.experiments.files import load_experiment, read_experiment
from xtrace.experiments.preparing import prepare
from xtrace.experiments.results import Results
from xtrace.language.models import open_language_model
from xtrace.text import Place


@one_blas_thread()
def run_experiment(
    experiment: Place | Mapping[str, object],
    *,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    language_model: Place | None = None,
    lexicon: Place | None = None,
) -> Results:
    """Run an experiment file, a table of stimuli, one of the gallery, or a dict like a file.

    `jobs` is how many cores to use, and `scheduler` a Dask cluster's address.

    >>> item = {"input": "g|k ih f t", "watch": ["/g/", "/k/"], "at": "part 1"}
    >>> design = {"lexicon": ["gift"], "item": [item], "measure": [{"take": "total"}]}
    >>> g, k = run_experiment(design).rows()
    >>> g["value"] > k["value"]
    True
    """

    given = TableReader(
        {"seed": seed or 0, "jobs": 1 if jobs is None else jobs}, ExperimentSource()
    )
    given.whole("seed", 0, 2**63 - 1, 0)
    given.whole("jobs", 1, 4096, 1)
    if isinstance(experiment, str | os.PathLike):
        design = load_experiment(experiment)
    elif isinstance(experiment, Mapping):
        design = read_experiment(experiment, ExperimentSource())
    else:
        raise wrong("experiment", "a file, a name or a dict", experiment)
    if lexicon:
        design = design.with_lexicon(lexicon)
    if language_model:
        design = replace(design, language_model=open_language_model(language_model))
    batch = prepare(design.overruled(seed and int(seed), {}), lambda _: None)
    for warning in batch.warnings:
        warn(warning)
    with open_workers(scheduler, jobs and int(jobs)) as workers:
        return Results(batch.experiment, run_trials(batch, batch.trials(), workers))
