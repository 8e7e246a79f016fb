"""Saving and reloading marks, and every question that keeps work from being lost."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QObject, QTimer
from PyQt6.QtWidgets import QWidget

from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.tasks import Signal, TaskRunner, wait_for
from xtrace.gui.workspaces.mark.model.document import (
    MANY_MARKS,
    BackgroundSave,
    MarkDocument,
    in_background,
)
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.storage import MarkStorage
from xtrace.marks.files import FORMATS
from xtrace.marks.formats.fitting import Rounding
from xtrace.marks.tiers import Marks

MARK_KINDS = ";;".join(
    f"{kind.title} ({' '.join(f'*{suffix}' for suffix in kind.suffixes)})"
    for kind in FORMATS.values()
)
ALWAYS_SAVE = "mark_always_save"
_AS_TEXTGRID = "Save as a TextGrid"
_GONE = "The folder {} is gone: it was moved, renamed or deleted. The marks are still open."
_ELSEWHERE = "Save under another name…"


def _has_many(document: MarkDocument) -> bool:
    return sum(len(tier.marks) for tier in document.marks.tiers) >= MANY_MARKS


class MarkFileActions(QObject):
    """Saves and reloads the open marks, and watches their file for changes."""

    leaving = Signal()
    """The document is about to be saved or replaced: finish any typing."""
    saved = Signal()
    status = Signal(str)
    sound_changed = Signal()

    def __init__(
        self, window: QWidget, editor: MarkEditor, banner: Banner, settings: Settings
    ) -> None:
        super().__init__(window)
        self._window, self._editor, self._banner, self._settings = window, editor, banner, settings
        self._tasks = TaskRunner(self)
        self._saving: BackgroundSave | None = None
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
        if self._settings.get(ALWAYS_SAVE, False) and not document.audio_is_temporary:
            return self.save()
        question = f"Save the marks of {document.recording.audio.name}?"
        saves = {"Save": self.save, "Always save": self._save_always}
        return dialogs.offer_to_save(self._window, question, saves, "Don't save")

    def may_rewrite(self) -> bool:
        """Before the database's files are changed: whether the open marks are saved."""
        self.leaving.emit()
        self.keep_transcript()
        if not (self._editor.document and self._editor.document.dirty):
            return True
        question = "The open recording's marks must be saved first."
        return bool(dialogs.ask(self._window, question, ["Save"])) and self.save()

    def _save_always(self) -> bool:
        self._settings.set(ALWAYS_SAVE, True)
        return self.save()

    # Saving

    def start_saving(self) -> None:
        """Many marks are saved in the background, if there is nothing to ask first."""
        self.leaving.emit()
        document = self._editor.document
        if (
            document is None
            or not _has_many(document)
            or not document.dirty
            or document.storage.needs_another_name
            or document.audio_is_temporary
            or document.is_gone
            or document.change_on_disk()
        ):
            self.save()
        else:
            self._start(document, document.storage, document.accepted_losses)

    def start_saving_as(self) -> None:
        document, storage = self._editor.document, self._choose_storage()
        if document and storage and _has_many(document):
            self._start(document, storage, set())
        elif document and storage:
            self._save_to(document, storage)

    def _start(self, document: MarkDocument, storage: MarkStorage, accepted: set[str]) -> None:
        saving = self._saving = BackgroundSave(
            document, storage, accepted | self._accepted_rounding
        )
        self._tasks.submit(lambda _: saving.written.exception(), lambda _: self.finish_saving(True))
        self.status.emit(f"Saving {storage.name}…")

    def _meanwhile(self, document: MarkDocument, work: Callable[[Marks], Any]) -> Any:
        """Slow work on the marks, which has to end before the next step."""
        if not _has_many(document):
            return work(document.marks)
        self._watch.stop()
        wait_for(future := in_background(partial(work, document.marks)))
        self._watch.start()
        return future.result()

    def finish_saving(self, ask: bool = False) -> None:
        """Wait for a save in the background. With `ask`, one that would lose something goes on."""
        if (saving := self._saving) is None:
            return
        self._tasks.cancel()
        wait_for(saving.written)
        self._saving, document = None, saving.document
        elsewhere = saving.storage is not document.storage
        try:
            written = saving.finish()
        except InputError as error:
            self._editor.edited.emit()
            self._tell_failure(error)
            return
        if written:
            if elsewhere:
                document.accepted_losses = set()
            self._tell_saved(saving.storage)
        elif elsewhere:
            self._save_to(document, saving.storage)
        elif ask:
            self.save()

    def save(self) -> bool:
        self.leaving.emit()
        document = self._editor.document
        if document is None:
            return False
        storage = document.storage
        if storage.needs_another_name or document.audio_is_temporary:
            return self.save_as()
        if document.is_gone:
            question = _GONE.format(storage.paths[0].parent)
            return bool(dialogs.ask(self._window, question, [_ELSEWHERE])) and self.save_as()
        if document.change_on_disk() and any(storage.stamp()):
            question = f"{storage.name} has changed on disk. Saving would replace those changes."
            choice = dialogs.ask(self._window, question, [_ELSEWHERE, "Replace"])
            if choice in (None, _ELSEWHERE):
                return choice is not None and self.save_as()
        elif not document.dirty and all(storage.stamp()):
            self.status.emit(f"{storage.name} is already saved")
            return True
        accepted = document.accepted_losses | self._accepted_rounding
        lost = [loss for loss in self._meanwhile(document, storage.losses) if loss not in accepted]
        if lost:
            choices = ["Save anyway", _ELSEWHERE]
            if self._meanwhile(document, storage.drops_a_tier):
                choices.insert(0, _AS_TEXTGRID)
            choice = self._ask_about(lost, storage, choices)
            if choice == _AS_TEXTGRID:
                return self._save_as_textgrid(document, storage)
            if choice in (None, _ELSEWHERE):
                return choice is not None and self.save_as()
            document.accepted_losses.update(lost)
            self._accepted_rounding.update(loss for loss in lost if isinstance(loss, Rounding))
        return self._write(document, storage)

    def save_as(self) -> bool:
        document, storage = self._editor.document, self._choose_storage()
        return bool(document and storage and self._save_to(document, storage))

    def _choose_storage(self) -> MarkStorage | None:
        self.leaving.emit()
        if (document := self._editor.document) is None:
            return None
        suggestion = document.storage.paths[0].with_suffix(".TextGrid")
        if document.audio_is_temporary or document.is_gone:
            suggestion = Path.home() / suggestion.name
        path = dialogs.file_to_save(self._window, "Save the marks", MARK_KINDS, str(suggestion))
        return (
            document.storage.elsewhere(path) if path and self._editor.document is document else None
        )

    def _save_to(self, document: MarkDocument, storage: MarkStorage) -> bool:
        """A file that cannot hold everything is only a copy: the marks stay unsaved."""
        path = storage.paths[0]
        try:
            lost = self._meanwhile(document, storage.losses)
            whole = [_AS_TEXTGRID] * bool(lost and self._meanwhile(document, storage.drops_a_tier))
            choice = self._ask_about(lost, storage, [*whole, "Save anyway"]) if lost else ""
            if choice in (None, _AS_TEXTGRID):
                return choice is not None and self._save_as_textgrid(document, storage)
            if lost and path.suffix.lower() != ".textgrid" and path not in document.storage.paths:
                self._meanwhile(
                    document, partial(storage.write, recording=document.recording.audio)
                )
                self.status.emit(f"Saved a copy as {storage.name}")
                return False
        except InputError as error:
            dialogs.tell(self._window, str(error))
            return False
        document.accepted_losses = set(lost)
        return self._write(document, storage)

    def _save_as_textgrid(self, document: MarkDocument, storage: MarkStorage) -> bool:
        """Beside the file that cannot hold them, which stays as it is."""
        grid = storage.paths[0].with_suffix(".TextGrid")
        return self._save_to(document, document.storage.elsewhere(grid))

    def _ask_about(self, lost: list[str], storage: MarkStorage, choices: list[str]) -> str | None:
        opening = f"{storage.name} ({storage.format_title}) cannot hold everything:\n"
        return dialogs.ask(self._window, "\n• ".join([opening, *lost[:12]]), choices)

    def _write(self, document: MarkDocument, storage: MarkStorage) -> bool:
        try:
            self._meanwhile(document, partial(storage.write, recording=document.recording.audio))
            document.written(storage, document.marks)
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

    def _tell_saved(self, storage: MarkStorage) -> None:
        self._banner.clear("disk", "file", "recovery")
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
            self._banner.clear("transcript")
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
        self.take_up_changed_sound()
        change = ("gone" if document.is_gone else document.change_on_disk()) if document else None
        if not (change and document):
            self._banner.clear("disk")
        elif change != self._told_change:
            name, save = document.storage.name, {"Save as…": self.start_saving_as}
            if document.is_gone:
                self._banner.tell("disk", _GONE.format(document.storage.paths[0].parent), save)
            elif not any(document.storage.stamp()):
                self._banner.tell("disk", f"{name} is gone. The marks are still open.", save)
            else:
                text = f"{name} has changed on disk. Reloading it can be undone."
                self._banner.tell("disk", text, {"Reload": self.reload})
        self._told_change = change

    def take_up_changed_sound(self) -> None:
        """So that what is shown is what is aligned. One that is half written is tried again."""
        document = self._editor.document
        with suppress(InputError):
            if document and (sound := document.changed_sound()):
                self._editor.use_sound(sound)
                self.sound_changed.emit()
                text = f"{sound.path.name} has changed on disk. This is the new sound."
                self._banner.tell("sound", f"{text} The marks may no longer fit it.")

    def tell_superseded(self, path: Path) -> None:
        """The recording is now read from `path`, which would hide edits saved to another file."""
        if (document := self._editor.document) and path not in document.storage.paths:
            text = (
                f"{path.name} has been written meanwhile, and will be read in place of "
                f"{document.storage.name}. Save your edits under its name to keep them in use."
            )
            self._banner.tell("superseded", text, {"Save as…": self.start_saving_as})

    def reload(self, path: Path | None = None) -> None:
        self.leaving.emit()
        self.take_up_changed_sound()
        if document := self._editor.document:
            document.reload(self._editor.place, path)
            self._banner.clear("disk", "file", "recovery")
            self._editor.apply("reloading", document.marks)
            self.saved.emit()

    def _check_autosave(self) -> None:
        document = self._editor.document
        if document is None or document.autosave_problem is None:
            self._banner.clear("autosave")
        elif "autosave" not in self._banner.notices:
            self._banner.tell("autosave", f"Autosave is not working: {document.autosave_problem}")
