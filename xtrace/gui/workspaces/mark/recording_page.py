"""The page on which one recording is marked: its transcript, its canvas, and its transport."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QApplication, QComboBox, QLabel, QMenu, QWidget

from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.devices import ChosenDevicePlayer
from xtrace.gui.playback.stretch_transport import SPEEDS, StretchTransport
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.actions import ActionTable
from xtrace.gui.widgets.layouts import NO_MARGINS, column, note, row
from xtrace.gui.widgets.menus import add_choice
from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.workspaces.mark.canvas.canvas import MarkCanvas
from xtrace.gui.workspaces.mark.canvas.context_menu import fill_tier_menu
from xtrace.gui.workspaces.mark.canvas.label_entry import TextField
from xtrace.gui.workspaces.mark.canvas.spectral_slice import SpectralSlicePanel
from xtrace.gui.workspaces.mark.canvas.tier_lane import describe_mark
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.inventory import SHIPPED, load_inventory
from xtrace.gui.workspaces.mark.model.tracks import DisplaySettings
from xtrace.gui.workspaces.mark.panels import DisplayPanel
from xtrace.marks import edits
from xtrace.marks.speakers import speaker_of_tier

PLAY_ACROSS = "mark_play_across"
_ARROW_SECONDS, _BESIDE_SECONDS = 0.05, 1.0
_CURSOR_STEPS_IN_VIEW = 200


class RecordingPage(QWidget):
    """Lays out one recording's transcript and canvas, and carries out their commands."""

    status = Signal(str)

    def __init__(self, editor: MarkEditor, settings: Settings) -> None:
        super().__init__()
        self._editor, self._settings = editor, settings
        self._anchor = 0.0
        self.canvas = MarkCanvas(editor)
        self.transport = StretchTransport(self, editor.span, ChosenDevicePlayer(settings))
        self.transcript = TextField(self)
        self.spectrum = SpectralSlicePanel(editor)
        self.channel = QComboBox()
        self.channel.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.channel.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.channel.setToolTip("The channel that is shown and played")
        self.speed = QComboBox()
        self.speed.addItems(f"{speed:g}×" for speed in SPEEDS)
        self.speed.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.speed.setToolTip("Playing speed. The pitch stays the same.")
        self.settings_panel = DisplayPanel()
        self.settings_panel.hide()
        self.place_label, self.progress_label = note(wrap=False), QLabel()
        self._top = row(QLabel("Transcript"), self.transcript, grows=self.transcript)
        self._bottom = row(self.place_label, self.progress_label, grows=self.place_label)
        middle = QWidget()
        middle.setLayout(row(self.canvas, self.spectrum, grows=self.canvas))
        self.prompt = note(wrap=False)
        self.prompt.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.prompt.setStyleSheet(
            "background: palette(highlight); color: palette(highlighted-text); "
            "font-weight: bold; padding: 4px"
        )
        self.prompt.hide()
        parts = self._top, self.settings_panel, self.prompt, middle, self._bottom
        column(self, *parts, grows=middle, margins=NO_MARGINS)
        for line in (self._top, self._bottom):
            line.setContentsMargins(6, 0, 6, 0)
        self.setFocusProxy(self.canvas)

        editor.snap, editor.linked = (
            settings.get("mark_snap", False),
            settings.get("mark_linked", True),
        )
        self._show_display(DisplaySettings.load(settings))
        editor.first_tier = "phones" if self.canvas.display.dendrogram else ""
        self.canvas.status.connect(self.status)
        self.spectrum.readout.connect(self.status)
        self.canvas.tiers.rename_wanted.connect(self.rename_tier)
        self.transport.changed.connect(self._tell_silence)
        self.speed.currentIndexChanged.connect(lambda at: self.transport.set_speed(SPEEDS[at]))
        self.settings_panel.changed.connect(self._set_display)
        self.transcript.textEdited.connect(self._set_transcript)
        self.canvas.play_bars.play_wanted.connect(self.play_between)
        editor.boundary_moved.connect(self._play_across)
        editor.edited.connect(self._follow_marks)
        editor.span.marked.connect(self._follow_place)
        try:
            self.canvas.inventory = load_inventory(settings.get("mark_inventory", "ARPAbet"))
        except InputError:
            settings.set("mark_inventory", "ARPAbet")

    def add_buttons(self, table: ActionTable) -> None:
        self._top.addWidget(table.button("align", "Align"))
        self._top.addWidget(table.button("recognize", "Recognize"))
        self._top.addWidget(table.button("guide", "Mark onsets"))
        self._top.addWidget(self.channel)
        self._review_buttons = [
            table.button("doubtful", "Next doubtful"),
            table.button("confirm", "Confirm"),
            table.button("confirm_all", "Confirm all"),
        ]
        for button in self._review_buttons:
            self._bottom.addWidget(button)
        self.transcript.returnPressed.connect(self.canvas.setFocus)
        self.transcript.returnPressed.connect(table["align"].trigger)
        self.menu = QMenu(self)
        self._in_menu = [table[name] for name in ("skip", "play before", "play after")]
        self._in_menu += [table[action.name] for action in table if action.menu == "Tier"]
        self.canvas.tiers.menu_wanted.connect(self._show_menu)

    def _show_menu(self, where: QPoint, time: float, boundary: float | None) -> None:
        offered = [action for action in self._in_menu if action.isEnabled()]
        fill_tier_menu(
            self.menu, self._editor, time, boundary, self.canvas.offered_labels(), offered
        )
        self.menu.popup(where)

    def show_prompt(self, text: str) -> None:
        self.prompt.setText(text)
        self.prompt.setVisible(bool(text))

    def finish_input(self) -> None:
        self.canvas.entry.end()
        self.canvas.cancel_drag()

    # Following the editor

    def _follow_marks(self) -> None:
        document, onsets = self._editor.document, self._editor.onsets()
        if document and self.transcript.text() != document.transcript:
            self.transcript.setText(document.transcript)
            self.transcript.setCursorPosition(0)
        self.transcript.setPlaceholderText(
            "The tiers hold the transcript. Press Align to mark the words within each turn."
            if document and document.has_turns
            else "Type what is said and press Enter, or press Recognize"
        )
        proposed = sum(len(each.proposed) for each in onsets)
        doubtful = sum(len(each.doubtful) for each in onsets)
        self.progress_label.setText(
            f"{proposed:,} proposed, {doubtful:,} doubtful" if proposed
            else "Tab plays  ·  Enter adds a boundary  ·  Type to label  ·  F1 lists the keys"
        )  # fmt: skip
        for button in self._review_buttons:
            button.setVisible(proposed > 0)
        self._follow_place()

    def _follow_place(self) -> None:
        place, mark = self._editor.place, self._editor.mark
        if mark and mark.start == place.start and place.end in (mark.start, mark.end):
            text = describe_mark(mark)
        elif place.end > place.start:
            length = 1000 * (place.end - place.start)
            text = f"Selection {place.start:.3f} to {place.end:.3f} s    {length:.0f} ms"
        else:
            text = f"Cursor {place.start:.3f} s"
        self.place_label.setText(text)

    def _set_transcript(self, text: str) -> None:
        if self._editor.document:
            self._editor.document.type_transcript(text)

    # The display

    def change_display(self, **changes: Any) -> None:
        self._set_display(replace(self.canvas.display, **changes))

    def _set_display(self, display: DisplaySettings) -> None:
        self._show_display(display.within_limits())
        self.canvas.display.store(self._settings)

    def _show_display(self, display: DisplaySettings) -> None:
        self.canvas.show_sound(display)
        self.settings_panel.show_display(display)
        self.spectrum.show_display(display)
        snapping = self._settings.get("mark_snap_regions", False)
        self._editor.snap_regions = snapping and display.dendrogram

    def show_dendrogram(self, on: bool) -> None:
        """Its regions are mostly phones, so that is the tier for a click to mark."""
        editor, marks = self._editor, self._editor.marks
        speaker = speaker_of_tier(marks, editor.place.tier) if marks.tiers else ""
        if on and (phones := marks.speaker_tier(speaker, "phones") or marks.tier("phones")):
            editor.select(editor.place.start, editor.place.end, editor.marks.tiers.index(phones))
        self.change_display(dendrogram=on)

    def snap_to_regions(self, on: bool) -> None:
        """Nothing snaps to a dendrogram that is not shown."""
        self._settings.set("mark_snap_regions", on)
        self.change_display(dendrogram=on or self.canvas.display.dendrogram)

    def fill_inventories(self, menu: QMenu) -> None:
        chosen = self._settings.get("mark_inventory", "ARPAbet")
        for name in dict.fromkeys([*SHIPPED, "none", chosen]):
            add_choice(menu, Path(name).name, partial(self.use_inventory, name), name == chosen)
        menu.addSeparator()
        add_choice(menu, "From a file…", self._choose_inventory)

    def _choose_inventory(self) -> None:
        if path := dialogs.file_to_open(self, "A list of labels", "Text (*.txt);;All files (*)"):
            self.use_inventory(str(path))

    def use_inventory(self, name: str) -> None:
        self.canvas.inventory = load_inventory(name)
        self._settings.set("mark_inventory", name)
        self.canvas.tiers.update()

    # Playing

    def play(self) -> None:
        """Stopping a play that began at the cursor leaves the cursor there, as in Praat."""
        editor, place = self._editor, self._editor.place
        if (position := self.transport.position) is not None:
            self.transport.stop()
            if place.start == place.end:
                editor.select(position)
        elif editor.document:
            seconds = editor.document.sound.seconds
            start = place.start if place.start < seconds else 0.0
            self.transport.play(editor.document.sound, *(editor.span.selection or (start, seconds)))

    def _tell_silence(self) -> None:
        if self.transport.playing and (problem := self.transport.player.problem):
            self.status.emit(f"Playing silently: {problem}")

    def play_view(self) -> None:
        self.play_between(self._editor.span.start, self._editor.span.stop)

    def play_between(self, start: float, end: float) -> None:
        if (document := self._editor.document) and start < end:
            self.transport.play(document.sound, start, end)

    def play_beside(self, step: int) -> None:
        self.play_between(*self._editor.beside_cursor(step, _BESIDE_SECONDS))

    def _play_across(self) -> None:
        """With a gap at the boundary, or it would sound the same wherever that lay."""
        if (document := self._editor.document) and self._settings.get(PLAY_ACROSS, False):
            self.transport.play_across(document.sound, self._editor.moved_to)

    def interrupt(self) -> None:
        self.canvas.entry.end(keep=False)
        self.canvas.cancel_drag()
        self.transport.stop()

    def step_speed(self, step: int) -> None:
        self.speed.setCurrentIndex(min(max(self.speed.currentIndex() + step, 0), len(SPEEDS) - 1))

    # Marking

    def enter(self) -> None:
        """Ends the typing of a label, and otherwise adds a boundary."""
        typing = self.canvas.entry.active
        self.finish_input()
        if not typing:
            self.add_boundary(None)

    def add_boundary(self, tiers: Sequence[int] | None) -> None:
        editor, position = self._editor, self.transport.position
        if tiers is None and editor.takes_onset:
            editor.takes_onset(
                editor.snapped(editor.place.start if position is None else position), False
            )
        else:
            editor.add_boundary(tiers, position)

    def move_nearest(self) -> None:
        position = self.transport.position
        self._editor.move_nearest(self._editor.place.start if position is None else position)

    def step_cursor(self, step: int, extend: bool = False) -> None:
        place, span = self._editor.place, self._editor.span
        if not extend or self._anchor not in (place.start, place.end):
            self._anchor = place.start if step > 0 or not extend else place.end
        time = place.end if extend and self._anchor == place.start else place.start
        time += step * span.width / _CURSOR_STEPS_IN_VIEW
        self._editor.select(self._anchor if extend else time, time)
        span.reveal(time)

    def shift_selection(self, start: int, end: int) -> None:
        place = self._editor.place
        self._editor.go_to(place.start + start * _ARROW_SECONDS, place.end + end * _ARROW_SECONDS)

    def next_doubtful(self, step: int = 1) -> None:
        self.canvas.setFocus()
        if self._editor.next_doubtful(step) is None:
            found = self._editor.least_sure()
            self.status.emit("No mark is doubtful" + (": this is the least sure" if found else ""))
        self._editor.magnify()

    def confirm(self) -> None:
        self._editor.confirm()
        self.canvas.setFocus()
        if not (self._editor.next_doubtful() or self._editor.next_proposed()):
            self.status.emit("Every mark is confirmed")
        else:
            self._editor.magnify()

    def copy_label(self) -> None:
        if (clipboard := QApplication.clipboard()) and (mark := self._editor.mark):
            clipboard.setText(mark.text)

    def paste_label(self) -> None:
        self.canvas.edit_label()
        self.canvas.entry.paste()
        self.canvas.entry.end()

    # Tiers

    def add_tier(self, points: bool = False) -> None:
        if name := dialogs.ask_text(
            self, f"The new {'point' if points else 'interval'} tier's name"
        ):
            self._editor.add_tier(name.strip(), points)

    def rename_tier(self) -> None:
        editor = self._editor
        if editor.tier and (name := dialogs.ask_text(self, "The tier's name", editor.tier.name)):
            editor.apply("renaming", edits.rename_tier(editor.marks, editor.place.tier, name))

    def remove_tier(self) -> None:
        editor = self._editor
        editor.apply("removing a tier", edits.remove_tier(editor.marks, editor.place.tier))
        self.status.emit("The tier is removed. Undo brings it back.")
