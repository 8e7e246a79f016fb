"""The chosen recognizer in words, and the choice of its own model."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMenu, QWidget

from xtrace.errors import InputError
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.actions import ActionTable
from xtrace.gui.widgets.layouts import column, note, row, sentence, tool_button
from xtrace.gui.widgets.menus import add_choice
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.gui.workspaces.compare.comparison import Comparison
from xtrace.gui.workspaces.compare.guides import GUIDES
from xtrace.gui.workspaces.compare.lanes.recognizer_rows import cpu_text
from xtrace.gui.workspaces.compare.session import CompareSession
from xtrace.recognizers.own_model import OwnModel, read_own_model
from xtrace.recognizers.pnn.taught_classes import TEACHABLE
from xtrace.recognizers.protocol import OTHER_RECOGNIZERS

_LONGEST_NOTE = 1500


class AboutPanel(QWidget):
    """Describes the chosen recognizer: how it works, its model, its cost and its notes."""

    def __init__(self, session: CompareSession, comparison: Comparison, table: ActionTable) -> None:
        super().__init__()
        self._session, self._comparison = session, comparison
        self.name, self.guide, self.text, self.model = note(), note(), note(), note()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for label in (self.name, self.guide):
            label.setTextFormat(Qt.TextFormat.RichText)
        self.change = table.button("own model", "Change")
        self.report = tool_button("Show the error's report", self._report)
        heading = row(self.name, self.model, self.change)
        heading.setStretch(0, 2)
        heading.setStretch(1, 3)
        layout = column(self, heading, self.report, self.guide)
        layout.addSpacing(6)
        layout.addWidget(self.text)
        layout.addStretch(1)
        comparison.changed.connect(self._show)
        self._show()

    def _unexpected(self) -> Exception | None:
        compared = self._session.recognizers.get(self._session.chosen)
        return None if not compared or isinstance(compared.error, InputError) else compared.error

    def _show(self) -> None:
        name = self._session.chosen
        state = next(line.row for line in self._comparison.lines if line.row.name == name)
        parts = []
        if state.finished and state.cpu_seconds and state.heard_seconds:
            parts.append(
                f"{cpu_text(state.cpu_seconds)} of CPU time for {state.heard_seconds:.1f} s of"
                f" sound: {state.cpu_seconds / state.heard_seconds:.1%} of a core."
            )
        parts += [f"Stopped: {state.problem}"] * bool(state.problem)
        parts += [sentence(text[:_LONGEST_NOTE]) for text in state.notes]
        own = self._session.own.get(name)
        self.name.setText(f"<b>{name}</b>")
        self.guide.setText(f"{GUIDES[name].working}<p><b>Its lanes.</b> {GUIDES[name].reading}")
        self.guide.setVisible(not state.problem)
        self.text.setText("\n\n".join(parts))
        self.model.setText(f"Model: {own.path.name if own and own.path else 'shipped'}")
        for part in (self.model, self.change):
            part.setVisible(name in OTHER_RECOGNIZERS)
        self.report.setVisible(self._unexpected() is not None)

    def _report(self) -> None:
        if error := self._unexpected():
            dialogs.report_error(self.window() or self, error)


class OwnModelChooser:
    """Fills the menu of a rival's own models, and opens one from a file."""

    def __init__(
        self, workspace: Workspace, session: CompareSession, use_front_end: Callable[[Path], object]
    ) -> None:
        self._workspace, self._session, self._use_front_end = workspace, session, use_front_end
        self._tasks = TaskRunner(workspace)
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
        if path := dialogs.file_to_open(
            self._workspace, "Open a recognizer's model", dialogs.MODEL_FILES
        ):
            self.open(path)

    def open(self, path: Path) -> None:
        """The file says which recognizer it is for. It may be a front end."""
        self._tasks.submit(
            lambda _: read_own_model(path), partial(self._take, path), title="Reading the model"
        )

    def _take(self, path: Path, own: OwnModel | None) -> None:
        if own is None:
            self._use_front_end(path)
        elif own.recognizer not in OTHER_RECOGNIZERS:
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
