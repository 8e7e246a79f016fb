"""Teach by example: a name, three takes, and the list of what has been taught."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QListWidget, QProgressBar, QWidget

from xtrace import clock
from xtrace.audio import Samples
from xtrace.errors import InputError
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.actions import ActionTable, text_button
from xtrace.gui.widgets.layouts import column, note, row, text_box
from xtrace.gui.widgets.recognition.workspace import RecognitionWorkspace
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.gui.workspaces.compare.session import CompareSession
from xtrace.recognizers.own_model import shipped_own_model, write_own_model
from xtrace.recognizers.pnn.classes import LONGEST_SECONDS
from xtrace.recognizers.pnn.taught_classes import (
    TEACHABLE,
    TaughtClasses,
    takes_from,
    with_taught,
)
from xtrace.recognizers.pnn.teaching import TAKES, forget, taught_names, teach
from xtrace.runs.run import Run

_LONGEST_NAME = 60
_INVITATION = "Type a name and press Enter. Then say any word, or make any sound, three times."


class TeachPanel(QWidget):
    """Takes a name and three sayings of it, and lists what has been taught."""

    def __init__(self, workspace: RecognitionWorkspace, session: CompareSession) -> None:
        super().__init__()
        self._workspace, self._session = workspace, session
        self._tasks = TaskRunner(self)
        self.taught = TaughtClasses()
        self.being_taught = ""
        """The name that is being taught."""
        self._saved = self.taught.model
        self.name = text_box("A name")
        self.name.setMaxLength(_LONGEST_NAME)
        self.name.returnPressed.connect(self.begin)
        self.message = note(_INVITATION)
        self.takes = QProgressBar()
        self.takes.setRange(0, TAKES)
        self.takes.setFormat("%v of %m")
        self.names = QListWidget()
        self.names.setMinimumHeight(30)
        self.names.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def lay_out(self, table: ActionTable) -> None:
        self._stop = text_button(table, "stop teaching", "Stop")
        naming = row(self.name, text_button(table, "teach", "Teach"))
        remove = text_button(table, "forget", "Remove")
        foot = row(remove, None, text_button(table, "save taught", "Save as a model…"))
        takes = row(self.takes, self._stop)
        column(self, naming, self.message, takes, self.names, foot, grows=self.names)
        self._end(_INVITATION)
        self._take_classes()

    def begin(self) -> None:
        """With no name typed, ask for one. The microphone is started if need be."""
        self._workspace.side.reveal(self, lines=14)
        name = "_".join(self.name.text().split())
        if not name or not name.isprintable():
            self.name.setFocus()
            return
        self._end("Starting the microphone…")
        self.being_taught = name
        self._workspace.setFocus()
        if self._session.chosen not in TEACHABLE:
            self._session.choose("pnn")
        if self._session.listening:
            self._session.transport.go_to_end()
        else:
            self._workspace.sources.listen(True)

    def poll(self) -> None:
        if not self.being_taught or self._tasks.busy:
            return
        if self._session.listening:
            run = self._session.recorded
            self.message.setText(f"Say “{self.being_taught}” three times, with a pause after each.")
            self.takes.setValue(0)
            self.takes.show()
            self._stop.show()

            gather = partial(_gather, run, run.samples)
            self._tasks.submit(gather, self._learn, self._fail, partial=self._count)
        elif not self._workspace.sources.waiting_for:
            self._end("Teaching needs the microphone.")

    def stop(self) -> None:
        if self.being_taught:
            self._end(_INVITATION)

    def _count(self, takes: int | None) -> None:
        if takes is None:
            self.message.setText(f"That was over {LONGEST_SECONDS} s. Pause after each take.")
        else:
            self.takes.setValue(takes)

    def _learn(self, takes: list[Samples]) -> None:
        name = self.being_taught
        self._end(f"The microphone stopped after {len(takes)} of {TAKES} takes.")
        if len(takes) == TAKES:
            self.taught.change(partial(teach, name=name, takes=takes))
            self.name.clear()
            self.message.setText(f"pnn and crad now know “{name}”. Try it.")
            self._take_classes()

    def _fail(self, error: Exception) -> None:
        self._end(_INVITATION)
        raise error

    def _end(self, message: str) -> None:
        self._tasks.cancel()
        self.being_taught = ""
        self.message.setText(message)
        self.takes.hide()
        self._stop.hide()

    def _take_classes(self) -> None:
        names = taught_names(self.taught.model)
        self.names.clear()
        self.names.addItems(names)
        self.names.setCurrentRow(len(names) - 1)
        self._session.use_taught(self.taught.model if names else None)
        problem = f"Taught classes are not being kept: {self.taught.problem}"
        self._workspace.banner.tell_all("taught", [problem] if self.taught.problem else [])

    def remove(self) -> None:
        if item := self.names.currentItem():
            self.taught.change(partial(forget, name=item.text()))
            self.message.setText(f"Removed “{item.text()}”.")
            self._take_classes()

    def save(self) -> bool:
        """With pnn's other classes, as `--model` takes it."""
        path = dialogs.file_to_save(
            self, "Save the taught classes", dialogs.MODEL_FILES, "my-words.model"
        )
        if path is None:
            return False
        if path.absolute() == self.taught.path.absolute():
            raise InputError("is where xtrace keeps them already: choose another name", path)
        model = self._session.own.get("pnn") or shipped_own_model("pnn")
        write_own_model(path, with_taught(model, self.taught.model))
        self._saved = self.taught.model
        self._workspace.status.emit(f"Saved {path}")
        return True

    def may_close(self) -> bool:
        if not (self.taught.problem and self.names.count()) or self._saved is self.taught.model:
            return True
        question = "The taught classes could not be kept. Save them somewhere before closing?"
        return dialogs.offer_to_save(self, question, {"Save…": self.save})


def _gather(run: Run, first: int, task: Task) -> list[Samples]:
    """Sends how many takes it has after each, or None for one that is too long."""

    takes: list[Samples] = []
    for take in takes_from(run, first, partial(task.sleep, 0.1)):
        fits = clock.samples_to_seconds(len(take)) <= LONGEST_SECONDS
        takes += [take] * fits
        task.send(len(takes) if fits else None)
        if len(takes) == TAKES:
            break
    return takes
