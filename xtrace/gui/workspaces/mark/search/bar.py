"""The bar in which labels are found, stepped through and replaced."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from PyQt6.QtWidgets import QLabel, QWidget

from xtrace.errors import InputError
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.layouts import row, text_box, tool_button
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.scope import MarkScope
from xtrace.gui.workspaces.mark.model.search_results import SavedIndexes, SearchResults
from xtrace.gui.workspaces.mark.notices import tell_with_list
from xtrace.gui.workspaces.mark.panels import ScopeBox
from xtrace.gui.workspaces.mark.search.replacements import DatabaseReplacements
from xtrace.marks.recordings import Recording
from xtrace.phonetics.search import parse_query, relabelled


class SearchBar(QWidget):
    """Searches in the background, and asks for each hit in turn to be shown."""

    status = Signal(str)
    hit_chosen = Signal(object)
    finished = Signal()
    """The canvas should have the keys again."""

    def __init__(
        self,
        editor: MarkEditor,
        banner: Banner,
        scope: Callable[[bool], MarkScope],
        replacements: DatabaseReplacements,
    ) -> None:
        """`scope` gives the whole database, or else the open recording."""
        super().__init__()
        self._editor, self._banner, self._scope = editor, banner, scope
        self._replacements, self._results = replacements, SearchResults()
        self._tasks, self._indexes = TaskRunner(self), SavedIndexes()
        self.query, self.label = text_box("ae before a nasal"), text_box("New label")
        self.query.setToolTip("A label or a class, and then any of: before, after, in, on")
        self.label.setMaximumWidth(7 * self.fontMetrics().height())
        self.scope_box, self.count = ScopeBox(), QLabel()
        self.count.setMinimumWidth(6 * self.fontMetrics().height())
        layout = row(
            QLabel("Find"),
            self.query,
            self.scope_box,
            tool_button("", partial(self.step, -1), "Find the previous", "back"),
            tool_button("", self.step, "Find the next", "forward"),
            self.count,
            self.label,
            tool_button("Replace", self.replace_one, "Replace the selected hit, and go on"),
            tool_button("Replace all", self.replace_all),
            tool_button("", self.dismiss, "Close", "close"),
            grows=self.query,
        )
        layout.setContentsMargins(6, 0, 6, 0)
        self.setLayout(layout)
        self.query.returnPressed.connect(self.step)
        self.label.returnPressed.connect(self.replace_one)
        for changed in (self.query.textEdited, self.scope_box.activated):
            changed.connect(self.count.clear)
            changed.connect(lambda: self._tasks.cancel())
        self.hide()

    def begin(self) -> None:
        """Files that another program has changed are searched afresh from here on."""
        self._results = SearchResults()
        self.show()
        self.query.setFocus()
        self.query.selectAll()

    def dismiss(self) -> None:
        self._tasks.cancel()
        self.hide()
        self.finished.emit()

    def forget(self, recordings: Iterable[Recording]) -> None:
        for recording in recordings:
            self._results.found.pop(recording.audio, None)

    def _search(self, then: Callable[[MarkScope], object], saved: bool = False) -> None:
        """`then` is called once the results hold for the marks as they are, or as `saved`."""
        self._tasks.cancel()
        try:
            query = parse_query(self.query.text())
        except InputError as error:
            self.begin()
            self.status.emit(str(error).capitalize())
            return
        self.show()
        if query != self._results.query:
            self._results = SearchResults(query)
        scope = self._scope(self.scope_box.whole)
        scope = replace(scope, open_marks=None) if saved else scope
        if not (missing := self._results.missing(scope)):
            then(scope)
            return
        results = SearchResults(query)

        def work(task: Task) -> None:
            results.search(replace(scope, recordings=missing), self._indexes, task.report)

        def done(_: None) -> None:
            if self._results.query == query:
                self._results.found |= results.found
            if results.problems:
                text = "Some marks cannot be read, and are not searched."
                tell_with_list(self._banner, "search", text, "Problems", results.problems)
            self._search(then, saved)

        self._tasks.submit(work, done, title="Searching")

    def step(self, step: int = 1) -> None:
        self._search(partial(self._go, step, None))

    def _go(self, step: int, typed: str | None, scope: MarkScope) -> None:
        """A word that is no label is sought within labels. `typed` is the query before that."""
        place, tier, text = self._editor.place, self._editor.tier, self.query.text().strip()
        on_a_mark = place.end > place.start or (tier and tier.points)
        here = place.start, place.tier if on_a_mark else -1
        if found := self._results.neighbour(scope, here, step):
            self.count.setText(f"{found[0] + 1:,} of {self._results.count(scope):,}")
            self.hit_chosen.emit(found[1])
        elif text.isalnum() and not self.label.text():
            self.query.setText(f"*{text}*")
            self._search(partial(self._go, step, text))
        else:
            self.query.setText(typed or text)
            self.count.setText("None found")

    def replace_one(self) -> None:
        def run(scope: MarkScope) -> None:
            editor, place = self._editor, self._editor.place
            own = [hit.segment for hit in self._results.hits(scope) if scope.edited(hit.recording)]
            here = place.tier, place.start, place.end
            if chosen := [s for s in own if (s.tier, s.mark.start, s.mark.end) == here]:
                editor.apply("replacing", relabelled(editor.marks, chosen, self.label.text()))
            self.step()

        self._search(run)

    def replace_all(self) -> None:
        if not self.scope_box.whole:
            self._search(self._replace_in_recording)
        elif self._replacements.may_start():
            self._results = SearchResults()
            self._search(self._replace_in_database, saved=True)

    def _replace_in_recording(self, scope: MarkScope) -> None:
        editor, found = self._editor, [hit.segment for hit in self._results.hits(scope)]
        self.count.setText(f"{len(found):,} replaced")
        if found:
            tiers = Counter(editor.marks.tiers[each.tier].name for each in found)
            editor.apply("replacing", relabelled(editor.marks, found, self.label.text()))
            where = ", ".join(f"{count:,} on “{name}”" for name, count in tiers.items())
            self.status.emit(f"Replaced {where}. Undo brings them back.")
            self.finished.emit()

    def _replace_in_database(self, scope: MarkScope) -> None:
        hits, label = self._results.hits(scope), self.label.text()
        self.count.setText(f"{len(hits):,} found")
        counts = Counter(hit.segment.mark.text[:30] for hit in hits)
        some = ", ".join(f"“{text}” ({count:,})" for text, count in counts.most_common(8))
        question = (
            f"Replace {some}{' and others' * (len(counts) > 8)} with “{label}”?\n\n"
            f"Recordings to change and save: {len({hit.recording for hit in hits}):,}. "
            "This can be undone."
        )
        if hits and dialogs.ask(self, question, ["Replace"]):
            self.count.setText(f"{self._replacements.replace(hits, label):,} replaced")
            self.finished.emit()
