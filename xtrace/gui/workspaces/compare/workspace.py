"""The Compare workspace: its parts, laid out."""

import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Self

from xtrace import clock
from xtrace.audio.files import AUDIO_SUFFIXES
from xtrace.errors import InputError
from xtrace.frontend.model import load_model
from xtrace.gui.models.examples import EXAMPLES
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets.layouts import scrolling
from xtrace.gui.widgets.menus import LEXICON_SUFFIXES
from xtrace.gui.widgets.recognition.exporter import RunExporter
from xtrace.gui.widgets.recognition.workspace import RecognitionWorkspace, SessionHandover
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.gui.widgets.workspace import ActionTables
from xtrace.gui.workspaces.compare.about_panel import AboutPanel, OwnModelChooser
from xtrace.gui.workspaces.compare.comparison import Comparison
from xtrace.gui.workspaces.compare.differences import KnownTranscript
from xtrace.gui.workspaces.compare.runner import ComparisonRunner
from xtrace.gui.workspaces.compare.session import CompareSession
from xtrace.gui.workspaces.compare.teach_panel import TeachPanel
from xtrace.gui.workspaces.compare.view import ComparisonView
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.database import open_recording
from xtrace.network.parameters import Parameters

_WANTED = (".xtrace", ".model", *LEXICON_SUFFIXES, *AUDIO_SUFFIXES)
_EXAMPLE = EXAMPLES / "with-pauses.flac"
"""Two of the recognizers hear only isolated words."""


class CompareWorkspace(RecognitionWorkspace):
    """The tab in which every recognizer hears the same sound."""

    session: CompareSession

    def __init__(self, settings: Settings, tables: ActionTables[Self]) -> None:
        super().__init__(
            settings, CompareSession(load_model(), load_lexicon(), Parameters(), settings)
        )
        session = self.session
        self.comparison, self.runner = Comparison(session), ComparisonRunner(self, session)
        self.lanes = ComparisonView(session, self.scene, self.comparison)
        self.exports = RunExporter(self, self.scene, session, self.lanes, self.keeper.note_saved)
        self.own_models = OwnModelChooser(self, session, self.models.use)
        self.teach = TeachPanel(self, session)
        self._transcripts = TaskRunner(self)
        self._resting = False
        """The playhead is to go to the end once the sound is heard, so that all of it shows."""
        self.offer(actions(self) for actions in tables)
        self.teach.lay_out(self.table)
        self.about = AboutPanel(session, self.comparison, self.table)
        self.side.add_group({"Recognizer": scrolling(self.about)})
        self.side.add_group({"Lexicon": self.lexicon, "Teach by example": self.teach})
        self.side.setSizes([4500, 5500])
        self.lay_out(self.lanes, self.lanes.timeline)
        self.lanes.readout.connect(self.status)
        session.changed.connect(self._find_transcript)
        self._asked_of: object = None
        self.start()
        self.sources.open(_EXAMPLE, self._rest)

    def advance(self) -> None:
        session = self.session
        if session.stale and not session.listening:
            self.hear_again()
        self.runner.poll()
        self.teach.poll()
        if self._resting and (session.recorded.finished or session.transport.running):
            self._resting = False
            if session.transport.cycle < 0 and not session.transport.running:
                last = min(session.transport.last, clock.seconds_to_slices(session.span.stop) - 1)
                session.transport.go_to(last)

    def refresh(self) -> None:
        for part in (self.comparison, self.lanes):
            part.refresh()

    def _rest(self) -> None:
        self.session.transport.pause()
        self._resting = True

    def hear_again(self) -> None:
        """In silence, and with the view where it is."""
        span = self.session.span
        start, stop = span.start, span.stop
        self.sources.hear_again(self.session.lexicon_editor.lexicon)
        span.show(start, stop)
        self.session.transport.follow = False
        self._rest()

    def _find_transcript(self) -> None:
        session = self.session
        if self._asked_of is not session.recorded:
            self._asked_of, path, lexicon = session.recorded, session.audio_path, session.setup[1]
            self._transcripts.submit(
                lambda _: _said(path, lexicon), lambda said: setattr(session, "said", said)
            )

    def next_difference(self) -> None:
        """Coming round at the end."""
        transport = self.session.transport
        cycles = [clock.seconds_to_slices(start) for start in self.comparison.places()]
        later = (cycle for cycle in cycles if cycle > transport.cycle + 5)
        if cycles:
            transport.step(next(later, cycles[0]) - transport.cycle)

    def wants(self, path: Path) -> bool:
        return path.suffix.lower() in _WANTED and not os.path.isdir(path)

    def open_path(self, path: Path) -> None:
        if path.suffix.lower() == ".model":
            self.own_models.open(path)
        else:
            super().open_path(path)

    def receive(self, thing: object) -> None:
        assert isinstance(thing, SessionHandover)
        self.sources.before_replacing(partial(self._take_over, thing))

    def _take_over(self, handover: SessionHandover) -> None:
        start, stop = handover.session.span.start, handover.session.span.stop

        def rest_in_view() -> None:
            self.session.span.show(start, stop)
            self.session.transport.stop_following()
            self._rest()

        self.models.adopt(handover.model, handover.session.model)
        self.sources.take_over(handover.session, rest_in_view)

    def deselect(self) -> None:
        self.teach.stop()
        super().deselect()

    def may_close(self) -> bool:
        return super().may_close() and self.teach.may_close()


def _said(audio: Path | None, lexicon: Lexicon) -> KnownTranscript | None:
    with suppress(InputError):
        if audio and (transcript := open_recording(audio).transcript) is not None:
            return KnownTranscript(transcript, lexicon)
    return None
