"""Experiment files: TOML in, an `Experiment` out."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from xtrace.evaluation.grid import Axis, parse_axis
from xtrace.experiments import design
from xtrace.experiments.activations import MOST_CYCLES
from xtrace.experiments.design import Condition, Delivery, Experiment, Item, Measure, Wordlist
from xtrace.experiments.fields import Fields, Source
from xtrace.experiments.gallery import CLIP, find_experiment, find_recording
from xtrace.experiments.made_up import RATES
from xtrace.experiments.notation import MOST_STEPS
from xtrace.experiments.recordings import MOST_SECONDS, Blend, Change, Replace, Splice
from xtrace.experiments.toml_text import read_toml
from xtrace.experiments.watching import Alignment, Watched, parse_alignment, parse_watched
from xtrace.network.parameters import PRESETS, spec_of
from xtrace.text import read_text

VERSION = 1
LIMIT_BYTES = 4 << 20
MOST_TRIALS = 50_000
MOST_WATCHED = 40
MOST_MEASURES = 12
NOISES, SNRS = (0.0, 2.0), (-40.0, 80.0)
MOST_FREQUENCY = 1e9

_TOP = (
    "version title about slider seed repeats cycles model preset parameters sweep lexicon"
    " item condition measure"
)
_ITEM = "name group input audio changes steps rate noise snr watch at onset"
_CONDITION = "name preset parameters lexicon rate noise snr"
_MEASURE = "name of take at threshold k among frequency"

Named = TypeVar("Named", Item, Condition, Measure)


def load_experiment(file_or_name: str | os.PathLike[str]) -> Experiment:
    """An experiment file, or one of the gallery by name."""
    path = find_experiment(file_or_name)
    return parse_experiment(read_text(path, LIMIT_BYTES), path)


def parse_experiment(text: str, path: Path | None = None) -> Experiment:
    text, values = read_toml(text, path)
    return read_experiment(values, Source(text, path))


def read_experiment(values: object, source: Source) -> Experiment:
    if Fields(values, source).whole("version", 1, 1_000_000, VERSION) > VERSION:
        raise source.error(
            "this experiment is from a newer xtrace: upgrade to run it", ("version",)
        )
    top = Fields(values, source, known=_TOP)
    items = _named([_item(each) for each in top.tables("item", _ITEM)])
    if not items:
        raise source.error('it has no items: add a line [[item]], then input = "gift"', ())
    conditions = [_condition(each) for each in top.tables("condition", _CONDITION)]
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
        slider = slider and spec_of(slider).name
    experiment = Experiment(
        source=source,
        title=top.text("title", source.path.stem if source.path else ""),
        about=" ".join(top.text("about").split()),
        slider=slider,
        seed=top.whole("seed", 0, 2**63 - 1, 0),
        repeats=top.whole("repeats", 1, MOST_TRIALS, 1),
        cycles=top.whole("cycles", 0, MOST_CYCLES, 0),
        model=top.text("model"),
        parameters=PRESETS[top.choice("preset", PRESETS)].with_values(_parameters(top)),
        sweep=_sweep(top.table("sweep")),
        lexicon=_wordlist(top),
        items=items,
        conditions=_named(conditions) or (Condition(),),
        measures=_named(measures) or (Measure(),),
    )
    if (count := trial_count(experiment)) > MOST_TRIALS:
        raise source.error(f"it has {count:,} trials: the limit is {MOST_TRIALS:,}", ("repeats",))
    return experiment


def trial_count(experiment: Experiment) -> int:
    points = math.prod(len(axis.values) for axis in experiment.sweep)
    inputs = sum(item.steps for item in experiment.items)
    return inputs * experiment.repeats * len(experiment.conditions) * points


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


def _parameters(holder: Fields) -> dict[str, float]:
    table, values = holder.table("parameters"), {}
    for name, value in table.values.items():
        with table.source.at(*table.key, name):
            spec = spec_of(name)
            values[spec.name] = spec.check(value)
    return values


def _sweep(table: Fields) -> tuple[Axis, ...]:
    axes: dict[str, Axis] = {}
    for name, values in table.values.items():
        listed = ";".join(map(str, values)) + ";" if isinstance(values, list | tuple) else values
        with table.source.at(*table.key, name):
            axis = parse_axis(f"{name}={listed}")
        if axes.setdefault(axis.name, axis) is not axis:
            raise table.error(name, f"the sweep has {axis.name} twice")
    return tuple(axes.values())


def _wordlist(holder: Fields) -> Wordlist:
    key, given = (*holder.key, "lexicon"), holder.values.get("lexicon", {})
    if isinstance(given, str | Path):
        return Wordlist(key, file=holder.text("lexicon"))
    if isinstance(given, list | tuple):
        return Wordlist(key, words=holder.texts("lexicon"), bare=True)
    table = holder.table("lexicon", "file words without frequency prime")
    frequency, prime = table.table("frequency"), table.table("prime")
    return Wordlist(
        key,
        table.text("file"),
        table.texts("words"),
        table.texts("without"),
        {word: frequency.number(word, 0, MOST_FREQUENCY, 0) for word in frequency.values},
        {word: prime.number(word, 0, MOST_FREQUENCY, 0) for word in prime.values},
    )


def _delivery(table: Fields) -> Delivery:
    return Delivery(
        table.optional("rate", *RATES),
        table.optional("noise", *NOISES),
        table.optional("snr", *SNRS),
    )


def _alignment(table: Fields, name: str) -> Alignment | None:
    if name not in table:
        return None
    with table.source.at(*table.key, name):
        return parse_alignment(str(table.values[name]))


def _item(table: Fields) -> Item:
    typed, audio = table.text("input"), table.text("audio")
    if bool(typed) == bool(audio):
        raise table.error("audio", 'an item needs either input = "gift" or audio = "gift.wav"')
    for name in ("noise",) if audio else ("snr", "changes"):
        if name in table:
            other = "typed input: a recording takes snr" if audio else "recordings"
            raise table.error(name, f"{name} is for {other}")
    changes = tuple(map(_change, table.tables("changes")))
    steps = table.whole("steps", 1, MOST_STEPS, 1)
    if audio and steps > 1 and not any(isinstance(change, Blend) for change in changes):
        raise table.error("steps", "a continuum of a recording needs a blend among its changes")
    onset = _alignment(table, "onset")
    if onset and not onset.is_given:
        raise table.error("onset", "onset must be a place, such as part 3 or 0.4 s")
    return Item(
        name=table.text("name") or typed or Path(audio.removeprefix(CLIP)).stem,
        group=table.text("group"),
        input=typed,
        audio=find_recording(audio, table.source.folder) if audio else None,
        changes=changes,
        steps=steps,
        delivery=_delivery(table),
        watch=_watch(table),
        at=_alignment(table, "at"),
        onset=onset,
    )


def _watch(item: Fields) -> tuple[Watched, ...]:
    given = item.values.get("watch", ())
    if isinstance(given, list | tuple):
        nodes = [(n, "", text) for n, text in enumerate(dict.fromkeys(item.texts("watch")))]
    elif isinstance(given, str):
        nodes = [(0, "", given)]
    else:
        table = item.table("watch")
        nodes = [(n, role, table.text(role)) for n, role in enumerate(table.values)]
    if len(nodes) > MOST_WATCHED:
        raise item.error("watch", f"an item can watch at most {MOST_WATCHED} nodes")
    watched = []
    for number, role, text in nodes:
        with item.source.at(*item.key, "watch", role or number):
            watched.append(parse_watched(text, role))
    return tuple(watched)


def _change(table: Fields) -> Change:
    def only(known: str) -> None:
        Fields(table.values, table.source, table.key, known)

    if "replace" in table:
        only("replace with snr")
        noisy = table.choice("with", ("noise", "silence")) == "noise"
        snr = table.number("snr", *SNRS, 0) if noisy else None
        return Replace(*table.stretch("replace", MOST_SECONDS), snr)
    if "splice" in table:
        only("splice at from")
        if (at := table.optional("at", 0, MOST_SECONDS)) is None:
            raise table.error("splice", "a splice needs the time of its join, as in at = 0.35")
        other = find_recording(table.text("splice"), table.source.folder)
        return Splice(other, at, table.number("from", 0, MOST_SECONDS, at))
    if "blend" in table:
        only("blend over from share")
        start, end = table.stretch("over", MOST_SECONDS)
        other_start = table.number("from", 0, MOST_SECONDS, start)
        other = find_recording(table.text("blend"), table.source.folder)
        return Blend(other, start, end, other_start, table.number("share", 0, 1, 0.5))
    raise table.source.error("a change needs one of replace, splice and blend", table.key)


def _condition(table: Fields) -> Condition:
    preset = table.choice("preset", PRESETS) if "preset" in table else ""
    return Condition(
        table.text("name") or preset or f"condition {int(table.key[-1]) + 1}",
        PRESETS.get(preset),
        _parameters(table),
        _delivery(table),
        _wordlist(table),
    )


def _measure(table: Fields) -> Measure:
    of, take = table.choice("of", design.QUANTITIES), table.choice("take", design.TAKES)
    usual = Measure()
    return Measure(
        table.text("name") or (of if take == "curve" else take),
        of,
        take,
        _alignment(table, "at"),
        table.number("threshold", 0, 1, usual.threshold),
        table.number("k", 0, 200, usual.k),
        table.choice("among", design.AMONG),
        table.flag("frequency"),
    )
