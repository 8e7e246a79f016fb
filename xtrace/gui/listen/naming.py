"""Learning by "this is X": the microphone's new words, and the bar that asks for their names."""

from PyQt6.QtCore import QEvent, Qt, pyqtSignal
from PyQt6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QToolButton, QWidget

from xtrace.errors import InputError
from xtrace.gui import theme
from xtrace.gui.icons import icon
from xtrace.gui.listen.panels.parts import note, row, sentence
from xtrace.gui.listen.session import Session
from xtrace.gui.tasks import Job, Tasks
from xtrace.gui.workspace import Workspace
from xtrace.recognizers.associative.learning import Learner, NewWord, entry_for
from xtrace.runs.run import Run

MOST_WAITING = 5
_POLL_SECONDS = 0.08


class NameBox(QLineEdit):
    dismissed = pyqtSignal()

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
    """It blocks nothing. Words that come while one is being named wait their turn."""

    def __init__(self, workspace: Workspace, session: Session) -> None:
        super().__init__()
        self._workspace, self._session = workspace, session
        self._tasks = Tasks(self)
        self._followed: Run | None = None
        self.waiting: list[NewWord] = []
        self.question, self.name = note(), NameBox()
        self.name.setPlaceholderText("Type its name")
        self.name.setMaxLength(60)
        self.name.returnPressed.connect(self._learn)
        self.name.dismissed.connect(self._next)
        self.learn, self.discard = QToolButton(), QToolButton()
        self.learn.setText("Learn")
        self.learn.setIcon(icon("learn"))
        self.learn.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.learn.setToolTip("Add it to the lexicon  (Enter)")
        self.learn.clicked.connect(self._learn)
        self.discard.setText("Discard")
        self.discard.setToolTip("Forget this word  (Esc)")
        self.discard.clicked.connect(self._next)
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

        def follow(job: Job) -> None:
            learner, heard, ended = Learner(phonemes, first_slice=first), first, False
            while not ended:
                job.stop.wait(_POLL_SECONDS)
                job.check()
                ended, slices = run.finished or session.recorded is not run, run.sound.slices
                words = learner.push(run.sound.estimates(heard, slices)) if slices > heard else []
                heard = slices
                for word in words + (learner.finish() if ended else []):
                    job.send(word)

        self._tasks.submit(follow, partial=self.offer)

    def offer(self, word: NewWord) -> None:
        for entry in self._session.vocabulary.lexicon.entries:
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
        session = self._session
        if not self.waiting:
            return
        try:
            entry = entry_for(self.waiting[0], self.name.text(), session.model.phonemes)
        except InputError as error:
            self.question.setText(f"{sentence(error.cause)}.")
            return
        word = session.vocabulary.add_pronunciations(entry)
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
            painter.fillRect(self.rect(), theme.tint(theme.current().accent, 0.25))
