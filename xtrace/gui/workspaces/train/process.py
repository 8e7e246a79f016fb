"""`xtrace train` as another process, so that the window neither waits for it nor loads torch."""

from PyQt6.QtCore import QObject, QProcess, QTimer

from xtrace.gui.widgets.tasks import Signal
from xtrace.paths import own_command
from xtrace.training.events import from_json
from xtrace.training.request import TrainingRequest

_GRACE_MS = 15_000
"""For a cancelled training to end its step and save its checkpoint."""
_INTERRUPTED = 130


class TrainingProcess(QObject):
    """Starts, follows and cancels `xtrace train` in another process."""

    told = Signal(object)
    """Each of the training's events."""
    ended = Signal(str)
    """With what went wrong, or nothing if it was finished or cancelled."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.cancelled = False
        self._process = process = QProcess(self)
        process.readyReadStandardOutput.connect(self._read)
        process.finished.connect(self._finish)
        process.errorOccurred.connect(self._fail)
        self._kill_timer = QTimer(self)
        self._kill_timer.setSingleShot(True)
        self._kill_timer.timeout.connect(process.kill)

    @property
    def running(self) -> bool:
        return self._process.state() != QProcess.ProcessState.NotRunning

    def start(self, request: TrainingRequest) -> None:
        self.cancelled = False
        program, *words = own_command()
        options = ["--format=json", "--stop-on-eof"]
        self._process.start(program, [*words, "train", *request.arguments(), *options])

    def cancel(self) -> None:
        if self.running and not self.cancelled:
            self.cancelled = True
            self._process.closeWriteChannel()
            self._kill_timer.start(_GRACE_MS)

    def shutdown(self) -> None:
        self.cancel()
        if self.running and not self._process.waitForFinished(_GRACE_MS):
            self._process.kill()
            self._process.waitForFinished()
        self._kill_timer.stop()

    def _read(self) -> None:
        while self._process.canReadLine():
            if event := from_json(self._process.readLine().data().decode(errors="replace")):
                self.told.emit(event)

    def _finish(self, code: int, status: QProcess.ExitStatus) -> None:
        self._kill_timer.stop()
        self._read()
        lines = self._process.readAllStandardError().data().decode(errors="replace").splitlines()
        problem = lines[-1].removeprefix("xtrace: ") if lines else f"it ended with status {code}"
        if status == QProcess.ExitStatus.CrashExit:
            problem = "the training was killed, perhaps for lack of memory"
        elif code in (0, _INTERRUPTED):
            problem = ""
        self.ended.emit("" if self.cancelled else problem)

    def _fail(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self.ended.emit(f"the training could not be started: {self._process.errorString()}")
