"""Starting the application."""

import gc
import signal
import sys
import time
from collections.abc import Callable

from PyQt6.QtCore import QEventLoop, QTimer
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QApplication

from xtrace.gui.display import Application, check_display, connect_to_display
from xtrace.gui.failures import show_errors_in
from xtrace.gui.main_window import MainWindow
from xtrace.gui.settings import Settings
from xtrace.paths import RESOURCES

_EXPOSURE_SECONDS = 0.5
_RESUMED = ("record", "train", "experiment")
"""The workspaces that have something to show with no file open."""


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
    while not window.windowHandle().isExposed() and time.monotonic() < deadline:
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
    if isinstance(application, Application):
        application.file_sent.connect(window.open_path)
    favour_drawing()
    if workspace in window.workspaces:
        QTimer.singleShot(0, lambda: start(window))
    return application.exec()
