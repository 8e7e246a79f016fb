"""Saving, watching the file, and every question that keeps work from being lost."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PyQt6.QtCore import QObject, Qt, QTimer, pyqtSignal
from PyQt6.QtWidgets import QApplication, QWidget

from xtrace.errors import InputError
from xtrace.gui import dialogs
from xtrace.gui.mark.banner import Banner
from xtrace.gui.mark.model.document import Document
from xtrace.gui.mark.model.editor import Editor
from xtrace.gui.mark.model.saving import MANY_MARKS, Saving
from xtrace.gui.mark.model.storage import Storage
from xtrace.gui.settings import Settings
from xtrace.gui.tasks import Tasks
from xtrace.marks.files import FORMATS

MARK_KINDS = ";;".join(
    f"{kind.title} ({' '.join(f'*{suffix}' for suffix in kind.suffixes)})"
    for kind in FORMATS.values()
)
ALWAYS_SAVE = "mark_always_save"


@contextmanager
def _waiting() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


class Filing(QObject):
    leaving = pyqtSignal()
    """The document is about to be saved or replaced: finish any typing."""
    saved = pyqtSignal()
    status = pyqtSignal(str)

    def __init__(self, window: QWidget, editor: Editor, banner: Banner, settings: Settings) -> None:
        super().__init__(window)
        self._window, self._editor, self._banner, self._settings = window, editor, banner, settings
        self._tasks = Tasks(self)
        self._saving: Saving | None = None
        self._told_change: str | None = None
        self._told_draft = False
        self._accepted_rounding: set[str] = set()
        self._watch = QTimer(self)
        self._watch.timeout.connect(self.look_at_disk)
        self._watch.timeout.connect(self.keep_transcript)
        self.leaving.connect(self.finish_saving)
        editor.edited.connect(self._check_autosave)

    def may_leave(self) -> bool:
        """Whether unsaved edits have been saved or given up. None is thrown away here."""
        self.leaving.emit()
        document = self._editor.document
        if document is None or not document.dirty:
            return True
        if self._settings.get(ALWAYS_SAVE, False) and not document.homeless:
            return self.save()
        question = f"Save the marks of {document.recording.audio.name}?"
        choice = dialogs.ask(self._window, question, ["Save", "Always save", "Don't save"])
        if choice == "Always save":
            self._settings.set(ALWAYS_SAVE, True)
        return choice == "Don't save" or (choice is not None and self.save())

    # Saving

    def start_saving(self) -> None:
        """Many marks are saved in the background, if there is nothing to ask first."""
        self.leaving.emit()
        document = self._editor.document
        if (
            document is None
            or sum(len(tier.marks) for tier in document.marks.tiers) < MANY_MARKS
            or not document.dirty
            or document.storage.problem
            or document.homeless
            or document.change_on_disk()
        ):
            self.save()
            return
        saving = self._saving = Saving(document, document.accepted_losses | self._accepted_rounding)
        self._tasks.submit(lambda job: saving.wait(), lambda _: self.finish_saving(ask=True))
        self.status.emit(f"Saving {document.storage.name}…")

    def finish_saving(self, ask: bool = False) -> None:
        """Wait for a save in the background. With `ask`, one that would lose something goes on."""
        saving, self._saving = self._saving, None
        if saving is None:
            return
        self._tasks.cancel()
        try:
            with _waiting():
                written = saving.finish()
        except InputError as error:
            self._editor.edited.emit()
            self._tell_failure(error)
            return
        if written:
            self._tell_saved(saving.document.storage)
        elif ask:
            self.save()

    def save(self) -> bool:
        self.leaving.emit()
        document = self._editor.document
        if document is None:
            return False
        storage = document.storage
        if storage.problem or document.homeless:
            return self.save_as()
        if document.change_on_disk():
            question = f"{storage.name} has changed on disk. Saving would replace those changes."
            choice = dialogs.ask(self._window, question, ["Save under another name…", "Replace"])
            if choice != "Replace":
                return choice is not None and self.save_as()
        elif not document.dirty and all(storage.stamp()):
            self.status.emit(f"{storage.name} is already saved")
            return True
        accepted = document.accepted_losses | self._accepted_rounding
        with _waiting():
            lost = [loss for loss in storage.losses(document.marks) if loss not in accepted]
        if lost:
            choice = self._ask_about(lost, storage, ["Save anyway", "Save under another name…"])
            if choice != "Save anyway":
                return choice is not None and self.save_as()
            document.accepted_losses.update(lost)
            self._accepted_rounding.update(loss for loss in lost if "rounded" in loss)
        return self._write(document, storage)

    def save_as(self) -> bool:
        """A file that cannot hold everything is only a copy: the marks stay unsaved."""
        self.leaving.emit()
        document = self._editor.document
        if document is None:
            return False
        suggestion = document.storage.paths[0].with_suffix(".TextGrid")
        if document.homeless:
            suggestion = Path.home() / suggestion.name
        path = dialogs.file_to_save(self._window, "Save the marks", MARK_KINDS, str(suggestion))
        if path is None:
            return False
        storage = document.storage.elsewhere(path)
        try:
            lost = storage.losses(document.marks)
            if lost and not self._ask_about(lost, storage, ["Save anyway"]):
                return False
            if lost and path.suffix.lower() != ".textgrid" and path not in document.storage.paths:
                storage.write(document.marks)
                self.status.emit(f"Saved a copy as {storage.name}")
                return False
        except InputError as error:
            dialogs.tell(self._window, str(error))
            return False
        document.accepted_losses = set(lost)
        return self._write(document, storage)

    def _ask_about(self, lost: list[str], storage: Storage, choices: list[str]) -> str | None:
        opening = f"{storage.name} ({storage.format_title}) cannot hold everything:\n"
        return dialogs.ask(self._window, "\n• ".join([opening, *lost[:12]]), choices)

    def _write(self, document: Document, storage: Storage) -> bool:
        try:
            with _waiting():
                document.save(storage)
        except InputError as error:
            self._tell_failure(error)
            return False
        self._tell_saved(storage)
        return True

    def _tell_failure(self, error: InputError) -> None:
        document = self._editor.document
        self.status.emit("The marks are not saved")
        kept = (
            ": save them elsewhere" if document and document.autosave_problem else ", and autosaved"
        )
        dialogs.tell(self._window, f"{error}\n\nThe marks are still open{kept}.")

    def _tell_saved(self, storage: Storage) -> None:
        self._banner.dismiss("disk", "file", "recovery")
        self._editor.edited.emit()
        self.saved.emit()
        self.status.emit(f"Saved {storage.name}")

    def keep_transcript(self) -> None:
        try:
            if document := self._editor.document:
                document.keep_transcript()
        except InputError as error:
            if not self._told_draft:
                self._banner.tell("transcript", f"The typed transcript cannot be kept: {error}")
            self._told_draft = True
        else:
            self._banner.dismiss("transcript")
            self._told_draft = False

    # The disk

    def watch(self) -> None:
        """Start on a document that has just been opened."""
        self._told_change, self._told_draft = None, False
        self.look_at_disk()
        self._watch.start(1000)

    def look_at_disk(self) -> None:
        if self._saving:
            return
        document = self._editor.document
        change = document.change_on_disk() if document else None
        if change is None:
            self._banner.dismiss("disk")
        elif document and change != self._told_change:
            text = f"{document.storage.name} has changed on disk. Reloading it can be undone."
            self._banner.tell("disk", text, {"Reload": self.reload})
        self._told_change = change

    def tell_superseded(self, path: Path) -> None:
        """The recording is now read from `path`, which would hide edits saved to another file."""
        if (document := self._editor.document) and path not in document.storage.paths:
            text = (
                f"{path.name} has been written meanwhile, and will be read in place of "
                f"{document.storage.name}. Save your edits under its name to keep them in use."
            )
            self._banner.tell("superseded", text, {"Save as…": self.save_as})

    def reload(self, path: Path | None = None) -> None:
        self.leaving.emit()
        if document := self._editor.document:
            document.reload(self._editor.place, path)
            self._banner.dismiss("disk", "file", "recovery")
            self._editor.apply("reloading", document.marks)
            self.saved.emit()

    def _check_autosave(self) -> None:
        document = self._editor.document
        if document is None or document.autosave_problem is None:
            self._banner.dismiss("autosave")
        elif "autosave" not in self._banner.texts:
            self._banner.tell("autosave", f"Autosave is not working: {document.autosave_problem}")
