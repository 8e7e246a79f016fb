"""The status bar's view of long work, with a button that cancels it."""

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QToolButton, QWidget

from xtrace.compiling import seconds_compiling
from xtrace.gui.icons import icon
from xtrace.gui.tasks import Job, Tasks


class Progress(QWidget):
    """Shows a titled job of any `Tasks` under `root`, once it has lasted long enough to notice.

    It shows the compilation of kernels too, whichever thread does that.
    """

    def __init__(self, root: QWidget) -> None:
        super().__init__()
        self._root = root
        self._tasks: Tasks | None = None
        self._seen: Job | None = None
        self._label = QLabel()
        self._label.setTextFormat(Qt.TextFormat.PlainText)
        self._bar = QProgressBar()
        self._bar.setFixedSize(140, 12)
        self._bar.setTextVisible(False)
        self.cancel = QToolButton()
        self.cancel.setIcon(icon("close"))
        self.cancel.setToolTip("Cancel")
        self.cancel.setAutoRaise(True)
        self.cancel.setFixedSize(18, 18)
        self.cancel.clicked.connect(self._cancel)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for part in (self._label, self._bar, self.cancel):
            row.addWidget(part)
        self.hide()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._timer.start(200)

    def _cancel(self) -> None:
        if self._tasks:
            self._tasks.cancel()

    def _poll(self) -> None:
        titled = (
            tasks for tasks in self._root.findChildren(Tasks) if tasks.job and tasks.job.title
        )
        self._tasks = next(titled, None)
        job = self._tasks.job if self._tasks else None
        compiling = seconds_compiling()
        lasting = job is not None and (job is self._seen or self.isVisible())
        self.setVisible(lasting or compiling > 0)
        self.cancel.setVisible(job is not None)
        self._seen = job
        if compiling:
            self._label.setText(f"Compiling, which only the first run has to do: {compiling:.0f} s")
            self._bar.setRange(0, 0)
        elif job:
            self._label.setText(job.title)
            self._bar.setRange(0, 0 if job.fraction is None else 1000)
            self._bar.setValue(round(1000 * (job.fraction or 0)))
