"""Keeps the session's entrants up with its sound, in turns on one thread."""

import time
from collections import defaultdict

from PyQt6.QtCore import QObject

from xtrace import clock
from xtrace.gui.compare.entrant import Entrant
from xtrace.gui.compare.session import CompareSession
from xtrace.gui.tasks import Cancelled, Job, Tasks

_IDLE_SECONDS = 0.05


class Contest(QObject):
    """The next turn goes to whichever has had least time, so a slow one holds up no other."""

    def __init__(self, parent: QObject, session: CompareSession) -> None:
        super().__init__(parent)
        self._session = session
        self._tasks = Tasks(self)
        self._under_way = False
        session.entered.connect(self._start)

    def poll(self) -> None:
        session = self._session
        if self._tasks.busy or session.stopped:
            return
        if self._under_way:
            self._under_way, session.stopped = False, True
        elif self._next_look() or any(e.has_sound_waiting for e in session.entrants.values()):
            self._start()

    def _start(self) -> None:
        self._under_way = True
        title = "" if self._session.listening else "Comparing recognizers"
        self._tasks.submit(self._work, self._end, title=title)

    def _end(self, _: object) -> None:
        self._under_way = False

    def _next_look(self) -> Entrant | None:
        entrant = self._session.entrants.get(self._session.chosen)
        return entrant if entrant and entrant.owes_look(self._session.looking_at) else None

    def _work(self, job: Job) -> None:
        session = self._session
        entrants, run = list(session.entrants.values()), session.recorded
        spent: dict[str, float] = defaultdict(float)
        while True:
            ended = run.finished
            whole = len(entrants) * clock.seconds_to_samples(session.seconds)
            job.report(sum(entrant.heard for entrant in entrants) / max(whole, 1))
            waiting = [entrant for entrant in entrants if entrant.has_sound_waiting]
            if entrant := self._next_look():
                _attempt(entrant, job, session.looking_at)
            elif waiting:
                entrant, began = min(waiting, key=lambda e: spent[e.name]), time.thread_time()
                _attempt(entrant, job, None)
                spent[entrant.name] += time.thread_time() - began
            elif ended or not (session.feed and session.feed.running):
                return
            # The wait hands the interpreter to the window, which has frames to draw.
            job.stop.wait(0.001 if entrant else _IDLE_SECONDS)


def _attempt(entrant: Entrant, job: Job, look_at: float | None) -> None:
    """A failure is the entrant's own."""
    try:
        if look_at is None:
            entrant.step()
        else:
            entrant.look(look_at, job.check)
    except Cancelled:
        raise
    except Exception as error:
        entrant.error = error
