"""Choose a database, train or adapt a model on it, see how it does, and listen with it."""

import os
from dataclasses import replace
from pathlib import Path

from PyQt6.QtWidgets import QPlainTextEdit, QProgressBar, QWidget

from xtrace.errors import InputError
from xtrace.gui.models.actions import Action
from xtrace.gui.models.settings import Settings
from xtrace.gui.widgets import dialogs
from xtrace.gui.widgets.layouts import column, note, sentence, side_by_side, stacked, toolbar
from xtrace.gui.widgets.workspace import Workspace
from xtrace.gui.workspaces.train.form import TrainingForm
from xtrace.gui.workspaces.train.process import TrainingProcess
from xtrace.gui.workspaces.train.results import ConfusionMatrix, FiguresTable, TrainingCurve
from xtrace.paths import BUNDLED
from xtrace.saving import unsaved
from xtrace.training import events
from xtrace.training.checkpoints import checkpoint_path

_TOOLS = (
    {"database": "Database"},
    {"train": "Train", "resume": "Resume", "cancel": "Cancel"},
    {"listen": "Listen with this model"},
)


def _missing_torch() -> str:
    if BUNDLED:
        return "Training needs PyTorch, and this bundle was built without it."
    return f"{sentence(events.MISSING_TORCH)}."


def _verdict(outcome: events.Outcome) -> str:
    done = f"Done: {Path(outcome.model).name} is saved."
    if outcome.before and outcome.after and outcome.after.slice_error > outcome.before.slice_error:
        return f"{done} It does worse on the held-out takes: try more speech, or fewer steps."
    return done


class TrainWorkspace(Workspace):
    """The tab in which a model is trained or adapted."""

    gestures = (
        ("Point at the confusion matrix", "See how often one phoneme was taken for another"),
    )

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.outcome: events.Outcome | None = None
        self._steps = 1
        self.process = TrainingProcess(self)
        self.form, self.state, self.bar = TrainingForm(settings), note(), QProgressBar()
        self.log = QPlainTextEdit()
        self.loss, self.error = TrainingCurve(0), TrainingCurve(1, dots=True)
        self.figures, self.matrix = FiguresTable(), ConfusionMatrix()
        self.table.add(self._actions())
        self._lay_out()
        self.process.told.connect(self._hear)
        self.process.ended.connect(self._ended)
        self.form.changed.connect(self._invite)
        self.form.changed.connect(self._refresh)
        self.matrix.pointed.connect(self.status)
        if not self.form.database.text():
            recorded = settings.get("record_folder", "")
            self.form.database.setText(recorded if os.path.isdir(recorded) else "")
        self._invite()
        self._refresh()

    def _lay_out(self) -> None:
        self.log.setReadOnly(True)
        self.log.setPlaceholderText("Messages from the training appear here.")
        self.bar.setTextVisible(False)
        self.bar.setRange(0, 1000)
        self.bar.setFixedHeight(8)
        loss = note("Loss on the training speech, by step")
        error = note("Held-out slices wrong, in %, by step")
        across = side_by_side(
            _panel(self.form, self.bar, self.state, self.log, growing=[self.log]),
            _panel(
                loss, self.loss, error, self.error, self.figures, growing=[self.loss, self.error]
            ),
            _panel(self.matrix, growing=[self.matrix]),
            sizes=[2800, 2700, 4500],
        )
        tools = toolbar(*map(self.table.buttons, _TOOLS))
        stacked(tools, across, grows=across, inside=self, spacing=0)
        self.setFocusProxy(self.form.database)

    def _invite(self) -> None:
        """Say what to do next with the form as it stands."""
        if not events.can_train():
            self.state.setText(_missing_torch())
        elif not self.form.database.text().strip():
            self.state.setText("Choose a database, or record one, and press Train.")
        elif self._unfinished:
            self.state.setText(f"{self.form.target.name} is unfinished: press Resume.")
        elif self._made:
            self.state.setText(f"{self.form.target.name} is made: listen with it, or train again.")
        else:
            self.state.setText("Press Train.")

    def _actions(self) -> list[Action]:
        def idle() -> bool:
            return not self.process.running

        return [
            Action("database", "File", "Open a database…", self._choose_database, "Ctrl+O",
                   "A folder of recordings, with transcripts or marks", "open", idle),
            Action("train", "Model", "Train", lambda: self._start(afresh=True), "Ctrl+Return",
                   "Train from the beginning", "play", idle),
            Action("resume", "Model", "Resume", lambda: self._start(afresh=False), "Ctrl+R",
                   "Go on from where this model's training stopped", "end",
                   lambda: idle() and self._unfinished),
            Action("cancel", "Model", "Cancel", self._cancel, "Esc",
                   "Stop the training. You can resume it later.", "stop",
                   lambda: not idle() and not self.process.cancelled),
            Action("listen", "Model", "Listen with this model", self._listen, "Ctrl+L",
                   icon="microphone", enabled=lambda: self.outcome or (idle() and self._made),
                   divide=True),
        ]  # fmt: skip

    @property
    def _unfinished(self) -> bool:
        target = self.form.target
        return bool(target.name) and os.path.isfile(checkpoint_path(target))

    @property
    def _made(self) -> bool:
        """Whether the form's model exists, from an earlier training."""
        return os.path.isfile(self.form.target)

    def wants(self, path: Path) -> bool:
        return os.path.isdir(path)

    def open_path(self, path: Path) -> None:
        if self.process.running:
            raise InputError("a training is under way: cancel it, or wait for its end")
        if self.form.database.text() != str(path):
            for field in self.form.marks, self.form.lexicon, self.form.out:
                field.clear()
        self.form.database.setText(str(path))

    def _choose_database(self) -> None:
        if folder := self.form.pick_database():
            self.open_path(folder)

    def _start(self, afresh: bool) -> None:
        if not events.can_train():
            raise InputError(_missing_torch())
        request = self.form.request()
        if not self.form.out.text().strip():
            try:
                request.out.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise unsaved(request.out, error) from error
        request.check_out()
        if afresh and self._unfinished:
            question = f"The training of {request.out.name} is unfinished."
            restarts = {"Resume": False, "Start afresh": True}
            if (answer := dialogs.ask(self, question, list(restarts))) is None:
                return
            request = replace(request, restart=restarts[answer])
        elif afresh and request.out.exists() and not self._may_replace(request.out):
            return
        self.form.remember()
        self._show_outcome(None)
        self.log.clear()
        for curve in self.loss, self.error:
            curve.show_points([], [])
        self.bar.setRange(0, 0)
        self.state.setText("Starting…")
        self.title_changed.emit(request.out.name)
        self.process.start(request)
        self._refresh()

    def _may_replace(self, model: Path) -> bool:
        return bool(dialogs.ask(self, f"Replace the model {model}?", ["Replace"]))

    def _cancel(self) -> None:
        self.process.cancel()
        self.state.setText("Stopping…")

    def _hear(self, event: events.Event) -> None:
        if isinstance(event, events.Note):
            self.log.appendPlainText(event.text)
        elif isinstance(event, events.Reading):
            self._show_progress(event.share, "Reading the database…")
        elif isinstance(event, events.Resumed):
            self.loss.show_points([*range(1, len(event.losses) + 1)], event.losses)
            checks = [step for step, _ in event.checks], [100 * error for _, error in event.checks]
            self.error.show_points(*checks, len(event.losses))
        elif isinstance(event, events.Step):
            self._steps = event.steps
            self.loss.add_point(event.step, event.loss, event.steps)
            self.error.show_points(self.error.steps, self.error.values, event.steps)
            left = (
                f", about {events.duration(event.seconds_left)} left" if event.seconds_left else ""
            )
            self._show_progress(
                event.step / event.steps, f"Step {event.step} of {event.steps}{left}"
            )
        elif isinstance(event, events.Check):
            self.error.add_point(event.step, 100 * event.error, self._steps)
        else:
            self._show_outcome(event)
            self.log.appendPlainText(f"saved {event.model}")
            self.state.setText(_verdict(event))
            self.table.refresh()

    def _show_progress(self, share: float, text: str) -> None:
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(1000 * share))
        if not self.process.cancelled:
            self.state.setText(text)

    def _show_outcome(self, outcome: events.Outcome | None) -> None:
        self.outcome = outcome
        self.figures.show_outcome(outcome)
        self.matrix.show_outcome(outcome)

    def _ended(self, problem: str) -> None:
        self.bar.setRange(0, 1000)
        if self.outcome:
            self.bar.setValue(1000)
        elif problem:
            self.state.setText("The training failed.")
            self.log.appendPlainText(problem)
            dialogs.tell(self, problem)
        else:
            self.state.setText("Stopped. It can be resumed." if self._unfinished else "Stopped.")
        self._refresh()

    def _refresh(self) -> None:
        self.form.setEnabled(not self.process.running)
        self.table.refresh()

    def _listen(self) -> None:
        if self.outcome:
            self.model_offered.emit(Path(self.outcome.model), self.outcome.lexicon)
        else:
            request = self.form.request()
            own = request.corpora[0] / "words.txt"
            self.model_offered.emit(
                request.out, request.lexicon or (str(own) if os.path.isfile(own) else None)
            )

    def may_close(self) -> bool:
        question = "A training is under way. It can be resumed later."
        return not self.process.running or bool(dialogs.ask(self, question, ["Stop it and close"]))

    def shutdown(self) -> None:
        self.process.shutdown()


def _panel(*parts: QWidget, growing: list[QWidget]) -> QWidget:
    panel = QWidget()
    layout = column(panel)
    for part in parts:
        layout.addWidget(part, part in growing)
    return panel


def open_workspace(settings: Settings) -> TrainWorkspace:
    return TrainWorkspace(settings)
