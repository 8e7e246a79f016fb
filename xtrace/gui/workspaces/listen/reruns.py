"""Keeps the session's re-runs up with the sliders: in view, the whole, the other hearing."""

import time

from PyQt6.QtCore import QObject

from xtrace import clock
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.network.state import LIVE
from xtrace.runs.rerun import WARM_UP_CYCLES, rerun
from xtrace.runs.run import Run

SHORT_CYCLES = 450
"""A run up to this long is always re-run whole."""
_AHEAD_CYCLES = 150
_REST_SECONDS = 0.4


class RerunScheduler:
    """Starts the re-runs that a change of parameters or lexicon calls for."""

    def __init__(self, parent: QObject, session: RunSession) -> None:
        self._session = session
        self._in_view = TaskRunner(parent)
        self._whole = TaskRunner(parent)
        self._whole_asked: Run | None = None
        self._other_asked: Run | None = None
        """The run that a whole re-run was asked of, and the re-run that the other was to match."""
        self._moved = 0.0
        self._stuck = False
        for changed in (session.tuning.changed, session.lexicon_editor.changed):
            changed.connect(self._restart)
        session.changed.connect(self._cancel_if_unwanted)

    def _restart(self) -> None:
        self._whole.cancel()
        self._whole_asked = self._other_asked = None
        self._moved, self._stuck = time.monotonic(), False
        self.poll()

    def _cancel_if_unwanted(self) -> None:
        if not self._session.rerun_wanted:
            self._whole.cancel()
            self._in_view.cancel()
            self._whole_asked = None

    def poll(self) -> None:
        """Start whatever is due. A re-run of the view is never cancelled by the next move of a
        slider, or a fast drag would show nothing until it ended."""
        session = self._session
        run, setup = session.heard, session.setup
        if not session.rerun_wanted or not run.cycles or self._in_view.busy or self._stuck:
            return
        if session.transport.is_far_ahead:
            return
        start = clock.seconds_to_slices(session.span.start)
        stop = clock.seconds_to_slices(session.span.stop) + LIVE
        if session.resting and session.spoken_to:
            stop = min(stop, session.spoken_to + LIVE)
        if not session.has_rerun(start - WARM_UP_CYCLES // 2, stop):
            stop += _AHEAD_CYCLES * session.transport.playing
            if run.cycles <= SHORT_CYCLES and run.finished:
                start, stop = 0, SHORT_CYCLES
            self._in_view.submit(
                lambda task: rerun(run, *setup, start, stop, task.report), self._arrive, self._fail
            )
        elif time.monotonic() - self._moved <= _REST_SECONDS:
            return
        elif run.finished and not session.has_rerun(0, None):
            if self._whole_asked is not run:
                self._whole_asked = run
                self._whole.submit(
                    lambda task: rerun(run, *setup, progress=task.report),
                    self._arrive,
                    title="Re-running the whole run",
                )
        elif (other := session.other_heard) and (shown := session.shown) is not self._other_asked:
            self._other_asked, self._whole_asked = shown, None
            cycles = shown.first_cycle + WARM_UP_CYCLES, shown.cycles
            self._whole.submit(
                lambda task: rerun(other, *setup, *cycles, task.report), session.offer_rerun
            )

    def _arrive(self, copy: Run) -> None:
        if not self._session.has_rerun(0, None):
            self._session.offer_rerun(copy)
        self.poll()

    def _fail(self, error: Exception) -> None:
        self._stuck = True
        raise error
