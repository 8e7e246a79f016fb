"""Keeps the plot and the network up to date with the document, off the window's thread."""

import time
from functools import partial

from PyQt6.QtCore import QObject, QTimer

from xtrace.errors import InputError
from xtrace.evaluation.workers import IN_THIS_THREAD, Threads
from xtrace.experiments.batch import Batch
from xtrace.experiments.preparing import prepare
from xtrace.gui.experiment.bench import Bench, Plotted, Shown, plot_items, show_trial
from xtrace.gui.tasks import Job, Tasks

MOST_UNASKED_TRIALS = 500
TYPING = object()
"""The gesture of the file's editor, whose changes are run only after a pause."""
_TYPING_PAUSE_MS = 400
_QUICK_SECONDS = 1.0


class Runner(QObject):
    def __init__(self, parent: QObject, bench: Bench) -> None:
        super().__init__(parent)
        self._bench, self._tasks = bench, Tasks(self)
        self._waiting = QTimer(self)
        self._waiting.setSingleShot(True)
        self._waiting.timeout.connect(self._start)
        self._stale = self._under_way = False
        self._began = self._took = 0.0
        bench.changed.connect(self._request)

    @property
    def busy(self) -> bool:
        return self._under_way or self._waiting.isActive()

    def run_all(self) -> None:
        """Every item, however many trials that takes, with its files read again."""
        bench = self._bench
        bench.look_at(bench.focus._replace(average=True))
        bench.batch = bench.plotted = None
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
        gesture = self._bench.document.gesture
        quick = max(self._took, time.monotonic() - self._began) < _QUICK_SECONDS
        if gesture is not None and gesture is not TYPING and self._under_way and quick:
            self._stale = True  # cancelling for each move of a drag would never show anything
        else:
            self._tasks.cancel()
            self._under_way = False
            self._waiting.start(_TYPING_PAUSE_MS if gesture is TYPING else 0)

    def _start(self, asked: bool = False) -> None:
        bench, self._stale = self._bench, False
        self._waiting.stop()
        experiment, focus = bench.experiment, bench.focus
        if experiment is None:
            self._fail(bench.document.problem or InputError("the file has a mistake"))
            return
        batch, shown, plotted = bench.batch, bench.shown, bench.plotted
        known = plotted.by_item if plotted and plotted.results.experiment is experiment else {}
        count = focus.trial_count(experiment)
        wanted = asked or count <= MOST_UNASKED_TRIALS or {*focus.items(experiment)} <= {*known}

        def work(job: Job) -> Plotted | None:
            ready = batch if batch and batch.experiment is experiment else prepare(experiment)
            job.send((ready, None))
            job.send((ready, show_trial(ready, focus.trial, shown)))
            workers = Threads() if asked else IN_THIS_THREAD
            return plot_items(ready, focus, plotted, workers, job.report) if wanted else None

        self._under_way, self._began = True, time.monotonic()
        if plotted is None:
            self._without_plot("Running…")
        title = f"Running {count:,} trials" if count > 1 else "Running"
        self._tasks.submit(
            work, partial(self._done, count), self._fail, partial=self._show, title=title
        )

    def _show(self, early: tuple[Batch, Shown | None]) -> None:
        bench = self._bench
        bench.batch, bench.shown = early[0], early[1] or bench.shown
        bench.computed.emit()

    def _done(self, count: int, plotted: Plotted | None) -> None:
        bench = self._bench
        self._under_way, self._took = False, time.monotonic() - self._began
        if plotted:
            bench.plotted, bench.message, bench.faulty_line = plotted, "", None
            bench.computed.emit()
        else:
            self._without_plot(f"This is {count:,} trials. Press Run to start them.")
        if self._stale:
            self._start()

    def _fail(self, error: Exception) -> None:
        self._under_way, self._bench.shown = False, None
        if not isinstance(error, InputError):
            self._without_plot("The experiment could not be run.")
            raise error
        place = f" (line {error.line} of the file)" if error.line else ""
        self._without_plot(f"Cannot run: {error.cause}{place}", error.line)
        if self._stale:
            self._start()

    def _without_plot(self, message: str, line: int | None = None) -> None:
        self._bench.message, self._bench.faulty_line = message, line
        self._bench.computed.emit()
