"""The Mark workspace: a database's list beside the page of one recording, or of its labels."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Self

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent, QKeySequence
from PyQt6.QtWidgets import QSplitter, QStackedWidget, QWidget

from xtrace.audio import Samples
from xtrace.audio.recording import AudioFile
from xtrace.errors import InputError
from xtrace.gui.models.examples import EXAMPLES, own_copy
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.layouts import stacked, toolbar
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.gui.widgets.workspace import ActionTables, Workspace
from xtrace.gui.workspaces.mark.comparing import MarkComparison
from xtrace.gui.workspaces.mark.database.labels_page import LabelsPage
from xtrace.gui.workspaces.mark.database.measurements_page import MeasurementsPage
from xtrace.gui.workspaces.mark.database.recording_list import RecordingList
from xtrace.gui.workspaces.mark.file_actions import MarkFileActions
from xtrace.gui.workspaces.mark.model.document import save_temporary_audio
from xtrace.gui.workspaces.mark.model.editor import MarkEditor
from xtrace.gui.workspaces.mark.model.inventory import database_labels
from xtrace.gui.workspaces.mark.model.scope import MarkScope
from xtrace.gui.workspaces.mark.notices import tell_with_list
from xtrace.gui.workspaces.mark.onset_guide import OnsetGuide
from xtrace.gui.workspaces.mark.opener import RecordingOpener
from xtrace.gui.workspaces.mark.panels import WelcomePage
from xtrace.gui.workspaces.mark.proposal_actions import ProposalActions
from xtrace.gui.workspaces.mark.recording_page import RecordingPage
from xtrace.gui.workspaces.mark.search.bar import SearchBar
from xtrace.gui.workspaces.mark.search.replacements import DatabaseReplacements
from xtrace.gui.workspaces.mark.sound_actions import SoundActions
from xtrace.marks.database import Database, open_database, open_recording
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Marks
from xtrace.phonetics.replacing import add_tier_to_database
from xtrace.phonetics.search import SearchHit

_TOOLS = (
    {"open": "Open", "folder": "Folder", "save": "Save"},
    {"undo": "", "redo": ""},
    {"previous": "", "next": "", "labels": "Labels", "measure": "Measure"},
    {"play": "", "loop": ""},
    {"in": "", "out": ""},
    {"narrow": "Narrow", "pitch": "Pitch", "formants": "Formants", "power": "Power",
     "estimates": "Estimates", "dendrogram": "Dendrogram", "display": "More"},
)  # fmt: skip
_LEFT_TO_MENUS = ("folder", "dendrogram")
"""In presentation mode, whose large type leaves no room for their buttons."""


class MarkWorkspace(Workspace):
    """The tab in which recordings are marked."""

    def __init__(self, settings: Settings, tables: ActionTables[Self]) -> None:
        super().__init__(settings)
        self.editor = MarkEditor()
        self.banner = Banner()
        self.page = RecordingPage(self.editor, settings)
        self.labels, self.welcome, self.recordings = LabelsPage(), WelcomePage(), RecordingList()
        self.files = MarkFileActions(self, self.editor, self.banner, settings)
        self.opener = RecordingOpener(self, self.editor, self.banner, self.files)
        self.proposals = ProposalActions(self, self.editor, self.banner, settings)
        self.sounds = SoundActions(self.page, self.editor)
        self.guide = OnsetGuide(self, self.editor, self.proposals)
        self.comparison = MarkComparison(self, self.editor, self.page.canvas.other_marks)
        self.replacements = DatabaseReplacements(self, self.editor, self.banner, self.files)
        self.search = SearchBar(self.editor, self.banner, self._scope, self.replacements)
        self.measurements = MeasurementsPage(self.banner, self._scope)
        self.pages = QStackedWidget()
        self._listing, self._sampling = TaskRunner(self), TaskRunner(self)
        self._given_up: Marks | None = None
        self._seen = self.editor.place
        self._token_sound: AudioFile | None = None
        for actions in tables:
            self.table.add(actions(self))
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        tools = toolbar(
            *(self.table.buttons(group) + [self.page.speed] * ("play" in group) for group in _TOOLS)
        )
        spare = [self.table[name] for name in _LEFT_TO_MENUS]
        self._spare_tools = [
            slot
            for slot in tools.actions()
            if (part := tools.widgetForAction(slot)) and any(a in spare for a in part.actions())
        ]
        self.page.add_buttons(self.table)
        self.welcome.offer(
            [self.table[name] for name in ("open", "folder", "interview", "example")]
        )
        for page in (self.welcome, self.page, self.labels, self.measurements):
            self.pages.addWidget(page)
        splitter = QSplitter()
        splitter.addWidget(self.recordings)
        splitter.addWidget(self.pages)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([17 * self.fontMetrics().height(), 1000])
        self.recordings.hide()
        stacked(tools, self.banner, self.search, splitter, grows=splitter, inside=self, spacing=2)

    def present(self, on: bool) -> None:
        for slot in self._spare_tools:
            slot.setVisible(not on)

    def _connect(self) -> None:
        for part in (
            self.page,
            self.files,
            self.proposals,
            self.sounds,
            self.comparison,
            self.search,
            self.measurements,
        ):
            part.status.connect(self.status)
        self.editor.edited.connect(self._follow_marks)
        self.guide.changed.connect(self._show_prompt)
        self.editor.span.marked.connect(self._show_prompt)
        self.editor.span.marked.connect(self._follow_place)
        self.comparison.status.connect(self.table.refresh)
        self.page.transport.changed.connect(self.table.refresh)
        self.page.settings_panel.changed.connect(self.table.refresh)
        self.files.leaving.connect(self.page.finish_input)
        self.opener.shown.connect(self._show_document)
        self.opener.stayed.connect(self._point_at_document)
        self.files.saved.connect(
            lambda: self._rewritten([self._recording] if self._recording else [])
        )
        self.replacements.rewritten.connect(self._rewritten)
        for rewritten in (self.replacements.rewritten, self.proposals.written):
            rewritten.connect(self.search.count.clear)
        self.replacements.reload_wanted.connect(self._aligned)
        self.search.hit_chosen.connect(self._show_hit)
        self.search.finished.connect(self.setFocus)
        self.measurements.hit_chosen.connect(self._show_hit)
        self.measurements.ceiling_changed.connect(
            lambda hertz: self.page.change_display(formant_ceiling_hz=hertz)
        )
        self.proposals.finishing.connect(self.page.canvas.entry.end)
        self.proposals.written.connect(self._aligned)
        self.recordings.chosen.connect(self.open_number)
        self.labels.gallery.play_wanted.connect(self._play_token)
        self.labels.gallery.open_wanted.connect(self._open_token)
        self.welcome.recovery_wanted.connect(self.opener.open_autosave)
        self.files.sound_changed.connect(self._show_new_sound)
        self.proposals.starting.connect(self.files.take_up_changed_sound)

    @property
    def marking(self) -> bool:
        return self.pages.currentWidget() is self.page

    @property
    def _recording(self) -> Recording | None:
        return self.editor.document.recording if self.editor.document else None

    # Opening

    def open_path(self, path: Path) -> None:
        """A recording, a file of marks, or a folder. A master label file stands for its folder."""
        path = own_copy(path.absolute())
        if not os.path.exists(path):
            raise InputError("no such file or folder", path)
        if path.is_dir() or path.suffix.lower() == ".mlf":
            folder = path if path.is_dir() else path.parent
            self._listing.submit(
                lambda task: open_database(folder), self._show_database, title="Listing"
            )
        else:
            self.opener.open_file(path, partial(self.opened.emit, path))

    def open_marks(self, audio: Samples | Path, marks: Marks, name: str) -> None:
        """Open a sound, and add marks to any that it has, as an edit that is not yet saved."""

        def find() -> Recording:
            if isinstance(audio, Path):
                return open_recording(own_copy(audio))
            return Recording(name, save_temporary_audio(audio, Path(name).stem))

        self.opener.open(find, then=partial(self.editor.take_in, marks))

    def choose_file(self) -> None:
        folder = str(self._recording.audio.parent) if self._recording else ""
        if path := dialogs.file_to_open(self, "Open a recording or marks", "All files (*)", folder):
            self.open_path(path)

    def choose_folder(self) -> None:
        if path := dialogs.folder_to_open(self, "Open a folder of recordings"):
            self.open_path(path)

    def open_examples(self) -> None:
        self.open_path(EXAMPLES)

    def _show_new_sound(self) -> None:
        self.page.transport.stop()
        self.sounds.follow_document()
        self.page.change_display()

    def _show_document(self) -> None:
        self.page.transport.stop()
        self.proposals.tasks.cancel()
        self.status.emit("")
        self.comparison.follow_document()
        self.sounds.follow_document()
        self.page.change_display()
        self._point_at_document()
        self.show_labels(False)

    # The database

    def _show_database(self, database: Database) -> None:
        if not database.recordings:
            dialogs.tell(self, str(InputError("holds no recordings", database.folder)))
            return
        self.proposals.database_lexicon = str(database.lexicon_path or "") or None
        self.proposals.recordings = database.recordings
        self._sampling.submit(
            lambda task: database_labels(database.recordings, task.check),
            self.page.canvas.take_database_labels,
        )
        self.recordings.show_database(database)
        self.labels.show_recordings(database.recordings)
        self.recordings.show()
        for part in (self.search, self.measurements):
            part.scope_box.offer_database()
        self.banner.clear("database", "aligned")
        if problems := [str(each) for each in (*database.warnings, *database.passed_over)]:
            every = problems if problems[1:] else ()
            tell_with_list(self.banner, "database", problems[0], "All notes", every)
        self.opened.emit(database.folder)
        self.table.refresh()
        self.open_number(0)

    def _point_at_document(self) -> None:
        recording = self._recording
        self.recordings.set_current(self.recordings.number_of(recording) if recording else None)

    def open_number(self, number: int, then: Callable[[], object] | None = None) -> None:
        recording = self.recordings.recordings[number]
        if recording is self._recording and self.recordings.current == number:
            self.show_labels(False)
            if then:
                then()
        else:
            self.recordings.set_current(number)
            self.opener.open(lambda: recording, then=then)

    def step_recording(self, step: int) -> None:
        if (number := self.recordings.neighbour(step)) is None:
            self.status.emit(f"This is the {'last' if step > 0 else 'first'} recording in the list")
        else:
            self.open_number(number)

    def show_labels(self, showing: bool) -> None:
        self.labels.display = self.page.canvas.display
        self._show_page(self.labels if showing else None)

    def show_measurements(self, showing: bool) -> None:
        self.measurements.ceiling.setValue(self.page.canvas.display.formant_ceiling_hz)
        self._show_page(self.measurements if showing else None)

    def _show_page(self, page: QWidget | None) -> None:
        """With None, that of the open recording."""
        if page is None:
            page = self.page if self.editor.document else self.welcome
        if page is not self.pages.currentWidget():
            self.page.transport.stop()
        self.pages.setCurrentWidget(page)
        self.setFocusProxy(page)
        if self.isVisible():
            returning = page is self.labels and self.labels.gallery.currentIndex().isValid()
            (self.labels.gallery if returning else page).setFocus()
        self.table.refresh()

    def align_database(self) -> None:
        if self.files.may_rewrite():
            self.proposals.align_database(self.recordings.recordings)

    def add_tier_to_database(self, points: bool) -> None:
        name = (dialogs.ask_text(self, "The new tier's name, in every recording") or "").strip()
        if name and self.replacements.may_start():
            self.replacements.change(
                partial(add_tier_to_database, self.recordings.recordings, name, points)
            )

    def _scope(self, whole: bool) -> MarkScope:
        database, own = self.recordings.database, self._recording
        is_listed = own is not None and self.recordings.number_of(own) is not None
        return MarkScope(
            self.recordings.recordings if whole else [own] if own else [],
            database.folder if database and (whole or is_listed) else None,
            own.audio if own else None,
            self.editor.marks,
        )

    def _show_hit(self, hit: SearchHit) -> None:
        def select() -> None:
            self.show_labels(False)
            self.editor.go_to(hit.segment.mark.start, hit.segment.mark.end, hit.segment.tier)
            self.editor.magnify()

        if self._recording and self._recording.audio == hit.recording.audio:
            select()
        else:
            self.opener.open(lambda: hit.recording, then=select)

    def _aligned(self, recording: Recording) -> None:
        document, typing = self.editor.document, self.page.canvas.entry.active
        if document and document.recording.audio == recording.audio:
            path = recording.marks_path()
            if document.dirty or typing:
                self.files.tell_superseded(path)
            else:
                self.files.reload(path)
        self._rewritten([recording])

    def _rewritten(self, recordings: Sequence[Recording]) -> None:
        numbers = [n for n in map(self.recordings.number_of, recordings) if n is not None]
        self.search.forget(recordings)
        self.measurements.measure()
        if numbers:
            self.recordings.refresh(*numbers)
            self.labels.refresh(*numbers)

    def _play_token(self, number: int, start: float, end: float) -> None:
        self._close_token()
        sound = self._token_sound = AudioFile(self.recordings.recordings[number].audio)
        margin, transport = 0.05 * (start == end), self.page.transport
        transport.player.play(
            sound.read, start - margin, end + margin, transport.speed, rate=sound.rate
        )

    def _close_token(self) -> None:
        self.page.transport.stop()
        if self._token_sound:
            self._token_sound.close()

    def _open_token(self, number: int, start: float, end: float) -> None:
        name = self.labels.tier.currentText()

        def select() -> None:
            marks, margin = self.editor.marks, max(0.5, end - start)
            tier = next((n for n, each in enumerate(marks.tiers) if each is marks.tier(name)), None)
            self.editor.span.show(start - margin, end + margin)
            self.editor.select(start, end, tier)

        self.open_number(number, select)

    # Following the parts

    def _follow_marks(self) -> None:
        if document := self.editor.document:
            name = document.recording.audio.name
            name += "" if document.audio_is_temporary else f" · {document.storage.name}"
            self.title_changed.emit(f"{name} (not saved)" if document.dirty else name)
        self.table.refresh()

    def _show_prompt(self) -> None:
        self.page.show_prompt(self.guide.prompt if self.guide.is_on else "")

    def _follow_place(self) -> None:
        if self._seen != self.editor.place:
            self._seen = self.editor.place
            self.table.refresh()

    # What the main window asks

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        """Ctrl+O zooms out on the canvas, as in Praat. Anywhere else it opens."""
        escape = event is not None and event.key() == Qt.Key.Key_Escape
        if event and event.matches(QKeySequence.StandardKey.Open):
            self.table["open"].trigger()
        elif escape and (self.search.query.hasFocus() or self.search.label.hasFocus()):
            self.search.dismiss()
        elif escape and self.marking:
            self.page.setFocus()
        else:
            super().keyPressEvent(event)

    def leave(self) -> None:
        self.page.finish_input()
        self.page.transport.stop()

    def may_close(self) -> bool:
        agreed = self.opener.may_leave()
        self._given_up = self.editor.marks if agreed else None
        return agreed

    def shutdown(self) -> None:
        self._close_token()
        self.files.finish_saving()
        if document := self.editor.document:
            document.close(keep_edits=document.marks is not self._given_up)
