"""The search for better parameters, which moves the sliders as it goes."""

from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QWidget

from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets.layouts import note, row, tool_button
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.runs.differences import describe_parameters

if TYPE_CHECKING:
    from xtrace.evaluation.estimated import EstimatedCorpus
    from xtrace.evaluation.tuning import TuningStep


class AutoTuner(QWidget):
    """Runs the search, and shows its result until that is dismissed."""

    def __init__(self, session: RunSession) -> None:
        super().__init__()
        self._session, self.tasks = session, TaskRunner(self)
        self._tuned_to: object = None
        self._steps: list[TuningStep] = []
        """The first and the latest of the search that is under way."""
        self._gesture = object()
        self.note, self.dismiss = note(), tool_button("", self.hide, "Dismiss", "close")
        self.setLayout(row(self.note, self.dismiss, grows=self.note))
        self.hide()
        for changed in (session.tuning.changed, session.lexicon_editor.changed):
            changed.connect(self._yield_to_user)

    def start(self, corpus: "EstimatedCorpus") -> None:
        """The whole search is one step to undo. Moving a slider stops it."""
        parameters, self._steps, self._gesture = self._session.tuning.parameters, [], object()

        def search(task: Task) -> None:
            from xtrace.evaluation.tuning import tune

            for step in tune(corpus, parameters, progress=task.report):
                task.send(step)

        self.tasks.submit(
            search, lambda _: self._end_search(), partial=self._take_step, title="Auto-tuning"
        )

    def stop(self) -> None:
        if self.tasks.busy:
            self.tasks.cancel()
            self._end_search()

    def _take_step(self, step: "TuningStep") -> None:
        self._steps[1:] = [step]
        self._move_sliders(step)
        self._tell("Changed")

    def _end_search(self) -> None:
        """A gain that the held-out part does not share was only a fit to these recordings."""
        from xtrace.evaluation.tuning import is_confirmed

        if self._steps and not is_confirmed(self._steps[0], self._steps[-1]):
            self._move_sliders(self._steps[0])
            self._tell("Undone, as the held-out recordings did not improve")

    def _move_sliders(self, step: "TuningStep") -> None:
        self._tuned_to = step.parameters, self._session.lexicon_editor.lexicon
        self._session.tuning.apply(step.parameters, self._gesture)

    def _tell(self, fate: str) -> None:
        first, last = self._steps[0], self._steps[-1]
        text = f"Auto-tune, {last.trials} trials."
        if first.held_out and last.held_out:
            before, after = first.held_out.word_error, last.held_out.word_error
            text += f" Held-out part: {before:.1%} → {after:.1%}."
        changes = describe_parameters(first.parameters, last.parameters)
        self.note.setText(f"{text} {fate}: {changes}." if changes else f"{text} Nothing changed.")
        self.show()

    def _yield_to_user(self) -> None:
        if self._session.setup != self._tuned_to:
            self.tasks.cancel()
