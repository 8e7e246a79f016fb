"""Replacing labels in a database's files, as one step of the open recording's undo."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QWidget

from xtrace.errors import InputError
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.tasks import Signal, wait_for
from xtrace.gui.workspaces.mark.file_actions import MarkFileActions
from xtrace.gui.workspaces.mark.model.document import in_background
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.history import MarkEdit
from xtrace.gui.workspaces.mark.model.storage import MarkStorage
from xtrace.gui.workspaces.mark.notices import tell_with_list
from xtrace.marks.recordings import Recording
from xtrace.phonetics.replacing import Replacement, replace_in_database
from xtrace.phonetics.search import SearchHit


@dataclass
class _Made:
    replacement: Replacement
    paths: dict[Recording, Path]
    step: MarkEdit | None = None
    """What stands for it in the history of the recording that was open."""
    storages: tuple[MarkStorage, MarkStorage] | None = None
    """That recording's before and after, if its own file was changed."""
    undone: bool = False


class DatabaseReplacements(QObject):
    """Makes, undoes and redoes replacements. Input waits meanwhile, so that no edit crosses one."""

    rewritten = Signal(object)
    """A list of the recordings whose files have changed."""
    reload_wanted = Signal(object)
    """The open recording, if it is among them and has not followed."""

    def __init__(
        self, window: QWidget, editor: MarkEditor, banner: Banner, files: MarkFileActions
    ) -> None:
        super().__init__(window)
        self._editor, self._banner, self._files = editor, banner, files
        self._made: list[_Made] = []

    def may_start(self) -> bool:
        return self._files.may_rewrite()

    def replace(self, hits: Sequence[SearchHit], label: str) -> int:
        """Returns how many were replaced."""
        return self.change(partial(replace_in_database, hits, label))

    def change(self, make: Callable[[], Replacement]) -> int:
        def work() -> _Made:
            done = make()
            return _Made(done, {each: path for path, each in done.recordings.items()})

        self._files.finish_saving()
        wait_for(future := in_background(work))
        made: _Made = future.result()
        document = self._editor.document
        self._made += [made] if made.paths else []
        if made.paths and document and not document.dirty:
            before = document.storage
            if path := self._open_path(made):
                self._files.reload(path)
                made.storages = before, document.storage
            else:
                document.edit("replacing", document.marks, self._editor.place)
                self._editor.edited.emit()
            made.step = document.history.steps.past[-1]
        self._tell(made, made.replacement.problems, followed=made.step is not None)
        return made.replacement.replaced

    @property
    def can_undo(self) -> bool:
        return any(not made.undone for made in self._made)

    def undo_last(self) -> None:
        """Whichever recording is open now."""
        if made := next((made for made in reversed(self._made) if not made.undone), None):
            self._turn(made)

    def undo(self, again: bool = False) -> None:
        """The editor's undo, or redo. A step that was a replacement takes all its files along."""
        step = self._next_step(again)
        if made := next((m for m in self._made if m.step is step and m.undone == again), None):
            self._turn(made)
        else:
            self._editor.undo(again)

    def _next_step(self, again: bool) -> MarkEdit | None:
        if (document := self._editor.document) is None:
            return None
        steps = document.history.steps.future if again else document.history.steps.past
        return steps[-1] if steps else None

    def _turn(self, made: _Made) -> None:
        self._files.leaving.emit()
        again, document = made.undone, self._editor.document
        wait_for(future := in_background(made.replacement.redo if again else made.replacement.undo))
        problems: list[InputError] = future.result()
        made.undone = not again
        follows = made.step is not None and made.step is self._next_step(again)
        if follows and document:
            self._editor.undo(again)
            if made.storages and self._open_path(made) not in [each.path for each in problems]:
                document.written(made.storages[again], document.marks)
                self._files.look_at_disk()
                self._editor.edited.emit()
        self._tell(made, problems, follows)

    def _open_path(self, made: _Made) -> Path | None:
        audio = self._editor.document and self._editor.document.recording.audio
        return next((path for each, path in made.paths.items() if each.audio == audio), None)

    def _tell(self, made: _Made, problems: Sequence[InputError], followed: bool) -> None:
        if not followed and self._open_path(made) and (document := self._editor.document):
            self.reload_wanted.emit(document.recording)
        self.rewritten.emit(list(made.paths))
        count = made.replacement.replaced
        text = f"Labels replaced: {count:,}. " * bool(count) + f"Files: {len(made.paths):,}."
        text = "The replacement is undone." if made.undone else text
        text += " Some files are left as they were." if problems else ""
        choices = {"Redo" if made.undone else "Undo": partial(self._turn, made)}
        lines = [str(each) for each in problems]
        tell_with_list(
            self._banner, "replaced", text, "Problems", lines, choices if made.paths else None
        )
