"""Switching between a run's live and whole hearings."""

from PyQt6.QtCore import QObject

from xtrace.errors import InputError
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.runs.run import Run
from xtrace.runs.second_hearing import can_hear_again, hear_again, other_hearing


class HearingSwitch:
    """Shows the other hearing. A run that lacks it is heard that way first."""

    def __init__(self, parent: QObject, session: RunSession) -> None:
        self._session, self._tasks = session, TaskRunner(parent)
        self._source = session.recorded
        session.changed.connect(self._cancel_if_replaced)

    def switch(self) -> None:
        session = self._session
        run, model = session.recorded, session.model
        wanted = other_hearing(session.heard.hearing)
        if run.other:
            session.show_hearing(wanted)
            return
        if not can_hear_again(run, model):
            raise InputError(
                f"The model {session.model_name} only hears live. Choose english to hear whole."
                if model.phonemes == run.phonemes
                else f"This run has other phonemes than the model {session.model_name}."
            )
        if session.recorded_model not in (session.model_name, model.name, "unnamed"):
            raise InputError(
                f"This run was heard with the model {session.recorded_model}. Choose that model to"
                f" hear it {wanted}."
            )

        def hear(task: Task) -> Run:
            while not run.finished:
                task.sleep(0.02)
            return hear_again(run, model, task.report)

        def show(other: Run) -> None:
            run.other = other
            session.show_hearing(wanted)

        self._source = run
        self._tasks.submit(hear, show, title=f"Hearing it {wanted}")

    def _cancel_if_replaced(self) -> None:
        if self._session.recorded is not self._source:
            self._tasks.cancel()
