"""A run's manifest, and each chunk's summary: the part of a run that stays in memory.

Opening a run reads these alone. Audio, estimates and the cycles are unpacked when they are viewed.
"""

import bisect
import json
import math
from collections.abc import Callable, Iterator
from dataclasses import asdict, astuple
from operator import attrgetter
from typing import Any

import numpy as np

from xtrace import arrays, clock
from xtrace.frontend.look_ahead import LookAhead
from xtrace.frontend.model_protocol import HEARINGS, MOST_PHONEMES
from xtrace.lexicon.entries import Lexicon
from xtrace.network.migration import from_version_1
from xtrace.network.network import Winner, join_words
from xtrace.network.parameters import Parameters
from xtrace.network.state import LIVE
from xtrace.runs import chunks
from xtrace.runs.buffers import GrowingArray
from xtrace.runs.chunks import CHUNK
from xtrace.runs.run import Change, Run
from xtrace.runs.sound import RunSound

MANIFEST = "manifest.json"
FORMAT = "xtrace run"
VERSION = 4

LexiconAt = Callable[[int], Lexicon]
"""Gives the next lexicon that a run took up, at that cycle."""


def opening_members(run: Run) -> Iterator[tuple[str, bytes]]:
    manifest = {
        "format": FORMAT,
        "version": 1 if run.changes[0].version_1 else VERSION,
        "name": run.name,
        "model": run.model_name,
        "phonemes": run.phonemes,
        "dynamics": run.dynamics,
        "hearing": run.hearing,
        "shown_hearing": run.shown_hearing,
        "delay_samples": run.sound.look_ahead.delay_samples,
        "parameters": _saved_parameters(run.changes[0]),
    }
    yield MANIFEST, json.dumps(manifest, indent=1).encode()
    if not run.sound.first:  # whose lexicons these are too
        yield chunks.member("lexicons", 0), chunks.pack_lexicon(run.changes[0].lexicon)


def read_opening(
    run: Run, manifest: dict[str, Any], source: str, first: Run | None, lexicon_at: LexiconAt
) -> None:
    """`first` is the run of which this one is the other hearing."""
    phonemes = tuple(map(str, manifest["phonemes"]))
    if not 2 <= len(phonemes) <= MOST_PHONEMES:
        raise ValueError(f"it must name from 2 to {MOST_PHONEMES} phonemes")
    run.name = str(manifest["name"])
    run.dynamics = int(manifest.get("dynamics", min(manifest["version"], 2)))
    model_name = str(manifest.get("model", ""))[:255]
    if (hearing := manifest.get("hearing", "live")) not in HEARINGS:
        raise ValueError("its hearing is unknown")
    if first and (hearing == first.hearing or phonemes != first.phonemes):
        raise ValueError("its two hearings do not belong together")
    run.shown_hearing = "live" if manifest.get("shown_hearing") == "live" else "whole"
    look_ahead, audio = LookAhead(int(manifest["delay_samples"])), first.sound if first else None
    begin(
        run,
        RunSound(source, phonemes, look_ahead, run.store, model_name, hearing, audio),
        _change(0, manifest["parameters"], lexicon_at(0), manifest["version"] < 2),
    )


def _saved_parameters(change: Change) -> dict[str, float]:
    return dict(change.version_1 or asdict(change.parameters))


def _change(cycle: int, values: dict[str, float], lexicon: Lexicon, version_1: bool) -> Change:
    if version_1:
        return Change(cycle, from_version_1(values), lexicon, values)
    return Change(cycle, Parameters().with_values(values), lexicon)


def begin(run: Run, sound: RunSound, first: Change) -> None:
    with run.lock:
        run.sound, run.frozen_phonemes = sound, GrowingArray(np.uint8, len(sound.phonemes))
        run.first_cycle = run.cycles = first.cycle
        run.changes, run.words = [first], join_words((), first.lexicon)


def note_change(run: Run, change: Change) -> None:
    if change.lexicon is not run.changes[-1].lexicon:
        run.words = join_words(run.words, change.lexicon)
    run.changes.append(change)


def chunk_members(run: Run, index: int) -> list[tuple[str, bytes]]:
    """All of a chunk, as far as it has come."""
    activity = chunks.member("activity", index)
    with run.lock:
        unstored = run.unstored.get(index)
        return [
            *run.sound.members(index, run.cycles),
            (activity, unstored.pack() if unstored else run.store.get(activity)),
            *summary_members(run, index),
        ]


def summary_members(run: Run, index: int) -> Iterator[tuple[str, bytes]]:
    """The lexicons that a chunk brought in, and then its summary, which completes the chunk."""
    start, stop = index * CHUNK, min((index + 1) * CHUNK, run.cycles)

    def within(events: list[Any]) -> range:
        return range(
            *(bisect.bisect_left(events, c, key=attrgetter("cycle")) for c in (start, stop))
        )

    changes = []
    for number in filter(None, within(run.changes)):
        change = run.changes[number]
        new_lexicon = change.lexicon is not run.changes[number - 1].lexicon
        changes.append([change.cycle, _saved_parameters(change), new_lexicon])
        if new_lexicon and not run.sound.first:
            yield chunks.member("lexicons", number), chunks.pack_lexicon(change.lexicon)
    header = {
        "cycles": stop - start,
        "samples": min(run.samples, clock.slices_to_samples(stop)),
        "changes": changes,
        "stretches": run.sound.look_ahead.of_slices(start, stop),
        "winners": [astuple(run.winners[number]) for number in within(run.winners)],
    }
    first, last = max(start + 1 - LIVE, 0), max(stop + 1 - LIVE, 0)
    nodes = run.frozen_nodes.rows
    frozen = nodes[slice(*(bisect.bisect_left(nodes["end"], end) for end in (first, last)))]
    stored = {
        "phonemes": run.frozen_phonemes.rows[first:last],
        "peaks": run.sound.peaks.rows[start:stop],
        "speech": run.sound.speech.rows[start:stop],
        **chunks.node_columns(frozen),
    }
    yield chunks.member("summary", index), arrays.pack(header, stored)


def cycles_in(summary: bytes) -> int:
    return int(arrays.unpack(summary, 2 << 20)[0]["cycles"])


def read_summary(run: Run, content: bytes, lexicon_at: LexiconAt) -> None:
    """Add the next chunk to a run that is being opened."""
    header, stored = arrays.unpack(content, 2 << 20)
    start, count, samples = run.cycles, int(header["cycles"]), int(header["samples"])
    stop = start + count
    if start % CHUNK or not 0 < count <= CHUNK or not 0 <= samples <= clock.slices_to_samples(stop):
        raise ValueError("a chunk has the wrong length")
    for cycle, values, new_lexicon in header["changes"][:CHUNK]:
        lexicon = lexicon_at(int(cycle)) if new_lexicon else run.changes[-1].lexicon
        values = values or _saved_parameters(run.changes[-1])
        note_change(run, _change(int(cycle), values, lexicon, bool(run.changes[0].version_1)))
    for word, *numbers, cycle in header["winners"][: CHUNK + LIVE]:
        begins, ends, decided, activation = map(float, numbers)
        if not math.isfinite(begins + ends + decided + activation):
            raise ValueError("a winner is out of range")
        run.winners.append(Winner(str(word), begins, ends, decided, activation, int(cycle)))
    for until, heard in header.get("stretches", [])[:CHUNK]:
        run.sound.look_ahead.add_stretch(int(until), int(heard))
    frozen = max(stop + 1 - LIVE, 0) - max(start + 1 - LIVE, 0)
    run.frozen_phonemes.extend(
        chunks.expect(stored["phonemes"], np.uint8, frozen, len(run.phonemes))
    )
    run.frozen_nodes.extend(chunks.nodes_from(stored, len(run.words)))
    peaks = chunks.expect(stored["peaks"], np.int16, count, 2)
    run.sound.adopt(samples, peaks, chunks.expect(stored["speech"], np.bool_, count))
    run.cycles = stop
