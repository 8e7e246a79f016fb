"""Starting the application: the display, the first workspace, and unexpected failures."""

import gc
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import (
    QEvent,
    QEventLoop,
    QObject,
    QSize,
    Qt,
    QTimer,
    QtMsgType,
    qInstallMessageHandler,
)
from PyQt6.QtGui import QFileOpenEvent, QIcon
from PyQt6.QtWidgets import QApplication, QWidget

from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.gui.shell.main_window import MainWindow
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.tasks import Signal
from xtrace.paths import RESOURCES

_EXPOSURE_SECONDS = 0.5
_RESUMED = ("record", "train", "experiment")
"""The workspaces that have something to show with no file open."""
_REPEAT_SECONDS = 2.0


def make_application() -> QApplication:
    existing: object = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else connect_to_display()
    application.setApplicationName("xtrace")
    application.setDesktopFileName("xtrace")
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "xtrace.svg")))
    return application


def _show_at_once(window: MainWindow) -> None:
    """Put the empty window up, as its first workspace takes most of the start to import."""
    window.show()
    deadline = time.monotonic() + _EXPOSURE_SECONDS
    handle = window.windowHandle()
    while handle and not handle.isExposed() and time.monotonic() < deadline:
        time.sleep(0.005)
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)


def enter_workspace(window: MainWindow, workspace: str, resume: bool = False) -> None:
    """The first one. If a stored value stops it being made, the settings are set aside."""
    settings = window.settings
    last = settings.get("workspace", "")
    try:
        window.show_workspace(last if resume and last in _RESUMED else workspace)
    except Exception:
        if not settings.forget():
            raise
        window.show_workspace(workspace)
        settings.set_aside()
        window.status.setText(settings.problem)


def favour_drawing() -> None:
    """Call it once the window is built, to keep the interpreter from holding up frames."""
    # A full collection would go through every library's objects: a tenth of a second.
    gc.freeze()
    sys.setswitchinterval(0.001)


def run_window(workspace: str, start: Callable[[MainWindow], object], resume: bool = False) -> int:
    """Show the window in a workspace, call `start` once it is up, and run until it is closed.

    With `resume`, it may return to the last workspace instead, and then `start` is not called.
    """
    check_display()
    application = make_application()
    window = MainWindow(Settings(), None)
    _show_at_once(window)
    if window.isHidden():  # closed already
        return 0
    enter_workspace(window, workspace, resume)
    show_errors_in(window)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window.close))
    window.closed.connect(application.quit)
    favour_drawing()
    if workspace in window.workspaces:
        QTimer.singleShot(0, lambda: start(window))
    if isinstance(application, Application):  # after `start`, so that a file replaces the example
        QTimer.singleShot(0, lambda: application.send_files_to(window.open_path))
    return application.exec()


class Application(QApplication):
    """The Qt application, which also passes on the files that the desktop asks it to open."""

    def __init__(self) -> None:
        self._waiting: list[Path] = []
        self._open: Callable[[Path], object] = self._waiting.append
        self._starting = True
        super().__init__(["xtrace"])

    def send_files_to(self, open_path: Callable[[Path], object]) -> None:
        """Beginning with the last one that came while the window was being made."""
        self._open, self._starting = open_path, False
        for path in self._waiting[-1:]:
            open_path(path)

    def event(self, event: QEvent | None) -> bool:
        """macOS sends a double-clicked file as an event. At the start it also sends each word of
        the command line that names a file, even the script's own name."""
        if isinstance(event, QFileOpenEvent) and event.file():
            path = Path(event.file())
            named = map(os.path.realpath, sys.orig_argv if self._starting else ())
            if os.path.realpath(path) not in named:
                self._open(path)
        return super().event(event)


def check_display() -> None:
    """Qt aborts the process where there is no display, so look first."""
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, names)):
        raise InputError(
            "there is no display to open the window on (DISPLAY is not set); "
            "`xtrace recognize FILE` needs none"
        )


def connect_to_display() -> Application:
    """Where Qt would abort, with a page of text, end with one line instead."""

    def listen(kind: QtMsgType, _: object, text: str | None) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(
                f"xtrace: cannot open the window on display {os.environ.get('DISPLAY', '')}: it "
                "does not answer, or a library such as libxcb-cursor0 is missing "
                "(`xtrace doctor` says which)",
                file=sys.stderr,
                flush=True,
            )
            os._exit(1)

    qInstallMessageHandler(listen)
    try:
        return Application()
    finally:
        qInstallMessageHandler(None)


def describe_display() -> str:
    """Its kind and size. Call it in a process that may be aborted."""
    application = QApplication(["xtrace"])
    size = screen.size() if (screen := application.primaryScreen()) else QSize(0, 0)
    return f"{application.platformName()}, {size.width()}x{size.height()}"


class _Failures(QObject):
    raised = Signal(object)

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
