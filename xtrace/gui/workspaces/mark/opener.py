"""Opening a recording and its marks in place of the one that is open."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QWidget

from xtrace.audio.files import is_audio
from xtrace.errors import InputError
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.menus import AUDIO_PATTERNS
from xtrace.gui.widgets.tasks import Signal, TaskRunner
from xtrace.gui.workspaces.mark.file_actions import MarkFileActions
from xtrace.gui.workspaces.mark.model.autosave import AbandonedAutosave
from xtrace.gui.workspaces.mark.model.document import (
    MarkDocument,
)
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.marks.database import open_recording
from xtrace.marks.files import read_marks
from xtrace.marks.recordings import TIMED_SUFFIXES, Recording

_SOUNDS = f"Audio and video ({AUDIO_PATTERNS});;All files (*)"
_TOPICS = ("disk", "file", "recovery", "proposal", "autosave", "transcript", "superseded", "sound")
"""Of the notices about one recording."""


class RecordingOpener(QObject):
    """Opens a recording in the background, once the open one's edits are safe."""

    shown = Signal()
    stayed = Signal()
    """Another recording was asked for, but not opened."""

    def __init__(
        self, window: QWidget, editor: MarkEditor, banner: Banner, files: MarkFileActions
    ) -> None:
        super().__init__(window)
        self._window, self._editor, self._banner, self._files = window, editor, banner, files
        self._tasks = TaskRunner(self)

    def may_leave(self) -> bool:
        """No recording that is still being read may arrive while the question is open."""
        self._tasks.cancel()
        return self._files.may_leave()

    def open_file(self, path: Path, then: Callable[[], object] | None = None) -> None:
        """A recording, or a file of marks."""
        if is_audio(path):
            self.open(lambda: open_recording(path), then=then)
            return
        read_marks(path)
        stems = [path.stem]
        if path.suffix.lower() in TIMED_SUFFIXES:  # as in talk.en.srt and talk.wav.json
            stems.append(Path(path.stem).stem)
        files = sorted(path.parent.iterdir())
        beside = (each for stem in stems for each in files if each.stem == stem)
        if audio := next(filter(is_audio, beside), None) or self._ask_for_audio(path):
            self.open(lambda: open_recording(audio), path, then)

    def _ask_for_audio(self, marks: Path) -> Path | None:
        if document := self._editor.document:
            question = f"No recording beside {marks.name} has its name. Which one does it mark?"
            another = "Another…"
            choice = dialogs.ask(self._window, question, ["The open recording", another])
            if choice != another:
                return document.recording.audio if choice else None
        title = f"The recording that {marks.name} marks"
        return dialogs.file_to_open(self._window, title, _SOUNDS, str(marks.parent))

    def open(
        self,
        find: Callable[[], Recording],
        marks_path: Path | None = None,
        then: Callable[[], object] | None = None,
    ) -> None:
        """Read in the background. What is open stays as it is until that has ended well."""
        if not self.may_leave():
            self.stayed.emit()
            return
        settled = self._editor.marks

        def show(document: MarkDocument) -> None:
            self._files.leaving.emit()
            if self._editor.marks is not settled and not self.may_leave():
                document.sound.close()
                self.stayed.emit()
                return
            self._replace(document)
            if then:
                then()

        def fail(error: Exception) -> None:
            self.stayed.emit()
            if not isinstance(error, InputError):
                raise error
            dialogs.tell(self._window, str(error))

        self._tasks.submit(
            lambda task: MarkDocument(find(), marks_path), show, fail, title="Opening"
        )

    def recover(self, document: MarkDocument, moved: AbandonedAutosave | None = None) -> bool:
        try:
            if recovered := document.recover(moved):
                text = "Edits that were never saved have been recovered. Use Undo to drop them."
                self._banner.tell("recovery", text, {"Save": self._files.start_saving})
        except InputError as error:
            self._banner.tell("recovery", str(error))
            return True
        return recovered

    def open_autosave(self, autosave: AbandonedAutosave) -> None:
        """If its recording has moved, the user is asked where to."""
        title = f"Where is {autosave.audio.name} now? It was in {autosave.audio.parent}"
        if os.path.exists(autosave.audio):
            self.open(partial(open_recording, autosave.audio), autosave.target)
        elif audio := dialogs.file_to_open(self._window, title, _SOUNDS):
            self.open(partial(open_recording, audio), then=partial(self.adopt, autosave))

    def adopt(self, moved: AbandonedAutosave) -> None:
        """Give the open recording the edits that were made while it lay elsewhere."""
        if document := self._editor.document:
            self._banner.clear("recovery")
            self.recover(document, moved)
            self._editor.apply("recovery", document.marks)

    def _replace(self, document: MarkDocument) -> None:
        if old := self._editor.document:
            old.close(keep_edits=False)
        self._banner.clear(*_TOPICS)
        storage = document.storage
        if not self.recover(document) and (moved := document.left_elsewhere()):
            text = f"The marks of {moved.audio}, which is gone, were never saved."
            self._banner.tell("recovery", text, {"Recover them here": partial(self.adopt, moved)})
        self._editor.show(document)
        self.shown.emit()
        source = storage.marks.source
        notes = [*source.warnings, *source.unread] if source else []
        if storage.marks.end > document.sound.seconds + 0.1:
            notes.append(f"its marks go on to {storage.marks.end:.2f} s, past the end of the sound")
        if storage.problem:
            text = f"{storage.problem}. The file is left as it is: new marks need another name."
            self._banner.tell("file", text)
        elif notes:
            name = storage.origin.name if storage.origin else storage.name
            self._banner.tell("file", f"{name}: {'; '.join(notes)}.")
        self._files.watch()
