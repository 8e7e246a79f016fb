"""Choosing the channel that is shown and played, and saving a selection or a figure of it."""

from PyQt6.QtCore import QObject

from xtrace.audio.excerpts import save_excerpt
from xtrace.audio.recording import AudioFile
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.tasks import Signal, TaskRunner
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.tracks import ceiling_for
from xtrace.gui.workspaces.mark.recording_page import RecordingPage

_EXCERPT_KINDS = "WAV (*.wav);;FLAC (*.flac);;AIFF (*.aiff)"


class SoundActions(QObject):
    """Carries out the commands that concern the open recording's sound, and not its marks."""

    status = Signal(str)

    def __init__(self, page: RecordingPage, editor: MarkEditor) -> None:
        super().__init__(page)
        self._page, self._editor, self._box = page, editor, page.channel
        self._opening, self._saving = TaskRunner(self), TaskRunner(self)
        self._box.activated.connect(self._use_channel)

    def follow_document(self) -> None:
        """The first choice is the mix, and the others are the channels."""
        self._opening.cancel()
        if document := self._editor.document:
            count, channel = document.sound.channels, document.sound.channel
            self._box.clear()
            self._box.addItems(["Channels mixed", *(f"Channel {n + 1}" for n in range(count))])
            self._box.setCurrentIndex(0 if channel is None else channel + 1)
            self._box.setVisible(count > 1)

    def next_channel(self) -> None:
        self._box.setCurrentIndex((self._box.currentIndex() + 1) % self._box.count())
        self._use_channel(self._box.currentIndex())

    def _use_channel(self, choice: int) -> None:
        if (document := self._editor.document) is None:
            return
        audio, channel = document.recording.audio, choice - 1 if choice else None

        def use(sound: AudioFile) -> None:
            self._page.transport.stop()
            self._editor.use_sound(sound)
            self._page.change_display()

        def fail(error: Exception) -> None:
            self.follow_document()
            raise error

        self._opening.submit(lambda _: AudioFile(audio, channel), use, fail, title="Opening")

    def save_figure(self) -> None:
        from xtrace.phonetics import figures

        document, span, display = (
            self._editor.document,
            self._editor.span,
            self._page.canvas.display,
        )
        if document is None or self._saving.busy:
            return
        name = document.recording.audio.stem
        if not (path := dialogs.file_to_save(self._page, "Save the view", figures.KINDS, name)):
            return
        sound, marks, view = document.sound, document.marks, (span.start, span.stop)

        def save(_: object) -> None:
            look = figures.SoundLook(
                display.window_ms / 1000,
                min(display.top_hz, sound.rate / 2),
                display.range_db,
                (display.pitch_floor_hz, display.pitch_ceiling_hz) if display.pitch else None,
                display.formants and ceiling_for(sound, display.fixed_ceiling_hz, document.voice),
            )
            figures.save_view(path, sound, marks, *view, look)

        self._saving.submit(save, lambda _: self.status.emit(f"Saved {path.name}"), title="Drawing")

    def save_selection(self) -> None:
        document, place = self._editor.document, self._editor.place
        if document is None:
            return
        if self._saving.busy:
            self.status.emit("The last selection is still being saved")
            return
        audio, channel = document.recording.audio, document.sound.channel
        name = f"{audio.stem}_{1000 * place.start:.0f}-{1000 * place.end:.0f}ms.wav"
        suggestion = name if document.audio_is_temporary else str(audio.with_name(name))
        title = "Save the selection" + ("" if channel is None else f" of channel {channel + 1}")
        if path := dialogs.file_to_save(self._page, title, _EXCERPT_KINDS, suggestion):
            self._saving.submit(
                lambda _: save_excerpt(audio, path, place.start, place.end, channel),
                lambda _: self.status.emit(f"Saved {path.name}"),
                title="Saving the selection",
            )
