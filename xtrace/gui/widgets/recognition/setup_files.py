"""Parameters and lexicons to and from their files."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QMenu

from xtrace.errors import InputError
from xtrace.gui.models.lexicon_editor import LARGE
from xtrace.gui.playback.lexicons import ReadyLexicon, ready
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.menus import add_choice, fill_lexicon_menu, fill_preset_menu
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.homophones import homophones
from xtrace.network.parameter_files import (
    TunedFor,
    load_parameters,
    other_lexicon_note,
    save_parameters,
)
from xtrace.network.parameters import Parameters

_PARAMETERS = "Parameters (*.toml);;All files (*)"
_TO_SAVE = "Lexicons (*.txt);;All files (*)"


class SetupFileActions:
    """Loads and saves parameters and lexicons, and fills their menus."""

    def __init__(self, workspace: Workspace, session: RunSession, banner: Banner) -> None:
        self._workspace, self._session, self._banner = workspace, session, banner
        self._tuning, self._lexicon_editor = session.tuning, session.lexicon_editor
        self._tasks = TaskRunner(workspace)
        self.remember: Callable[[str], object] = lambda _: None
        """Is told the name or file of each lexicon that the user chooses."""
        self.homophones: Callable[[list[tuple[str, ...]]], object] = lambda _: None
        """Is told those of each such lexicon, unless it is for any sentence."""
        self.score: Callable[[], str] = str
        self._file: tuple[str | Path, Parameters] | None = None
        self._lexicon_editor.changed.connect(self._check_lexicon)

    def fill_presets(self, menu: QMenu) -> None:
        fill_preset_menu(self._tuning, menu)
        menu.addSeparator()
        add_choice(menu, "Load…", self.load_parameters)
        add_choice(menu, "Save…", self.save_parameters)

    def load_parameters(self) -> None:
        if path := dialogs.file_to_open(self._workspace, "Load parameters", _PARAMETERS):
            self.use_parameters(path)

    def use_parameters(self, path: Path) -> None:
        notes: list[str] = []
        self._tuning.apply(load_parameters(path, notes.append))
        self._banner.tell_all("parameters", notes)
        self.note_file(path, self._tuning.parameters)
        self._check_lexicon()

    def note_file(self, path: str | Path | None, parameters: Parameters) -> None:
        self._file = (path, parameters) if path else None

    def _check_lexicon(self) -> None:
        """Against the one that the parameters in use were tuned for."""
        self._banner.clear("tuned for")
        if self._file and self._file[1] == self._tuning.parameters:
            with suppress(InputError):
                if text := other_lexicon_note(self._file[0], self._lexicon_editor.lexicon):
                    self._banner.tell("tuned for", f"{text}.")

    def save_parameters(self) -> None:
        name = "parameters.toml"
        if path := dialogs.file_to_save(self._workspace, "Save parameters", _PARAMETERS, name):
            model = f"{self._session.model_name}, {self._session.usual_hearing}"
            tuned = TunedFor(self._lexicon_editor.lexicon, model, self.score())
            save_parameters(path, self._tuning.shown, tuned)
            self._workspace.status.emit(f"Saved {path}")

    def fill_lexicons(self, menu: QMenu) -> None:
        editor = self._lexicon_editor
        edited = [
            (name, partial(editor.use, lexicon), lexicon is editor.own)
            for name, lexicon in editor.unsaved.items()
        ]
        fill_lexicon_menu(menu, self.load_lexicon, editor.own_name, edited)
        add_choice(menu, "Save…", partial(self.save_lexicon, editor.lexicon))

    def load_lexicon(self, file_or_name: str | Path) -> None:
        phonemes = self._session.model.phonemes
        self._tasks.submit(
            lambda _: ready(file_or_name, phonemes, self._session.priming),
            partial(self._use, file_or_name),
            title="Reading the lexicon",
        )

    def _use(self, file_or_name: str | Path, found: ReadyLexicon) -> None:
        self._lexicon_editor.use(found.lexicon)
        self._banner.tell_all("lexicon", found.notes)
        entries = found.lexicon.entries
        self.homophones(homophones(entries) if len(entries) < LARGE else [])
        self.remember(
            file_or_name if isinstance(file_or_name, str) else str(file_or_name.absolute())
        )

    def save_lexicon(self, lexicon: Lexicon) -> bool:
        name = f"{Path(lexicon.name).name}.txt"
        if path := dialogs.file_to_save(self._workspace, "Save the lexicon", _TO_SAVE, name):
            self._lexicon_editor.save(path, lexicon)
            if lexicon is self._lexicon_editor.own:
                self.remember(str(path.absolute()))
            self._workspace.status.emit(f"Saved {path}")
        return path is not None

    def may_close(self) -> bool:
        for lexicon in list(self._lexicon_editor.unsaved.values()):
            question = f"Save the lexicon “{lexicon.name}” before closing?"
            saves = {"Save…": partial(self.save_lexicon, lexicon)}
            if not dialogs.offer_to_save(self._workspace, question, saves):
                return False
        return True
