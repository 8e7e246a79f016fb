"""The Listen workspace: its parts, laid out and driven by one timer."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from xtrace import clock
from xtrace.frontend.model import load_model
from xtrace.gui.listen import commands
from xtrace.gui.listen.compare_bar import CompareBar
from xtrace.gui.listen.exports import Exports
from xtrace.gui.listen.hearing import Handover, HearingWorkspace
from xtrace.gui.listen.panels.filter import FilterPanel
from xtrace.gui.listen.panels.monitor import MonitorPanel
from xtrace.gui.listen.panels.parameters import ParameterPanel
from xtrace.gui.listen.panels.parts import scrolling
from xtrace.gui.listen.panels.scoring import ScoringPanel
from xtrace.gui.listen.panels.why import WhyPanel
from xtrace.gui.listen.recents import Recents
from xtrace.gui.listen.reruns import Reruns
from xtrace.gui.listen.scene import Question
from xtrace.gui.listen.session import Session
from xtrace.gui.listen.stage import Stage
from xtrace.gui.settings import Settings
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.network.parameters import Parameters

if TYPE_CHECKING:
    from xtrace.gui.listen.pinned_set import Slip


class ListenWorkspace(HearingWorkspace):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, Session(load_model(), load_lexicon(), Parameters()))
        session, scene = self.session, self.scene
        self.stage = Stage(scene)
        self.recents = Recents(self, self.banner, self.open_path)
        self.exports = Exports(self, scene, self.stage)
        self.reruns = Reruns(self, session)
        self.scoring = ScoringPanel(session, partial(self.banner.tell_all, "test set"))
        self.why, self.monitor = WhyPanel(scene), MonitorPanel(scene)
        self.offer(actions(self) for actions in commands.TABLES)
        self.scoring.lay_out(self.table)
        self.compare_bar = CompareBar(scene, self.table)
        self.parameters = ParameterPanel(session.tuning, self.table)
        self.filter = FilterPanel(scene, self.table)
        self._slip: Slip | None = None
        self._lay_out()
        self._connect()
        self.start()

    def _lay_out(self) -> None:
        self.side.add_group({"Parameters": self.parameters, "Filter": scrolling(self.filter)})
        self.side.add_group(
            {
                "Lexicon": self.lexicon,
                "Why": scrolling(self.why),
                "Test set": self.scoring,
                "Monitor": scrolling(self.monitor),
            }
        )
        self.side.setSizes([5000, 5000])
        self.lay_out(self.stage, self.stage.timeline, self.compare_bar)

    def _connect(self) -> None:
        self.stage.readout.connect(self.status)
        self.scoring.chosen.connect(self._open_slip)
        self.models.changed.connect(self.scoring.pin_again)
        self.models.changed.connect(partial(self.scene.set_compare, "b"))
        self.scene.asked.connect(self._reveal_why)
        self.session.tuning.changed.connect(self.table.refresh)

    def _reveal_why(self) -> None:
        if self.scene.question:
            self.side.reveal(self.why, lines=27)

    def advance(self) -> None:
        self.reruns.poll()
        if self._slip and self.session.settled:
            self._show_slip(self._slip)

    def refresh(self) -> None:
        for part in (self.toolbar, self.why, self.scoring, self.monitor):
            part.refresh()

    def open_path(self, path: Path) -> None:
        self._slip = None
        super().open_path(path)

    def listen(self, on: bool = True) -> None:
        super().listen(on)
        if on and not self.side.isHidden():
            self.side.reveal(self.lexicon)

    def search_rows(self) -> None:
        self.side.reveal(self.filter)
        self.filter.search.setFocus()

    def pin_test_set(self) -> None:
        self.side.reveal(self.scoring)
        self.scoring.choose_folder()

    def _open_slip(self, slip: "Slip") -> None:
        self._slip = None
        self.sources.open(slip.audio, lambda: setattr(self, "_slip", slip), keep=False)

    def _show_slip(self, slip: "Slip") -> None:
        """Select an error's stretch, for Space to play, and ask about the word that was said."""
        self._slip = None
        if self.session.audio_path == slip.audio:
            self.session.transport.go_to(self.navigation.settled_after(slip.end))
            self.scene.span.select(slip.start, slip.end)
            start, end = map(clock.seconds_to_slices, (slip.start, slip.end))
            word = slip.said or slip.heard or ""
            self.scene.ask(Question("word", self.scene.spelling_of(word) or word, start, end))
            self.side.reveal(self.scoring)
            self.setFocus()

    def open_as_marks(self) -> None:
        session, run = self.session, self.session.shown
        words = tuple(
            Mark(w.start, w.end, w.word, w.activation) for w in run.winners if w.end > w.start
        )
        marks = Marks((Tier("words", words),), 0.0, clock.samples_to_seconds(run.samples))
        self.marks_offered.emit(session.audio_path or run.audio(0, run.samples), marks, run.name)

    def compare_recognizers(self) -> None:
        self.handed_over.emit("compare", Handover(self.session, self.models.in_use))

    def gestures(self) -> list[tuple[str, str]]:
        return commands.GESTURES
