"""Learning by "this is X": the microphone's new words, and the bar that asks for their names."""

from typing import TYPE_CHECKING

from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QWidget

from xtrace.errors import InputError
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.layouts import note, row, sentence, tool_button
from xtrace.gui.widgets.tasks import Signal, Task, TaskRunner
from xtrace.gui.widgets.workspace import Workspace
from xtrace.runs.run import Run

if TYPE_CHECKING:  # it imports Numba, which the window's start can do without
    from xtrace.recognizers.associative.learning import NewWord

MOST_WAITING = 5
_POLL_SECONDS = 0.08


class NameBox(QLineEdit):
    """The box for a new word's name, which Esc dismisses."""

    dismissed = Signal()

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.type() != QEvent.Type.KeyRelease:
            if event.key() == Qt.Key.Key_Escape:
                if event.type() == QEvent.Type.KeyPress:
                    self.dismissed.emit()
                event.accept()
                return True
            if event.key() == Qt.Key.Key_T and event.isAutoRepeat():
                event.accept()  # it is still held down to talk
                return True
        return super().event(event)


class NamingBar(QWidget):
    """Asks for each new word's name. Words that come meanwhile wait their turn."""

    def __init__(self, workspace: Workspace, session: RunSession) -> None:
        super().__init__()
        self._workspace, self._session = workspace, session
        self._tasks = TaskRunner(self)
        self._followed: Run | None = None
        self.waiting: list[NewWord] = []
        self.question, self.name = note(), NameBox()
        self.name.setPlaceholderText("Type its name")
        self.name.setMaxLength(60)
        self.name.returnPressed.connect(self._learn)
        self.name.dismissed.connect(self._next)
        self.learn = tool_button("Learn", self._learn, "Add it to the lexicon  (Enter)", "learn")
        self.discard = tool_button("Discard", self._next, "Forget this word  (Esc)")
        layout = row(self.question, self.name, self.learn, self.discard)
        layout.setStretch(0, 3)
        layout.setStretch(1, 1)
        layout.setContentsMargins(10, 3, 4, 3)
        self.setLayout(layout)
        self.hide()

    @property
    def is_on(self) -> bool:
        return self._workspace.settings.get("learn_words", True)

    def set_on(self, on: bool) -> None:
        self._workspace.settings.set("learn_words", on)
        self._tasks.cancel()
        self._followed = None

    def poll(self) -> None:
        """Follow each new run of the microphone, from its present slice to its end."""
        session, run = self._session, self._session.recorded
        if not session.listening or run is self._followed or not self.is_on:
            return
        self._followed, phonemes, first = run, session.model.phonemes, run.cycles

        def follow(task: Task) -> None:
            from xtrace.recognizers.associative.learning import WordLearner

            learner, heard, ended = WordLearner(phonemes, first_slice=first), first, False
            while not ended:
                task.sleep(_POLL_SECONDS)
                ended, slices = run.finished or session.recorded is not run, run.sound.slices
                words = learner.push(run.sound.estimates(heard, slices)) if slices > heard else []
                heard = slices
                for word in words + (learner.finish() if ended else []):
                    task.send(word)

        self._tasks.submit(follow, partial=self.offer)

    def offer(self, word: "NewWord") -> None:
        for entry in self._session.lexicon_editor.lexicon.entries:
            if word.pronunciations[0] in entry.pronunciations:
                self._workspace.status.emit(f"That is “{entry.word}”, which the lexicon has.")
                return
        self.waiting.append(word)
        if len(self.waiting) > MOST_WAITING:
            del self.waiting[1]
        self._ask()
        if not isinstance(QApplication.focusWidget(), QLineEdit | QAbstractSpinBox):
            self.name.setFocus()

    def _ask(self) -> None:
        more = f"  ({len(self.waiting) - 1} more to name)" if self.waiting[1:] else ""
        sound = " ".join(self.waiting[0].pronunciations[0])
        self.question.setText(f"A new word: /{sound}/. What is it called?{more}")
        self.show()

    def _learn(self) -> None:
        from xtrace.recognizers.associative.learning import entry_for

        session = self._session
        if not self.waiting:
            return
        try:
            entry = entry_for(self.waiting[0], self.name.text(), session.model.phonemes)
        except InputError as error:
            self.question.setText(f"{sentence(error.cause)}.")
            return
        word = session.lexicon_editor.add_pronunciations(entry)
        self._workspace.status.emit(f"Learned “{word}”. Edit > Lexicon > Save… keeps it.")
        self._next()

    def _next(self) -> None:
        del self.waiting[:1]
        self.name.clear()
        if self.waiting:
            self._ask()
        else:
            self._workspace.setFocus()
            self.hide()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), palette.tint(palette.current().accent, 0.25))
