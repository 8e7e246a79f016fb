"""Opening a recording in place of the one that is open."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QWidget

from xtrace.audio.files import AUDIO_SUFFIXES, is_audio
from xtrace.errors import InputError
from xtrace.gui import dialogs
from xtrace.gui.mark.banner import Banner
from xtrace.gui.mark.filing import Filing
from xtrace.gui.mark.model.document import Document
from xtrace.gui.mark.model.editor import Editor
from xtrace.gui.tasks import Tasks
from xtrace.marks.database import Recording, open_recording
from xtrace.marks.files import read_marks

AUDIO_KINDS = (
    f"Audio ({' '.join(f'*{suffix}' for suffix in sorted(AUDIO_SUFFIXES))});;All files (*)"
)
_TOPICS = ("disk", "file", "recovery", "proposal", "autosave", "transcript", "superseded")
"""Of the notices about one recording."""


class Opening(QObject):
    shown = pyqtSignal()
    stayed = pyqtSignal()
    """Another recording was asked for, but not opened."""

    def __init__(self, window: QWidget, editor: Editor, banner: Banner, filing: Filing) -> None:
        super().__init__(window)
        self._window, self._editor, self._banner, self._filing = window, editor, banner, filing
        self._tasks = Tasks(self)

    def may_leave(self) -> bool:
        """No recording that is still being read may arrive while the question is open."""
        self._tasks.cancel()
        return self._filing.may_leave()

    def open_file(self, path: Path, then: Callable[[], object] | None = None) -> None:
        """A recording, or a file of marks."""
        if is_audio(path):
            self.open(lambda: open_recording(path), then=then)
            return
        read_marks(path)
        beside = (each for each in sorted(path.parent.iterdir()) if each.stem == path.stem)
        if audio := next(filter(is_audio, beside), None) or self._ask_for_audio(path):
            self.open(lambda: open_recording(audio), path, then)

    def _ask_for_audio(self, marks: Path) -> Path | None:
        if document := self._editor.document:
            question = f"No recording beside {marks.name} has its name. Which one does it mark?"
            choice = dialogs.ask(self._window, question, ["The open recording", "Another…"])
            if choice != "Another…":
                return document.recording.audio if choice else None
        title = f"The recording that {marks.name} marks"
        return dialogs.file_to_open(self._window, title, AUDIO_KINDS, str(marks.parent))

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

        def show(document: Document) -> None:
            self._filing.leaving.emit()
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

        self._tasks.submit(lambda job: Document(find(), marks_path), show, fail, title="Opening")

    def _replace(self, document: Document) -> None:
        if old := self._editor.document:
            old.close(keep_edits=False)
        self._banner.dismiss(*_TOPICS)
        storage = document.storage
        try:
            if document.recover():
                text = "Edits that were never saved have been recovered. Undo sets them aside."
                self._banner.tell("recovery", text, {"Save": self._filing.save})
        except InputError as error:
            self._banner.tell("recovery", str(error))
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
            self._banner.tell("file", f"{storage.name}: {'; '.join(notes)}.")
        self._filing.watch()
