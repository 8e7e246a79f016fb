"""The menu of recent runs: those that were saved, and those that are not saved yet."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QMenu

from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.banner import Banner
from xtrace.gui.widgets.menus import add_choice
from xtrace.gui.widgets.recognition.keeping import KEEP_UNSAVED, SAVED_RUNS
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.runs import recovery
from xtrace.runs.recovery import KeptRun, UnsavedRuns

_LONGEST_QUOTE = 45


class RecentRunsMenu:
    """Lists the recent runs, and offers back one that a crash left."""

    def __init__(
        self,
        workspace: Workspace,
        unsaved: UnsavedRuns,
        banner: Banner,
        open: Callable[[Path], None],
    ) -> None:
        self._workspace, self._unsaved, self._banner, self._open = workspace, unsaved, banner, open
        self._tasks = TaskRunner(workspace)
        self._tasks.submit(lambda _: unsaved.take_over(), self._offer)

    def _offer(self, runs: list[KeptRun]) -> None:
        for run in runs[:1]:
            self._banner.tell(
                "recovery",
                f"The run “{run.name}” of {run.modified:%d %B at %H:%M} was never saved.",
                {
                    "Open it": partial(self._open, run.path),
                    "Delete it": partial(self._unsaved.delete, run.path),
                },
            )

    def fill(self, menu: QMenu) -> None:
        settings = self._workspace.settings
        saved = [Path(name) for name in settings.texts(SAVED_RUNS) if os.path.isfile(name)]
        for path in saved:
            add_choice(menu, path.name, partial(self._open, path))
        if not saved:
            add_choice(menu, "No run has been saved", None)
        self._list(menu, "Not saved", self._unsaved.listed())
        if older := self._list(menu, "Kept by an earlier release", recovery.earlier_runs()):
            older.addSeparator()
            add_choice(older, "Delete these…", self._delete_earlier)
        menu.addSeparator()
        keep = settings.get(KEEP_UNSAVED, True)
        text = "Keep unsaved speech until closing"
        add_choice(menu, text, partial(settings.set, KEEP_UNSAVED, not keep), keep)

    def _list(self, menu: QMenu, title: str, runs: list[KeptRun]) -> QMenu | None:
        inner = menu.addMenu(title) if runs else None
        for run in runs:
            add_choice(inner or menu, _describe(run), partial(self._open, run.path))
        return inner

    def _delete_earlier(self) -> None:
        question = f"Delete the runs in {recovery.earlier_folder()}? Runs that you saved are kept."
        if dialogs.ask(self._workspace, question, ["Delete them"]):
            recovery.delete_earlier_runs()


def _describe(run: KeptRun) -> str:
    said = " ".join(run.words)
    cut = len(said) > _LONGEST_QUOTE or len(run.words) == recovery.MOST_WORDS
    quote = f": “{said[:_LONGEST_QUOTE]}{'…' * cut}”" if said else ""
    return f"{run.modified:%a %d %b %H:%M}   {run.name}{quote}   ({run.size_bytes / 1e6:.1f} MB)"
