"""An experiment file's `[[item]]` tables."""

from pathlib import Path

from xtrace.experiments.design import ExperimentItem, SpeakingConditions
from xtrace.experiments.fields import TableReader
from xtrace.experiments.gallery import find_recording
from xtrace.experiments.made_up import NOISES, RATES
from xtrace.experiments.notation import MOST_STEPS
from xtrace.experiments.recordings import (
    MOST_SECONDS,
    SNRS,
    BlendChange,
    Change,
    ReplaceChange,
    SpliceChange,
)
from xtrace.experiments.watching import NodeAlignment, WatchedNode, parse_alignment, parse_watched

ITEM_KEYS = "name group input audio changes steps rate noise snr watch at onset columns"
MOST_WATCHED = 40


def read_delivery(table: TableReader) -> SpeakingConditions:
    return SpeakingConditions(
        table.optional("rate", *RATES),
        table.optional("noise", *NOISES),
        table.optional("snr", *SNRS),
    )


def read_alignment(table: TableReader, name: str) -> NodeAlignment | None:
    if name not in table:
        return None
    with table.source.at(*table.key, name):
        return parse_alignment(str(table.values[name]))


def read_item(table: TableReader) -> ExperimentItem:
    typed = table.text("input")
    audio = _recording(table, "audio") if table.text("audio") else None
    if bool(typed) == bool(audio):
        raise table.error("audio", 'an item needs either input = "gift" or audio = "gift.wav"')
    for name in ("noise",) if audio else ("snr", "changes"):
        if name in table:
            other = "typed input: a recording takes snr" if audio else "recordings"
            raise table.error(name, f"{name} is for {other}")
    changes = tuple(map(_change, table.tables("changes")))
    steps = table.whole("steps", 1, MOST_STEPS, 1)
    if audio and steps > 1 and not any(isinstance(change, BlendChange) for change in changes):
        raise table.error("steps", "a continuum of a recording needs a blend among its changes")
    onset = read_alignment(table, "onset")
    if onset and not onset.is_given:
        raise table.error("onset", "onset must be a place, such as part 3 or 0.4 s")
    return ExperimentItem(
        name=table.text("name") or (audio.stem if audio else typed),
        group=table.text("group"),
        input=typed,
        audio=audio,
        changes=changes,
        steps=steps,
        delivery=read_delivery(table),
        watch=_watch(table),
        at=read_alignment(table, "at"),
        onset=onset,
        columns={name: str(cell) for name, cell in table.table("columns").values.items()},
    )


def _watch(item: TableReader) -> tuple[WatchedNode, ...]:
    given = item.values.get("watch", ())
    if isinstance(given, list | tuple | str):
        listed = given.split(", ") if isinstance(given, str) else item.texts("watch")
        nodes = [(n, "", text) for n, text in enumerate(dict.fromkeys(listed))]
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


def _change(table: TableReader) -> Change:
    def only(known: str) -> None:
        TableReader(table.values, table.source, table.key, known)

    if "replace" in table:
        only("replace with snr")
        noisy = table.choice("with", ("noise", "silence")) == "noise"
        snr = table.number("snr", *SNRS, 0) if noisy else None
        return ReplaceChange(*table.stretch("replace", MOST_SECONDS), snr)
    if "splice" in table:
        only("splice at from")
        if (at := table.optional("at", 0, MOST_SECONDS)) is None:
            raise table.error("splice", "a splice needs the time of its join, as in at = 0.35")
        other = _recording(table, "splice")
        return SpliceChange(other, at, table.number("from", 0, MOST_SECONDS, at))
    if "blend" in table:
        only("blend over from share")
        start, end = table.stretch("over", MOST_SECONDS)
        other_start = table.number("from", 0, MOST_SECONDS, start)
        other = _recording(table, "blend")
        return BlendChange(other, start, end, other_start, table.number("share", 0, 1, 0.5))
    raise table.source.error("a change needs one of replace, splice and blend", table.key)


def _recording(table: TableReader, name: str) -> Path:
    file = table.file(name)
    with table.source.at(*table.key, name):
        return find_recording(file, table.source)
