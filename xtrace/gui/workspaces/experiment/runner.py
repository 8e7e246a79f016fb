"""Keeps the plot and the network up to date with the document, off the window's thread."""

import time
from functools import partial

from PyQt6.QtCore import QObject, QTimer

from xtrace.errors import InputError
from xtrace.evaluation.workers import IN_THIS_THREAD, ThreadWorkers
from xtrace.experiments.batch import TrialBatch
from xtrace.experiments.preparing import prepare
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.gui.workspaces.experiment.session import (
    ExperimentSession,
    PlottedResults,
    ShownTrial,
    ShownTrial1986,
    plot_items,
    show_trial,
    show_trial_1986,
)

MOST_UNASKED_TRIALS = 500
TYPING = object()
"""The gesture of the file's editor, whose changes are run only after a pause."""
_TYPING_PAUSE_MS = 400
_QUICK_SECONDS = 1.0


class ExperimentRunner:
    """Runs the trials in focus in the background, whenever the experiment changes."""

    def __init__(self, parent: QObject, session: ExperimentSession) -> None:
        self._session, self._tasks = session, TaskRunner(parent)
        self._waiting = QTimer(parent)
        self._waiting.setSingleShot(True)
        self._waiting.timeout.connect(self._start)
        self._stale = self._under_way = False
        self._began = self._took = 0.0
        session.changed.connect(self._request)

    @property
    def busy(self) -> bool:
        return self._under_way or self._waiting.isActive()

    def run_all(self) -> None:
        """Every item, however many trials that takes, with its files read again."""
        session = self._session
        session.look_at(session.focus._replace(average=True))
        session.batch = session.plotted = None
        self._start(asked=True)

    def cancel(self) -> None:
        self._tasks.cancel()
        self.poll()

    def poll(self) -> None:
        """The status bar's button cancels without a word."""
        if self._under_way and not self._tasks.busy:
            self._under_way = self._stale = False
            self._without_plot("Stopped. Press Run to start again.")

    def _request(self) -> None:
        gesture = self._session.document.history.gesture
        quick = max(self._took, time.monotonic() - self._began) < _QUICK_SECONDS
        if gesture is not None and gesture is not TYPING and self._under_way and quick:
            self._stale = True  # cancelling for each move of a drag would never show anything
        else:
            self._tasks.cancel()
            self._under_way = False
            self._waiting.start(_TYPING_PAUSE_MS if gesture is TYPING else 0)

    def _start(self, asked: bool = False) -> None:
        session, self._stale = self._session, False
        self._waiting.stop()
        experiment, focus = session.experiment, session.focus
        if experiment is None:
            self._fail(session.document.problem or InputError("the file has a mistake"))
            return
        batch, shown, plotted = session.batch, session.shown, session.plotted
        known = plotted.by_item if plotted and plotted.results.experiment is experiment else {}
        count = focus.trial_count(experiment)
        wanted = asked or count <= MOST_UNASKED_TRIALS or {*focus.items(experiment)} <= {*known}

        def work(task: Task) -> PlottedResults | None:
            ready = (
                batch
                if batch and batch.experiment is experiment
                else prepare(experiment, task.report if asked else None)
            )
            task.send((ready, None))
            if ready.is_1986(focus.trial):
                task.send((ready, show_trial_1986(ready, focus.trial)))
            else:
                task.send((ready, show_trial(ready, focus.trial, shown)))
            workers = ThreadWorkers() if asked else IN_THIS_THREAD
            return plot_items(ready, focus, plotted, workers, task.report) if wanted else None

        self._under_way, self._began = True, time.monotonic()
        if plotted is None:
            self._without_plot("Running…")
        title = f"Running {count:,} trials" if count > 1 else "Running"
        self._tasks.submit(
            work, partial(self._done, count), self._fail, partial=self._show, title=title
        )

    def _show(self, early: tuple[TrialBatch, ShownTrial | ShownTrial1986 | None]) -> None:
        session = self._session
        session.batch, shown = early
        if shown:
            session.shown = shown if isinstance(shown, ShownTrial) else None
            session.shown_1986 = shown if isinstance(shown, ShownTrial1986) else None
        session.computed.emit()

    def _done(self, count: int, plotted: PlottedResults | None) -> None:
        session = self._session
        self._under_way, self._took = False, time.monotonic() - self._began
        if plotted:
            session.plotted, session.message, session.faulty_line = plotted, "", None
            session.computed.emit()
        else:
            self._without_plot(f"This is {count:,} trials. Press Run to start them.")
        if self._stale:
            self._start()

    def _fail(self, error: Exception) -> None:
        self._under_way = False
        self._session.shown = self._session.shown_1986 = None
        if not isinstance(error, InputError):
            self._without_plot("The experiment could not be run.")
            raise error
        place = f" (line {error.line} of the file)" if error.line else ""
        self._without_plot(f"Cannot run: {error.cause}{place}", error.line)
        if self._stale:
            self._start()

    def _without_plot(self, message: str, line: int | None = None) -> None:
        self._session.message, self._session.faulty_line = message, line
        self._session.computed.emit()
