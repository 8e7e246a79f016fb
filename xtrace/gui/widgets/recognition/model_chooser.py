"""The choice of model, and what is said while one calibrates."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QMenu

from xtrace.errors import InputError
from xtrace.frontend.model import SHIPPED_MODELS, load_model
from xtrace.frontend.model_protocol import Model
from xtrace.gui.models.events import Event
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.menus import add_choice, choose_lexicon
from xtrace.gui.widgets.recognition.sources import SoundSources
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.lexicon.entries import Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.network.tree import spelled

_TITLES = {
    "english": "english: hears any voice best",
    "small": "small: for slow computers",
    "1992": "1992: the report's PD-TDNN",
}
_CALIBRATING = "Calibrating: speak for a few seconds. Words are less sure until then."


class ModelChooser:
    """Changes the model, and has the sound heard again. The old result is pinned beside it."""

    def __init__(
        self, workspace: Workspace, session: RunSession, sources: SoundSources, banner: Banner
    ) -> None:
        self._workspace, self._session = workspace, session
        self._sources, self._banner = sources, banner
        self._tasks = TaskRunner(workspace)
        self._files: dict[Path, str | Path | None] = {}
        """Those opened so far, each with the lexicon that it came with."""
        self.in_use: str | Path = "english"
        self._before_1992: str | Path = "english"
        self._lexicons: dict[tuple[str, ...], Lexicon] = {}
        """The last that was in use for each inventory of phonemes."""
        self._calibrating = False
        self.changed = Event()

    @property
    def is_1992(self) -> bool:
        return self.in_use == "1992"

    def set_1992(self, on: bool) -> None:
        self.use("1992" if on else self._before_1992)

    def fill(self, menu: QMenu) -> None:
        for name in SHIPPED_MODELS:
            add_choice(menu, _TITLES[name], partial(self.use, name), name == self.in_use)
        for path, lexicon in self._files.items():
            add_choice(menu, path.name, partial(self.use, path, lexicon), path == self.in_use)
        menu.addSeparator()
        add_choice(menu, "Open…", self._open)

    def _open(self) -> None:
        if path := dialogs.file_to_open(self._workspace, "Open a model", dialogs.MODEL_FILES):
            self.use(path)

    def start_with(self, name_or_file: str | None, model: Model) -> None:
        """Before anything is open."""
        name = (name_or_file or "english").lower()
        shipped = name in SHIPPED_MODELS and not Path(name_or_file or "").is_file()
        self.adopt(name if shipped else Path(name_or_file or ""), model)

    def use(
        self,
        which: str | Path,
        lexicon: str | Path | None = None,
        then: Callable[[], object] | None = None,
    ) -> None:
        """A shipped model's name or a file, and a lexicon if it is not to be the one in use."""
        in_use = self._lexicons[self._session.model.phonemes] = self._session.lexicon_editor.lexicon
        earlier = dict(self._lexicons)

        def read(_: Task) -> tuple[Model, Lexicon | None]:
            model = load_model(SHIPPED_MODELS[which] if isinstance(which, str) else which)
            if lexicon:
                return model, load_lexicon(lexicon, model.phonemes)
            beside = Path(which).with_name(f"{Path(which).stem}-words.txt")
            return model, _first_to_fit(
                model,
                lambda: earlier.get(model.phonemes) or load_lexicon(beside, model.phonemes),
                lambda: in_use,
                lambda: load_lexicon("army", model.phonemes),
            )

        def switch(found: tuple[Model, Lexicon | None]) -> None:
            self._switch(which, lexicon, *found)
            if then and found[1]:
                then()

        def ask_first(found: tuple[Model, Lexicon | None]) -> None:
            if self._session.listening:  # a new run will take the place of this one
                self._sources.before_replacing(partial(switch, found))
            else:
                switch(found)

        self._tasks.submit(read, ask_first, title="Reading the model")

    def _switch(
        self, which: str | Path, named: str | Path | None, model: Model, lexicon: Lexicon | None
    ) -> None:
        if lexicon is None:
            self._banner.tell(
                "model",
                f"{Path(which).name} has other phonemes than the lexicon in use, so it needs a"
                " lexicon of its own.",
                {
                    "Open a lexicon…": partial(
                        choose_lexicon, self._workspace, partial(self.use, which)
                    )
                },
            )
            return
        self._banner.clear("model")
        self.adopt(which, model, named)
        self._sources.hear_again(lexicon)
        self.changed.emit()

    def adopt(self, which: str | Path, model: Model, lexicon: str | Path | None = None) -> None:
        """Use a model for whatever is opened next."""
        self.in_use = which
        if which != "1992":
            self._before_1992 = which
        if isinstance(which, Path):
            self._files[which] = lexicon
        self._session.model, self._session.model_name = model, Path(which).stem

    def poll(self) -> None:
        feed = self._session.listening
        calibration = feed.calibration if feed else None
        calibrating = calibration is not None and not calibration.done
        if calibrating and not self._calibrating:
            self._banner.tell("calibration", _CALIBRATING)
        elif self._calibrating and not calibrating:
            self._banner.clear("calibration")
            if calibration:
                self._workspace.status.emit("Calibrated to this voice and microphone")
        self._calibrating = calibrating


def _first_to_fit(model: Model, *candidates: Callable[[], Lexicon]) -> Lexicon | None:
    for candidate in candidates:
        try:
            spelled(lexicon := candidate(), model.phonemes)
        except InputError:
            continue
        return lexicon
    return None
