"""Experiments, recordings, lexicons and results, to and from their files."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QMenu

from xtrace.audio.files import AUDIO_SUFFIXES
from xtrace.errors import InputError
from xtrace.experiments.files import LIMIT_BYTES
from xtrace.experiments.gallery import EFFECTS, gallery
from xtrace.experiments.plots import save_charts
from xtrace.experiments.stimuli import load_recording
from xtrace.gui import dialogs
from xtrace.gui.actions import add_choice
from xtrace.gui.experiment.bench import Bench, Focus
from xtrace.gui.experiment.edits import Edits
from xtrace.gui.tasks import Tasks
from xtrace.gui.workspace import Workspace
from xtrace.lexicon.files import shipped_lexicons
from xtrace.text import read_text

LEXICON_SUFFIXES = (".txt", ".dict", ".xml", ".json")
_SOUNDS = " ".join(f"*{suffix}" for suffix in sorted(AUDIO_SUFFIXES))
_OPENS = f"Experiments and recordings (*.toml {_SOUNDS});;All files (*)"
_LEXICONS = f"Lexicons ({' '.join(f'*{suffix}' for suffix in LEXICON_SUFFIXES)});;All files (*)"
_PLOTS = "SVG (*.svg);;PDF (*.pdf);;PNG (*.png)"
_OF_AN_EXPERIMENT = re.compile(r"^\s*(\[\[|(items?|input|title|lexicon)\s*=)", re.MULTILINE | re.I)


def is_experiment(path: Path) -> bool:
    """Rather than parameters, even if it has a mistake."""
    try:
        return bool(_OF_AN_EXPERIMENT.search(read_text(path, LIMIT_BYTES)))
    except InputError:
        return False


class Filing(QObject):
    def __init__(self, workspace: Workspace, bench: Bench, edits: Edits) -> None:
        super().__init__(workspace)
        self._workspace, self._bench, self._edits = workspace, bench, edits
        self._document, self.tasks = bench.document, Tasks(self)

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
        kinds = f"Recordings ({_SOUNDS});;All files (*)"
        if path := dialogs.file_to_open(self._workspace, title, kinds, str(self._folder())):
            load_recording(path)
        return path

    def open(self, path: Path | None, recording: Path | None = None) -> bool:
        """An experiment, or with None a new one. False if the user keeps the present one."""
        if self._document.worth_saving and not self.offer_to_save():
            self._bench.look_at(self._bench.focus)
            return False
        self._document.open(path, recording)
        self._bench.pinned = self._bench.plotted = None
        self._bench.look_at(Focus())
        if path and self._document.own_file:
            self._workspace.opened.emit(path)
        return True

    def open_recording(self, path: Path) -> None:
        """As a new experiment, of that one item."""
        load_recording(path)
        if self.open(None, path):
            self._workspace.opened.emit(path)

    def add_recording(self) -> None:
        if path := self.choose_recording("Add a recording as an item"):
            self.add_item({"audio": self._document.name_for(path)})

    def add_item(self, values: dict[str, object]) -> None:
        self._edits.add_item(values)
        self._bench.look_at_item(len(self._document.values["item"]) - 1, alone=True)

    def fill_gallery(self, menu: QMenu) -> None:
        for name, path in gallery().items():
            effect = name.removesuffix("-audio")
            title = EFFECTS[effect] + ", on audio" * (effect != name)
            add_choice(menu, title, partial(self.open, path))

    def fill_lexicons(self, menu: QMenu) -> None:
        for name in shipped_lexicons():
            add_choice(menu, name, partial(self.use_lexicon, name))
        add_choice(menu, "Only the listed words", partial(self.use_lexicon, None))
        menu.addSeparator()
        add_choice(menu, "Open, or import from jTRACE or tracejs…", self._open_lexicon)

    def _open_lexicon(self) -> None:
        if path := dialogs.file_to_open(self._workspace, "Open a lexicon", _LEXICONS):
            self.use_lexicon(path)

    def use_lexicon(self, file_or_name: Path | str | None) -> None:
        batch = self._bench.batch
        self._edits.use_lexicon(file_or_name, batch.known if batch else None)

    def save(self) -> bool:
        path = self._document.own_file
        if path is None:
            return self.save_as()
        if self._document.changed_outside():
            question = f"{path.name} has changed since it was opened here."
            answer = dialogs.ask(self._workspace, question, ["Save as…", "Overwrite"])
            if answer != "Overwrite":
                return answer is not None and self.save_as()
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
        answer = dialogs.ask(self._workspace, "Save the changed experiment?", ["Save", "Discard"])
        try:
            return answer == "Discard" or (answer == "Save" and self.save())
        except InputError as error:
            dialogs.tell(self._workspace, str(error))
            return False

    def export_plot(self) -> None:
        if plotted := self._bench.current:
            title = plotted.results.experiment.title
            self._export(_PLOTS, ".svg", lambda path: save_charts(path, [plotted.chart], title))

    def export_table(self, average: bool) -> None:
        if plotted := self._bench.current:
            ending = "-averages.csv" if average else ".csv"
            self._export("CSV (*.csv)", ending, partial(plotted.results.save_csv, average=average))

    def _export(self, kinds: str, ending: str, write: Callable[[Path], object]) -> None:
        if path := dialogs.file_to_save(self._workspace, "Export", kinds, self._suggestion(ending)):
            self.tasks.submit(
                lambda _: write(path),
                lambda _: self._workspace.status.emit(f"Saved {path}"),
                title="Exporting",
            )
