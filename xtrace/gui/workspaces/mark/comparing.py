"""Opening a second set of marks beside the first, and going to where they disagree."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QWidget

from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.gui.workspaces.mark.canvas.other_marks import OtherMarksLane
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.marks.collections import marks_in
from xtrace.marks.tiers import Marks
from xtrace.phonetics.agreement import summary


class MarkComparison(QObject):
    """The other marks follow from recording to recording, where their folder has that name."""

    status = Signal(str)

    def __init__(self, window: QWidget, editor: MarkEditor, lane: OtherMarksLane) -> None:
        super().__init__(window)
        self._window, self._editor, self._lane, self._tasks = window, editor, lane, TaskRunner(self)
        self._others: dict[str, Callable[[], Marks]] = {}

    @property
    def is_on(self) -> bool:
        return bool(self._others)

    def set_on(self, on: bool) -> None:
        self._others = {}
        self.follow_document()
        if on and (path := dialogs.file_to_open(self._window, "Other marks", "All files (*)")):
            self.open(path)

    def open(self, path: Path) -> None:
        document = self._editor.document
        name = document.recording.audio.stem if document else path.stem

        def read(_: Task) -> dict[str, Callable[[], Marks]]:
            [marks] = [read() for read in marks_in(path).values()]
            beside = marks_in(path.parent) if path.stem == name else {}
            return beside | {name: lambda: marks}

        def take(others: dict[str, Callable[[], Marks]]) -> None:
            self._others = others
            self.follow_document()

        self._tasks.submit(read, take, title="Reading the other marks")

    def follow_document(self) -> None:
        document = self._editor.document
        self._tasks.cancel()
        self._lane.show_marks(None)
        if document and (read := self._others.get(document.recording.audio.stem)):
            self._tasks.submit(lambda _: read(), self._show)

    def _show(self, marks: Marks) -> None:
        self._lane.show_marks(marks)
        if (found := summary(self._lane.pairs()))["onsets"]:
            self.status.emit(
                f"{found['onsets']:,} onsets differ by {found['mean_ms']:.1f} ms on average, and "
                f"{found['same_label']:.0%} of labels agree. Ctrl+Shift+N goes to a disagreement."
            )

    def next_disagreement(self) -> None:
        """In the selected tier, round the end."""
        editor = self._editor
        found = sorted((p for p in self._lane.pairs() if p.disagrees), key=lambda p: p.mark.start)
        if not found:
            self.status.emit("The two agree on this tier, within 20 ms")
            return
        pair = next((each for each in found if each.mark.start > editor.place.start), found[0])
        editor.go_to(pair.mark.start, pair.mark.end)
        editor.magnify()
        if pair.a and pair.b:
            text = f"The other has “{pair.b.text[:40]}”, at {pair.ms:+.0f} ms"
        else:
            text = (
                f"Only {'these marks have' if pair.a else 'the other has'} “{pair.mark.text[:40]}”"
            )
        self.status.emit(f"{text}. Disagreement {found.index(pair) + 1:,} of {len(found):,}")
