"""Marking with one click for each onset: the transcript gives the labels."""

from math import inf

from PyQt6.QtCore import QObject

from xtrace.errors import InputError
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.gui.workspaces.mark.model import expecting
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.expecting import Expected, SpelledWord
from xtrace.gui.workspaces.mark.proposal_actions import ProposalActions
from xtrace.marks.speakers import find_speakers, speaker_of_tier
from xtrace.marks.tiers import Mark, Marks

_SHOWN = 9


class OnsetGuide(QObject):
    """While it is on, a click in the sound or Enter begins the next phone of the transcript."""

    changed = Signal()

    def __init__(self, parent: QObject, editor: MarkEditor, proposals: ProposalActions) -> None:
        super().__init__(parent)
        self._editor, self._proposals, self._tasks = editor, proposals, TaskRunner(self)
        self.is_on, self._skipped, self._speaker = False, 0, ""
        self._turns: tuple[Mark, ...] = ()
        self._words: dict[str, list[SpelledWord]] = {}
        self._document: object = None
        editor.edited.connect(self._follow_document)

    def set_on(self, on: bool) -> None:
        self.is_on, self._document = on, None
        self._editor.takes_onset = self.mark if on else None
        self._follow_document()
        if on and not self._turns:
            self.set_on(False)
            raise InputError("Type the transcript first: it gives the onsets their labels.")

    def _follow_document(self) -> None:
        editor, document, self._skipped = self._editor, self._editor.document, 0
        if self.is_on and document and (document, document.transcript) != self._document:
            self._document, marks = (document, document.transcript), editor.marks
            self._speaker = speaker_of_tier(marks, editor.place.tier) if marks.tiers else ""
            own = [each.turns for each in find_speakers(marks)[0] if each.name == self._speaker]
            said = document.transcript.strip()
            self._turns = own[0] if own else (Mark(0.0, inf, said),) if said else ()
            texts, setup, self._words = (
                [turn.text for turn in self._turns],
                self._proposals.setup,
                {},
            )

            def spell(_: Task) -> dict[str, list[SpelledWord]]:
                return setup.spelled(texts)

            self._tasks.submit(spell, self._take, title="Looking up the transcript")
        self.changed.emit()

    def _take(self, words: dict[str, list[SpelledWord]]) -> None:
        self._words = words
        self.changed.emit()

    def _turn_at(self, time: float) -> Mark:
        return next((turn for turn in self._turns if time < turn.end), Mark(time, time, ""))

    def _by_hand(self, time: float) -> Marks:
        """A turn that is marked by hand loses its proposals."""
        turn = self._turn_at(time)
        return expecting.without_proposals(self._editor.marks, self._speaker, turn.start, turn.end)

    def _coming(self, time: float, count: int) -> list[Expected]:
        turn, marks = self._turn_at(time), self._by_hand(time)
        words, start = self._words.get(turn.text, []), min(turn.start, time)
        return expecting.expected_at(marks, self._speaker, words, start, time)(count)

    def mark(self, time: float, pause: bool = False) -> None:
        """After the last phone, an onset ends it."""
        editor = self._editor
        if self._tasks.busy:
            return
        coming = [] if pause else self._coming(time, self._skipped + 1)
        marks = expecting.with_onset(
            self._by_hand(time), self._speaker, time, coming * (len(coming) > self._skipped)
        )
        editor.select(time)
        editor.apply("marking an onset", marks)
        editor.select(time, tier=expecting.tier_number(editor.marks, self._speaker, "phones"))
        self.changed.emit()

    def skip(self) -> None:
        self._skipped += 1
        self.changed.emit()

    @property
    def prompt(self) -> str:
        if self._tasks.busy:
            return "Looking up the transcript…"
        coming = self._coming(self._editor.place.end + 0.001, self._skipped + _SHOWN)[
            self._skipped :
        ]
        if not coming:
            return "Click where the last phone ends"
        later = " ".join("| " * each.begins_word + each.phone for each in coming[1:])
        return f"Click where  {coming[0].phone}  of “{coming[0].word}” begins   ( {later} )"
