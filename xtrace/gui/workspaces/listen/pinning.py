"""Pinning settings as A. Whatever is opened or spoken next is heard with them too."""

from PyQt6.QtCore import QObject

from xtrace import clock
from xtrace.gui.models.runs import Setup
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.runs.following import FollowingRerun
from xtrace.runs.rerun import WARM_UP_CYCLES, rerun
from xtrace.runs.run import Run

_POLL_SECONDS = 0.02
_CYCLES_AT_ONCE = 100


class ResultPin:
    """Pins what is shown, or while listening a second network that keeps the present setup."""

    def __init__(self, parent: QObject, session: RunSession) -> None:
        self._session, self._tasks = session, TaskRunner(parent)
        self._source = session.recorded
        self.setup: Setup | None = None
        self._run: Run | None = None
        self._same_lexicon = True
        """Whether A has B's lexicon, and so takes up any that the next recording brings."""
        session.changed.connect(self._cancel_if_replaced)

    @property
    def possible(self) -> bool:
        session = self._session
        return session.recorded.cycles > 0 and (session.settled or session.listening is not None)

    def pin(self) -> None:
        session = self._session
        self._tasks.cancel()
        self.setup = session.tuning.shown, session.lexicon_editor.lexicon
        self._source = session.recorded
        if session.listening:
            self._follow(self.setup)
        else:
            self._run = session.shown
            session.pin(True)

    def poll(self) -> None:
        session, lexicon = self._session, self._session.lexicon_editor.lexicon
        if self.setup is None:
            return
        if session.pinned not in (None, self._run):  # another model's result has become A
            self.setup = None
        elif session.recorded is self._source:
            self._same_lexicon = lexicon is self.setup[1]
        elif session.recorded.cycles and (session.listening or session.recorded.finished):
            self._source, heard = session.recorded, session.heard
            self.setup = setup = self.setup[0], lexicon if self._same_lexicon else self.setup[1]
            if session.listening:
                self._follow(setup)
            else:
                self._tasks.submit(
                    lambda task: rerun(heard, *setup, progress=task.report),
                    self._take,
                    title="Hearing it with A",
                )

    def _take(self, run: Run) -> None:
        self._run = run
        self._session.pin_run(run)

    def _take_following(self, run: Run) -> None:
        if self._session.pinned is not run:  # A is heard live, so B must be, to differ only so
            self._session.show_hearing("live")
        self._take(run)

    def _follow(self, setup: Setup) -> None:
        source = self._session.recorded
        start = max(clock.seconds_to_slices(self._session.span.start) - WARM_UP_CYCLES, 0)

        def follow(task: Task) -> None:
            copy, told = FollowingRerun(source, start, *setup), None
            while not copy.run.finished:
                # It stays a cycle behind, as only the source knows which will be its last.
                newest = source.cycles - (not source.finished)
                copy.advance(min(newest, copy.run.cycles + _CYCLES_AT_ONCE))
                news = len(copy.run.winners), len(source.winners)
                if copy.run.cycles < newest:
                    task.check()
                    continue
                if news != told or copy.run.finished:
                    told = news
                    task.send(copy.run)
                task.sleep(_POLL_SECONDS)

        self._tasks.submit(follow, partial=self._take_following)

    def unpin(self) -> None:
        self._tasks.cancel()
        self.setup = self._run = None
        self._session.pin(False)

    def _cancel_if_replaced(self) -> None:
        if self._session.recorded is not self._source:
            self._tasks.cancel()
