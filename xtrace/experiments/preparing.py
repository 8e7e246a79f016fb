"""Reading every file that an experiment names, and checking its parts against one another."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from xtrace.errors import InputError
from xtrace.experiments import lexicons
from xtrace.experiments.batch import TrialBatch
from xtrace.experiments.design import Experiment
from xtrace.experiments.fields import hint
from xtrace.experiments.networks import NETWORK_TITLES, OF_1986, OURS, network_of, values_for
from xtrace.experiments.notation import is_lettered, non_words
from xtrace.experiments.stimuli import files_of, load_recording
from xtrace.experiments.watching import WatchedNode
from xtrace.frontend.model import SHIPPED_MODELS, load_model
from xtrace.frontend.model_protocol import Model
from xtrace.language.models import (
    AUTO,
    MEGABYTES,
    RECOMMENDED,
    find_language_model,
    open_language_model,
)
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.imported import LETTERS
from xtrace.lexicon.pronouncing import pronounce
from xtrace.lexicon.spellings import entry_for
from xtrace.lexicon.topics import added_note, primed
from xtrace.network.parameters import SPECS, Parameters
from xtrace.trace1986.inputs import read_input
from xtrace.trace1986.lexicons import SYMBOL_FOR, spelling
from xtrace.trace1986.parameters import Parameters1986
from xtrace.trace1986.phonology import STANDARD_PHONOLOGY, Phonology, load_phonology


class _NetworkLexicons(NamedTuple):
    """An experiment's lexicons in one network's phonemes."""

    phonemes: lexicons.Phonemes
    known: Lexicon
    by_condition: dict[int, list[Lexicon]]
    """For each item, in the conditions that run on this network."""
    warnings: list[str]


def prepare(
    experiment: Experiment, fetching: Callable[[float], object] | None = None
) -> TrialBatch:
    """A language model is fetched only with `fetching`, which is told how far that is."""
    source, items = experiment.source, experiment.items
    with source.at("model"):
        model = _model(experiment)
    phonology = STANDARD_PHONOLOGY
    if experiment.phonology:
        with source.at("phonology"):
            phonology = load_phonology(source.find(experiment.phonology))
    recordings = {}
    for number, item in enumerate(items):
        for path in files_of(item):
            with source.at("item", number, "audio" if path == item.audio else "changes"):
                recordings[path] = load_recording(path)
    with source.at("language_model"):
        language_model = _language_model(experiment, fetching)
    phonemes: dict[str, lexicons.Phonemes] = {OURS: model.phonemes, OF_1986: phonology}
    words = {
        network: _lexicons(experiment, network, own, language_model)
        for network, own in phonemes.items()
        if network in experiment.networks
    }
    first, *_ = words.values()
    parameters, parameters_1986 = _parameters(experiment)
    lacking: list[str] = []
    for number, item in enumerate(items):
        if item.input and OURS in words:
            with source.at("item", number, "input"):
                lacking += non_words(item.input, model.phonemes, first.known)
    known_1986 = words.get(OF_1986, first).known
    adjusted = [words[c.network].by_condition[n] for n, c in enumerate(experiment.conditions)]
    cautions = (
        *experiment.notes,
        *phonology.warnings,
        *(warning for each in words.values() for warning in each.warnings),
        *_cautions_1986(experiment, phonology, known_1986, parameters_1986),
        *(each for row in parameters if OURS in words for p in row for each in p.cautions()),
        *_idle_settings(experiment),
        *_idle_frequencies(experiment, adjusted, parameters, parameters_1986),
        *_thresholds_at_chance(experiment),
    )
    return TrialBatch(
        experiment=experiment,
        model=model,
        recordings=recordings,
        known=first.known,
        lexicons=adjusted,
        parameters=parameters,
        watch=[_spelt(experiment, number, list(words.values())) for number in range(len(items))],
        cautions=tuple(dict.fromkeys(cautions)),
        non_words=tuple(dict.fromkeys(lacking)),
        phonology=phonology,
        known_1986=known_1986,
        parameters_1986=parameters_1986,
    )


def _lexicons(
    experiment: Experiment, network: str, phonemes: lexicons.Phonemes, language_model: str
) -> _NetworkLexicons:
    source, items, find = experiment.source, experiment.items, lexicons.finder_for(phonemes)
    listed = lexicons.gather(experiment.lexicon, source, phonemes)
    if isinstance(phonemes, tuple):
        listed = _with_watched(listed, experiment) if source.item_lines else listed
        with source.at("topic"):
            listed = primed(listed, language_model, experiment.topic, phonemes)
        listed = (
            replace(listed, warnings=(*listed.warnings, note))
            if (note := added_note(listed))
            else listed
        )
    unwatched = [replace(items[0], watch=())]
    (base,) = lexicons.adjust(listed, experiment.lexicon, source, unwatched, find)
    changes = {n: c.lexicon for n, c in enumerate(experiment.conditions) if c.network == network}
    whole = {n: lexicons.gather(each, source, phonemes, base) for n, each in changes.items()}
    if isinstance(phonemes, tuple):  # a condition may have a file of its own
        whole = {
            n: primed(each, language_model, experiment.topic, phonemes) for n, each in whole.items()
        }
    return _NetworkLexicons(
        phonemes,
        lexicons.joined([listed, *whole.values()], find),
        {n: lexicons.adjust(whole[n], each, source, items, find) for n, each in changes.items()},
        [warning for lexicon in whole.values() for warning in lexicon.warnings],
    )


def _with_watched(lexicon: Lexicon, experiment: Experiment) -> Lexicon:
    """A table has no list of words, so those that it watches are added."""
    added: dict[str, Entry] = {}
    for number, item in enumerate(experiment.items):
        for each in item.watch:
            if each.layer == "word" and not entry_for(lexicon, each.name):
                with experiment.source.at("item", number):
                    added[each.name.lower()] = pronounce(each.name.lower())
    if not added:
        return lexicon
    note = f"watched words are added to the lexicon: {', '.join(list(added)[:20])}"
    entries = *lexicon.entries, *added.values()
    return replace(
        lexicon, entries=entries, warnings=(*lexicon.warnings, note + ", …" * (len(added) > 20))
    )


def _parameters(
    experiment: Experiment,
) -> tuple[list[list[Parameters]], list[list[Parameters1986]]]:
    """Each network's, by condition and point."""
    names = [axis.name for axis in experiment.sweep]
    grid = product(*(axis.values for axis in experiment.sweep))
    points = [dict(zip(names, values, strict=True)) for values in grid]
    ours, theirs = [], []
    for number, condition in enumerate(experiment.conditions):
        settings = [point | dict(condition.parameters) for point in points]
        base, base_1986 = condition.preset or experiment.parameters, experiment.parameters_1986
        ours.append([base.with_values(values_for(OURS, each)) for each in settings])
        key = ("condition", number, "parameters") if condition.parameters else ("sweep",)
        with experiment.source.at(*key):
            theirs.append([base_1986.with_values(values_for(OF_1986, each)) for each in settings])
    return ours, theirs


def _cautions_1986(
    experiment: Experiment,
    phonology: Phonology,
    known: Lexicon,
    parameters: list[list[Parameters1986]],
) -> Iterator[str]:
    rows = [
        pair
        for pair in zip(experiment.conditions, parameters, strict=True)
        if pair[0].network == OF_1986
    ]
    # Only these bear on how an input is read.
    readings = {(p.fSlices, p.deltaInput, p.continuum): p for _, row in rows for p in row}
    for number, item in enumerate(experiment.items):
        with experiment.source.at("item", number, "input"):
            for each in readings.values():
                yield from read_input(item.input, phonology, each, known).warnings
    for condition, row in rows:
        yield from (warning for each in row for warning in each.warnings())
        if any(condition.delivery.over(i.delivery).rate not in (None, 1) for i in experiment.items):
            yield "rate does nothing on the 1986 network: set deltaInput"


def _idle_settings(experiment: Experiment) -> Iterator[str]:
    """Parameters of a network that is not run."""
    defaults = Parameters()
    names = [
        s.name for s in SPECS if getattr(experiment.parameters, s.name) != getattr(defaults, s.name)
    ]
    names += [*experiment.parameters_1986.changes(), *(axis.name for axis in experiment.sweep)]
    idle = [name for name in names if network_of(name) not in experiment.networks]
    idle += [n for c in experiment.conditions for n in c.parameters if network_of(n) != c.network]
    for network, title in NETWORK_TITLES.items():
        if own := [name for name in dict.fromkeys(idle) if network_of(name) == network]:
            yield f"only {title} heeds {', '.join(own)}"


def _idle_frequencies(
    experiment: Experiment,
    adjusted: Sequence[Sequence[Lexicon]],
    parameters: list[list[Parameters]],
    parameters_1986: list[list[Parameters1986]],
) -> Iterator[str]:
    """jTRACE's lexicons all have frequencies, so there only the experiment's own count."""
    if any(measure.frequency and measure.of == "choice" for measure in experiment.measures):
        return
    ours = [n for n, each in enumerate(experiment.conditions) if each.network == OURS]
    theirs = [n for n in range(len(experiment.conditions)) if n not in ours]
    given = any(
        e.frequency for each in {a for n in ours for a in adjusted[n]} for e in each.entries
    )
    if given and not any(
        p.frequency_evidence or p.frequency_rest or p.frequency_weight
        for n in ours
        for p in parameters[n]
    ):
        yield "the frequencies do nothing yet: raise frequency_evidence"
    lists = [experiment.lexicon, *(experiment.conditions[n].lexicon for n in theirs)]
    used = [p for n in theirs for p in parameters_1986[n]]
    by_frequency = any(p.frequency_rest_s or p.frequency_wt_s or p.frequency_post_c for p in used)
    if used and any(each.frequency for each in lists) and not by_frequency:
        yield "the frequencies do nothing yet on the 1986 network: raise frequency.wt_s"
    by_prime = any(p.priming_rest_s or p.priming_wt_s for p in used)
    if used and any(each.prime for each in lists) and not by_prime:
        yield "the primes do nothing yet on the 1986 network: raise priming.wt_s"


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


def _language_model(experiment: Experiment, fetching: Callable[[float], object] | None) -> str:
    if (given := experiment.language_model).lower() in ("", "none"):
        return ""
    if given.lower() not in (AUTO, RECOMMENDED):
        return (
            given
            if find_language_model(given)
            else open_language_model(experiment.source.find(given))
        )
    if not (fetching or find_language_model(RECOMMENDED)):
        raise InputError(f"it needs the language model: press Run to fetch its {MEGABYTES} MB")
    return open_language_model(AUTO, fetching)


def _model(experiment: Experiment) -> Model:
    if not experiment.model or experiment.model.lower() in SHIPPED_MODELS:
        return load_model(experiment.model or None)
    return load_model(experiment.source.find(experiment.model))


def _spelt(
    experiment: Experiment, number: int, networks: Sequence[_NetworkLexicons]
) -> tuple[WatchedNode, ...]:
    """As the first network spells them. Every network must have them."""
    item, spelt = experiment.items[number], []
    lettered = OF_1986 in experiment.networks or is_lettered(item.input)
    for index, watched in enumerate(item.watch):
        with experiment.source.at("item", number, "watch", watched.given_role or index):
            names = [_name_in(each, watched, lettered) for each in networks]
        spelt.append(replace(watched, name=names[0]))
    return tuple(spelt)


def _name_in(network: _NetworkLexicons, watched: WatchedNode, lettered: bool) -> str:
    name, phonemes = watched.name, network.phonemes
    if isinstance(phonemes, Phonology):
        symbols, guesses = phonemes.symbols, [name, SYMBOL_FOR.get(name, "")]
    else:
        symbols, guesses = phonemes, [name, LETTERS.get(name, "") * lettered, name.lower()]
    if watched.layer == "phoneme":
        if found := next((each for each in guesses if each in symbols), None):
            return found
        raise InputError(f"{watched.node:.40} is not a phoneme: {hint(name, symbols)}")
    if entry := lexicons.finder_for(phonemes)(network.known, name):
        return name if isinstance(phonemes, Phonology) and name == spelling(entry) else entry.word
    advice = f"write /{name}/ for the phoneme" if name in symbols else "add it to its words"
    raise InputError(f"{name!r:.40} is not in the lexicon: {advice}")
