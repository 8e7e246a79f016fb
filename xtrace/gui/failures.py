"""Catching what nothing else catches, so that the program and the user's work go on."""

import sys
import threading
import time
import traceback

from PyQt6.QtCore import QObject, Qt, pyqtSignal
from PyQt6.QtWidgets import QWidget

from xtrace.errors import InputError
from xtrace.gui import dialogs

_REPEAT_SECONDS = 2.0


class _Failures(QObject):
    raised = pyqtSignal(object)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._last_seen: dict[object, float] = {}
        # Queued, as it may come from another thread, or from the middle of a painting.
        self.raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def _show(self, error: BaseException) -> None:
        if isinstance(error, OSError) and error.strerror and error.filename:
            error = InputError(error.strerror, error.filename)
        if isinstance(error, InputError):
            dialogs.tell(self._window, str(error))
        elif not self._repeats(error):
            traceback.print_exception(error)
            dialogs.report_error(self._window, error)

    def _repeats(self, error: BaseException) -> bool:
        """One that comes with every frame would leave the user no moment to save in."""
        lines = [(frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        place, now = (type(error), *lines[-1:]), time.monotonic()
        before = self._last_seen.get(place)
        self._last_seen[place] = now
        return before is not None and now - before < _REPEAT_SECONDS


def show_errors_in(window: QWidget) -> None:
    """From now on, an exception in a slot or a thread becomes a dialog."""
    failures = _Failures(window)
    sys.excepthook = lambda _kind, error, _trace: failures.raised.emit(error)

    def in_thread(ended: threading.ExceptHookArgs) -> None:
        if isinstance(ended.exc_value, Exception):
            failures.raised.emit(ended.exc_value)

    threading.excepthook = in_thread
