"""Prompts a sentence, records it, checks and aligns the take, and keeps it in a database."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QMenu

from xtrace import clock
from xtrace.audio import Samples, devices
from xtrace.audio.player import Player
from xtrace.errors import InputError
from xtrace.gui import dialogs
from xtrace.gui.actions import add_choice
from xtrace.gui.icons import icon
from xtrace.gui.listen.toolbar import LevelMeter
from xtrace.gui.record import commands, page
from xtrace.gui.record.book import Book
from xtrace.gui.record.capture import Capture
from xtrace.gui.record.checks import Take, checked
from xtrace.gui.record.prompts import Sentence, next_sentence, read_lexicon
from xtrace.gui.record.views import Prompt, TakeView
from xtrace.gui.settings import Settings
from xtrace.gui.tasks import Tasks
from xtrace.gui.workspace import Workspace
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import shipped_lexicons
from xtrace.paths import user_folder

_FRAME_MS = 40
_HOW = "Press Space, say the five words, and press Space again."


class RecordWorkspace(Workspace):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.book: Book | None = None
        self.lexicon = Lexicon("", ())
        self.sentence: Sentence = ()
        self.refused: Take | None = None
        """The latest take, if it failed a check."""
        self.capture, self.tasks, self._player = Capture(), Tasks(self), Player()
        self._replacing: str | None = None
        self._advice = _HOW, "faint"
        self.prompt, self.view, self.meter = Prompt(), TakeView(), LevelMeter()
        self.takes = page.TakeList()
        self.takes.list.currentRowChanged.connect(self._show_selected)
        self.takes.list.clicked.connect(self._show_selected)  # also the one that is selected
        self.table.add(commands.actions(self))
        self.takes.list.itemDoubleClicked.connect(lambda _: self.table["play"].trigger())
        page.lay_out(self)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)
        self._timer.start(_FRAME_MS)
        self.open_path(Path(settings.get("record_folder", "") or user_folder() / "my-voice"))

    @property
    def ready(self) -> bool:
        return self.book is not None and not self.tasks.busy

    @property
    def selected(self) -> str | None:
        names, row = list(self.book.sentences if self.book else ()), self.takes.list.currentRow()
        return names[row] if 0 <= row < len(names) else None

    def wants(self, path: Path) -> bool:
        return os.path.isdir(path) or path.suffix.lower() in (".txt", ".dict")

    def open_path(self, path: Path) -> None:
        """A folder to record into, or a lexicon."""
        if os.path.isfile(path):
            self._load_lexicon(path)
            return

        def read(_: object) -> tuple[Book, Lexicon]:
            book = Book(path)
            return book, read_lexicon(book.lexicon_path if book.lexicon_path.exists() else "army")

        self.capture.recording = False
        self.tasks.submit(read, lambda both: self._opened(*both), self._failed)

    def _opened(self, book: Book, lexicon: Lexicon) -> None:
        self.book = book
        self.settings.set("record_folder", str(book.folder.absolute()))
        self.title_changed.emit(book.folder.name)
        self.view.set(None)
        self.takes.show_book(book, next(reversed(book.sentences), None))
        if self.refused and len(self.refused.samples):  # the last folder may have been full
            self._replacing = None
            self._advice = "Press K to keep the last take in this folder.", "warning"
            self.table.refresh()
        else:
            self._use(lexicon)

    def choose_folder(self) -> None:
        if folder := dialogs.folder_to_open(self, "A folder for one speaker's takes"):
            self.open_path(folder)

    def fill_lexicons(self, menu: QMenu) -> None:
        for name in shipped_lexicons():
            add_choice(menu, name, partial(self._load_lexicon, name), name == self.lexicon.name)
        menu.addSeparator()
        add_choice(menu, "Open…", self._choose_lexicon)

    def _choose_lexicon(self) -> None:
        if path := dialogs.file_to_open(self, "Open a lexicon", "Lexicons (*.txt);;All files (*)"):
            self._load_lexicon(path)

    def _load_lexicon(self, file_or_name: str | Path) -> None:
        self.tasks.submit(lambda _: read_lexicon(file_or_name), self._use, self._failed)

    def _use(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        name = self.fontMetrics().elidedText(lexicon.name, Qt.TextElideMode.ElideRight, 110)
        self.table["lexicon"].setIconText(f"Lexicon: {name.replace('&', '&&')}")
        self.prompt.spoken = {e.word: " ".join(e.pronunciations[0]) for e in lexicon.entries}
        self.status.emit(next(iter(lexicon.warnings), ""))
        self.skip()

    def fill_devices(self, menu: QMenu) -> None:
        self.capture.switch_off()
        devices.rescan_devices()
        chosen = self.settings.get("input_device", "")
        for name in ("", *(device.name for device in devices.input_devices())):
            choose = partial(self.settings.set, "input_device", name)
            add_choice(menu, name or "The system's default", choose, name == chosen)

    def switch_microphone(self, on: bool) -> None:
        if on:
            self.capture.switch_on(self.settings.get("input_device", ""))
        else:
            self.capture.switch_off()

    def record(self, on: bool) -> None:
        if not on:
            self.capture.end()
            return
        self._player.stop()
        self.refused = None
        self.switch_microphone(True)
        self.capture.begin()

    def abandon(self) -> None:
        self._player.stop()
        if self.capture.recording:
            self.capture.recording = False
            self._show_selected()
        elif self._replacing and self.ready:
            self.skip()

    def skip(self) -> None:
        recorded = self.book.sentences.values() if self.book else ()
        self.sentence = next_sentence(self.lexicon, recorded) if self.lexicon.entries else ()
        self._replacing, self.refused, self._advice = None, None, (_HOW, "faint")
        self.table.refresh()

    def retake(self) -> None:
        if (book := self.book) and (name := self.selected):
            question = f"A retake replaces the marks that were confirmed in {name}."
            if book.was_edited(name) and not dialogs.ask(self, question, ["Retake"]):
                return
            self.sentence, self._replacing, self.refused = book.sentences[name], name, None
            self._advice = f"Retaking {name}. {_HOW} Esc leaves it as it is.", "warning"

    def delete(self) -> None:
        if (book := self.book) and (name := self.selected):
            if not dialogs.ask(self, f"Delete {name}, with its marks?", ["Delete"]):
                return
            book.delete(name)
            self.view.set(None)
            self.takes.show_book(book, next(reversed(book.sentences), None))
            if name == self._replacing:
                self.skip()

    def play(self) -> None:
        if self._player.playing:
            self._player.stop()
        elif take := self.view.take:
            self._player.device = self.settings.get("output_device", "")
            seconds = clock.samples_to_seconds(len(take.samples))
            self._player.play(lambda first, last: take.samples[first:last], 0, seconds)
            self.status.emit(self._player.problem or "")

    def keep_anyway(self) -> None:
        if (take := self.refused) and len(take.samples):
            self.tasks.submit(
                lambda _: self._kept(replace(take, fault=None)), self._judged, self._failed
            )

    def offer(self, workspace: str) -> None:
        if self.book:
            self.opened.emit(self.book.folder)
            self.path_offered.emit(workspace, self.book.folder)

    def _judge(self, samples: Samples) -> None:
        take = partial(checked, self.sentence, samples, self.lexicon, self.capture.dropped)
        self._advice = "Checking and aligning…", "faint"
        self.refused = Take(self.sentence, samples)  # so that a full disk does not lose it
        self.tasks.submit(lambda _: self._kept(take()), self._judged, self._failed)

    def _kept(self, take: Take) -> tuple[Take, str | None]:
        if take.fault or self.book is None:
            return take, None
        return take, self.book.keep(take, self.lexicon, self._replacing)

    def _judged(self, result: tuple[Take, str | None]) -> None:
        take, name = result
        if name and self.book:
            self.takes.show_book(self.book, name)
            self.skip()
            later = "" if take.marks else " It will be aligned when you train."
            self._advice = f"Kept {name}.{later} Press Space for the next, or R to retake.", "good"
        else:
            self.refused = take
            self._advice = f"{take.fault} Press Space to try again, or K to keep it.", "warning"
            self.view.set(take, f"not kept; peak {take.peak_db:.0f} dB")
        self.table.refresh()

    def _failed(self, error: Exception) -> None:
        self.table.refresh()
        if not isinstance(error, InputError | OSError):
            raise error
        self._advice = str(error), "bad"

    def _show_selected(self) -> None:
        self._player.stop()
        if self.book and (name := self.selected) and not self.capture.recording:
            take = self.book.take(name)
            self.view.set(take, f"{name}; peak {take.peak_db:.0f} dB")
        elif not self.capture.recording:
            self.view.set(None)
        self.table.refresh()

    def _tick(self) -> None:
        if not self.isVisible():
            return
        capture, (advice, tone) = self.capture, self._advice
        if (samples := capture.poll()) is not None:
            self._judge(samples)
        if (microphone := capture.microphone) and microphone.problem:
            self._advice = f"Cannot record: {microphone.problem}", "bad"
            if capture.recording and len(capture.samples):
                fault = "The microphone stopped during this take."
                self._judged((Take(self.sentence, capture.samples, fault=fault), None))
            capture.switch_off()
        elif microphone and capture.recording:
            started = len(capture.samples) > 0
            advice = "Speak now, and then press Space." if started else "Starting the microphone…"
            advice, tone = microphone.notice or advice, "accent" if started else "faint"
            self.view.set(Take(self.sentence, capture.samples), "recording")
        state = "clipping" if microphone and microphone.clipped else "" if microphone else "off"
        self.meter.set(microphone.level if microphone else 0, state)
        self.prompt.set(self.sentence, advice, tone)
        if self.table["record"].iconText() != (label := "Stop" if capture.recording else "Record"):
            self.table["record"].setIconText(label)
            self.table["record"].setIcon(icon("stop" if capture.recording else "microphone"))
        playhead = self._player.position if self._player.playing else None
        if playhead != self.view.playhead:
            self.view.playhead = playhead
            self.view.update()
        self.table.refresh()

    def gestures(self) -> list[tuple[str, str]]:
        return [("Double-click a take", "Play it")]

    def leave(self) -> None:
        self.capture.switch_off()
        self._player.stop()

    def shutdown(self) -> None:
        self.leave()
