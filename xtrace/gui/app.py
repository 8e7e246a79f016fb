"""Starting the application, and catching what nothing else catches."""

import gc
import os
import signal
import sys
import traceback
from collections.abc import Callable
from types import TracebackType

from PyQt6.QtCore import QTimer, QtMsgType, qInstallMessageHandler
from PyQt6.QtWidgets import QApplication

from xtrace.errors import InputError
from xtrace.gui import dialogs
from xtrace.gui.icons import icon
from xtrace.gui.main_window import MainWindow
from xtrace.gui.settings import Settings


def check_display() -> None:
    """Qt aborts the process where there is no display, so look first."""
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, names)):
        raise InputError(
            "there is no display to open the window on (DISPLAY is not set); "
            "`xtrace recognize FILE` needs none"
        )


def _connect_to_display() -> QApplication:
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
        return QApplication(["xtrace"])
    finally:
        qInstallMessageHandler(None)


def make_application() -> QApplication:
    existing: object = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else _connect_to_display()
    application.setApplicationName("xtrace")
    application.setStyle("Fusion")
    application.setWindowIcon(icon("examples"))
    return application


def show_errors_in(window: MainWindow) -> None:
    """From now on, an exception in a slot becomes a dialog and the program goes on."""

    def show(kind: type[BaseException], error: BaseException, _: TracebackType | None) -> None:
        if isinstance(error, InputError):
            dialogs.tell(window, str(error))
        else:
            traceback.print_exception(error)
            dialogs.report_error(window, error)

    sys.excepthook = show


def favour_drawing() -> None:
    """Call it once the window is built, to keep the interpreter from holding up frames."""
    # A full collection would go through every library's objects: a tenth of a second.
    gc.freeze()
    sys.setswitchinterval(0.001)


def run_window(workspace: str, start: Callable[[MainWindow], object]) -> int:
    """Show the window in a workspace, call `start` once it is up, and run until it is closed."""
    check_display()
    application = make_application()
    window = MainWindow(Settings(), workspace)
    show_errors_in(window)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window.close))
    window.closed.connect(application.quit)
    window.show()
    favour_drawing()
    QTimer.singleShot(0, lambda: start(window))
    return application.exec()
