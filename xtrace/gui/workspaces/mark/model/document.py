"""One recording and its marks while they are edited: undo, autosave, and the file on disk."""

import gc
import io
import os
import secrets
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import soundfile

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.recording import AudioFile
from xtrace.errors import InputError
from xtrace.gui.workspaces.mark.model.autosave import (
    AbandonedAutosave,
    Autosave,
    AutosaveBase,
    abandoned_autosaves,
    autosave_folder,
)
from xtrace.gui.workspaces.mark.model.drafts import keep_draft, read_draft
from xtrace.gui.workspaces.mark.model.history import (
    EditPlace,
    MarkEdit,
    MarkHistory,
    Patch,
    difference,
)
from xtrace.gui.workspaces.mark.model.storage import MarkStorage, file_stamp, find_marks
from xtrace.marks.recordings import Recording
from xtrace.marks.speakers import has_turns
from xtrace.marks.tiers import Marks, Tier
from xtrace.saving import save_bytes

_MANY_WORDS = 2000
_SLACK_SECONDS = 0.001  # Marks that end this near the sound's end are taken to end with it.
MANY_MARKS = 3000
"""Fewer are saved in too short a time to notice."""


class MarkDocument:
    """One recording and its marks, with their undo history and their autosave.

    Making one reads both files. Marks that cannot be read leave it empty, with a `problem`.
    """

    _emptied_folder: Path | None = None

    def __init__(self, recording: Recording, marks_path: Path | None = None) -> None:
        self.recording = recording
        self._sound_stamp = file_stamp(recording.audio)
        self.sound = AudioFile(recording.audio)
        self.autosave_problem: InputError | None = None
        self.accepted_losses: set[str] = set()
        self.being_written: Marks | None = None
        """What a save in the background is putting on disk."""
        storage = find_marks(recording, marks_path)
        _forget_transcript(recording)
        # Marked words serve as a transcript too, and asking for one may read them all again.
        words = storage.marks.tier("words")
        self.has_turns = has_turns(storage.marks)
        """As it was opened. Their words are then not shown as a transcript."""
        if words and words.marks[_MANY_WORDS:]:
            own = ""
        else:
            own = (recording.written if self.has_turns else recording.transcript) or ""
        self._typed = self._kept = read_draft(recording)
        self.transcript = self._typed or own
        self.history = MarkHistory(self._editable(storage.marks))
        self.autosave_base = AutosaveBase(self.marks)
        self._settle(storage, self.marks)
        self._voice: Tier | None = None

    @property
    def voice(self) -> Tier | None:
        """The first phones that it had, which choose the formant ceiling once for all."""
        if self._voice is None and (phones := self.marks.tier("phones")) and phones.labelled:
            self._voice = phones
        return self._voice

    @property
    def is_gone(self) -> bool:
        """Whether the marks' folder has been moved, renamed or deleted."""
        return not os.path.isdir(self.storage.paths[0].parent)

    def changed_sound(self) -> AudioFile | None:
        """The recording afresh, once, if it has changed on disk and can be read."""
        stamp = file_stamp(self.recording.audio)
        if stamp in (None, self._sound_stamp):
            return None
        sound = AudioFile(self.recording.audio)
        if (channel := self.sound.channel) is not None and channel < sound.channels:
            sound.close()
            sound = AudioFile(self.recording.audio, channel)
        self._sound_stamp = stamp
        return sound

    def fit_to_sound(self) -> None:
        self.history.marks = replace(self.marks, end=max(self.marks.end, self.sound.seconds))

    @property
    def marks(self) -> Marks:
        return self.history.marks

    @property
    def dirty(self) -> bool:
        on_disk = self._saved, self.being_written or self._saved
        return any(self.marks.tiers != each.tiers for each in on_disk)

    @property
    def audio_is_temporary(self) -> bool:
        """Whether the sound is only a copy among the autosaves, as that of a live run is."""
        return autosave_folder().resolve() in self.recording.audio.resolve().parents

    def _editable(self, marks: Marks) -> Marks:
        end = marks.end if marks.end > self.sound.seconds - _SLACK_SECONDS else self.sound.seconds
        tiers = marks.tiers or (Tier("words"), Tier("phones"))
        return Marks(tiers, min(marks.start, 0.0), max(end, 0.0))

    def _settle(self, storage: MarkStorage, marks: Marks) -> None:
        """Take these marks to be what `storage` holds."""
        self.storage, self._saved = (
            replace(storage, foreign=False) if storage.foreign else storage,
            marks,
        )
        self._stamp = storage.stamp()
        self._digest = self._digest_now = storage.digest()
        self._autosave = Autosave(self.recording.audio, storage.paths[0], self._digest)

    def _resettle(self, storage: MarkStorage, marks: Marks) -> None:
        """The old autosave goes last, so that there is no moment without one."""
        old = self._autosave
        self._settle(storage, marks)
        self._keep(difference(marks, self.marks))
        old.discard()
        # These words may now be the recording's own transcript, which a typed one replaces.
        _forget_transcript(self.recording)
        self._kept = None

    def edit(self, name: str, marks: Marks, place: EditPlace) -> None:
        self._keep(self.history.record(name, marks, place).forward)

    def undo(self) -> MarkEdit:
        self._keep((step := self.history.undo()).back)
        return step

    def redo(self) -> MarkEdit:
        self._keep((step := self.history.redo()).forward)
        return step

    def _keep(self, patch: Patch) -> None:
        self.autosave_problem = None
        try:
            if self.dirty:
                self._autosave.record(patch, self.marks, self.autosave_base)
            else:
                self._autosave.discard()
        except InputError as error:
            self.autosave_problem = error

    def left_elsewhere(self) -> AbandonedAutosave | None:
        """The autosave of a recording of this name that is no longer where it was."""
        named = (
            each for each in abandoned_autosaves() if each.audio.name == self.recording.audio.name
        )
        return next((each for each in named if not os.path.exists(each.audio)), None)

    def recover(self, moved: AbandonedAutosave | None = None) -> bool:
        """Take up edits that an editor left unsaved, as a step that can be undone."""
        audio, target = self.recording.audio, self.storage.paths[0]
        autosave = moved or next(abandoned_autosaves(audio, target), None)
        if autosave is None:
            return False
        marks = replace(self.marks, tiers=autosave.marks().tiers)
        if differs := marks.tiers != self.marks.tiers:
            self._digest = autosave.digest
            self._autosave = Autosave(audio, target, autosave.digest)
            self.edit("recovery", marks, EditPlace())
        if self.autosave_problem is None:
            autosave.discard()
        return differs

    def change_on_disk(self) -> str | None:
        """A name for the file's present content, if that is not what was read or saved."""
        if (stamp := self.storage.stamp()) != self._stamp:
            self._stamp, self._digest_now = stamp, self.storage.digest()
        return None if self._digest_now == self._digest else self._digest_now

    def reload(self, place: EditPlace, path: Path | None = None) -> None:
        """Read the file again, or another in its place, as a step that can be undone."""
        storage = find_marks(self.recording, path or self.storage.paths[0])
        if storage.problem:
            raise storage.problem
        marks = self._editable(storage.marks)
        marks = Marks(
            marks.tiers, min(marks.start, self.marks.start), max(marks.end, self.marks.end)
        )
        self.history.record("reloading", marks, place)
        self._resettle(storage, marks)

    def save(self, storage: MarkStorage | None = None) -> None:
        """Ask `storage.losses` and `change_on_disk` first. The storage becomes the document's."""
        storage = storage or self.storage
        if storage.problem:
            raise storage.problem
        storage.write(self.marks, self.recording.audio)
        self.written(storage, self.marks)

    def not_written(self) -> None:
        """A save in the background has left the disk as it was."""
        self.being_written = None
        if not self.dirty:
            self._autosave.discard()

    def written(self, storage: MarkStorage, marks: Marks) -> None:
        """`storage` has been given these marks. Any edits since are still unsaved."""
        self.being_written = None
        if self.audio_is_temporary:
            self._move_audio_beside(storage.paths[0])
        self._resettle(storage, marks)

    def type_transcript(self, text: str) -> None:
        self.transcript = self._typed = text

    def keep_transcript(self) -> None:
        """So that a typed one is there when the recording is next opened."""
        if self._typed is not None and self._typed != self._kept and not self.audio_is_temporary:
            keep_draft(self.recording, self._typed)
            self._kept = self._typed

    def _move_audio_beside(self, marks_path: Path) -> None:
        audio = marks_path.with_suffix(".flac")
        while os.path.exists(audio):
            audio = audio.with_stem(audio.stem + "_")
        save_bytes(audio, self.recording.audio.read_bytes())
        self._drop_sound()
        self.recording, self._sound_stamp = Recording(audio.stem, audio), file_stamp(audio)

    def _drop_sound(self) -> None:
        self._emptied_folder = self.recording.audio.parent
        with suppress(OSError):
            self.recording.audio.unlink()
        self._remove_emptied_folder()

    def _remove_emptied_folder(self) -> None:
        """On Windows a deleted file may stay in its folder until it is closed."""
        if self._emptied_folder:
            with suppress(OSError):
                self._emptied_folder.rmdir()

    def close(self, keep_edits: bool = True) -> None:
        """With `keep_edits`, unsaved edits are left to be recovered."""
        self.sound.close()
        self._remove_emptied_folder()
        with suppress(InputError):
            self.keep_transcript()
        if keep_edits and self.dirty:
            self._autosave.abandon()
            return
        self._autosave.discard()
        if self.audio_is_temporary:
            self._drop_sound()


def _forget_transcript(recording: Recording) -> None:
    with suppress(AttributeError):
        del recording.transcript


def save_temporary_audio(samples: Samples, name: str) -> Path:
    """Keep sound that has no file among the autosaves, so that its marks can be recovered."""
    stem = "".join(c if c.isalnum() or c in " -_" else "-" for c in name)[:60].strip() or "run"
    path = autosave_folder() / secrets.token_hex(6) / f"{stem}.flac"
    try:
        path.parent.mkdir(parents=True)
    except OSError as error:
        raise InputError(f"cannot be made: {error.strerror}", path.parent) from error
    encoded = io.BytesIO()  # soundfile would print a traceback for each write that fails
    soundfile.write(encoded, samples.clip(-1, 1), clock.SAMPLE_RATE, format="FLAC")
    save_bytes(path, encoded.getvalue())
    return path


def in_background(work: Callable[[], Any]) -> Future[Any]:
    """Run long Python work on a thread, in a way that leaves the window its turns."""

    def run() -> Any:
        # A collection would go through every mark at once, and a frame needs many short turns.
        interval = sys.getswitchinterval()
        sys.setswitchinterval(1e-4)
        gc.disable()
        try:
            return work()
        finally:
            gc.enable()
            sys.setswitchinterval(interval)

    thread = ThreadPoolExecutor(1, "saving")
    future = thread.submit(run)
    thread.shutdown(wait=False)
    return future


class BackgroundSave:
    """Writes the marks as they are now, unless that would lose more than is `accepted`."""

    def __init__(self, document: MarkDocument, storage: MarkStorage, accepted: set[str]) -> None:
        self.document, self.storage, self._marks = document, storage, document.marks
        document.being_written = self._marks
        self.written = in_background(lambda: self._write(accepted))

    def _write(self, accepted: set[str]) -> bool:
        if whole := accepted.issuperset(self.storage.losses(self._marks)):
            self.storage.write(self._marks, self.document.recording.audio)
            self.document.autosave_base = AutosaveBase(self._marks)
        return whole

    def finish(self) -> bool:
        """Wait, and tell the document. False if nothing was written. Raises what writing did."""
        if self.written.exception() is None and self.written.result():
            self.document.written(self.storage, self._marks)
        else:
            self.document.not_written()
        return bool(self.written.result())
