"""Slow work, off the window's thread. Only the latest request counts."""

import threading
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from weakref import WeakSet

from PyQt6.QtCore import QEventLoop, QObject, Qt, pyqtSignal
from PyQt6.QtWidgets import QApplication

Signal: Callable[..., pyqtSignal] = pyqtSignal
"""Use this for a signal. PyQt6's stubs would ask `pyqtSignal` for an argument that is optional."""


_held_back: list[list[Callable[[], object]]] = []
"""For each `wait_for` under way, the results that have arrived meanwhile."""


titled_runners: "WeakSet[TaskRunner]" = WeakSet()
"""Those that have been given a task with a title, for the status bar to look at."""


class TaskCancelled(Exception):
    """Raised in a task's own thread, by `check` or `report`, to end it early."""


@dataclass(eq=False)
class Task:
    """What the work is handed, to say how far it is and to learn that it is no longer wanted."""

    work: Callable[["Task"], Any]
    done: Callable[[Any], object] | None
    failed: Callable[[Exception], object] | None
    partial: Callable[[Any], object] | None
    title: str
    post: Callable[["Task", Callable[[], object]], None]
    fraction: float | None = None
    stop: threading.Event = field(default_factory=threading.Event)

    @property
    def cancelled(self) -> bool:
        return self.stop.is_set()

    def check(self) -> None:
        if self.cancelled:
            raise TaskCancelled

    def sleep(self, seconds: float) -> None:
        self.stop.wait(seconds)
        self.check()

    def report(self, fraction: float) -> None:
        """Say how much is done, from 0 to 1."""
        self.check()
        self.fraction = fraction

    def send(self, value: object) -> None:
        """Hand an early result to `partial`, on the window's thread."""
        self.check()
        if partial := self.partial:
            self.post(self, lambda: partial(value))


class TaskRunner(QObject):
    """One thread's worth of work of one kind. A new request cancels the one before it.

    Make one for each kind of work, as a child of its workspace: the status bar then shows the
    progress of any task that has a title, and closing the window ends it.
    """

    _posted = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.task: Task | None = None
        self._waiting: Task | None = None
        self._thread: threading.Thread | None = None
        self._threads: list[threading.Thread] = []
        self._lock = threading.Lock()
        self._closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        """True until the latest task's result has been handed over."""
        return self.task is not None

    def submit(
        self,
        work: Callable[[Task], Any],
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
        if title:
            titled_runners.add(self)
        with self._lock:
            self.task = self._waiting = Task(work, done, failed, partial, title, self._posted.emit)
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="task", daemon=True)
                self._threads = [*filter(threading.Thread.is_alive, self._threads), self._thread]
                self._thread.start()

    def cancel(self) -> None:
        if self.task:
            self.task.stop.set()
        self.task = None

    def shutdown(self) -> None:
        """Cancel, and wait for the thread to end."""
        self._closed = True
        self.cancel()
        for thread in self._threads:
            thread.join()

    def _serve(self) -> None:
        while True:
            with self._lock:
                task, self._waiting = self._waiting, None
                if task is None:
                    self._thread = None
                    return
            self._do(task)

    def _do(self, task: Task) -> None:
        try:
            task.check()
            finish = partial(self._finish, task, task.work(task), None)
        except Exception as error:
            # If this frame kept the error, the two would keep each other, and all of the work's
            # arrays with them, until the next full collection.
            self._posted.emit(task, partial(self._finish, task, None, error))
        else:
            self._posted.emit(task, finish)

    def _deliver(self, task: Task, call: Callable[[], object]) -> None:
        if _held_back:
            _held_back[-1].append(lambda: task.post(task, call))
        elif not task.cancelled:
            call()

    def _finish(self, task: Task, result: object, error: Exception | None) -> None:
        self.task = None
        if error is None:
            if task.done:
                task.done(result)
        elif task.failed:
            task.failed(error)
        else:
            raise error


def wait_for(future: Future[Any]) -> None:
    """The window goes on drawing meanwhile. Keys, clicks and the results of tasks wait."""
    _held_back.append([])
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        while futures.wait([future], 0.01).not_done:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    finally:
        QApplication.restoreOverrideCursor()
        for post in _held_back.pop():
            post()
