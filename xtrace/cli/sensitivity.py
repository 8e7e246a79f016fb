"""`xtrace sensitivity`: each parameter swept alone, the strongest first."""

import argparse

from xtrace.cli.corpus_job import CorpusJob, add_corpus_options
from xtrace.cli.progress import showing_progress
from xtrace.evaluation.sensitivity import ranked, sweep_each
from xtrace.evaluation.workers import open_workers
from xtrace.network.parameters import SPECS


def configure(parser: argparse.ArgumentParser) -> None:
    add_corpus_options(parser)


def run(arguments: argparse.Namespace) -> int:
    job = CorpusJob(arguments)
    with open_workers(arguments.scheduler, arguments.jobs) as workers:
        corpus = job.estimate(workers)
        with showing_progress("sweeping") as progress:
            found = list(sweep_each(corpus, job.parameters, SPECS, workers, progress))
    print("parameter,value,word_error,best,best_value,worst,worst_value")
    for each in ranked(found):
        rates = {value: errors / max(each.words, 1) for value, errors in each.errors.items()}
        worst = max(rates, key=rates.__getitem__) if each.effect else each.value
        print(
            f"{each.name},{each.value:g},{rates[each.value]:.6g},"
            f"{rates[each.best_value]:.6g},{each.best_value:g},{rates[worst]:.6g},{worst:g}"
        )
    return job.status
