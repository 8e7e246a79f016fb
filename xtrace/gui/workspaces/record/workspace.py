"""Prompts a sentence, records it, checks and aligns the take, and keeps it in a database."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QMenu, QWidget

from xtrace import clock
from xtrace.audio import Samples
from xtrace.errors import InputError
from xtrace.gui.models.actions import Action
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.devices import ChosenDevicePlayer, chosen_microphone
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.actions import text_button
from xtrace.gui.widgets.layouts import column, row, side_by_side, stacked, toolbar
from xtrace.gui.widgets.level_meter import LevelMeter, MeterState
from xtrace.gui.widgets.menus import fill_device_menu, fill_lexicon_menu
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.gui.workspaces.record.database import TakeDatabase
from xtrace.gui.workspaces.record.views import PromptView, TakeList, TakeView
from xtrace.lexicon.entries import Lexicon
from xtrace.paths import user_folder
from xtrace.training.prompts import (
    Sentence,
    next_prompt,
    next_sentence,
    prompted_part,
    read_prompts,
)
from xtrace.training.takes import (
    RecordedTake,
    TakeCapture,
    checked,
    read_lexicon,
)

_TOOLS = (
    {"folder": "Folder", "lexicon": "Lexicon", "prompts": "Prompts"},
    {"record": "Record", "skip": "Skip"},
    {"play": "Play", "retake": "Retake", "keep": "Keep anyway", "delete": "Delete"},
    {"level": "Check level"},
)
_FRAME_MS = 40
_HOW = "Press Space, say what is shown, and press Space again."


class RecordWorkspace(Workspace):
    """The tab in which prompted sentences are recorded."""

    gestures = (("Double-click a take", "Play it"),)

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.database: TakeDatabase | None = None
        self.lexicon = Lexicon("", ())
        self.prompts: list[Sentence] = []
        """The user's own, in place of words drawn from the lexicon."""
        self.sentence: Sentence = ()
        self.refused: RecordedTake | None = None
        """The latest take, if it failed a check."""
        self.capture, self.tasks, self._player = (
            TakeCapture(),
            TaskRunner(self),
            ChosenDevicePlayer(settings),
        )
        self._replacing: str | None = None
        self._advice = _HOW, "faint"
        self.prompt, self.view, self.meter = PromptView(), TakeView(), LevelMeter()
        self.takes = TakeList()
        self.takes.list.currentRowChanged.connect(self._show_selected)
        self.takes.list.clicked.connect(self._show_selected)  # also the one that is selected
        self.table.add(_actions(self))
        self.takes.list.itemDoubleClicked.connect(lambda _: self.table["play"].trigger())
        self._lay_out()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)
        self._timer.start(_FRAME_MS)
        self.open_path(Path(settings.get("record_folder", "") or user_folder() / "my-voice"))

    def _lay_out(self) -> None:
        table = self.table
        onward = (text_button(table, name, table[name].text()) for name in ("mark", "train"))
        self.takes.column.addLayout(row(None, *onward))
        parts = column(middle := QWidget())
        parts.addWidget(self.prompt, 2)
        parts.addWidget(self.view, 3)
        across = side_by_side(middle, self.takes, sizes=[7000, 3000])
        tools = toolbar(*map(table.buttons, _TOOLS), [self.meter])
        stacked(tools, across, grows=across, inside=self, spacing=0)
        self.setFocusProxy(self.takes.list)

    @property
    def ready(self) -> bool:
        return self.database is not None and not self.tasks.busy

    @property
    def selected(self) -> str | None:
        names, row = (
            list(self.database.sentences if self.database else ()),
            self.takes.list.currentRow(),
        )
        return names[row] if 0 <= row < len(names) else None

    def wants(self, path: Path) -> bool:
        return os.path.isdir(path) or path.suffix.lower() in (".txt", ".dict")

    def open_path(self, path: Path) -> None:
        """A folder to record into, or a lexicon."""
        if os.path.isfile(path):
            self._load_lexicon(path)
            return

        def read(_: object) -> tuple[TakeDatabase, Lexicon]:
            database = TakeDatabase(path)
            return database, read_lexicon(
                database.lexicon_path if database.lexicon_path.exists() else "army"
            )

        if self.capture.recording:
            self._switch_off()
        self.tasks.submit(read, lambda both: self._opened(*both), self._failed)

    def _opened(self, database: TakeDatabase, lexicon: Lexicon) -> None:
        self.database = database
        self.settings.set("record_folder", str(database.folder.absolute()))
        self.title_changed.emit(database.folder.name)
        self.view.set(None)
        self.takes.show_database(database, next(reversed(database.sentences), None))
        if self.refused and len(self.refused.samples):  # the last folder may have been full
            self._replacing = None
            self._advice = "Press K to keep the last take in this folder.", "warning"
            self.table.refresh()
        else:
            self._use(self.lexicon if self.prompts else lexicon, self.prompts)

    def choose_folder(self) -> None:
        if folder := dialogs.folder_to_open(self, "A folder for one speaker's takes"):
            self.open_path(folder)

    def fill_lexicons(self, menu: QMenu) -> None:
        fill_lexicon_menu(menu, self._load_lexicon, self.lexicon.name)

    def _load_lexicon(self, file_or_name: str | Path) -> None:
        self.tasks.submit(
            lambda _: prompted_part(read_lexicon(file_or_name)), self._use, self._failed
        )

    def choose_prompts(self) -> None:
        if path := dialogs.file_to_open(
            self, "A text file with a prompt on each line", "All files (*)"
        ):
            self.tasks.submit(
                lambda _: read_prompts(path, self.lexicon),
                lambda both: self._use(both[1], both[0]),
                self._failed,
            )

    def _use(self, lexicon: Lexicon, prompts: Sequence[Sentence] = ()) -> None:
        self.lexicon, self.prompts = lexicon, list(prompts)
        name = self.fontMetrics().elidedText(lexicon.name, Qt.TextElideMode.ElideRight, 110)
        self.table["lexicon"].setIconText(f"Lexicon: {name.replace('&', '&&')}")
        self.prompt.spoken = {e.word: " ".join(e.pronunciations[0]) for e in lexicon.entries}
        self.status.emit(next(iter(lexicon.warnings), ""))
        self.skip()

    def fill_devices(self, menu: QMenu) -> None:
        self._switch_off()
        fill_device_menu(menu, "input", self.settings, partial(self.settings.set, "input_device"))

    def switch_microphone(self, on: bool) -> None:
        if on:
            self.capture.switch_on(chosen_microphone(self.settings))
        else:
            self._switch_off()

    def _switch_off(self, fault: str = "This take was cut short.") -> None:
        """One that was under way is held, for the user to keep or to say again."""
        if (samples := self.capture.switch_off()) is not None:
            self._judged((RecordedTake(self.sentence, samples, fault=fault), None))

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
        recorded = self.database.sentences.values() if self.database else ()
        if self.prompts:
            self.sentence = next_prompt(self.prompts, recorded, self.sentence)
        else:
            self.sentence = next_sentence(self.lexicon, recorded) if self.lexicon.entries else ()
        self._replacing, self.refused, self._advice = None, None, (_HOW, "faint")
        self.table.refresh()

    def retake(self) -> None:
        if (database := self.database) and (name := self.selected):
            question = f"A retake replaces the marks that were confirmed in {name}."
            if database.was_edited(name) and not dialogs.ask(self, question, ["Retake"]):
                return
            self.sentence, self._replacing, self.refused = database.sentences[name], name, None
            self._advice = f"Retaking {name}. {_HOW} Esc leaves it as it is.", "warning"

    def delete(self) -> None:
        if (database := self.database) and (name := self.selected):
            if not dialogs.ask(self, f"Delete {name}, with its marks?", ["Delete"]):
                return
            database.delete(name)
            self.view.set(None)
            self.takes.show_database(database, next(reversed(database.sentences), None))
            if name == self._replacing:
                self.skip()

    def play(self) -> None:
        if self._player.playing:
            self._player.stop()
        elif take := self.view.take:
            seconds = clock.samples_to_seconds(len(take.samples))
            self._player.play(lambda first, last: take.samples[first:last], 0, seconds)
            self.status.emit(self._player.problem or "")

    def keep_anyway(self) -> None:
        if (take := self.refused) and len(take.samples):
            self.tasks.submit(
                lambda _: self._kept(replace(take, fault=None)), self._judged, self._failed
            )

    def offer(self, workspace: str) -> None:
        if self.database:
            self.opened.emit(self.database.folder)
            self.path_offered.emit(workspace, self.database.folder)

    def _judge(self, samples: Samples) -> None:
        take = partial(checked, self.sentence, samples, self.lexicon, self.capture.dropped)
        self._advice = "Checking and aligning…", "faint"
        self.refused = RecordedTake(self.sentence, samples)  # so that a full disk does not lose it
        self.tasks.submit(lambda _: self._kept(take()), self._judged, self._failed)

    def _kept(self, take: RecordedTake) -> tuple[RecordedTake, str | None]:
        if take.fault or self.database is None:
            return take, None
        return take, self.database.keep(take, self.lexicon, self._replacing)

    def _judged(self, result: tuple[RecordedTake, str | None]) -> None:
        take, name = result
        if name and self.database:
            self.takes.show_database(self.database, name)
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
        if self.database and (name := self.selected) and not self.capture.recording:
            take = self.database.take(name)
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
            self._switch_off("The microphone stopped during this take.")
        elif microphone and capture.recording:
            started = len(capture.samples) > 0
            advice = "Speak now, and then press Space." if started else "Starting the microphone…"
            advice, tone = microphone.notice or advice, "accent" if started else "faint"
            self.view.set(RecordedTake(self.sentence, capture.samples), "recording")
        if microphone:
            state = MeterState.CLIPPING if microphone.clipped else MeterState.LIVE
            self.meter.set(microphone.level, state)
        else:
            self.meter.set(0, MeterState.OFF)
        self.prompt.set(self.sentence, advice, tone)
        self.table["record"].setIconText("Stop" if capture.recording else "Record")
        playhead = self._player.position if self._player.playing else None
        if playhead != self.view.playhead:
            self.view.playhead = playhead
            self.view.update()
        self.table.refresh()

    def leave(self) -> None:
        self._switch_off()
        self._player.stop()

    def may_close(self) -> bool:
        held = self.capture.recording or (self.refused and len(self.refused.samples))
        question = "The last take is not saved."
        return not held or bool(dialogs.ask(self, question, ["Close anyway"], cautious=True))

    def shutdown(self) -> None:
        self.leave()


def _actions(w: RecordWorkspace) -> list[Action]:
    def idle() -> bool:
        return w.ready and not w.capture.recording

    def chosen() -> bool:
        return idle() and w.selected is not None

    def any_takes() -> bool:
        return idle() and bool(w.database and w.database.sentences)

    return [
        Action("folder", "File", "Record into a folder…", w.choose_folder, "Ctrl+O",
               "A new folder for each speaker, or one that was recorded into before", "open",
               enabled=lambda: not w.capture.recording and not w.tasks.busy),
        Action("lexicon", "File", "Lexicon", fill=w.fill_lexicons, enabled=idle,
               help="The words that the sentences are made of"),
        Action("prompts", "File", "Your own prompts…", w.choose_prompts, "Ctrl+L",
               "A text file with a word or a sentence on each line", enabled=idle),
        Action("record", "Takes", "Record, or stop", w.record, "Space",
               icon=lambda: "stop" if w.capture.recording else "microphone",
               checked=lambda: w.capture.recording, enabled=lambda: w.ready),
        Action("abandon", "Takes", "Abandon this take", w.abandon, "Esc"),
        Action("skip", "Takes", "Skip this sentence", w.skip, "N", icon="forward", enabled=idle),
        Action("play", "Takes", "Play the take", w.play, "P", icon="play", divide=True,
               enabled=lambda: idle() and w.view.take is not None),
        Action("retake", "Takes", "Retake", w.retake, "R",
               "Say the selected take's sentence again", "reset", chosen),
        Action("keep", "Takes", "Keep anyway", w.keep_anyway, "K",
               "Keep a take that failed a check", "check", lambda: idle() and w.refused),
        Action("delete", "Takes", "Delete the take…", w.delete, "Del", icon="close",
               enabled=chosen),
        Action("mark", "Takes", "Open in Mark", lambda: w.offer("mark"), "Ctrl+M",
               "Check and correct the takes' marks", enabled=any_takes, divide=True),
        Action("train", "Takes", "Train on them", lambda: w.offer("train"), "Ctrl+T",
               "Make a model of this voice", enabled=any_takes),
        Action("level", "Sound", "Check the level", w.switch_microphone, "M",
               "Switch the microphone on or off, without recording",
               checked=lambda: w.capture.microphone),
        Action("input", "Sound", "Input device", fill=w.fill_devices, enabled=idle),
    ]  # fmt: skip


def open_workspace(settings: Settings) -> RecordWorkspace:
    return RecordWorkspace(settings)
