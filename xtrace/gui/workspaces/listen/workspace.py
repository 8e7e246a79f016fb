"""The Listen workspace: its parts, laid out and driven by one timer."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Self

from PyQt6.QtCore import QTimer

from xtrace import clock
from xtrace.frontend.model import load_model
from xtrace.gui.models.remembered import RememberedSetup
from xtrace.gui.models.scene import NodeQuestion
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.lanes.network_lanes import NetworkLanes
from xtrace.gui.widgets.layouts import scrolling, stacked
from xtrace.gui.widgets.recognition.exporter import RunExporter
from xtrace.gui.widgets.recognition.workspace import RecognitionWorkspace, SessionHandover
from xtrace.gui.widgets.sliders import ParameterPanel, SliderStrip
from xtrace.gui.widgets.workspace import ActionTables
from xtrace.gui.workspaces.listen.compare_bar import CompareBar
from xtrace.gui.workspaces.listen.far_ahead import FarAhead
from xtrace.gui.workspaces.listen.hearings import HearingSwitch
from xtrace.gui.workspaces.listen.lexicon_advice import LexiconAdvice
from xtrace.gui.workspaces.listen.panels.filter import FilterPanel
from xtrace.gui.workspaces.listen.panels.monitor import MonitorPanel
from xtrace.gui.workspaces.listen.panels.priming import PrimingPanel
from xtrace.gui.workspaces.listen.panels.scoring import ScoringPanel
from xtrace.gui.workspaces.listen.panels.why import WhyPanel
from xtrace.gui.workspaces.listen.pinning import ResultPin
from xtrace.gui.workspaces.listen.recent_runs import RecentRunsMenu
from xtrace.gui.workspaces.listen.reruns import RerunScheduler
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.network.parameters import Parameters
from xtrace.runs import exports
from xtrace.runs.differences import describe_parameters

if TYPE_CHECKING:
    from xtrace.evaluation.word_errors import WordError


_REMEMBER_AFTER_MS = 1000


class ListenWorkspace(RecognitionWorkspace):
    """The tab in which the network hears a recording or the microphone, and is tuned."""

    def __init__(self, settings: Settings, tables: ActionTables[Self]) -> None:
        remembered = RememberedSetup(settings)
        session = RunSession(load_model(), load_lexicon(), remembered.parameters, settings)
        if remembered.lexicon != session.lexicon_editor.own_name:
            session.lexicon_editor.own = remembered.lexicon
        super().__init__(settings, session)
        scene, self.remembered = self.scene, remembered
        self.setups.remember = remembered.keep_lexicon
        self.banner.tell_all("parameters", remembered.notes)
        self._remembering = QTimer(self)
        self._remembering.setSingleShot(True)
        self._advice = LexiconAdvice(session, self.banner, self.setups.load_lexicon)
        self.lanes = NetworkLanes(scene, session)
        self.lanes.set_up_for_sentences()
        self.pin, self.strip = ResultPin(self, session), SliderStrip(session.tuning)
        self.recents = RecentRunsMenu(self, self.keeper.unsaved, self.banner, self.open_path)
        self.exports = RunExporter(self, scene, session, self.lanes, self.keeper.note_saved)
        self.reruns, self.hearings = RerunScheduler(self, session), HearingSwitch(self, session)
        self._far_ahead = FarAhead(self, session)
        self.scoring = ScoringPanel(session, self.banner, lambda: self.pin.setup)
        self.setups.score, self.setups.homophones = (
            self.scoring.summary,
            self.scoring.offer_homophones,
        )
        self.why, self.monitor = WhyPanel(scene), MonitorPanel(scene, session)
        self.priming = PrimingPanel(session, settings, self.banner)
        self.offer(actions(self) for actions in tables)
        self.scoring.lay_out(self.table)
        self.compare_bar = CompareBar(scene, self.table)
        self.parameters = ParameterPanel(session.tuning, self.table)
        self.filter = FilterPanel(scene, self.table)
        self._word_error: tuple[Path, WordError] | None = None
        self._lay_out()
        self._connect()
        self.start()

    def _lay_out(self) -> None:
        self.side.add_group(
            {"Parameters": self.parameters, "Topic": self.priming, "Filter": scrolling(self.filter)}
        )
        self.side.add_group(
            {
                "Lexicon": self.lexicon,
                "Why": scrolling(self.why),
                "Test set": self.scoring,
                "Monitor": scrolling(self.monitor),
            }
        )
        self.side.setSizes([6800, 3200])
        foot = stacked(self.lanes.timeline, self.strip, grows=self.lanes.timeline)
        self.strip.hide()
        self.lay_out(self.lanes, foot, self.compare_bar)

    def _connect(self) -> None:
        self.lanes.readout.connect(self.status)
        self.scoring.lists.chosen.connect(self._open_word_error)
        self.scoring.measured.connect(self.parameters.show_effects)
        self.models.changed.connect(self.scoring.pin_again)
        self.models.changed.connect(partial(self.scene.set_compare, "b"))
        self.scene.asked.connect(self._reveal_why)
        self.session.tuning.changed.connect(self.table.refresh)
        self.session.tuning.changed.connect(lambda: self._remembering.start(_REMEMBER_AFTER_MS))
        self._remembering.timeout.connect(self._remember_parameters)

    def _remember_parameters(self) -> None:
        self.remembered.keep_parameters(self.session.tuning.own)

    def tell_remembered_parameters(self) -> None:
        tuning = self.session.tuning
        if changes := describe_parameters(Parameters(), tuning.parameters):
            reset = partial(tuning.apply, Parameters())
            text = f"The parameters are as you left them: {changes}."
            self.banner.tell("remembered", text, {"Use the defaults": reset})

    def enter(self) -> None:
        if not self.session.recorded.cycles:
            self.sources.read_own_lexicon(head_start=0)

    def shutdown(self) -> None:
        self._remember_parameters()
        super().shutdown()

    def _reveal_why(self) -> None:
        if self.scene.question and not self.scoring.lists.tree.hasFocus():
            self.side.reveal(self.why, lines=27)

    def advance(self) -> None:
        self.priming.poll()
        self._far_ahead.poll()
        self.reruns.poll()
        self.pin.poll()
        self._advice.poll()
        if self._word_error and self.session.settled:
            self._show_word_error(*self._word_error)

    def refresh(self) -> None:
        for part in (self.why, self.scoring, self.monitor):
            part.refresh()
        self.strip.setVisible(self.side.presenting and self.side.isHidden())

    def present(self, on: bool) -> None:
        """The words get the panels' room and the timeline's, and the main sliders go below."""
        self.side.present(on)
        self.lanes.timeline.setHidden(on)
        self.lanes.present(on)

    def show_apart(self, on: bool) -> None:
        self.scene.filter(apart=on)
        if on:
            self.lanes.show_words("slices")

    def open_path(self, path: Path) -> None:
        self._word_error = None
        super().open_path(path)

    def listen(self, on: bool = True) -> None:
        super().listen(on)
        if on and not self.side.isHidden():
            self.side.reveal(self.lexicon)

    def type_topic(self) -> None:
        self.side.reveal(self.priming)
        self.priming.topic.setFocus()

    def search_rows(self) -> None:
        self.side.reveal(self.filter)
        self.filter.search.setFocus()

    def pin_test_set(self) -> None:
        self.side.reveal(self.scoring, lines=22)
        self.scoring.choose_folder()

    def _open_word_error(self, word_error: "WordError") -> None:
        self._word_error = None
        if self.scoring.pinned:
            wanted = self.scoring.pinned.audio[word_error.id], word_error
            self.sources.open(wanted[0], lambda: setattr(self, "_word_error", wanted), keep=False)

    def _show_word_error(self, audio: Path, word_error: "WordError") -> None:
        """Select an error's stretch, for Space to play, and ask about the word that was said."""
        self._word_error = None
        if self.session.audio_path == audio:
            self.session.transport.go_to(self.navigation.settled_after(word_error.end))
            self.scene.span.select(word_error.start, word_error.end)
            start, end = map(clock.seconds_to_slices, (word_error.start, word_error.end))
            word = word_error.said or word_error.heard or ""
            self.scene.ask(NodeQuestion("word", self.scene.spelling_of(word) or word, start, end))
            self.side.reveal(self.scoring)
            self.scoring.lists.tree.setFocus()

    def open_as_marks(self) -> None:
        session, run = self.session, self.session.shown
        words = tuple(
            Mark(w.start, w.end, w.word, w.activation) for w in run.winners if w.end > w.start
        )
        marks = Marks((Tier("words", words),), 0.0, clock.samples_to_seconds(run.samples))
        self.marks_offered.emit(session.audio_path or run.audio(0, run.samples), marks, run.name)

    def send_to_experiment(self) -> None:
        run, selection = self.session.shown, self.scene.span.selection
        cycles = exports.sentence_cycles(run, self.scene.cycle)
        cycles = exports.cycles_between(run.cycles, *selection) if selection else cycles
        name = f"{run.name or 'speech'}-item.wav"
        if path := dialogs.file_to_save(self, "Save the stretch", "Sound (*.wav)", name):
            exports.export(path.with_suffix(".wav"), run, cycles or range(run.cycles))
            self.path_offered.emit("experiment", path.with_suffix(".wav"))

    def compare_recognizers(self) -> None:
        self.handed_over.emit("compare", SessionHandover(self.session, self.models.in_use))
