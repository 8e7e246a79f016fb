"""Reading every file that an experiment names, and checking its parts against one another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xtrace.evaluation.grid import grid_points
from xtrace.experiments import lexicons
from xtrace.experiments.batch import Batch
from xtrace.experiments.design import Experiment
from xtrace.experiments.fields import hint
from xtrace.experiments.notation import non_words
from xtrace.experiments.stimuli import files_of, load_recording
from xtrace.experiments.watching import Watched
from xtrace.frontend.model import SHIPPED_MODELS, Model, load_model
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.spellings import entry_for
from xtrace.network.parameters import Parameters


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
    known = lexicons.joined([listed, *whole])
    lacking: list[str] = []
    for number, item in enumerate(items):
        with source.at("item", number, "input"):
            lacking += non_words(item.input, model.phonemes, known) if item.input else ()
    adjusted = [
        lexicons.adjust(lexicon, condition.lexicon, source, items)
        for lexicon, condition in zip(whole, experiment.conditions, strict=True)
    ]
    cautions = (
        *dict.fromkeys(warning for lexicon in whole for warning in lexicon.warnings),
        *_idle_frequencies(experiment, whole, parameters),
        *_thresholds_at_chance(experiment),
    )
    return Batch(
        experiment=experiment,
        model=model,
        recordings=recordings,
        known=known,
        lexicons=adjusted,
        parameters=parameters,
        watch=[_spelt(experiment, n, model.phonemes, known) for n in range(len(items))],
        cautions=cautions,
        non_words=tuple(dict.fromkeys(lacking)),
    )


def _idle_frequencies(
    experiment: Experiment, whole: Sequence[Lexicon], parameters: list[list[Parameters]]
) -> Iterator[str]:
    given = any(entry.frequency for lexicon in set(whole) for entry in lexicon.entries)
    given = given or any(condition.lexicon.frequency for condition in experiment.conditions)
    in_network = any(p.frequency_rest or p.frequency_weight for row in parameters for p in row)
    in_choice = any(m.frequency and m.of == "choice" for m in experiment.measures)
    if given and not in_network and not in_choice:
        yield "the frequencies do nothing yet: raise frequency_rest or frequency_weight"


def _thresholds_at_chance(experiment: Experiment) -> Iterator[str]:
    counts = {
        sum(watched.layer == layer for watched in item.watch)
        for item in experiment.items
        for layer in ("word", "phoneme")
    }
    fewest = min(counts - {0, 1}, default=0)
    for measure in experiment.measures:
        timed = (measure.of, measure.take, measure.among) == ("choice", "recognition", "watched")
        if timed and fewest and measure.threshold <= 1 / fewest:
            yield (
                f"a choice among {fewest} reaches {measure.threshold:g} by chance,"
                " before anything is heard: raise the threshold"
            )


def _model(experiment: Experiment) -> Model:
    if not experiment.model or experiment.model.lower() in SHIPPED_MODELS:
        return load_model(experiment.model or None)
    return load_model(experiment.source.find(experiment.model))


def _spelt(
    experiment: Experiment, number: int, phonemes: Sequence[str], known: Lexicon
) -> tuple[Watched, ...]:
    spelt = []
    for index, watched in enumerate(experiment.items[number].watch):
        name = watched.name
        if watched.layer == "phoneme":
            found = next((p for p in (name, name.lower()) if p in phonemes), None)
            cause = f"{watched.node:.40} is not a phoneme: {hint(name, phonemes)}"
        else:
            found = entry.word if (entry := entry_for(known, name)) else None
            advice = (
                f"write /{name}/ for the phoneme" if name in phonemes else "add it to its words"
            )
            cause = f"{name!r:.40} is not in the lexicon: {advice}"
        if found is None:
            key = ("item", number, "watch", watched.given_role or index)
            raise experiment.source.error(cause, key)
        spelt.append(replace(watched, name=found))
    return tuple(spelt)
