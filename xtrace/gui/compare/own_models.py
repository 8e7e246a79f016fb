"""The choice of each rival's own model."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QMenu

from xtrace.errors import InputError
from xtrace.gui import dialogs
from xtrace.gui.actions import add_choice
from xtrace.gui.compare.session import CompareSession
from xtrace.gui.compare.taught import TEACHABLE
from xtrace.gui.tasks import Tasks
from xtrace.gui.workspace import Workspace
from xtrace.recognizers.own_model import OwnModel, read_own_model
from xtrace.recognizers.protocol import RIVALS

MODELS = "Models (*.model);;All files (*)"


class OwnModels(QObject):
    def __init__(
        self, workspace: Workspace, session: CompareSession, use_front_end: Callable[[Path], object]
    ) -> None:
        super().__init__(workspace)
        self._workspace, self._session, self._use_front_end = workspace, session, use_front_end
        self._tasks = Tasks(self)
        self._opened: dict[Path, OwnModel] = {}

    def fill(self, menu: QMenu) -> None:
        name = self._session.chosen
        in_use = self._session.own.get(name)
        add_choice(menu, "The shipped one", partial(self._use, name, None), in_use is None)
        for path, own in self._opened.items():
            if _fits(own, name):
                add_choice(menu, path.name, partial(self._use, name, own), own is in_use)
        menu.addSeparator()
        add_choice(menu, "Open…", self._choose)

    def _choose(self) -> None:
        if path := dialogs.file_to_open(self._workspace, "Open a recognizer's model", MODELS):
            self.open(path)

    def open(self, path: Path) -> None:
        """The file says which recognizer it is for. It may be a front end."""
        self._tasks.submit(
            lambda _: read_own_model(path), partial(self._take, path), title="Reading the model"
        )

    def _take(self, path: Path, own: OwnModel | None) -> None:
        if own is None:
            self._use_front_end(path)
        elif own.recognizer not in RIVALS:
            raise InputError(f"is for a recognizer that xtrace lacks: {own.recognizer[:40]}", path)
        else:
            self._opened[path] = own
            chosen = self._session.chosen
            self._use(chosen if _fits(own, chosen) else own.recognizer, own)

    def _use(self, name: str, own: OwnModel | None) -> None:
        self._session.choose(name)
        self._session.use_own(name, own)


def _fits(own: OwnModel, name: str) -> bool:
    return own.recognizer == name or {own.recognizer, name} == set(TEACHABLE)
