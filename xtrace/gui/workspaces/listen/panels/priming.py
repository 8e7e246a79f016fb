"""What primes the words: the language model's switch, and the topic."""

from PyQt6.QtCore import QSignalBlocker, QTimer
from PyQt6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.gui.playback.lexicons import ready
from xtrace.gui.playback.session import RunSession
from xtrace.gui.widgets.banner import CLOSE, Banner
from xtrace.gui.widgets.layouts import column, note, sentence
from xtrace.gui.widgets.tasks import Task, TaskRunner
from xtrace.language import models
from xtrace.lexicon.entries import Lexicon, Priming
from xtrace.lexicon.topics import added_note, primed, without_model

ANSWER = "language_model"
"""The setting: "on", "off", or nothing before the user has been asked."""
_TOPIC = "language model"
_TYPING_PAUSE_MS = 900
_OFFER = (
    "A language model lets the sentence prime its next word, and fewer words come out wrong."
    f" It is a download of {models.MEGABYTES} MB."
)
_TOO_SLOW = "The language model fell a second behind, so listening goes on without it."
_MARKS = "A word with ▲ was primed. Click it, and Why says by how much."


class PrimingPanel(QWidget):
    """Shows the priming of the lexicon in use. What the user sets holds for the next ones too."""

    def __init__(self, session: RunSession, settings: Settings, banner: Banner) -> None:
        super().__init__()
        self._session, self._settings, self._banner = session, settings, banner
        self._tasks, self._typing = TaskRunner(self), QTimer(self)
        self._model = models.RECOMMENDED
        self._offered = bool(settings.get(ANSWER, ""))
        session.priming = Priming(self._model * (settings.get(ANSWER, "") == "on"))
        self.switch, self.topic, self.note = QCheckBox("Language model"), QPlainTextEdit(), note()
        self.topic.setPlaceholderText(
            "The topic: paste a talk's abstract, and its words get likelier"
        )
        self.topic.setTabChangesFocus(True)
        self.topic.setMinimumHeight(40)
        column(self, self.switch, self.topic, self.note, grows=self.topic)
        self._typing.setSingleShot(True)
        self._typing.timeout.connect(lambda: self._prime(self.is_on))
        self.topic.textChanged.connect(lambda: self._typing.start(_TYPING_PAUSE_MS))
        self.switch.clicked.connect(self.set_on)
        session.lexicon_editor.changed.connect(self._show)
        self._show()

    @property
    def is_on(self) -> bool:
        return bool(self._session.lexicon_editor.lexicon.priming.model)

    def start_with(self, priming: Priming) -> None:
        """As the command line has it."""
        self._session.priming, self._offered = priming, True
        self._model = priming.model or self._model

    def set_on(self, on: bool) -> None:
        self._banner.clear(_TOPIC)
        if on and not models.is_here(self._model):
            self._offer()
        else:
            self._answer(on)

    def _offer(self) -> None:
        self._offered = True
        self._settings.set(ANSWER, "off")
        yes = "Use it" if models.is_here(self._model) else "Download it"
        choices = {yes: lambda: self._answer(True), "No": self._show, CLOSE: self._show}
        self._banner.tell(_TOPIC, _OFFER, choices)
        self._show()

    def _answer(self, on: bool) -> None:
        self._settings.set(ANSWER, "on" if on else "off")
        self._prime(on)

    def _prime(self, on: bool) -> None:
        session, wanted = self._session, Priming(self._model * on, self.topic.toPlainText().strip())
        lexicon, phonemes = session.lexicon_editor.lexicon, session.model.phonemes

        def work(task: Task) -> Lexicon:
            if wanted.model == models.RECOMMENDED:
                models.open_language_model(models.AUTO, task.report)
            return ready(primed(lexicon, wanted.model, wanted.topic, phonemes), phonemes).lexicon

        def take(result: Lexicon) -> None:
            usual = self._model * (on or self._settings.get(ANSWER, "") == "on")
            session.priming = wanted._replace(model=usual)
            if session.lexicon_editor.lexicon is lexicon:
                session.lexicon_editor.exchange(result)
            self._show()

        title = "Preparing the language model" if on else "Priming the lexicon"
        self._tasks.submit(work, take, self._fail, title=title)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self._banner.tell(_TOPIC, str(error))

    def _show(self) -> None:
        lexicon = self._session.lexicon_editor.lexicon
        edited = self._typing.isActive() or self._tasks.busy
        if not edited and self.topic.toPlainText().strip() != lexicon.priming.topic:
            with QSignalBlocker(self.topic):
                self.topic.setPlainText(lexicon.priming.topic)
        added = added_note(lexicon)
        self.note.setText(f"{sentence(added)}. {_MARKS}" if added else _MARKS)

    def poll(self) -> None:
        session, editor = self._session, self._session.lexicon_editor
        if not self._tasks.busy:
            self.switch.setChecked(self.is_on)
        if (feed := session.listening) and feed.dropped_model and self.is_on:
            feed.dropped_model = False
            editor.borrow(feed.wanted[1])
            self._banner.tell(_TOPIC, _TOO_SLOW)
        elif (
            self.is_on and session.rerun_wanted and (missing := models.missing_note(editor.lexicon))
        ):
            editor.borrow(without_model(editor.lexicon))
            self._banner.tell(_TOPIC, f"{missing}.")
        elif not self._offered and editor.lexicon.pairs and session.has_own_words:
            self._offer()
