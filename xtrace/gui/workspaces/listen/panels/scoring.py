"""The pinned test set: its word error follows the sliders, and it can tune them by itself."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.actions import ActionTable, text_button
from xtrace.gui.widgets.layouts import column, note, row
from xtrace.gui.widgets.palette import plain_tip
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.lexicon.entries import Lexicon
from xtrace.runs.differences import describe_parameters

if TYPE_CHECKING:
    from xtrace.evaluation.scoring import Score
    from xtrace.evaluation.tuning import TuningStep
    from xtrace.gui.workspaces.listen.pinned_set import PinnedTestSet, WordError

_EMPTY = (
    "Choose a folder of recordings with transcripts. Its word error is measured again "
    "whenever you move a slider, so that you do not tune to one sentence."
)
MOST_LISTED = 500


class ScoringPanel(QWidget):
    """Shows the pinned test set's word error and its errors, and runs the auto-tuning."""

    chosen = Signal(object)
    """The `WordError` that was clicked."""

    def __init__(self, session: RunSession, warn: Callable[[list[str]], object]) -> None:
        super().__init__()
        self._session, self._warn = session, warn
        self.pinned: PinnedTestSet | None = None
        self._folder = Path()
        self.score: Score | None = None
        self._first: Score | None = None
        self._word_errors: list[WordError] = []
        self._scored: tuple[object, ...] = ()
        self._tuned_to: object = None
        self._steps: list[TuningStep] = []
        """The first and the latest of the search that is under way."""
        self._gesture = object()
        self._lexicon_before: Lexicon | None = None
        self._open_before = session.recorded
        self._loading, self._scoring, self._tuner = (
            TaskRunner(self),
            TaskRunner(self),
            TaskRunner(self),
        )
        self.headline, self.detail, self.tuner_note = note(), note(_EMPTY), note()
        self.errors = QTreeWidget()
        self.errors.setHeaderLabels(["Said", "Heard", "In"])
        self.errors.setRootIsDecorated(False)
        self.errors.setUniformRowHeights(True)
        self.errors.setMinimumHeight(50)
        self.errors.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        if header := self.errors.header():
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for signal in (self.errors.itemClicked, self.errors.itemActivated):
            signal.connect(self._choose)
        self.detail.setAlignment(Qt.AlignmentFlag.AlignTop)
        for changed in (session.tuning.changed, session.lexicon_editor.changed):
            changed.connect(self._yield_to_user)

    def lay_out(self, table: ActionTable) -> None:
        self.tune_button = text_button(table, "auto-tune", "Auto-tune")
        pin, unpin = text_button(table, "pin set", "Pin a folder…"), table.button("unpin set")
        parts = self.headline, self.detail, self.tuner_note, self.errors
        column(self, row(pin, self.tune_button, None, unpin), *parts, grows=self.errors)
        self.unpin()

    @property
    def tuning(self) -> bool:
        return self._tuner.busy

    def choose_folder(self) -> None:
        if folder := dialogs.folder_to_open(self, "Pin a folder of recordings with transcripts"):
            self.pin(folder)

    def pin_again(self) -> None:
        """The model has changed, and so the estimates."""
        if self.pinned or self._loading.busy:
            self._lexicon_before = None  # it may not suit this model
            self.unpin()
            self.pin(self._folder)

    def pin(self, folder: Path) -> None:
        self._folder = folder
        model, lexicon = self._session.file_model, self._session.lexicon_editor.own

        def read(task: Task) -> "PinnedTestSet":
            from xtrace.gui.workspaces.listen.pinned_set import read_set

            return read_set(folder, model, lexicon, task.report)

        self._loading.submit(read, self._take_set, title=f"Listening to {folder.name}")

    def _take_set(self, pinned: "PinnedTestSet") -> None:
        self.unpin()
        self._lexicon_before = in_use = self._session.lexicon_editor.lexicon
        self._open_before, brought = self._session.recorded, pinned.corpus.lexicon
        if (in_use.entries, in_use.pairs) == (brought.entries, brought.pairs):
            pinned = replace(pinned, corpus=replace(pinned.corpus, lexicon=in_use))
        else:
            self._session.lexicon_editor.borrow(brought)
        self.pinned = pinned
        self.detail.setText("Scoring…")
        self._warn(pinned.warnings)

    def unpin(self) -> None:
        """Its lexicon and its warnings go with it."""
        for tasks in (self._loading, self._scoring, self._tuner):
            tasks.cancel()
        editor, pinned = self._session.lexicon_editor, self.pinned
        if pinned and self._lexicon_before and editor.lexicon is pinned.corpus.lexicon:
            # An example or a run may have brought that one, and since have been replaced.
            replaced = self._session.recorded is not self._open_before
            own = editor.own if isinstance(editor.own, Lexicon) else None
            editor.borrow(own if replaced and own else self._lexicon_before)
        self._warn([])
        self.pinned = self.score = self._first = None
        self._scored = ()
        self.detail.setText(_EMPTY)
        for part in (self.headline, self.tuner_note, self.errors):
            part.hide()

    def refresh(self) -> None:
        """Score again if the sliders have moved. The old figure stays, greyed, until then."""
        self.tune_button.setText("Stop tuning" if self.tuning else "Auto-tune")
        if self.pinned is None or (setup := self._session.setup) == self._scored:
            return
        parameters, lexicon = self._scored = setup
        corpus = replace(self.pinned.corpus, lexicon=lexicon)

        def score(task: Task) -> "Score":
            task.sleep(0.15)  # a slider that is still moving has the processor to itself
            return corpus.score(parameters, task.report)

        self.headline.setEnabled(False)
        self._scoring.submit(score, self._take_score, title="Scoring the test set")

    def _take_score(self, score: "Score") -> None:
        if self.pinned is None:
            return
        self.score, self._first = score, self._first or score
        font = self.font()
        font.setPointSizeF(1.4 * font.pointSizeF())
        self.headline.setFont(font)
        self.headline.setEnabled(True)
        low, high = score.interval
        if score.words:
            self.headline.setText(f"{score.word_error:.1%} word error")
            self.detail.setText(
                f"{score.errors} of {score.words} words in {self.pinned.name} (95%: {low:.1%} to "
                f"{high:.1%}). It was {self._first.word_error:.1%} when pinned."
            )
        else:
            self.headline.setText(f"{score.errors} words heard")
            self.detail.setText(f"The transcripts of {self.pinned.name} are all empty.")
        self._word_errors = self.pinned.word_errors(score, self._session.lexicon_editor.lexicon)[
            :MOST_LISTED
        ]
        self.errors.clear()
        for word_error in self._word_errors:
            item = QTreeWidgetItem(
                self.errors, [word_error.said or "–", word_error.heard or "–", word_error.id]
            )
            item.setToolTip(2, plain_tip(word_error.id))
        self.headline.show()
        self.errors.show()

    def _choose(self, item: QTreeWidgetItem) -> None:
        self.chosen.emit(self._word_errors[self.errors.indexOfTopLevelItem(item)])

    def auto_tune(self, on: bool) -> None:
        """The whole search is one step to undo. Moving a slider stops it."""
        if self.tuning:
            self._tuner.cancel()
            self._end_search()
        if not on or self.pinned is None:
            return
        parameters, lexicon = self._session.setup
        corpus = replace(self.pinned.corpus, lexicon=lexicon)
        self._steps, self._gesture = [], object()

        def search(task: Task) -> None:
            from xtrace.evaluation.tuning import tune

            for step in tune(corpus, parameters, progress=task.report):
                task.send(step)

        self._tuner.submit(
            search, lambda _: self._end_search(), partial=self._take_step, title="Auto-tuning"
        )

    def _take_step(self, step: "TuningStep") -> None:
        self._steps[1:] = [step]
        self._move_sliders(step)
        self._tell_search("Changed", " Undo takes it all back.")

    def _end_search(self) -> None:
        """A gain that the held-out part does not share was only a fit to these recordings."""
        from xtrace.evaluation.tuning import is_confirmed

        if self._steps and not is_confirmed(self._steps[0], self._steps[-1]):
            self._move_sliders(self._steps[0])
            self._tell_search("Undone, as the held-out recordings did not improve", "")

    def _move_sliders(self, step: "TuningStep") -> None:
        self._tuned_to = step.parameters, self._session.lexicon_editor.lexicon
        self._session.tuning.apply(step.parameters, self._gesture)

    def _tell_search(self, fate: str, advice: str) -> None:
        first, last = self._steps[0], self._steps[-1]
        text = f"{last.trials} trials."
        if first.held_out and last.held_out:
            text += (
                f" Held-out part: {first.held_out.word_error:.1%} → {last.held_out.word_error:.1%}."
            )
        changes = describe_parameters(first.parameters, last.parameters)
        self.tuner_note.setText(
            f"{text} {fate}: {changes}.{advice}" if changes else f"{text} Nothing changed."
        )
        self.tuner_note.show()

    def _yield_to_user(self) -> None:
        if self._session.setup != self._tuned_to:
            self._tuner.cancel()
            self.tuner_note.hide()
