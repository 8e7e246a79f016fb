"""Keeping the microphone's speech until it is saved, or the user has given it up."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from xtrace.errors import InputError
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.runs.files import SUFFIX, open_run, save_run
from xtrace.runs.recovery import KeptRun, UnsavedRuns
from xtrace.runs.run import Run

KEEP_UNSAVED, SAVED_RUNS = "keep_runs", "saved_runs"
"""Names of settings."""
UNSAVED_SPEECH = "What the microphone heard is not saved."
_MOST_SAVED_RUNS = 15

Save = Callable[[Callable[[], object]], object]
"""Has the shown run saved, and then calls what it is given."""


class SpeechKeeper:
    """Makes the microphone's runs, and asks about them before they would be lost."""

    def __init__(self, workspace: Workspace, session: RunSession, save: Save) -> None:
        self.unsaved = UnsavedRuns()
        self._workspace, self._session, self._save = workspace, session, save
        self._tasks = TaskRunner(workspace)
        self._given_up: object = None

    def new_run(self) -> Run:
        keep = self._workspace.settings.get(KEEP_UNSAVED, True)
        return self.unsaved.new_run("microphone") if keep else Run("microphone")

    def note_saved(self, path: Path) -> None:
        """The shown run has been saved there."""
        session, settings, name = self._session, self._workspace.settings, str(path.absolute())
        others = [other for other in settings.texts(SAVED_RUNS) if other != name]
        settings.set(SAVED_RUNS, [name, *others][:_MOST_SAVED_RUNS])
        if not (session.speech_is_unsaved or session.listening):
            self.unsaved.delete(session.kept_in)

    def before_replacing(self, go_on: Callable[[], object]) -> None:
        """Call `go_on` once the microphone's speech is saved or given up, if it is kept nowhere."""
        session = self._session
        at_risk = session.speech_is_unsaved and not session.kept_in
        if not at_risk or self._offer(UNSAVED_SPEECH, partial(self._save_shown, go_on)):
            go_on()

    def may_close(self) -> bool:
        """False too if a save has begun, after which the window is closed again."""
        session, window = self._session, self._workspace.window()
        assert window
        others = [run for run in self.unsaved.listed() if run.path != session.kept_in and run.words]
        shown = session.speech_is_unsaved and session.has_speech
        if shown and not others:
            agreed = self._offer(UNSAVED_SPEECH, partial(self._save_shown, window.close))
        elif others:
            count = len(others) + shown
            question = f"{count} runs of the microphone are not saved."
            save = partial(self._save_all, others, window.close)
            agreed = self._offer(question if count > 1 else UNSAVED_SPEECH, save)
        else:
            agreed = True
        self._given_up = session.recorded if agreed else None
        return agreed

    def close(self) -> None:
        """If nobody was asked, as when the system shuts down, the speech is offered next time."""
        self.unsaved.close(delete=self._given_up is self._session.recorded)

    def _offer(self, question: str, save: Callable[[], bool]) -> bool:
        return dialogs.offer_to_save(self._workspace, question, {"Save…": save})

    def _save_shown(self, then: Callable[[], object]) -> bool:
        self._session.stop_listening()
        self._save(then)
        return False

    def _save_all(self, runs: list[KeptRun], then: Callable[[], object]) -> bool:
        """The shown one is asked about afterwards."""
        if (folder := dialogs.folder_to_open(self._workspace, "A folder for the runs")) is None:
            return False

        def save(task: Task) -> None:
            for done, run in enumerate(runs):
                task.report(done / len(runs))
                if (path := folder / f"microphone_{run.path.stem}{SUFFIX}").exists():
                    raise InputError("is there already: choose another folder", path)
                save_run(path, open_run(run.path))
                task.send((run.path, path))

        def saved(paths: Any) -> None:
            self.unsaved.delete(paths[0])
            self.note_saved(paths[1])

        self._tasks.submit(save, lambda _: then(), partial=saved, title="Saving the runs")
        return False
