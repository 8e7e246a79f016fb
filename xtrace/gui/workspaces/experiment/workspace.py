"""The Experiment workspace: its parts, laid out around one document."""

from functools import partial
from pathlib import Path
from typing import Self

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import (
    QLabel,
    QMenu,
    QScrollArea,
    QStackedWidget,
    QTabWidget,
    QToolBar,
    QWidget,
)

from xtrace.audio.files import is_audio
from xtrace.experiments.gallery import gallery
from xtrace.experiments.networks import NETWORK_TITLES, NETWORKS
from xtrace.experiments.notation import non_word_warning
from xtrace.experiments.stimulus_tables import is_stimulus_table
from xtrace.experiments.watching import NodeAlignment, WatchedNode
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.layouts import (
    SidePanels,
    note,
    row,
    scrolling,
    sentence,
    side_by_side,
    stacked,
    toolbar,
)
from xtrace.gui.widgets.menus import LEXICON_SUFFIXES, add_choice, fill_preset_menu
from xtrace.gui.widgets.sliders import ParameterPanel
from xtrace.gui.widgets.workspace import ActionTables, Workspace
from xtrace.gui.workspaces.experiment.controls import ChoiceField, attempt, labelled
from xtrace.gui.workspaces.experiment.document import is_experiment
from xtrace.gui.workspaces.experiment.editor import ExperimentEditor, FileTuning
from xtrace.gui.workspaces.experiment.file_actions import (
    ExperimentFileActions,
    GalleryPanel,
)
from xtrace.gui.workspaces.experiment.item_bar import ItemBar
from xtrace.gui.workspaces.experiment.layers_1986 import LayersView1986
from xtrace.gui.workspaces.experiment.lexicon_panel import ExperimentLexiconPanel
from xtrace.gui.workspaces.experiment.measure_panel import MeasurePanel
from xtrace.gui.workspaces.experiment.network_view import NetworkView, RecordingChanger
from xtrace.gui.workspaces.experiment.plot import ChartView, ResultsPane
from xtrace.gui.workspaces.experiment.runner import ExperimentRunner
from xtrace.gui.workspaces.experiment.session import ExperimentSession
from xtrace.gui.workspaces.experiment.sliders_1986 import (
    FileTuning1986,
    ParameterPanel1986,
)
from xtrace.gui.workspaces.experiment.speaking import ItemRecorder
from xtrace.gui.workspaces.experiment.text_view import ExperimentTextView
from xtrace.network.parameter_files import load_parameters
from xtrace.network.parameters import PRESETS, Parameters
from xtrace.runs.files import is_run
from xtrace.trace1986.parameters import CONTINUUM, PRESETS_1986, Parameters1986
from xtrace.trace1986.scripts import SUFFIX, kind_of_jtrace_file

FIRST = "cohort"
_FRAME_MS = 30
_LONGEST_ABOUT = 600


class ExperimentWorkspace(Workspace):
    """The tab in which the network is run on made-up or changed input."""

    def __init__(self, settings: Settings, tables: ActionTables[Self]) -> None:
        super().__init__(settings)
        self.session = session = ExperimentSession()
        self.edits, self.tuning = ExperimentEditor(session.document), FileTuning(session.document)
        self.runner, self.files = (
            ExperimentRunner(self, session),
            ExperimentFileActions(self, session, self.edits),
        )
        self.network, self.plot, self.editor = (
            NetworkView(session, settings),
            ChartView(),
            ExperimentTextView(session),
        )
        self.layers_1986 = LayersView1986(session)
        self.tuning_1986 = FileTuning1986(session.document, self.status.emit)
        self.networks = ChoiceField("Our own network, or that of 1986 as jTRACE computes it", 5)
        self._layer_views, self._slider_panels = QStackedWidget(), QStackedWidget()
        self.changes = RecordingChanger(self, session, self.edits, self.files, self.network)
        self.banner, self.side, self.pages, self.about = (
            Banner(),
            SidePanels(),
            QTabWidget(),
            note(),
        )
        self.recorder = ItemRecorder(self, self.files.add_file, self.banner)
        for actions in tables:
            self.table.add(actions(self))
        self.item_bar = ItemBar(session, self.edits, self.table)
        self.gallery = GalleryPanel(self._show_effect)
        self.measure = MeasurePanel(session, self.edits, self.table)
        self.lexicon = ExperimentLexiconPanel(
            session, self.edits, self.tuning, self.tuning_1986, self.table
        )
        self.parameters = ParameterPanel(self.tuning, self.table)
        self.parameters_1986 = ParameterPanel1986(self.tuning_1986, self.table)
        self.results, self.cycle = ResultsPane(session, self.plot, self.table), QLabel()
        self._begun = False
        self._pointed: tuple[object, ...] = ()
        self._warned: tuple[object, ...] = ()
        self._lay_out()
        self.plot.canvas.seek.connect(lambda cycle: self.layers.seek(cycle))
        self.plot.canvas.seek.connect(lambda: self.layers.setFocus())
        self.networks.activated.connect(lambda number: self.choose_network(NETWORKS[number]))
        self.plot.multiples.seek.connect(lambda cycle: self.layers.seek(cycle))
        self.layers_1986.readout.connect(self.status)
        self.network.lanes.readout.connect(self.status)
        session.changed.connect(self._show_document)
        session.computed.connect(self._warn)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.tick)
        self._timer.start(_FRAME_MS)

    @property
    def layers(self) -> NetworkView | LayersView1986:
        """The view of the network that the trial in focus runs on."""
        return self.layers_1986 if self.session.on_1986 else self.network

    def _toolbar(self) -> QToolBar:
        button, items = self.table.button, self.item_bar.items
        return toolbar(
            [button(name, name.title()) for name in ("new", "open", "save", "run")],
            [labelled("Network ", self.networks), self.networks],
            [
                labelled("Item ", items),
                items,
                button("add item"),
                button("speak"),
                button("remove item"),
            ],
            [*map(button, ("start", "back", "play", "forward", "end")), button("slow", "Slow")],
            [self.cycle],
        )

    def _lay_out(self) -> None:
        self.pages.setDocumentMode(True)
        for view in self.network, self.layers_1986:
            self._layer_views.addWidget(view)
        for panel in self.parameters, self.parameters_1986:
            self._slider_panels.addWidget(panel)
        self.pages.addTab(self._layer_views, "Network")
        self.pages.addTab(self.editor, "File")
        corner = QWidget()
        self.lexicon_button = self.table.button("lexicons", "Lexicon")
        corner.setLayout(row(self.lexicon_button, self.network.trials))
        self.pages.setCornerWidget(corner)
        if tabs := self.pages.tabBar():
            tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        views = side_by_side(self.pages, self.results, sizes=[5200, 4800])
        self.about.setContentsMargins(6, 2, 6, 2)
        middle = stacked(self.banner, self.about, self.item_bar, views, grows=views)
        self.side.add_group(
            {"Gallery": self.gallery, "Measure": scrolling(self.measure), "Lexicon": self.lexicon}
        )
        self.side.add_group({"Parameters": self._slider_panels})
        self.side.setSizes([4500, 5500])
        across = side_by_side(middle, self.side, sizes=[7700, 2300])
        stacked(self._toolbar(), across, grows=across, inside=self, spacing=0)
        self.setFocusProxy(self.network)

    def showEvent(self, event: QShowEvent | None) -> None:
        """Not before: the workspace is also made just to be asked whether it wants a file."""
        if not self._begun:
            self.open_path(gallery()[FIRST])
            self.session.document.history.past.clear()

    def tick(self) -> None:
        self.runner.poll()
        self.recorder.poll()
        if not self.isVisible():
            return
        self.layers.tick()
        self.plot.canvas.show_cycle(self.layers.cycle_from_onset)
        self.plot.multiples.show_cycle(self.layers.cycle_from_onset)
        shown = self.session.shown or self.session.shown_1986
        self.cycle.setText(f" cycle {self.layers.transport.cycle}" if shown else "")
        self.table.refresh()

    def _show_document(self) -> None:
        document, experiment = self.session.document, self.session.experiment
        path = document.draft.path
        name = path.name if path and document.own_file else experiment and experiment.title
        self.title_changed.emit((name or "New experiment") + " (changed)" * document.unsaved)
        self.gallery.mark(path)
        for control in self._slider_panels, self.lexicon, self.networks:
            control.setEnabled(experiment is not None)
        self._show_network()
        if path:
            self.banner.clear("script")
        self.table.refresh()
        if experiment:
            self.about.setText(experiment.about[:_LONGEST_ABOUT])
            self.about.setVisible(bool(experiment.about))
            if (path, experiment.slider) != self._pointed:
                self._pointed = path, experiment.slider
                self._point_at(experiment.slider)

    def _show_network(self) -> None:
        number, had_focus = NETWORKS.index(self.session.network), self.hasFocus()
        self.networks.offer(NETWORKS, number)
        if number != self._layer_views.currentIndex():
            self._layer_views.setCurrentIndex(number)
            self._slider_panels.setCurrentIndex(number)
            self.network.transport.pause()
            self.layers_1986.transport.pause()
            self.setFocusProxy(self.layers)
            if had_focus:
                self.setFocus()

    def _point_at(self, slider: str) -> None:
        for panel in self.parameters, self.parameters_1986:
            for name, each in panel.rows.items():
                each.slider.pointed_at = name == slider
                each.slider.update()
            if slider in panel.rows and (area := panel.findChild(QScrollArea)):
                area.ensureWidgetVisible(panel.rows[slider].slider, 0, 60)

    def _warn(self) -> None:
        """Only of what is new, so that a notice that was closed stays away."""
        self.table.refresh()
        if batch := self.session.batch:
            lexicon = batch.setup(self.session.focus.within(batch.experiment).trial)[0]
            name = f"Lexicon: {lexicon.name[:12]}".replace("&", "&&")
            self.table["lexicons"].setIconText(name)
        if not batch or (batch.cautions, batch.non_words) == self._warned:
            return
        self._warned = batch.cautions, batch.non_words
        self.banner.tell_all("lexicon", [sentence(each) for each in batch.cautions])
        self.banner.clear("input")
        if words := batch.non_words:
            adding = {"Add it": partial(self.edits.add_words, words)}
            self.banner.tell("input", sentence(non_word_warning(words)), adding)

    def wants(self, path: Path) -> bool:
        if path.suffix.lower() == ".toml":
            return self.isVisible() or is_experiment(path)
        others = is_audio(path) or is_run(path) or is_stimulus_table(path)
        return path.suffix.lower() in (SUFFIX, *LEXICON_SUFFIXES) or others

    def open_path(self, path: Path) -> None:
        self._begun = True
        kind = kind_of_jtrace_file(path) if path.suffix.lower() in (SUFFIX, ".xml") else ""
        if kind == "simulation":
            self.banner.tell_all("script", self.files.open_script(path))
        elif kind == "phonology":
            self.files.use_phonology(path)
        elif path.suffix.lower() in (".csv", ".tsv") or is_stimulus_table(path):
            self.files.open_table(path, partial(self.banner.tell_all, "script"))
        elif is_audio(path) or is_run(path):
            self.files.open_recording(path)
        elif path.suffix.lower() in (SUFFIX, *LEXICON_SUFFIXES):
            self.files.use_lexicon(path)
        elif not is_experiment(path):
            self.tuning.apply(load_parameters(path))
        elif self.files.open(path) and self.session.experiment is None:
            self.show_text(True)

    def _show_effect(self, path: Path) -> None:
        """The keys then go to the network, and not to a box that was being typed in."""
        self.layers.setFocus()
        self.files.open(path)

    def begin(self) -> None:
        if self.files.open(None):
            self.banner.clear("script")
            self.type_input()

    def type_input(self) -> None:
        self.item_bar.input.setFocus()
        self.item_bar.input.selectAll()

    def add_item(self) -> None:
        item = self.session.item
        self.files.add_item({"input": (item and item.input) or "sister"})
        self.type_input()

    def add_measure(self) -> None:
        self.edits.add_measure()
        last = len(self.session.document.values["measure"]) - 1
        self.session.look_at(self.session.focus._replace(measure=last))
        self.side.reveal(self.measure)

    def selected_node(self) -> WatchedNode | None:
        if self.session.on_1986:
            return self.layers_1986.watched()
        if not (node := self.network.scene.question):
            return None
        return WatchedNode(
            "", node.layer, node.name, NodeAlignment("slice", node.start, node.start)
        )

    def watch_selected(self) -> None:
        if (node := self.selected_node()) and (item := self.session.item):
            self.item_bar.set_watch([*item.watch, node])

    def deselect(self) -> None:
        self.network.span.select(0, 0)
        self.network.scene.ask(None)
        self.layers_1986.select(None)
        self.setFocus()

    def show_text(self, shown: bool) -> None:
        self.pages.setCurrentIndex(int(shown))
        (self.editor if shown else self.layers).setFocus()

    def fill_conditions(self, menu: QMenu) -> None:
        for name in PRESETS:
            add_choice(menu, name, partial(self.edits.add_condition, name))
        menu.addSeparator()
        for network, title in NETWORK_TITLES.items():
            add_choice(menu, f"On {title}", partial(self.edits.add_network, network))

    def fill_networks(self, menu: QMenu) -> None:
        for network in NETWORKS:
            chosen = network == self.session.network
            add_choice(menu, network, partial(self.choose_network, network), chosen)

    def choose_network(self, network: str) -> None:
        """Of an experiment that runs on both, that network's trial is shown."""
        if not self.session.look_at_network(network):
            condition = self.session.focus.trial.condition
            attempt(self, partial(self.edits.set_network, network, condition))
        self._show_network()

    def fill_presets(self, menu: QMenu) -> None:
        if not self.session.on_1986:
            fill_preset_menu(self.tuning, menu)
            return
        for name, preset in PRESETS_1986.items():
            chosen = preset == self.tuning_1986.current
            add_choice(menu, name, partial(self.tuning_1986.use, preset), chosen)

    def has_own_parameters(self) -> bool:
        if self.session.on_1986:
            return bool(self.tuning_1986.current.changes().keys() - {CONTINUUM})
        return self.tuning.parameters != Parameters()

    def reset_parameters(self) -> None:
        if self.session.on_1986:
            self.tuning_1986.use(Parameters1986())
        else:
            self.tuning.apply(Parameters())

    def is_floating(self) -> bool:
        return self.layers_1986.floating if self.session.on_1986 else self.network.lanes.is_floating

    def set_floating(self, floating: bool) -> None:
        (self.layers_1986 if self.session.on_1986 else self.network.lanes).set_floating(floating)

    def present(self, on: bool) -> None:
        """The network and the plot get the panels' room. F9 brings them back."""
        self.side.present(on)

    def leave(self) -> None:
        self.recorder.abandon()
        self.layers.transport.pause()

    def may_close(self) -> bool:
        return not self.session.document.unsaved or self.files.offer_to_save()

    def shutdown(self) -> None:
        self.recorder.abandon()
        self.network.run_session.close()
