"""What the lanes draw now: the session's runs at the playhead, through the filters. No Qt."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from xtrace import clock
from xtrace.gui.events import Event
from xtrace.gui.listen.comparison import changed_words
from xtrace.gui.listen.filters import Filters, RowKey, phoneme_rows
from xtrace.gui.listen.frames import Frame, Node, as_node, take_frame
from xtrace.gui.listen.rows import URGENT, Rows
from xtrace.gui.listen.session import Session
from xtrace.marks.tiers import Marks
from xtrace.runs.run import Run

Comparison = Literal["a", "b", "both", "difference"]

_COHORT_ROWS = 3
"""Rows that old winners leave to the words now being heard."""
_PRESENT_SLICES = 15


class Question(NamedTuple):
    """The node that the user wants explained."""

    layer: Literal["word", "phoneme"]
    name: str
    start: int
    end: int


class Scene:
    def __init__(self, session: Session) -> None:
        self.session, self.span = session, session.span
        self.filters = Filters()
        self.compare: Comparison = "both"
        self.rows: Rows[RowKey] = Rows()
        self.rows_that_fit = 8
        self.claims: dict[RowKey, float] = {}
        self.phoneme_rows = phoneme_rows(session.recorded.phonemes, False)
        self.cycle = -1
        self.frame = Frame()
        self.pinned_frame: Frame | None = None
        """A's, where both A and B are in the picture."""
        self.differences: list[tuple[float, float]] = []
        self.question: Question | None = None
        self.connections: list[tuple[int, int, int]] = []
        """The phoneme, start and end of each stretch that the selected node is connected to."""
        self.hint = ""
        self.exporting = False
        self.changed = Event()
        self.filtered = Event()
        self.asked = Event()
        self._drawn: tuple[object, ...] = ()
        self._recording = session.recorded
        session.changed.connect(self._take_runs)

    @property
    def recording(self) -> Run:
        return self.session.recorded

    @property
    def marks(self) -> Marks | None:
        return self.session.marks

    @property
    def comparison(self) -> Comparison:
        return self.compare if self.session.pinned else "b"

    @property
    def run(self) -> Run:
        """The run in `frame`."""
        session = self.session
        return session.pinned if session.pinned and self.compare == "a" else session.shown

    @property
    def frames(self) -> list[Frame]:
        """Those drawn side by side, A first."""
        return [self.pinned_frame, self.frame] if self.pinned_frame else [self.frame]

    def filter(self, **changes: Any) -> None:
        before, self.filters = self.filters, replace(self.filters, **changes)
        if replace(before, classes=False, estimates=False, pinned=()) != replace(
            self.filters, classes=False, estimates=False, pinned=()
        ):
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

    def set_compare(self, compare: Comparison) -> None:
        self.compare = compare
        self.refresh()
        self.asked.emit()

    def set_hint(self, hint: str) -> None:
        if hint != self.hint:
            self.hint = hint
            self.changed.emit()

    def ask(self, question: Question | None) -> None:
        self.question, self.connections = question, []
        self.refresh()
        self.changed.emit()
        self.asked.emit()

    def absent_node(self, word: str, at: int) -> Node | None:
        """Where a word that has no node would have been: over the winner at that slice, if any."""
        if at > self.cycle:
            return None
        for winner in self.run.picture(self.run.cycles, at, at + 1).winners:
            return as_node(winner)._replace(word=word, activation=0)
        return Node(word, max(0, at - 12), at + 12, 0)

    def selected_now(self) -> list[Node]:
        """The selected word node as it stands at this cycle, or else the place asked about."""
        question = self.question
        if question is None or question.layer != "word":
            return []
        for node in self.frame.winners + self.frame.nodes:
            if (node.word, node.start) == (question.name, question.start):
                return [node]
        return [Node(question.name, question.start, question.end, 0)]

    def refresh(self) -> None:
        """Take new pictures, if anything that they depend on has changed."""
        session, run, filters = self.session, self.run, self.filters
        cycle = session.transport.cycle
        start = int(self.span.start * clock.SLICES_PER_SECOND)
        stop = int(self.span.stop * clock.SLICES_PER_SECOND) + 1
        other = session.pinned if self.comparison in ("both", "difference") else None
        running = session.transport.running
        count = filters.top or max(1, self.rows_that_fit * 2 // (3 if other else 2))
        state = (run, run.finished, other, self.compare, cycle, start, stop, filters, count,
                 running, self.question)  # fmt: skip
        if state == self._drawn:
            return
        self._drawn, self.cycle = state, cycle
        self.phoneme_rows = phoneme_rows(run.phonemes, filters.classes)
        self.frame = take_frame(run, cycle, start, stop, filters, self.phoneme_rows)
        self.pinned_frame = (
            take_frame(other, cycle, start, stop, filters, self.phoneme_rows) if other else None
        )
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
        session = self.session
        if session.recorded is not self._recording:
            self._recording = session.recorded
            self.rows.clear()
            self.ask(None)
        self.differences = []
        if session.pinned:
            shown = session.shown
            first, last = map(clock.slices_to_seconds, (shown.first_cycle, shown.cycles))
            pinned = [w for w in session.pinned.winners if first <= w.start and w.end <= last]
            self.differences = changed_words(pinned, shown.winners)
        self.refresh()
        self.changed.emit()
