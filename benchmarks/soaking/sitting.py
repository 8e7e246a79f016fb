"""The real window on an X server of its own, with a stand-in for the user at its dialogs."""

import faulthandler
import os
import subprocess
import sys
import threading
from contextlib import ExitStack

from PyQt6.QtCore import QEvent, QTimer
from PyQt6.QtWidgets import QApplication, QLabel
from window import start, start_display, start_room, until

from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.gui.shell.application import make_application
from xtrace.gui.shell.main_window import MainWindow
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.tasks import TaskRunner

PATIENCE_SECONDS = 120
QUESTIONS = ("ask", "ask_text", "file_to_open", "folder_to_open", "file_to_save")


class Room(ExitStack):
    """A virtual microphone, which hears what is said in it. `close` unplugs it."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder / "room"
        self.folder.mkdir(exist_ok=True)
        self.plug_in()

    def plug_in(self):
        self.close()
        (self.folder / "socket").unlink(missing_ok=True)
        start_room(self, self.folder)

    def say(self, path):
        """Returns the player's process at once."""
        home = {"HOME": str(self.folder), "XDG_RUNTIME_DIR": str(self.folder)}
        return start(
            self, "paplay", "-d", "room", path, env=os.environ | home, stdout=subprocess.DEVNULL
        )


class Sitting:
    """Make only one in a process."""

    def __init__(self):
        self.told = []
        """Every message that was shown in a dialog."""
        self.errors = []
        """Every exception of a slot or a thread that was not about bad input."""
        self.answer = None
        """For the next question."""
        self.window = None
        start_display()
        self._application = make_application()
        self._application.setQuitOnLastWindowClosed(False)
        self._pulse = QTimer()  # or a wait with no window up would never wake
        self._pulse.start(100)
        sys.excepthook = lambda _kind, error, _trace: self._catch(error)
        threading.excepthook = lambda caught: self.errors.append(caught.exc_value)
        dialogs.tell = lambda _parent, text: self.told.append(text)
        dialogs.fill_in = lambda dialog: not dialog.deleteLater()
        dialogs.report_error = lambda _parent, error: self.errors.append(error)
        for name in QUESTIONS:
            setattr(dialogs, name, lambda *_, **__: self.answer)

    def _catch(self, error):
        if isinstance(error, InputError):
            self.told.append(str(error))
        else:
            self.errors.append(error)

    def open(self, workspace):
        """A new window in place of any other. Returns its workspace."""
        self.close()
        Settings().set("lexicon", "army")  # the examples' own
        self.window = MainWindow(Settings(), workspace)
        self.window.resize(1280, 720)
        self.window.show()
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)
        return self.window.current

    def close(self):
        if self.window:
            self.window.shutdown()
            self.window.deleteLater()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        self.window = None

    def busy(self):
        """Without the jobs that only send early results, for as long as a run grows."""
        jobs = ((tasks, tasks.task) for tasks in self.window.findChildren(TaskRunner))
        return [tasks for tasks, job in jobs if job and (job.done or job.title)]

    def wait(self, condition):
        try:
            until(condition, PATIENCE_SECONDS)
        except TimeoutError:
            faulthandler.dump_traceback()
            jobs = [tasks.task.title for tasks in self.busy()]
            raise TimeoutError(f"busy with {jobs}, and last told {self.told[-1:]}") from None

    def settle(self):
        self.wait(lambda: not self.busy())

    def do(self, action, answer=None):
        """Choose an action of the workspace in front. Returns what the user was then told."""
        self.answer, before = answer, len(self.told)
        self.window.current.table.refresh()
        self.window.current.table[action].trigger()
        self.settle()
        return " ".join(self.told[before:])

    def shows(self, text):
        labels = self.window.findChildren(QLabel)
        return any(label.isVisible() and text in label.text() for label in labels)

    def listen_to(self, room, path):
        """Press M, have a file said, and return the run, which is still growing."""
        session = self.window.current.session
        self.do("microphone")
        self.wait(lambda: session.listening and session.recorded.cycles)
        self.hear(room, path, lambda: session.recorded.cycles)
        return session.recorded

    def hear(self, room, path, slices):
        """Have a file said, and wait until `slices()` has grown by a second after its end."""
        player = room.say(path)
        self.wait(lambda: player.poll() is not None)
        ended = slices()
        self.wait(lambda: slices() > ended + 50)
