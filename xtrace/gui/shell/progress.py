"""The status bar's view of long work, with a button that cancels it."""

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QLabel, QProgressBar, QWidget

from xtrace.gui.widgets.layouts import row, tool_button
from xtrace.gui.widgets.tasks import Task, TaskRunner, titled_runners
from xtrace.stopwatch import seconds_compiling


class TaskProgress(QWidget):
    """Shows a titled task of any `TaskRunner` under `root`, and the compiling of kernels."""

    def __init__(self, root: QWidget) -> None:
        super().__init__()
        self._root = root
        self._tasks: TaskRunner | None = None
        self._seen: Task | None = None
        self._label = QLabel()
        self._label.setTextFormat(Qt.TextFormat.PlainText)
        self._bar = QProgressBar()
        self._bar.setFixedSize(140, 12)
        self._bar.setTextVisible(False)
        self.cancel = tool_button("", self._cancel, "Cancel", "close")
        self.cancel.setFixedSize(18, 18)
        self.setLayout(row(self._label, self._bar, self.cancel))
        self.hide()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._timer.start(200)

    def _cancel(self) -> None:
        if self._tasks:
            self._tasks.cancel()

    def _poll(self) -> None:
        titled = [tasks for tasks in titled_runners if tasks.task and tasks.task.title]
        if self._tasks not in titled:
            ours = self._root.findChildren(TaskRunner) if titled else []
            self._tasks = next((tasks for tasks in ours if tasks in titled), None)
        task = self._tasks.task if self._tasks else None
        compiling = seconds_compiling()
        lasting = task is not None and (task is self._seen or self.isVisible())
        self.cancel.setVisible(task is not None)
        self._seen = task
        if compiling:
            self._label.setText(f"Compiling, for the first start only: {compiling:.0f} s")
            self._bar.setRange(0, 0)
        elif task:
            self._label.setText(task.title)
            self._bar.setRange(0, 0 if task.fraction is None else 1000)
            self._bar.setValue(round(1000 * (task.fraction or 0)))
        self.setVisible(lasting or compiling > 0)
