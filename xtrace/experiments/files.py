"""Experiment files: TOML in, an `Experiment` out."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from xtrace.errors import InputError
from xtrace.evaluation.grid import GridAxis, parse_axis
from xtrace.experiments import design
from xtrace.experiments.activations import MOST_CYCLES
from xtrace.experiments.design import (
    VERSION,
    Condition,
    Experiment,
    ExperimentItem,
    LexiconChanges,
    Measure,
)
from xtrace.experiments.fields import TOP_KEYS, ExperimentSource, TableReader
from xtrace.experiments.from_jtrace import experiment_from_jtrace
from xtrace.experiments.gallery import find_experiment
from xtrace.experiments.item_tables import ITEM_KEYS, read_alignment, read_delivery, read_item
from xtrace.experiments.networks import (
    NETWORKS,
    OF_1986,
    OURS,
    check_setting,
    spec_of_either,
    values_for,
)
from xtrace.experiments.people import read_people
from xtrace.experiments.sheets import SUFFIXES
from xtrace.experiments.stimulus_tables import is_stimulus_table, read_stimulus_table
from xtrace.lexicon.usage import LARGEST
from xtrace.network.parameters import PRESETS, SPECS, Parameters
from xtrace.text import read_text
from xtrace.toml_text import read_toml
from xtrace.trace1986.lexicons import USUAL_WORDS_1986
from xtrace.trace1986.parameters import MOST_CYCLES_1986, Parameters1986, Setting, name_1986
from xtrace.trace1986.scripts import SUFFIX

LIMIT_BYTES = 4 << 20
MOST_TRIALS = 50_000
MOST_MEASURES = 12

_CONDITION = "name network preset parameters lexicon rate noise snr"
_MEASURE = "name of take at threshold k among frequency lag"

Named = TypeVar("Named", ExperimentItem, Condition, Measure)


def load_experiment(file_or_name: str | os.PathLike[str]) -> Experiment:
    """An experiment file, a table of stimuli, jTRACE's `.jt` file, or one of the gallery."""
    path = find_experiment(file_or_name)
    if path.suffix.lower() in (SUFFIX, ".xml"):
        values, notes = experiment_from_jtrace(path)
        return replace(read_experiment(values, ExperimentSource("", path)), notes=tuple(notes))
    if path.suffix.lower() in SUFFIXES and (
        path.suffix.lower() != ".txt" or is_stimulus_table(path)
    ):
        values, source, left_out = read_stimulus_table(path)
        experiment = read_experiment(values, source)
        return replace(experiment, notes=tuple(map(str, left_out)), left_out=len(left_out))
    return parse_experiment(read_text(path, LIMIT_BYTES), path)


def parse_experiment(text: str, path: Path | None = None) -> Experiment:
    text, values = read_toml(text, path)
    return read_experiment(values, ExperimentSource(text, path))


def read_experiment(values: object, source: ExperimentSource) -> Experiment:
    if TableReader(values, source).whole("version", 1, 1_000_000, VERSION) > VERSION:
        raise source.error(
            "this experiment is from a newer xtrace: upgrade to run it", ("version",)
        )
    top = TableReader(values, source, known=TOP_KEYS)
    items = _named([read_item(each) for each in top.tables("item", ITEM_KEYS)])
    if not items:
        raise source.error('it has no items: add a line [[item]], then input = "gift"', ())
    network = _network(top, OURS)
    conditions = [_condition(each, network) for each in top.tables("condition", _CONDITION)]
    conditions, wordlist = conditions or [Condition(network=network)], _wordlist(top)
    if with_1986 := any(each.network == OF_1986 for each in conditions):
        if not wordlist.file and not wordlist.words:
            wordlist = replace(wordlist, file=USUAL_WORDS_1986)
        for table in top.tables("item"):
            if table.text("audio"):
                raise table.error("audio", "the 1986 network takes typed input, not recordings")
    settings = _parameters(top)
    with source.at("parameters"):
        parameters_1986 = Parameters1986().with_values(values_for(OF_1986, settings))
    for table in top.tables("condition"):
        if "snr" in table and not any(item.audio for item in items):
            raise table.error("snr", "snr is for recordings: typed input takes noise")
        if "noise" in table and not any(item.input for item in items):
            raise table.error("noise", "noise is for typed input: a recording takes snr")
    measures = [_measure(each) for each in top.tables("measure", _MEASURE)]
    if len(measures) > MOST_MEASURES:
        raise top.error("measure", f"an experiment can have at most {MOST_MEASURES} measures")
    slider = top.text("slider")
    with source.at("slider"):
        slider = slider and spec_of_either(slider).name
    with source.at("people"):
        people = read_people(source.find(top.file("people"))) if top.text("people") else None
    if with_1986 and any(measure.of == "looks" for measure in measures):
        raise top.error("measure", "looks are measured only on xtrace's network")
    experiment = Experiment(
        source=source,
        title=top.text("title", source.path.stem if source.path else ""),
        about=" ".join(top.text("about").split()),
        slider=slider,
        seed=top.whole("seed", 0, 2**63 - 1, 0),
        repeats=top.whole("repeats", 1, MOST_TRIALS, 1),
        cycles=top.whole("cycles", 0, MOST_CYCLES_1986 if with_1986 else MOST_CYCLES, 0),
        model=top.file("model"),
        parameters=PRESETS[top.choice("preset", PRESETS)].with_values(values_for(OURS, settings)),
        sweep=_sweep(top.table("sweep")),
        lexicon=wordlist,
        items=items,
        conditions=_named(conditions),
        measures=_named(measures) or (Measure(),),
        parameters_1986=parameters_1986,
        phonology=top.file("phonology"),
        language_model=top.file("language_model"),
        topic=top.text("topic"),
        people=people,
    )
    if (count := experiment.trial_count(items)) > MOST_TRIALS:
        raise source.error(f"it has {count:,} trials: the limit is {MOST_TRIALS:,}", ("repeats",))
    return experiment


def _named(parts: Sequence[Named]) -> tuple[Named, ...]:
    """With different names: a second "gift" becomes "gift (2)"."""
    named: dict[tuple[str, str], Named] = {}
    counts: dict[tuple[str, str], int] = {}
    for part in parts:
        first = key = getattr(part, "group", ""), part.name
        while key in named:
            counts[first] = counts.get(first, 1) + 1
            key = first[0], f"{part.name} ({counts[first]})"
        named[key] = replace(part, name=key[1])
    return tuple(named.values())


def _network(table: TableReader, usual: str) -> str:
    if "network" not in table:
        return usual
    named = {"network": str(table.values["network"])}  # 1986 may come without quotes
    return TableReader(named, table.source, table.key).choice("network", NETWORKS)


def dotted_values(values: Mapping[str, object]) -> Iterator[tuple[tuple[str, ...], object]]:
    """Each with its key. TOML reads `alpha.WP = 0` as a table named alpha."""
    for name, value in values.items():
        if isinstance(value, Mapping) and value:
            yield from (((name, str(inner)), each) for inner, each in value.items())
        else:
            yield (name,), value


def _parameters(holder: TableReader) -> dict[str, Setting]:
    if isinstance(given := holder.values.get("parameters"), Parameters):
        return {spec.name: getattr(given, spec.name) for spec in SPECS}
    table, values = holder.table("parameters"), {}
    for key, value in dotted_values(table.values):
        _check_name(table, key)
        with table.source.at(*table.key, *key):
            name, setting = check_setting(".".join(key), value)
        values[name] = setting
    return values


def _check_name(table: TableReader, key: tuple[str, ...]) -> None:
    try:
        if not name_1986(name := ".".join(key)):
            spec_of_either(name)
    except InputError as error:
        cause = f"{name} is no parameter: {home}" if (home := table.home_of(name)) else str(error)
        raise table.source.error(cause, (*table.key, *key)) from None


def _sweep(table: TableReader) -> tuple[GridAxis, ...]:
    axes: dict[str, GridAxis] = {}
    for key, values in dotted_values(table.values):
        _check_name(table, key)
        if isinstance(values, Collection) and not isinstance(values, str):
            values = ";".join(map(str, values)) + ";"
        with table.source.at(*table.key, *key):
            axis = parse_axis(f"{'.'.join(key)}={values}", spec_of_either)
        if axes.setdefault(axis.name, axis) is not axis:
            raise table.source.error(f"the sweep has {axis.name} twice", (*table.key, *key))
    return tuple(axes.values())


def _wordlist(holder: TableReader) -> LexiconChanges:
    key, given = (*holder.key, "lexicon"), holder.values.get("lexicon", {})
    if isinstance(given, str | Path):
        return LexiconChanges(key, file=holder.file("lexicon"))
    if isinstance(given, list | tuple):
        return LexiconChanges(key, words=holder.texts("lexicon"), bare=True)
    table = holder.table("lexicon", "file words without frequency prime")
    frequency, prime = table.table("frequency"), table.table("prime")
    return LexiconChanges(
        key,
        table.file("file"),
        table.texts("words"),
        table.texts("without"),
        {word: frequency.number(word, 0, LARGEST, 0) for word in frequency.values},
        {word: prime.number(word, 0, LARGEST, 0) for word in prime.values},
    )


def _condition(table: TableReader, usual_network: str) -> Condition:
    preset = table.choice("preset", PRESETS) if "preset" in table else ""
    network = _network(table, usual_network)
    if preset and network == OF_1986:
        raise table.error("preset", "presets are for xtrace's network: give parameters here")
    label = preset or network * ("network" in table)
    return Condition(
        table.text("name") or label or f"condition {int(table.key[-1]) + 1}",
        PRESETS.get(preset),
        _parameters(table),
        read_delivery(table),
        _wordlist(table),
        network,
    )


def _measure(table: TableReader) -> Measure:
    of, take = table.choice("of", design.QUANTITIES), table.choice("take", design.TAKES)
    usual = Measure()
    return Measure(
        table.text("name") or (of if take == "curve" else take),
        of,
        take,
        read_alignment(table, "at"),
        table.number("threshold", 0, 1, usual.threshold),
        table.number("k", 0, 200, usual.k),
        table.choice("among", design.AMONG),
        table.flag("frequency"),
        table.number("lag", -2000, 2000, 0),
    )
