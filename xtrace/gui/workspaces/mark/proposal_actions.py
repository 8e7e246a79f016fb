"""Asking the recognizer for proposals, in the background, and saying what came of it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QMenu, QWidget

from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.menus import add_choice, fill_lexicon_menu
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.gui.workspaces.mark.model import proposing
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.proposing import Proposal, ProposalRequest
from xtrace.gui.workspaces.mark.notices import tell_with_list
from xtrace.lexicon.alphabets import ALPHABETS
from xtrace.lexicon.files import shipped_lexicons
from xtrace.marks.recordings import Recording
from xtrace.marks.speakers import has_turns
from xtrace.marks.tiers import Mark, Marks

SYLLABLES = "mark_syllables"
_ALPHABET = "mark_alphabet"
_ALPHABET_TITLES = {
    "": "Keep the alphabet in use",
    "arpabet": "ARPAbet: ah",
    "cmu": "CMU, with stress: AH0",
    "ipa": "IPA: ə",
}
_NOTES_IN_NOTICE = 3


class ProposalActions(QObject):
    """Has the recognizer propose marks for a selection, a recording or a database."""

    status = Signal(str)
    starting = Signal()
    finishing = Signal()
    """Proposals are about to be applied: finish any typing."""
    written = Signal(object)
    """A recording of the database has new marks on disk."""

    def __init__(
        self, window: QWidget, editor: MarkEditor, banner: Banner, settings: Settings
    ) -> None:
        super().__init__(window)
        self._window, self._editor, self._banner, self._settings = window, editor, banner, settings
        self.lexicon: str | None = None
        """The one chosen: a shipped lexicon's name, or a file."""
        self.database_lexicon: str | None = None
        self.recordings: Sequence[Recording] = ()
        self.tasks, self.batch_tasks = TaskRunner(self), TaskRunner(self)
        self._words_tasks = TaskRunner(self)
        self._changed_words: list[tuple[int, Mark]] = []
        editor.word_changed.connect(self._note_changed_word)

    def fill_lexicons(self, menu: QMenu) -> None:
        in_use = self._lexicon_in_use
        files = [
            (Path(name).name, partial(self._use, name), name == in_use)
            for name in dict.fromkeys([self.database_lexicon, self.lexicon])
            if name and name not in shipped_lexicons()
        ]
        fill_lexicon_menu(menu, self._use, in_use, files)

    @property
    def _lexicon_in_use(self) -> str:
        document = self._editor.document
        return self.setup.lexicon_for(document.recording.audio if document else None)

    def _use(self, file_or_name: str | Path) -> None:
        self.lexicon = str(file_or_name)

    def fill_alphabets(self, menu: QMenu) -> None:
        for name, title in _ALPHABET_TITLES.items():
            chosen = name == (self.setup.phones or "")
            add_choice(menu, title, partial(self.set_option, _ALPHABET, name), chosen)

    def set_option(self, name: str, value: str | bool) -> None:
        self._settings.set(name, value)
        self.status.emit("This takes effect the next time that you align")

    @property
    def setup(self) -> proposing.ProposalSetup:
        stored = self._settings.get(_ALPHABET, "")
        return proposing.ProposalSetup(
            self._editor.model,
            self.lexicon or self.database_lexicon,
            next((name for name in ALPHABETS if name == stored), None),
            self._settings.get(SYLLABLES, False),
            self.recordings,
        )

    def align(self) -> None:
        if document := self._editor.document:
            self._propose(ProposalRequest(document.transcript.strip()))

    def recognize(self) -> None:
        self._propose(ProposalRequest(recognize=True))

    def draft(self) -> None:
        self._propose(ProposalRequest(draft=True))

    def align_selection(self) -> None:
        marks, place = self._editor.marks, self._editor.place
        request = proposing.selection_request(marks, place.tier, place.start, place.end)
        what = f"does {request.speaker[:40]} say" if request.speaker else "is said"
        question = f"What {what} in the selection? Leave this empty to have it recognized."
        question = question.replace("<", "‹").replace("&", "&&")  # the dialog would read markup
        if (said := dialogs.ask_text(self._window, question, request.transcript)) is not None:
            self._propose(replace(request, transcript=said.strip(), recognize=not said.strip()))

    def _propose(self, request: ProposalRequest) -> None:
        self.starting.emit()
        editor, document, setup = self._editor, self._editor.document, self.setup
        if document is None:
            return
        marks, recording, shown = document.marks, document.recording, document.transcript
        request = replace(
            request, channel=document.sound.channel, read_from=document.storage.read_from
        )

        def work(task: Task) -> Proposal:
            return proposing.propose(recording, marks, request, setup, task.report)

        def done(proposal: Proposal) -> None:
            self.finishing.emit()
            if editor.document is not document:
                return
            heard_all = request.recognize and not request.stretch
            if heard_all and document.transcript == shown and not has_turns(marks):
                document.transcript = proposal.transcript
            if editor.marks is not marks:  # What was edited meanwhile must be kept too.
                self._propose(replace(request, transcript=proposal.transcript))
                return
            editor.apply("aligning", proposal.marks)
            self._report(
                proposal, request.recognize or request.draft, changed=editor.marks is not marks
            )

        self._banner.clear("proposal")
        hearing = request.draft or (request.recognize and not request.transcript)
        title = "Recognizing" if hearing else "Aligning"
        self.tasks.submit(work, done, self._fail, title=title)

    def _note_changed_word(self) -> None:
        self._changed_words += filter(None, [self._editor.changed_word])
        self._align_changed_words()

    def _align_changed_words(self) -> None:
        """Those that are still as they were typed. An edit meanwhile starts it again."""
        editor, document, setup = self._editor, self._editor.document, self.setup
        if document is None:
            return
        marks, changed = document.marks, list(self._changed_words)
        recording, channel = document.recording, document.sound.channel

        def done(aligned: Marks) -> None:
            if editor.document is document and editor.marks is not marks:
                self._align_changed_words()
                return
            self._changed_words.clear()
            if editor.document is document:
                editor.apply("aligning the word", aligned)

        def fail(error: Exception) -> None:
            self._changed_words.clear()
            self._fail(error)

        self._words_tasks.submit(
            lambda task: proposing.align_words(
                recording, marks, changed, channel, setup, task.report
            ),
            done,
            fail,
        )

    def _report(self, proposal: Proposal, recognized: bool, changed: bool) -> None:
        said = [] if proposal.alignment.fits else ["The transcript fits the sound poorly."]
        if said and recognized:
            name = Path(self._lexicon_in_use).name
            said.append(
                f"Only the words of “{name}” can be recognized: "
                "correct the transcript, or choose Recognizer > Lexicon."
            )
        if guessed := proposal.alignment.guessed:
            said.append(f"The pronunciation is a guess for: {_some(guessed)}.")
        if (notes := proposal.notes) and (document := self._editor.document):
            said.append(f"{document.recording.audio.name}: {'; '.join(notes[:_NOTES_IN_NOTICE])}.")
        if said:
            every = notes if notes[_NOTES_IN_NOTICE:] else ()
            tell_with_list(self._banner, "proposal", " ".join(said), "All notes", every)
        doubtful = sum(len(onsets.doubtful) for onsets in self._editor.onsets())
        outcome = "Recognized" if recognized else "Aligned" if changed else "Nothing has changed"
        self.status.emit(f"{outcome}. Doubtful marks: {doubtful}")

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self._banner.tell("proposal", f"Nothing is proposed: {error}.")

    def align_database(self, recordings: Sequence[Recording]) -> None:
        question = (
            "Propose words and phones for the database? Each recording that has a transcript gets "
            "a TextGrid beside it. Confirmed marks stay as they are."
        )
        if not dialogs.ask(self._window, question, ["Align"]):
            return
        setup = self.setup

        def work(task: Task) -> proposing.BatchSummary:
            return proposing.propose_for_all(recordings, setup, task.report, task.send)

        def done(batch: proposing.BatchSummary) -> None:
            text = f"{batch.counts}."
            if batch.guessed:
                text += f" The pronunciation is a guess for: {_some(batch.guessed)}."
            title = "Problems and notes" if batch.problems else "Notes"
            tell_with_list(self._banner, "aligned", text, title, batch.problems + batch.notes)

        title = "Aligning the database"
        self.batch_tasks.submit(work, done, self._fail, partial=self.written.emit, title=title)


def _some(words: Sequence[str]) -> str:
    return ", ".join(words[:12]) + (f" and {len(words) - 12} more" if words[12:] else "")
