"""Placing units in one stretch of a recording."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from xtrace.alignment import boundaries
from xtrace.alignment.evidence import (
    FRAME_SECONDS,
    FRAMES_PER_SLICE,
    LOWEST_SCORE,
    Evidence,
    is_foreign,
    phoneme_like,
)
from xtrace.alignment.graph import Edge, build_graph
from xtrace.alignment.pronouncer import Choice, Unit
from xtrace.alignment.search import best_path


@dataclass(frozen=True)
class SearchSpan:
    """A part of a recording that is aligned alone, and what it may open and close with."""

    start: float
    end: float
    opens: Edge = "free"
    closes: Edge = "free"


@dataclass(frozen=True)
class Phone:
    """A phoneme in time, or a pause if `text` is empty."""

    start: float
    end: float
    text: str
    fit: float
    """Its mean estimate: 0 at best."""
    deviation: float
    """Of its onset, in seconds."""


@dataclass(frozen=True)
class AlignedUnit:
    """A unit with its phones, or a pause if `unit` is None."""

    unit: Unit | None
    phones: tuple[Phone, ...]
    choice: int = -1
    """Which of the choices that were placed it comes from."""

    @property
    def start(self) -> float:
        return self.phones[0].start

    @property
    def end(self) -> float:
        return self.phones[-1].end


def place(
    choices: Sequence[Choice],
    stretch: SearchSpan,
    evidence: Evidence,
    progress: Callable[[float], object] = lambda share: None,
    optional: Container[int] = (),
) -> list[AlignedUnit] | None:
    """Covers the whole stretch. None if it has fewer slices than the units have phonemes."""
    first, stop = evidence.frame(stretch.start), evidence.frame(stretch.end)
    if not choices:
        fit = boundaries.fit(evidence, "", first, stop)
        return [AlignedUnit(None, (Phone(stretch.start, stretch.end, "", fit, 0.0),))]
    graph = build_graph(choices, stretch.opens, stretch.closes, evidence, optional)
    middles = evidence.scores[first + FRAMES_PER_SLICE // 2 : stop : FRAMES_PER_SLICE]
    path = best_path(graph, middles, progress)
    if path is None:
        return None
    phone_of_slice = np.array(graph.phone_of_state)[path]
    onsets = np.flatnonzero(np.diff(phone_of_slice, prepend=-1))
    said = [graph.phones[phone] for phone in phone_of_slice[onsets]]
    frames = [*(first + FRAMES_PER_SLICE * onsets).tolist(), stop]
    if stretch.opens == "free" and said[0][1]:
        # The model hears a first phoneme in any short lead-in, as it learned from trimmed words.
        last = min(frames[1] + FRAMES_PER_SLICE, first + 2 * boundaries.REACH_FRAMES, stop)
        heard, _ = boundaries.refine(evidence, "", said[0][1], first, last)
        onset = min(round(heard), frames[1] - 2)
        if onset - first >= FRAMES_PER_SLICE:
            said.insert(0, (None, ""))
            frames.insert(1, onset)
    refined = _refined(evidence, [text for _, text in said], frames)
    times = [stretch.start, *(round(evidence.seconds(frame), 4) for frame, _ in refined)]
    deviations = [0.0, *(deviation for _, deviation in refined)]
    groups: list[tuple[int | None, list[Phone]]] = []
    for n, (start, end) in enumerate(pairwise([*times, stretch.end])):
        unit, text = said[n]
        if unit is None or not groups or groups[-1][0] != unit:
            groups.append((unit, []))
        fit = boundaries.fit(evidence, text, frames[n], frames[n + 1])
        groups[-1][1].append(Phone(start, end, text, fit, deviations[n]))
    return [
        AlignedUnit(None, (*phones,))
        if n is None
        else AlignedUnit(graph.units[n], (*phones,), graph.choice_of_unit[n])
        for n, phones in groups
    ]


def _refined(
    evidence: Evidence, phonemes: Sequence[str], frames: Sequence[int]
) -> list[tuple[float, float]]:
    """The inner boundaries, still in order. `frames` are the phonemes' onsets, then the end."""
    found = [(float(frames[0]), 0.0)]
    for n, (before, after) in enumerate(pairwise(phonemes), 1):
        previous, frame, following = frames[n - 1 : n + 2]
        low = max((previous + frame) // 2, frame - boundaries.REACH_FRAMES, ceil(found[-1][0]) + 2)
        high = min((frame + following) // 2 + 1, frame + boundaries.REACH_FRAMES)
        if boundaries.opens_from_silence(phoneme_like(before), phoneme_like(after)):
            high = min(following, frame + 2 * boundaries.REACH_FRAMES)
        high = min(high, frames[-1] - 2 * (len(phonemes) - n))  # room for those that follow
        found.append(boundaries.refine(evidence, before, after, min(low, high), high))
    edges = [*(frame for frame, _ in found), float(frames[-1])]
    moved = edges.copy()
    for n, (before, after) in enumerate(pairwise(phonemes), 1):
        start, edge, end = edges[n - 1 : n + 2]
        shift = boundaries.delay(before, after) / FRAME_SECONDS
        if share := boundaries.gliding_share(phoneme_like(before), phoneme_like(after)):
            pull = boundaries.FOREIGN_GLIDE_PULL if is_foreign(after) else boundaries.GLIDE_PULL
            shift += pull * (start + share * (end - start) - edge)
        # Each keeps to its own part of the two phonemes, so the order holds.
        moved[n] += min(max(shift, 0.4 * (start - edge)), 0.4 * (end - edge))
    return [(moved[n], found[n][1]) for n in range(1, len(found))]


def place_anyhow(
    units: Sequence[Unit], stretch: SearchSpan, evidence: Evidence
) -> list[AlignedUnit]:
    """As `place`, but where they cannot fit, the phonemes share the time evenly, in full doubt."""
    if placed := place([[[unit]] for unit in units], stretch, evidence):
        return placed
    ways = [min(unit.pronunciations, key=len) for unit in units]
    times = np.linspace(stretch.start, stretch.end, sum(map(len, ways)) + 1).tolist()
    spans = pairwise(times)
    return [
        AlignedUnit(unit, tuple(Phone(*next(spans), text, LOWEST_SCORE, 0.0) for text in way))
        for unit, way in zip(units, ways, strict=True)
    ]
