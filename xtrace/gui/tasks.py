"""Slow work, off the window's thread. Only the latest request counts."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PyQt6.QtCore import QObject, Qt, pyqtSignal


class Cancelled(Exception):
    """Raised in a job's own thread, by `check` or `report`, to end it early."""


@dataclass(eq=False)
class Job:
    """What the work is handed, to say how far it is and to learn that it is no longer wanted."""

    work: Callable[["Job"], Any]
    done: Callable[[Any], object] | None
    failed: Callable[[Exception], object] | None
    partial: Callable[[Any], object] | None
    title: str
    post: Callable[["Job", Callable[[], object]], None]
    fraction: float | None = None
    stop: threading.Event = field(default_factory=threading.Event)

    @property
    def cancelled(self) -> bool:
        return self.stop.is_set()

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def report(self, fraction: float) -> None:
        """Say how much is done, from 0 to 1."""
        self.check()
        self.fraction = fraction

    def send(self, value: object) -> None:
        """Hand an early result to `partial`, on the window's thread."""
        self.check()
        if partial := self.partial:
            self.post(self, lambda: partial(value))


class Tasks(QObject):
    """One thread's worth of work of one kind. A new request cancels the one before it.

    Make one for each kind of work, as a child of its workspace: the status bar then shows the
    progress of any job that has a title, and closing the window ends it.
    """

    _posted = pyqtSignal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.job: Job | None = None
        self._waiting: Job | None = None
        self._thread: threading.Thread | None = None
        self._threads: list[threading.Thread] = []
        self._lock = threading.Lock()
        self._closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        """True until the latest job's result has been handed over."""
        return self.job is not None

    def submit(
        self,
        work: Callable[[Job], Any],
        done: Callable[[Any], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
        *,
        partial: Callable[[Any], object] | None = None,
        title: str = "",
    ) -> None:
        """Run `work(job)`, then `done(result)` or `failed(error)` on the window's thread.

        With no `failed`, the error is raised there, and the window shows it.
        """
        self.cancel()
        if self._closed:
            return
        with self._lock:
            self.job = self._waiting = Job(work, done, failed, partial, title, self._posted.emit)
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="task", daemon=True)
                self._threads = [*filter(threading.Thread.is_alive, self._threads), self._thread]
                self._thread.start()

    def cancel(self) -> None:
        if self.job:
            self.job.stop.set()
        self.job = None

    def shutdown(self) -> None:
        """Cancel, and wait for the thread to end."""
        self._closed = True
        self.cancel()
        for thread in self._threads:
            thread.join()

    def _serve(self) -> None:
        while True:
            with self._lock:
                job, self._waiting = self._waiting, None
                if job is None:
                    self._thread = None
                    return
            self._do(job)

    def _do(self, job: Job) -> None:
        result, error = None, None
        try:
            job.check()
            result = job.work(job)
        except Exception as caught:
            error = caught
        self._posted.emit(job, lambda: self._finish(job, result, error))

    def _deliver(self, job: Job, call: Callable[[], object]) -> None:
        if not job.cancelled:
            call()

    def _finish(self, job: Job, result: object, error: Exception | None) -> None:
        self.job = None
        if error is None:
            if job.done:
                job.done(result)
        elif job.failed:
            job.failed(error)
        else:
            raise error
