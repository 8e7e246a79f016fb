"""The real window, on an X server of the tests' own.

A test fails on an exception in a slot (pytest-qt sees to that) or in a thread, and when it leaves
a widget, a running timer or a thread behind.
"""

import gc
import os
import shutil
import subprocess
import sys
import threading

import pytest
from PyQt6 import sip
from PyQt6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PyQt6.QtGui import QKeySequence, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.gui.shell.application import make_application
from xtrace.gui.shell.main_window import MainWindow
from xtrace.gui.widgets import dialogs

# The server ends by itself when its last client, this process, has gone.
XVFB = ["Xvfb", "-screen", "0", "1440x900x24", "-nolisten", "tcp", "-terminate", "-displayfd"]


@pytest.fixture(scope="session")
def qapp():
    if shutil.which("Xvfb"):
        ours, theirs = os.pipe()
        subprocess.Popen(
            [*XVFB, str(theirs)],
            pass_fds=[theirs],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        os.close(theirs)
        with os.fdopen(ours) as pipe:
            os.environ.update(DISPLAY=f":{pipe.readline().strip()}", QT_QPA_PLATFORM="xcb")
    elif sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    return make_application()


def _delete_pending():
    for _ in range(2):
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class User:
    """Presses real keys, drags the real mouse, and answers dialogs from a list."""

    def __init__(self):
        self.told = []
        """Every message and question that was shown."""
        self.answers = []
        """What to answer to the next questions: a choice, a text, a path, or None to cancel."""

    def answer(self, _parent, text, *_rest, **_named):
        self.told.append(text)
        assert self.answers, f"an unexpected question: {text}"
        return self.answers.pop(0)

    def fill_in(self, dialog):
        """Accept it, after the next answer has been applied to it if that is a function."""
        dialog.deleteLater()
        return self.answers.pop(0)(dialog) is not False if callable(self.answers[0]) else True

    def press(self, *keys):
        """Each is spelt as in a menu: "Ctrl+Z", "Space"."""
        for key in keys:
            chord = QKeySequence(key)[0]
            target = QApplication.focusWidget() or QApplication.activeWindow()
            QTest.keyClick(target, chord.key(), chord.keyboardModifiers())

    def choose(self, action, text):
        """Open an action's submenu and choose from it. Returns all that it offered."""
        action.menu().aboutToShow.emit()
        offered = {entry.text(): entry for entry in action.menu().actions()}
        offered[text].trigger()
        return list(offered)

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    def click(self, widget, at=None, modifier=Qt.KeyboardModifier.NoModifier):
        point = widget.rect().center() if at is None else QPoint(*map(round, at))
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, modifier, point)

    def turn_wheel(self, widget, at, notches, modifier=Qt.KeyboardModifier.NoModifier):
        point, turn = QPointF(*at), QPoint(0, 120 * notches)
        still = Qt.MouseButton.NoButton, modifier, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(widget, QWheelEvent(point, point, QPoint(), turn, *still))

    def drag(self, widget, start, end, modifier=Qt.KeyboardModifier.NoModifier, steps=5):
        start, end = QPoint(*map(round, start)), QPoint(*map(round, end))
        QTest.mousePress(widget, Qt.MouseButton.LeftButton, modifier, start)
        for step in range(1, steps + 1):
            QTest.mouseMove(widget, start + (end - start) * (step / steps))
            QApplication.processEvents()
        QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, modifier, end)


@pytest.fixture
def user(qapp, monkeypatch):
    user = User()
    monkeypatch.setattr(dialogs, "tell", lambda _parent, text: user.told.append(text))
    unexpected = sys.excepthook

    def catch(kind, error, trace):
        """Bad input is a message, as in the running program."""
        if isinstance(error, InputError):
            user.told.append(str(error))
        else:
            unexpected(kind, error, trace)

    monkeypatch.setattr(sys, "excepthook", catch)
    for name in ("ask", "ask_text", "file_to_open", "folder_to_open", "file_to_save"):
        monkeypatch.setattr(dialogs, name, user.answer)
    monkeypatch.setattr(dialogs, "fill_in", user.fill_in)
    return user


@pytest.fixture
def open_window(qapp, qtbot, user, tmp_path, monkeypatch):
    """`open_window("mark")` shows a main window with the focus; `.current` is its workspace."""
    monkeypatch.setenv("XTRACE_HOME", str(tmp_path / "home"))
    thread_errors = []
    monkeypatch.setattr(threading, "excepthook", thread_errors.append)
    threads, widgets = set(threading.enumerate()), set(qapp.topLevelWidgets())
    windows, timers = [], []
    start_timer = QTimer.start
    monkeypatch.setattr(QTimer, "start", lambda t, *ms: (timers.append(t), start_timer(t, *ms))[1])

    def open_window(workspace="listen"):
        window = MainWindow(Settings(), workspace)
        windows.append(window)
        window.resize(1280, 720)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    yield open_window
    while windows:
        windows[-1].shutdown()
        windows.pop().deleteLater()
    _delete_pending()
    if set(qapp.topLevelWidgets()) - widgets:
        gc.collect()
        _delete_pending()
    assert not thread_errors
    assert not [timer for timer in timers if not sip.isdeleted(timer) and timer.isActive()]
    assert not set(qapp.topLevelWidgets()) - widgets
    left = set(threading.enumerate()) - threads
    assert not [thread for thread in left if not isinstance(thread, threading._DummyThread)]
