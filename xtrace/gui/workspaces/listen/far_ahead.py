"""Showing a place in a long recording that its run has not reached yet."""

from contextlib import closing
from functools import partial

from PyQt6.QtCore import QObject

from xtrace import clock
from xtrace.audio import Samples
from xtrace.audio.recording import AudioFile, read_stretch
from xtrace.frontend.sessions import Sessions
from xtrace.gui.models.runs import runs_with
from xtrace.gui.playback.feed import FileFeed, RunFeed
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.runs.excerpt import hear_excerpt
from xtrace.runs.run import Run

_BEFORE_CYCLES, _SPARE_CYCLES = 150, 250
_AFTER_CYCLES = 300, 1500
"""At first, so that it comes at once, and then while it plays."""


class FarAhead:
    """Hears the stretch around the playhead by itself, until the run catches up with it."""

    def __init__(self, parent: QObject, session: RunSession) -> None:
        self._session, self._tasks = session, TaskRunner(parent)
        self._failed: object = None

    def poll(self) -> None:
        session, transport, span = self._session, self._session.transport, self._session.span
        feed, excerpt, cycle = session.feed, session.excerpt, transport.cycle
        if not isinstance(feed, FileFeed | RunFeed) or not transport.is_far_ahead:
            self._tasks.cancel()
            session.show_excerpt(None)
            return
        if self._tasks.busy or self._failed is feed:
            return
        first = min(cycle, max(clock.seconds_to_slices(span.start), cycle - _AFTER_CYCLES[1]))
        needed = min(cycle + _SPARE_CYCLES * transport.playing, transport.last)
        setup, model = session.setup, session.file_model
        covered = excerpt and excerpt.first_cycle <= first and needed < excerpt.cycles
        if excerpt and covered and runs_with(excerpt, setup):
            return
        cycles = range(first - _BEFORE_CYCLES, cycle + _AFTER_CYCLES[transport.playing])

        def hear(_: Task) -> Run:
            if isinstance(feed, RunFeed):
                return hear_excerpt(
                    partial(_of_run, feed.source), cycles, feed.fitted_model(), setup
                )
            with closing(AudioFile(feed.path)) as sound:
                fitted = Sessions(model).model_for(feed.path)
                return hear_excerpt(partial(read_stretch, sound), cycles, fitted, setup)

        def show(run: Run) -> None:
            if session.feed is feed:
                session.show_excerpt(run)

        def fail(error: Exception) -> None:
            self._failed = feed
            raise error

        self._tasks.submit(hear, show, fail, title="Hearing this stretch first")


def _of_run(run: Run, start: float, stop: float) -> Samples:
    first, last = (min(clock.seconds_to_samples(at), run.samples) for at in (start, stop))
    return run.audio(first, last)
