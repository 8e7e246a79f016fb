"""Every way to say a transcript, as states in order: two for a phoneme, one for each half."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Literal

from xtrace.alignment.evidence import ASIDE_COLUMN, Evidence
from xtrace.alignment.pronouncer import Choice, Unit

SKIP_COST = 6.0
PAUSE_COST = 4.0
ASIDE_COST = 30.0
"""Of a pause with speech in it."""
LEAVING_OUT_COST = 8.0
SHORTEST_PAUSE_SLICES = 2
"""Between words. A shorter silence is a stop's closure."""

Edge = Literal["speech", "pause", "either", "free"]
"""What a stretch opens or closes with. At a recording's `free` ends, any pause costs nothing."""
Exits = list[tuple[int, float]]
"""States that a path may come from, each with the cost of doing so."""


@dataclass
class Graph:
    """State 0 is where every path starts, and takes no time. No move leads backward."""

    columns: list[int] = field(default_factory=lambda: [0])
    """Each state's place in a frame's flattened scores."""
    arrivals: list[Exits] = field(default_factory=lambda: [[]])
    phone_of_state: list[int] = field(default_factory=lambda: [-1])
    phones: list[tuple[int | None, str]] = field(default_factory=list)
    """The index in `units` and the phoneme; for a pause, None and ""."""
    units: list[Unit] = field(default_factory=list)
    choice_of_unit: list[int] = field(default_factory=list)
    ends: Exits = field(default_factory=list)

    def state(self, column: int, arrivals: Exits) -> int:
        """Adds a state to the latest phone. A path may always stay in it."""
        state = len(self.columns)
        self.columns.append(column)
        self.arrivals.append([(state, 0.0), *arrivals])
        self.phone_of_state.append(len(self.phones) - 1)
        return state

    def pause(self, exits: Exits, slices: int = 1, cost: float = 0.0) -> Exits:
        self.phones.append((None, ""))
        aside = self.state(ASIDE_COLUMN, _costlier(exits, ASIDE_COST))
        exits = _costlier(exits, cost)
        for _ in range(slices):
            exits = [(self.state(0, exits), 0.0)]
        return [*exits, (aside, 0.0)]

    def unit(self, unit: Unit, exits: Exits, evidence: Evidence) -> Exits:
        self.units.append(unit)
        leaving = []
        for pronunciation in unit.pronunciations:
            reached = exits
            for phoneme in pronunciation:
                self.phones.append((len(self.units) - 1, phoneme))
                column = 2 * evidence.row(phoneme)
                first = self.state(column, reached)
                second = self.state(column + 1, [(first, 0.0), *_costlier(reached, SKIP_COST)])
                reached = [(second, 0.0), (first, SKIP_COST)]
            leaving += reached
        return leaving


def build_graph(
    choices: Sequence[Choice],
    opens: Edge,
    closes: Edge,
    evidence: Evidence,
    optional: Container[int] = (),
) -> Graph:
    """A path may pass over the `optional` choices."""
    graph = Graph()
    exits = _edge(graph, [(0, 0.0)], opens)
    for index, ways in enumerate(choices):
        if index and not ways[0][0].joined:
            exits = exits + graph.pause(exits, SHORTEST_PAUSE_SLICES, PAUSE_COST)
        leaving = _costlier(exits, LEAVING_OUT_COST) if index in optional else []
        for way in ways:
            reached = graph.unit(way[0], exits, evidence)
            for unit in way[1:]:
                reached = reached + graph.pause(reached, SHORTEST_PAUSE_SLICES, PAUSE_COST)
                reached = graph.unit(unit, reached, evidence)
            leaving += reached
        graph.choice_of_unit += [index] * sum(map(len, ways))
        exits = leaving
    graph.ends = _edge(graph, exits, closes)
    return graph


def _edge(graph: Graph, exits: Exits, edge: Edge) -> Exits:
    if edge == "speech":
        return exits
    if edge == "either":
        return exits + graph.pause(exits, SHORTEST_PAUSE_SLICES, PAUSE_COST)
    return graph.pause(exits) + (exits if edge == "free" else [])


def _costlier(exits: Exits, cost: float) -> Exits:
    return [(state, before + cost) for state, before in exits]
