"""Connecting to the display, which Qt does by aborting where it cannot."""

import os
import sys
from pathlib import Path

from PyQt6.QtCore import QEvent, QtMsgType, pyqtSignal, qInstallMessageHandler
from PyQt6.QtGui import QFileOpenEvent
from PyQt6.QtWidgets import QApplication

from xtrace.errors import InputError


class Application(QApplication):
    file_sent = pyqtSignal(Path)
    """macOS sends a double-clicked file as an event, not as an argument."""

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_sent.emit(Path(event.file()))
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
        return Application(["xtrace"])
    finally:
        qInstallMessageHandler(None)


def describe_display() -> str:
    """Its kind and size. Call it in a process that may be aborted."""
    application = QApplication(["xtrace"])
    size = application.primaryScreen().size()
    return f"{application.platformName()}, {size.width()}x{size.height()}"
