"""What the lanes draw now: the session's runs at the playhead, through the filters. No Qt."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar

import numpy as np

from xtrace import clock
from xtrace.gui.models.events import Event
from xtrace.gui.models.frames import (
    DisplayFilters,
    RowKey,
    SceneFrame,
    WordNode,
    as_node,
    in_rows,
    take_frame,
)
from xtrace.gui.models.runs import ShownRuns
from xtrace.lexicon.inventory import phoneme_rows
from xtrace.marks.tiers import Marks
from xtrace.network.state import LIVE
from xtrace.runs.differences import changed_words
from xtrace.runs.following import PhonemesWithoutFeedback
from xtrace.runs.run import Run

ComparisonMode = Literal["a", "b", "both", "difference"]

_COHORT_ROWS = 3
"""Rows that old winners leave to the words now being heard."""
_PRESENT_SLICES = 15
Key = TypeVar("Key", bound=Hashable)
MARGIN = 0.05
"""How much stronger a newcomer must be than the row that it takes."""
DWELL_CYCLES = 25
"""While time runs, a row keeps its name at least this long, unless a winner needs it."""
URGENT = 1.0
"""A claim above this, as a winner's or a pinned word's, does not wait."""


class RowAssignment(Generic[Key]):
    """Gives the rows of the word heatmap to the words that claim them most strongly."""

    def __init__(self) -> None:
        self.keys: list[Key | None] = []
        self._since: dict[Key, int] = {}

    def clear(self) -> None:
        self.keys, self._since = [], {}

    def update(self, claims: Mapping[Key, float], count: int, cycle: int, running: bool) -> None:
        """Give `count` rows to the strongest claims. A name with no claim stays until displaced."""
        self.keys = (self.keys + [None] * count)[:count]
        waiting = sorted(claims.keys() - set(self.keys), key=lambda key: (-claims[key], str(key)))
        for key in waiting[:count]:
            settled = not running or claims[key] > URGENT
            free = [
                (-1.0, 0, row) if held is None else (claims.get(held, 0.0), self._since[held], row)
                for row, held in enumerate(self.keys)
                if held is None or settled or abs(cycle - self._since[held]) >= DWELL_CYCLES
            ]
            if not free:
                break
            weakest, _, row = min(free)
            if weakest > 0 and claims[key] < weakest + MARGIN:
                break
            self.keys[row] = key
            self._since[key] = cycle
        self._since = {key: self._since[key] for key in self.keys if key is not None}


class NodeQuestion(NamedTuple):
    """The node that the user wants explained."""

    layer: Literal["word", "phoneme"]
    name: str
    start: int
    end: int


class Playhead(Protocol):
    """What a scene needs to know of the transport."""

    cycle: int

    @property
    def running(self) -> bool: ...


class Scene:
    """What the lanes draw: the runs at the playhead, filtered, and the selected node."""

    def __init__(self, runs: ShownRuns, playhead: Playhead) -> None:
        self.runs, self.span, self._playhead = runs, runs.span, playhead
        self.filters = DisplayFilters()
        self.compare: ComparisonMode = "both"
        self.rows: RowAssignment[RowKey] = RowAssignment()
        self.rows_that_fit = 8
        self.has_rows = True
        """Whether a lane that needs `rows` is in view."""
        self.claims: dict[RowKey, float] = {}
        self.phoneme_rows = phoneme_rows(runs.recorded.phonemes, False)
        self.cycle = -1
        self.frame = SceneFrame()
        self.pinned_frame: SceneFrame | None = None
        """A's, where both A and B are in the picture."""
        self.looks_ahead = False
        """The run is paused, so what lies past the playhead is drawn too, faintly."""
        self.ahead: SceneFrame | None = None
        """Then: the view as it will be in the end."""
        self.pointed: tuple[int, int] | None = None
        """The slices of the word under the mouse."""
        self.without_feedback: np.ndarray | None = None
        """As `frame.phonemes`, while the filters ask what feedback added."""
        self._unfed = PhonemesWithoutFeedback()
        self.differences: list[tuple[float, float]] = []
        self.question: NodeQuestion | None = None
        self.connections: list[tuple[int, int, int]] = []
        """The phoneme, start and end of each stretch that the selected node is connected to."""
        self.hint = ""
        self.exporting = False
        self.changed = Event()
        self.filtered = Event()
        self.asked = Event()
        self._drawn: tuple[object, ...] = ()
        self._recording = runs.recorded
        runs.changed.connect(self._take_runs)

    @property
    def recording(self) -> Run:
        return self.runs.recorded

    @property
    def sounding(self) -> Run:
        """The run that has the sound in view."""
        return self.runs.excerpt or self.runs.recorded

    @property
    def is_stale(self) -> bool:
        """The playhead has moved, and `refresh` is about to follow it."""
        return self.cycle != self._playhead.cycle

    @property
    def marks(self) -> Marks | None:
        return self.runs.marks

    @property
    def comparison(self) -> ComparisonMode:
        return self.compare if self.runs.pinned else "b"

    @property
    def run(self) -> Run:
        """The run in `frame`."""
        runs = self.runs
        return runs.pinned if runs.pinned and self.compare == "a" else runs.shown

    @property
    def frames(self) -> list[SceneFrame]:
        """Those drawn side by side, A first."""
        return [self.pinned_frame, self.frame] if self.pinned_frame else [self.frame]

    @property
    def drawn_runs(self) -> list[Run]:
        """Those in `frames`."""
        pinned = self.runs.pinned
        both = pinned and self.comparison in ("both", "difference")
        return [pinned, self.run] if pinned and both else [self.run]

    def filter(self, **changes: Any) -> None:
        for one, other in (("estimates", "feedback"), ("feedback", "estimates")):
            if changes.get(one):
                changes[other] = False
        before, self.filters = self.filters, replace(self.filters, **changes)
        if changes.keys() & {"top", "threshold", "search", "apart"} and before != self.filters:
            self.rows.clear()
        self.filtered.emit()
        self.refresh()

    def spelling_of(self, typed: str) -> str | None:
        """The run's word that was meant, in whatever letter case it was typed."""
        words, typed = self.run.words, "_".join(typed.split())
        folded = typed.casefold()
        return typed if typed in words else next((w for w in words if w.casefold() == folded), None)

    def pin_words(self, text: str) -> None:
        known = filter(None, map(self.spelling_of, text.replace(",", " ").split()))
        self.filter(pinned=tuple(dict.fromkeys(known)))

    def toggle_pinned(self, word: str) -> None:
        others = tuple(pinned for pinned in self.filters.pinned if pinned != word)
        self.filter(pinned=others if word in self.filters.pinned else (*others, word))

    def set_compare(self, compare: ComparisonMode) -> None:
        self.compare = compare
        self.refresh()
        self.asked.emit()

    def set_hint(self, hint: str) -> None:
        if hint != self.hint:
            self.hint = hint
            self.changed.emit()

    def point_at(self, slices: tuple[int, int] | None) -> None:
        if slices != self.pointed:
            self.pointed = slices
            self.changed.emit()

    def ask(self, question: NodeQuestion | None) -> None:
        self.question, self.connections = question, []
        self.refresh()
        self.changed.emit()
        self.asked.emit()

    def absent_node(self, word: str, at: int) -> WordNode | None:
        """Where a word that has no node would have been: over the winner at that slice, if any."""
        if at > self.cycle:
            return None
        for winner in self.run.picture(self.run.cycles, at, at + 1).winners:
            return as_node(winner)._replace(word=word, activation=0)
        return WordNode(word, max(0, at - 12), at + 12, 0)

    def selected_now(self) -> list[WordNode]:
        """The selected word node as it stands at this cycle, or else the place asked about."""
        question = self.question
        if question is None or question.layer != "word":
            return []
        for node in self.frame.winners + self.frame.nodes:
            if (node.word, node.start) == (question.name, question.start):
                return [node]
        return [WordNode(question.name, question.start, question.end, 0)]

    def refresh(self) -> None:
        """Take new pictures, if anything that they depend on has changed."""
        runs, run, filters = self.runs, self.run, self.filters
        cycle = self._playhead.cycle
        start = int(self.span.start * clock.SLICES_PER_SECOND)
        stop = int(self.span.stop * clock.SLICES_PER_SECOND) + 1
        other = runs.pinned if self.comparison in ("both", "difference") else None
        running = self._playhead.running
        count = filters.top or max(1, self.rows_that_fit * 2 // (3 if other else 2))
        state = (run, run.finished, other, self.compare, cycle, start, stop, filters, count,
                 running, self.question,
                 other and min(other.cycles, cycle + 1), self.has_rows,
                 running or min(run.cycles, stop + LIVE))  # fmt: skip
        if state == self._drawn:
            return
        self._drawn, self.cycle = state, cycle
        self.phoneme_rows = phoneme_rows(run.phonemes, filters.classes)
        self.frame = take_frame(run, cycle, start, stop, filters, self.phoneme_rows)
        self.pinned_frame = (
            take_frame(other, cycle, start, stop, filters, self.phoneme_rows) if other else None
        )
        self.looks_ahead, self.ahead = not running and cycle < run.cycles - 1, None
        if self.looks_ahead and cycle < stop + LIVE:
            last = min(stop + LIVE, run.cycles)
            self.ahead = take_frame(run, last, start, stop, filters, self.phoneme_rows)
        self.without_feedback = None
        if filters.feedback and (heard := len(self.frame.phonemes)) and run.changes:
            unfed = self._unfed.at(run, cycle, start, stop)
            self.without_feedback = in_rows(unfed[:heard], self.phoneme_rows)
        if self.has_rows:
            self.claims = self._claims(count, running)
            self.rows.update(self.claims, count, cycle, running)
        self.changed.emit()

    def _claims(self, count: int, running: bool) -> dict[RowKey, float]:
        """How much each word deserves a row. The selected word comes first, then pinned words,
        its rivals, the latest winners, and the words now being heard."""
        claims: dict[RowKey, float] = {}
        key, present = self.filters.key, self.cycle - _PRESENT_SLICES
        nodes = [node for frame in self.frames for node in frame.nodes]
        speaking = running or any(node.end > present for node in nodes)
        for node in nodes:
            claim = node.activation * (0.5 if speaking and node.end <= present else 1)
            if node.word in self.filters.pinned:
                claim += 3 * URGENT
            claims[key(node)] = max(claim, claims.get(key(node), 0))
        winners = sorted((w for frame in self.frames for w in frame.winners), key=lambda w: -w.end)
        room = max(1, count - _COHORT_ROWS) if speaking else count
        for rank, winner in enumerate(list(dict.fromkeys(map(key, winners)))[:room]):
            claims[winner] = max(2 * URGENT - rank / (room + 1), claims.get(winner, 0))
        for chosen in self.selected_now():
            middle = (chosen.start + chosen.end) / 2
            rivals = [node for node in self.frame.nodes if node.start <= middle <= node.end]
            for rival in rivals[-1 - _COHORT_ROWS :]:
                claims[key(rival)] = max(2 * URGENT + rival.activation, claims[key(rival)])
        claimed = {word for word, _ in claims}
        for word in self.filters.pinned:
            if not self.filters.apart or word not in claimed:
                claims[word, None] = 3 * URGENT
        for node in self.selected_now():
            claims[key(node)] = 5 * URGENT
        return claims

    def _take_runs(self) -> None:
        runs = self.runs
        if runs.recorded is not self._recording:
            self._recording = runs.recorded
            self.rows.clear()
            self.ask(None)
        self.differences = []
        if runs.pinned:
            both = runs.pinned, runs.shown
            first = clock.slices_to_seconds(max(run.first_cycle for run in both))
            last = clock.slices_to_seconds(min(run.cycles for run in both))
            self.differences = changed_words(
                *([w for w in run.winners if first <= w.start and w.end <= last] for run in both)
            )
        self.refresh()
        self.changed.emit()
