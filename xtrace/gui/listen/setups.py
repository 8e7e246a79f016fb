"""Parameters and lexicons to and from their files."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QMenu

from xtrace.gui import dialogs
from xtrace.gui.actions import add_choice
from xtrace.gui.listen.banner import Banner
from xtrace.gui.listen.session import Session
from xtrace.gui.tasks import Tasks
from xtrace.gui.workspace import Workspace
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon, shipped_lexicons
from xtrace.network.parameter_files import load_parameters, save_parameters
from xtrace.network.parameters import PRESETS

_PARAMETERS = "Parameters (*.toml);;All files (*)"
LEXICON_SUFFIXES = (".txt", ".dict", ".xml", ".json")
LEXICONS = f"Lexicons (*{' *'.join(LEXICON_SUFFIXES)});;All files (*)"
_TO_SAVE = "Lexicons (*.txt);;All files (*)"


class Setups(QObject):
    def __init__(self, workspace: Workspace, session: Session, banner: Banner) -> None:
        super().__init__(workspace)
        self._workspace, self._session, self._banner = workspace, session, banner
        self._tuning, self._vocabulary = session.tuning, session.vocabulary
        self._tasks = Tasks(self)

    def fill_presets(self, menu: QMenu) -> None:
        for name, parameters in PRESETS.items():
            in_use = parameters == self._tuning.parameters
            add_choice(menu, name, partial(self._tuning.apply, parameters), in_use)
        menu.addSeparator()
        add_choice(menu, "Load…", self.load_parameters)
        add_choice(menu, "Save…", self.save_parameters)

    def load_parameters(self) -> None:
        if path := dialogs.file_to_open(self._workspace, "Load parameters", _PARAMETERS):
            self._tuning.apply(load_parameters(path))

    def save_parameters(self) -> None:
        name = "parameters.toml"
        if path := dialogs.file_to_save(self._workspace, "Save parameters", _PARAMETERS, name):
            save_parameters(path, self._tuning.shown)
            self._workspace.status.emit(f"Saved {path}")

    def fill_lexicons(self, menu: QMenu) -> None:
        in_use = self._vocabulary.lexicon
        for name in shipped_lexicons():
            add_choice(menu, name, partial(self.load_lexicon, name), name == in_use.name)
        for name, lexicon in self._vocabulary.unsaved.items():
            add_choice(menu, name, partial(self._vocabulary.use, lexicon), lexicon is in_use)
        menu.addSeparator()
        add_choice(menu, "Open…", self._open_lexicon)
        add_choice(menu, "Save…", partial(self.save_lexicon, in_use))

    def _open_lexicon(self) -> None:
        if path := dialogs.file_to_open(self._workspace, "Open a lexicon", LEXICONS):
            self.load_lexicon(path)

    def load_lexicon(self, file_or_name: str | Path) -> None:
        phonemes = self._session.model.phonemes
        self._tasks.submit(
            lambda _: load_lexicon(file_or_name, phonemes), self._use, title="Reading the lexicon"
        )

    def _use(self, lexicon: Lexicon) -> None:
        self._vocabulary.use(lexicon)
        self._banner.tell_all("lexicon", lexicon.warnings)

    def save_lexicon(self, lexicon: Lexicon) -> bool:
        name = f"{Path(lexicon.name).name}.txt"
        if path := dialogs.file_to_save(self._workspace, "Save the lexicon", _TO_SAVE, name):
            self._vocabulary.save(path, lexicon)
            self._workspace.status.emit(f"Saved {path}")
        return path is not None

    def may_close(self) -> bool:
        for lexicon in list(self._vocabulary.unsaved.values()):
            question = f"Save the lexicon “{lexicon.name}” before closing?"
            answer = dialogs.ask(self._workspace, question, ["Save…", "Discard"])
            if answer is None or (answer == "Save…" and not self.save_lexicon(lexicon)):
                return False
        return True
