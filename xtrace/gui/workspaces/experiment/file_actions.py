"""Experiments, recordings, lexicons and results, to and from their files."""

from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import tomlkit
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHeaderView, QMenu, QTableWidget, QTableWidgetItem

from xtrace.experiments.design import VERSION
from xtrace.experiments.files import read_experiment
from xtrace.experiments.from_jtrace import experiment_text_from_jtrace
from xtrace.experiments.gallery import EFFECTS, TWINS, gallery
from xtrace.experiments.people import read_people
from xtrace.experiments.plots import save_charts
from xtrace.experiments.stimuli import load_recording
from xtrace.experiments.stimulus_tables import read_stimulus_table
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.menus import AUDIO_PATTERNS, add_choice, fill_lexicon_menu
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.gui.workspaces.experiment.editor import ExperimentEditor
from xtrace.gui.workspaces.experiment.session import ExperimentSession, TrialFocus
from xtrace.trace1986.lexicons import USUAL_WORDS_1986
from xtrace.trace1986.phonology import load_phonology

_OPENS = f"Experiments and stimuli (*.toml *.jt *.csv *.tsv *.xtrace {AUDIO_PATTERNS});;All (*)"
_PLOTS = "SVG (*.svg);;PDF (*.pdf);;PNG (*.png)"


class ExperimentFileActions:
    """Opens and saves the experiment, and exports its results."""

    def __init__(
        self, workspace: Workspace, session: ExperimentSession, edits: ExperimentEditor
    ) -> None:
        self._workspace, self._session, self._edits = workspace, session, edits
        self._document, self.tasks = session.document, TaskRunner(workspace)

    def _folder(self) -> Path:
        recent = Path(next(iter(self._workspace.settings.texts("recent_files")), ""))
        return (self._document.own_file or recent).parent

    def _suggestion(self, suffix: str) -> str:
        path = self._document.draft.path
        return str(self._folder() / f"{path.stem if path else 'experiment'}{suffix}")

    def choose(self) -> None:
        title = "Open an experiment or a recording"
        if path := dialogs.file_to_open(self._workspace, title, _OPENS, str(self._folder())):
            self._workspace.open_path(path)

    def choose_recording(self, title: str) -> Path | None:
        kinds = f"Recordings and runs (*.xtrace {AUDIO_PATTERNS});;All files (*)"
        if path := dialogs.file_to_open(self._workspace, title, kinds, str(self._folder())):
            load_recording(path)
        return path

    def open(self, path: Path | None, recording: Path | None = None) -> bool:
        """An experiment, or with None a new one. False if the user keeps the present one."""
        opened = self._replace(partial(self._document.open, path, recording))
        if opened and path and self._document.own_file:
            self._workspace.opened.emit(path)
        return opened

    def _replace(self, load: Callable[[], object]) -> bool:
        if self._document.worth_saving and not self.offer_to_save():
            self._session.look_at(self._session.focus)
            return False
        load()
        self._session.pinned = self._session.plotted = None
        self._session.look_at(TrialFocus())
        return True

    def open_script(self, path: Path) -> list[str]:
        """One of jTRACE's, as a new experiment. Returns what it asks for that is not done."""
        text, notes = experiment_text_from_jtrace(path)
        if not self._replace(partial(self._document.open_text, text)):
            return []
        self._workspace.opened.emit(path)
        return [note.replace(str(path), path.name) for note in notes]

    def open_table(self, path: Path, tell: Callable[[list[str]], object]) -> None:
        """One of stimuli, as a new experiment. `tell` gets the rows that are left out."""

        def read(_: object) -> tuple[str, list[str]]:
            values, source, left_out = read_stimulus_table(path)
            items = read_experiment(values, source).items
            watched = (each.name for item in items for each in item.watch if each.layer == "word")
            values["lexicon"]["words"] = list(dict.fromkeys(watched))
            return tomlkit.dumps(values), [
                str(error).replace(str(path), path.name) for error in left_out
            ]

        def take(found: tuple[str, list[str]]) -> None:
            if self._replace(partial(self._document.open_text, found[0])):
                self._workspace.opened.emit(path)
                tell(found[1])

        self.tasks.submit(read, take, title=f"Reading {path.name}")

    def lay_people(self, on: bool) -> None:
        kinds, title = "Tables (*.csv *.tsv *.txt);;All files (*)", "People's data"
        if not on:
            self._document.change([(("people",), None)])
        elif path := dialogs.file_to_open(self._workspace, title, kinds, str(self._folder())):
            read_people(path)
            self._document.change(
                [(("version",), VERSION), (("people",), self._document.name_for(path))]
            )

    def choose_phonology(self) -> None:
        kinds, folder = "Phonologies (*.jt *.xml *.json);;All files (*)", str(self._folder())
        if path := dialogs.file_to_open(self._workspace, "Open a phonology", kinds, folder):
            self.use_phonology(path)

    def use_phonology(self, path: Path) -> None:
        load_phonology(path)
        self._edits.use_phonology(path)

    def open_recording(self, path: Path) -> None:
        """As a new experiment, of that one item."""
        load_recording(path)
        if self.open(None, path):
            self._workspace.opened.emit(path)

    def add_recording(self) -> None:
        if path := self.choose_recording("Add a recording as an item"):
            self.add_file(path)

    def add_file(self, path: Path) -> None:
        self.add_item({"audio": self._document.name_for(path)})

    def add_item(self, values: dict[str, object]) -> None:
        self._edits.add_item(values)
        self._session.look_at_item(len(self._document.values["item"]) - 1, alone=True)

    def fill_gallery(self, menu: QMenu) -> None:
        files = gallery()
        for (name, title), (twin, kind) in product(EFFECTS.items(), TWINS.items()):
            text = f"{title}, {kind}" if kind else title
            if name + twin in files:
                add_choice(menu, text, partial(self.open, files[name + twin]))

    def fill_lexicons(self, menu: QMenu) -> None:
        listed = "Only the listed words", partial(self.use_lexicon, None), None
        of_1986 = USUAL_WORDS_1986, partial(self.use_lexicon, USUAL_WORDS_1986), None
        open_text = "Open, or import from jTRACE or tracejs…"
        fill_lexicon_menu(menu, self.use_lexicon, None, [of_1986, listed], open_text)
        add_choice(menu, "Open a phonology for the 1986 network…", self.choose_phonology)
        if self._session.experiment and self._session.experiment.phonology:
            add_choice(menu, "The standard phonology", partial(self._edits.use_phonology, None))

    def use_lexicon(self, file_or_name: Path | str | None) -> None:
        batch = self._session.batch
        self._edits.use_lexicon(file_or_name, batch.known if batch else None)

    def save(self) -> bool:
        path = self._document.own_file
        if path is None:
            return self.save_as()
        if self._document.changed_outside():
            question = f"{path.name} has changed since it was opened here."
            choices = {"Save as…": self.save_as, "Overwrite": lambda: self._save(path)}
            return dialogs.ask_and_do(self._workspace, question, choices)
        return self._save(path)

    def save_as(self) -> bool:
        kinds, name = "Experiments (*.toml)", self._suggestion(".toml")
        path = dialogs.file_to_save(self._workspace, "Save the experiment", kinds, name)
        return path is not None and self._save(path)

    def _save(self, path: Path) -> bool:
        self._document.save(path)
        self._workspace.opened.emit(path)
        self._workspace.status.emit(f"Saved {path}")
        return True

    def offer_to_save(self) -> bool:
        """False if the user stays with the experiment."""
        question = "Save the changed experiment?"
        return dialogs.offer_to_save(self._workspace, question, {"Save": self.save})

    def export_plot(self) -> None:
        if plotted := self._session.current:
            title = plotted.results.experiment.title
            self._export(_PLOTS, ".svg", lambda path: save_charts(path, [plotted.chart], title))

    def export_table(self, average: bool) -> None:
        if plotted := self._session.current:
            ending = "-averages.csv" if average else ".csv"
            self._export("CSV (*.csv)", ending, partial(plotted.results.save_csv, average=average))

    def _export(self, kinds: str, ending: str, write: Callable[[Path], object]) -> None:
        if path := dialogs.file_to_save(self._workspace, "Export", kinds, self._suggestion(ending)):
            self.tasks.submit(
                lambda _: write(path),
                lambda _: self._workspace.status.emit(f"Saved {path}"),
                title="Exporting",
            )


class GalleryPanel(QTableWidget):
    """The gallery's table: a row for each effect, on typed input, beside 1986 and on audio."""

    def __init__(self, choose: Callable[[Path], object]) -> None:
        super().__init__(len(EFFECTS), len(TWINS))
        self._cells: dict[tuple[int, int], Path] = {}
        files = gallery()
        for number, (name, title) in enumerate(EFFECTS.items()):
            for column, (twin, kind) in enumerate(TWINS.items()):
                if name + twin not in files:
                    continue
                self._cells[number, column] = files[name + twin].resolve()
                cell = QTableWidgetItem(twin.lstrip("-") or title)
                cell.setToolTip(f"{title}, {kind or 'on typed input'}")
                self.setItem(number, column, cell)
        self.setShowGrid(False)
        self.setFrameShape(QTableWidget.Shape.NoFrame)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        if (side := self.verticalHeader()) and (top := self.horizontalHeader()):
            side.hide()
            top.hide()
            side.setMinimumSectionSize(self.fontMetrics().height())
            side.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            top.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            top.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.cellClicked.connect(lambda *cell: cell in self._cells and choose(self._cells[cell]))

    def mark(self, path: Path | None) -> None:
        self.clearSelection()
        for cell in (cell for cell, each in self._cells.items() if each == path):
            self.setCurrentCell(*cell)
