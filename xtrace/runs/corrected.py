"""A live run whose earlier sentences have been heard again, as one run to draw."""

import bisect
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.frontend.model_protocol import Estimates
from xtrace.network.network import Winner
from xtrace.network.state import LIVE, SHOWN, Records
from xtrace.runs.run import ActivationSnapshot, Run
from xtrace.runs.sound import RunSound


class _CorrectedSound:
    """The live run's sound, with the second hearing's estimates before a slice."""

    def __init__(self, live: RunSound, whole: RunSound, edge: int) -> None:
        self._live, self._whole, self._edge = live, whole, edge

    def __getattr__(self, name: str) -> Any:
        return getattr(self._whole if name in ("hearing", "look_ahead") else self._live, name)

    def estimates(self, start: int, stop: int) -> Estimates:
        earlier = self._whole.estimates(start, min(stop, self._edge))
        return np.concatenate([earlier, self._live.estimates(max(start, self._edge), stop)])


class CorrectedRun(Run):
    """`whole`'s nodes and winners before the slice `edge`, and `live`'s from there on.

    It only reads the two. `caught_up` brings it up to date with them.
    """

    def __init__(self, live: Run, whole: Run) -> None:
        super().__init__(live.name, live.store)
        self.live, self.whole, self.dynamics = live, whole, live.dynamics
        with whole.lock:
            self.edge, self.winners = whole.settled_slice(), list(whole.winners)
            self.sound = cast(RunSound, _CorrectedSound(live.sound, whole.sound, whole.cycles))
        self._taken = self._live_before(self.edge)
        self._news = len(self.winners), self._taken, len(whole.sound.look_ahead.stretches)
        self._follow_live()

    def caught_up(self) -> "CorrectedRun":
        """Itself, or a new run if more has been corrected: views keep what they drew of a run."""
        whole = self.whole
        replaced = self._live_before(whole.settled_slice())
        if (len(whole.winners), replaced, len(whole.sound.look_ahead.stretches)) != self._news:
            return CorrectedRun(self.live, whole)
        self._follow_live()
        return self

    def _live_before(self, edge: int) -> int:
        seconds = clock.slices_to_seconds(edge)
        return bisect.bisect_left(self.live.winners, seconds, key=lambda w: (w.start + w.end) / 2)

    def _follow_live(self) -> None:
        live = self.live
        with live.lock, self.lock:
            for winner in live.winners[self._taken :]:
                self.winners.append(_after(winner, self.winners[-1]) if self.winners else winner)
            self._taken, self.cycles, self.finished = len(live.winners), live.cycles, live.finished
            self.words, self.changes, self.cut_off = live.words, live.changes, live.cut_off

    def _is_early(self, nodes: Records) -> NDArray[np.bool_]:
        early: NDArray[np.bool_] = nodes["start"] + nodes["end"] < 2 * self.edge
        return early

    def picture(self, cycle: int, start: int, stop: int) -> ActivationSnapshot:
        cycle, stop = min(cycle, self.cycles - 1), max(start, stop)
        late = self.live.picture(cycle, start, stop)
        winners, edge = self._winners(cycle, start, stop), clock.slices_to_seconds(self.edge)
        nodes = late.nodes[~self._is_early(late.nodes)]
        unknown = [(max(a, edge), b) for a, b in late.unknown if a + b >= 2 * edge]
        if start < self.edge:
            early = self.whole.picture(cycle, start, min(stop, self.edge))
            late.phonemes[: len(early.phonemes)] = early.phonemes
            nodes = np.concatenate([early.nodes[self._is_early(early.nodes)], nodes])
            unknown = early.unknown + unknown
        return replace(late, nodes=nodes, winners=winners, unknown=unknown)

    def node_history(self, start: int, stop: int) -> tuple[NDArray[np.int64], Records]:
        stop, parts = min(stop, self.cycles), []
        for run, early in (self.whole, True), (self.live, False):
            if start < self.edge + LIVE or not early:
                cycles, nodes = run.node_history(
                    start if early else max(start, self.edge - 1), stop
                )
                own = np.flatnonzero(self._is_early(nodes) == early)
                parts.append((cycles[own], nodes.take(own).tobytes()))
        cycles = np.concatenate([cycles for cycles, _ in parts])
        order = np.argsort(cycles, kind="stable")
        return cycles[order], np.frombuffer(b"".join(n for _, n in parts), SHOWN).take(order)


def _after(winner: Winner, before: Winner) -> Winner:
    """Winners are searched by their times, which must be in order where the hearings meet."""
    if winner.cycle >= before.cycle and winner.start >= before.end:
        return winner
    return replace(
        winner, start=max(winner.start, before.end), cycle=max(winner.cycle, before.cycle)
    )


def in_hearing(run: Run, hearing: str) -> Run | None:
    """The run as that hearing has it so far. None if it was not heard so."""
    if hearing == run.hearing or run.other is None:
        return run if hearing == run.hearing else None
    complete = run.finished and run.other.cycles == run.cycles
    return run.other if complete else CorrectedRun(run, run.other)
