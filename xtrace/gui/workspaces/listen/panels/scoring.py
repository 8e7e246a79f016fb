"""The pinned test set: its word error follows the sliders, beside that of the pinned settings."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget

from xtrace.gui.models.runs import Setup
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.actions import ActionTable, text_button
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.layouts import column, note, row
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.gui.workspaces.listen.auto_tuning import AutoTuner
from xtrace.gui.workspaces.listen.panels.score_lists import AGAINST, ScoreLists
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.homophones import name_homophones
from xtrace.network.parameters import SPECS

if TYPE_CHECKING:
    from xtrace.evaluation.estimated import EstimatedCorpus
    from xtrace.evaluation.scoring import Score
    from xtrace.evaluation.word_errors import ScoreComparison
    from xtrace.gui.workspaces.listen.pinned_set import PinnedTestSet, ScoredSetup

    Scored = tuple[ScoredSetup, ScoredSetup | None, ScoreComparison | None]

_EMPTY = (
    "Choose a folder of recordings with transcripts. Its word error is measured again "
    "whenever you move a slider, so that you do not tune to one sentence."
)
_MOST_REMEMBERED = 100


class ScoringPanel(QWidget):
    """Shows the pinned test set's word error and its lists, and ranks and tunes the sliders."""

    measured = Signal(object, bool)
    """The `Sensitivity` of each slider so far, and whether that is all of them."""

    def __init__(
        self, session: RunSession, banner: Banner, pinned_setup: Callable[[], Setup | None]
    ) -> None:
        super().__init__()
        self._session, self._banner, self._pinned_setup = session, banner, pinned_setup
        self.pinned: PinnedTestSet | None = None
        self._folder = Path()
        self.score: Score | None = None
        self.history: list[ScoredSetup] = []
        self.equal_homophones = False
        self._scored: tuple[object, ...] = ()
        self._lexicon_before: Lexicon | None = None
        self._open_before = session.recorded
        self._loading, self._scoring, self.ranking = (TaskRunner(self) for _ in range(3))
        self.headline, self.detail = note(), note(_EMPTY)
        self.detail.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.tuner, self.lists = AutoTuner(session), ScoreLists()
        self.lists.restored.connect(self._restore)

    def lay_out(self, table: ActionTable) -> None:
        self.tune_button = text_button(table, "auto-tune", "Auto-tune")
        self.rank_button = text_button(table, "rank", "Rank sliders")
        pin, unpin = text_button(table, "pin set", "Folder…"), table.button("unpin set")
        buttons = row(pin, self.rank_button, self.tune_button, None, unpin)
        column(self, buttons, self.headline, self.detail, self.tuner, self.lists, grows=self.lists)
        self.unpin()

    @property
    def tuning(self) -> bool:
        return self.tuner.tasks.busy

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

            return read_set(folder, model, lexicon, self._session.priming, task.report)

        self._loading.submit(read, self._take_set, title=f"Listening to {folder.name}")

    def _take_set(self, pinned: "PinnedTestSet") -> None:
        self.unpin()
        self._lexicon_before = in_use = self._session.lexicon_editor.lexicon
        self._open_before, brought = self._session.recorded, pinned.corpus.lexicon
        if (
            replace(
                in_use, name=brought.name, warnings=brought.warnings, templates=brought.templates
            )
            == brought
        ):
            pinned = replace(pinned, corpus=replace(pinned.corpus, lexicon=in_use))
        else:
            self._session.lexicon_editor.borrow(brought)
        self.pinned = pinned
        self.detail.setText("Scoring…")
        self._banner.tell_all("test set", pinned.warnings)
        self.offer_homophones(pinned.homophones)

    def offer_homophones(self, groups: list[tuple[str, ...]]) -> None:
        self._banner.clear("homophones")
        if groups and not self.equal_homophones:
            offer = {"Score them as equal": lambda: self.set_equal_homophones(True)}
            self._banner.tell("homophones", f"{name_homophones(groups)}.", offer)

    def set_equal_homophones(self, on: bool) -> None:
        self.equal_homophones = on
        self._forget()

    def _forget(self) -> None:
        for tasks in self._scoring, self.ranking, self.tuner.tasks:
            tasks.cancel()
        self.history, self._scored = [], ()
        self.measured.emit([], True)

    def unpin(self) -> None:
        """Its lexicon and its warnings go with it."""
        self._loading.cancel()
        self._forget()
        editor, pinned = self._session.lexicon_editor, self.pinned
        if pinned and self._lexicon_before and editor.lexicon is pinned.corpus.lexicon:
            # An example or a run may have brought that one, and since have been replaced.
            replaced = self._session.recorded is not self._open_before
            own = editor.own if isinstance(editor.own, Lexicon) else None
            editor.borrow(own if replaced and own else self._lexicon_before)
        self._banner.clear("test set", "homophones")
        self.pinned = self.score = None
        self.detail.setText(_EMPTY)
        for part in self.headline, self.tuner, self.lists:
            part.hide()

    def _corpus(self, pinned: "PinnedTestSet") -> "EstimatedCorpus":
        lexicon = self._session.lexicon_editor.lexicon
        return replace(pinned.corpus, lexicon=lexicon, equal_homophones=self.equal_homophones)

    def _known(self, setup: Setup | None) -> "ScoredSetup | None":
        return next((each for each in self.history if each.has(setup)), None)

    def summary(self) -> str:
        """Of the present settings, if they have been scored."""
        known = self._known(self._session.setup)
        return f"{known.score} on {self.pinned.name}" if known and self.pinned else ""

    def refresh(self) -> None:
        """Score again if the sliders have moved. The old figure stays, greyed, until then."""
        self.tune_button.setText("Stop tuning" if self.tuning else "Auto-tune")
        self.rank_button.setText("Stop ranking" if self.ranking.busy else "Rank sliders")
        wanted = b, a = self._session.setup, self._pinned_setup()
        if self.pinned is None or wanted == self._scored:
            return
        self._scored, corpus = wanted, self._corpus(self.pinned)
        known_a, known_b = self._known(a), self._known(b)

        def score(task: Task) -> "Scored":
            from xtrace.gui.workspaces.listen.pinned_set import ScoredSetup

            if not known_b:
                task.sleep(0.15)  # a slider that is still moving has the processor to itself
            second = known_b or ScoredSetup.of(corpus, b, task.report)
            if a is None or second.has(a):
                return second, None, None
            first = known_a or ScoredSetup.of(corpus, a, task.report)
            return second, first, second.against(first)

        self.headline.setEnabled(False)
        self._scoring.submit(score, self._take_score, title="Scoring the test set")

    def _take_score(self, scored: "Scored") -> None:
        b, a, comparison = scored
        self.history += [each for each in (a, b) if each and not self._known(each.setup)]
        del self.history[1:-_MOST_REMEMBERED]
        self.score = score = b.score
        font = self.font()
        font.setPointSizeF(1.4 * font.pointSizeF())
        self.headline.setFont(font)
        self.headline.setEnabled(True)
        name, (low, high) = self.pinned.name if self.pinned else "", score.interval
        headline = f"{score.word_error:.1%} word error"
        lines = [f"{score.errors} of {score.words} words in {name} (95%: {low:.1%} to {high:.1%})"]
        if not score.words:
            headline, lines = f"{score.errors} words heard", [f"No word is said in {name}"]
        changes = []
        if a and comparison:
            headline = f"A {a.score.word_error:.1%} → B {score.word_error:.1%}"
            lines.append(str(comparison))
            changes = [("broken", error) for error in comparison.broken]
            changes += [("fixed", error) for error in comparison.fixed]
        elif self.lists.view.currentText() == AGAINST and not self._pinned_setup():
            lines.append("Press P to pin these settings as A")
        if score.outside:
            lines.append(f"Speech outside the lexicon: {score.outside_summary}")
        self.headline.setText(headline)
        self.detail.setText(". ".join(lines) + ".")
        self.lists.show_scores(b, self.history, changes)
        self.headline.show()
        self.lists.show()

    def _restore(self, tried: "ScoredSetup") -> None:
        self._session.tuning.apply(tried.setup[0])
        self._session.lexicon_editor.borrow(tried.setup[1])

    def auto_tune(self, on: bool) -> None:
        self.tuner.stop()
        if on and self.pinned:
            self.tuner.start(self._corpus(self.pinned))

    def rank(self, on: bool) -> None:
        """Each slider gets its curve as soon as that is known."""
        self.ranking.cancel()
        if not on or self.pinned is None:
            return
        corpus, base = self._corpus(self.pinned), self._session.tuning.parameters

        def sweep(task: Task) -> object:
            from xtrace.evaluation.sensitivity import ranked, sweep_each
            from xtrace.evaluation.workers import ThreadWorkers

            found = []
            for each in sweep_each(corpus, base, SPECS, ThreadWorkers(), task.report):
                found.append(each)
                task.send(list(found))
            return ranked(found)

        self.ranking.submit(
            sweep,
            lambda found: self.measured.emit(found, True),
            partial=lambda found: self.measured.emit(found, False),
            title="Sweeping each slider",
        )
