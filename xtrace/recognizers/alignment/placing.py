"""Placing units in one stretch of a recording."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xtrace.recognizers.alignment import boundaries
from xtrace.recognizers.alignment.evidence import FRAMES_PER_SLICE, LOWEST_SCORE, Evidence
from xtrace.recognizers.alignment.graph import Edge, build_graph
from xtrace.recognizers.alignment.search import best_path
from xtrace.recognizers.alignment.wording import Choice, Unit


@dataclass(frozen=True)
class Stretch:
    start: float
    end: float
    opens: Edge = "either"
    closes: Edge = "either"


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
class Placed:
    """A unit with its phones, or a pause if `unit` is None."""

    unit: Unit | None
    phones: tuple[Phone, ...]

    @property
    def start(self) -> float:
        return self.phones[0].start

    @property
    def end(self) -> float:
        return self.phones[-1].end


def place(
    choices: Sequence[Choice],
    stretch: Stretch,
    evidence: Evidence,
    progress: Callable[[float], object] = lambda share: None,
) -> list[Placed] | None:
    """Covers the whole stretch. None if it has fewer slices than the units have phonemes."""
    first, stop = evidence.frame(stretch.start), evidence.frame(stretch.end)
    if not choices:
        fit = boundaries.fit(evidence, 0, first, stop) if stop > first else 0.0
        return [Placed(None, (Phone(stretch.start, stretch.end, "", fit, 0.0),))]
    graph = build_graph(choices, stretch.opens, stretch.closes, evidence)
    middles = evidence.scores[first + FRAMES_PER_SLICE // 2 : stop : FRAMES_PER_SLICE]
    path = best_path(graph, middles, progress)
    if path is None:
        return None
    phone_of_slice = np.array(graph.phone_of_state)[path]
    onsets = np.flatnonzero(np.diff(phone_of_slice, prepend=-1))
    said = [graph.phones[phone] for phone in phone_of_slice[onsets]]
    rows = [evidence.row(text) if text else 0 for _, text in said]
    frames = [*(first + FRAMES_PER_SLICE * onsets).tolist(), stop]
    times, deviations = [stretch.start], [0.0]
    for n in range(1, len(said)):
        # Each boundary keeps to its own side of a phoneme's middle, so their order holds.
        low, high = (frames[n - 1] + frames[n]) // 2 + 1, (frames[n] + frames[n + 1] - 1) // 2
        frame, deviation = boundaries.refine(evidence, rows[n - 1], rows[n], low, frames[n], high)
        times.append(round(evidence.seconds(frame), 4))
        deviations.append(deviation)
    groups: list[tuple[int | None, list[Phone]]] = []
    for n, (start, end) in enumerate(pairwise([*times, stretch.end])):
        unit, text = said[n]
        if unit is None or not groups or groups[-1][0] != unit:
            groups.append((unit, []))
        fit = boundaries.fit(evidence, rows[n], frames[n], frames[n + 1])
        groups[-1][1].append(Phone(start, end, text, fit, deviations[n]))
    return [Placed(None if n is None else graph.units[n], tuple(phones)) for n, phones in groups]


def place_anyhow(units: Sequence[Unit], stretch: Stretch, evidence: Evidence) -> list[Placed]:
    """As `place`, but where they cannot fit, the phonemes share the time evenly, in full doubt."""
    if placed := place([[[unit]] for unit in units], stretch, evidence):
        return placed
    ways = [min(unit.pronunciations, key=len) for unit in units]
    times = np.linspace(stretch.start, stretch.end, sum(map(len, ways)) + 1).tolist()
    spans = pairwise(times)
    return [
        Placed(unit, tuple(Phone(*next(spans), text, LOWEST_SCORE, 0.0) for text in way))
        for unit, way in zip(units, ways, strict=True)
    ]
