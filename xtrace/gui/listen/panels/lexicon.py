"""The words that can be heard, and a place to add one."""

from collections.abc import Callable, Sequence

from PyQt6.QtCore import QModelIndex, QStringListModel, Qt
from PyQt6.QtWidgets import QComboBox, QLineEdit, QListView, QToolButton, QWidget

from xtrace.errors import InputError
from xtrace.gui.actions import ActionTable
from xtrace.gui.listen.panels.parts import column, note, row
from xtrace.gui.listen.panels.template import TemplateView
from xtrace.gui.listen.vocabulary import Vocabulary, read_entry
from xtrace.gui.tasks import Tasks
from xtrace.lexicon.entries import Entry
from xtrace.lexicon.timing import TEMPLATES

MOST_LISTED = 1000


def _spelled(entry: Entry) -> str:
    return ", ".join(" ".join(phonemes) for phonemes in entry.pronunciations)


class LexiconPanel(QWidget):
    def __init__(
        self, vocabulary: Vocabulary, phonemes: Callable[[], Sequence[str]], table: ActionTable
    ) -> None:
        super().__init__()
        self._vocabulary, self._phonemes = vocabulary, phonemes
        self._entries: dict[str, Entry] = {}
        self._tasks = Tasks(self)
        self._title = note()
        self._listed = QStringListModel(self)
        self.words = QListView()
        self.words.setModel(self._listed)
        self.words.setFlow(QListView.Flow.LeftToRight)
        self.words.setWrapping(True)
        self.words.setResizeMode(QListView.ResizeMode.Adjust)
        self.words.setSpacing(1)
        self.words.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.words.setMinimumHeight(30)
        self.words.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.words.clicked.connect(self._choose)
        self.word = QLineEdit()
        self.word.setPlaceholderText("Find or add a word")
        self.word.textEdited.connect(self._typed)
        self.spoken = QLineEdit()
        self.spoken.setPlaceholderText("phonemes, or words that sound like it")
        self.spoken.textEdited.connect(lambda: self._look_up(self._show_entry))
        self.add, self.remove = QToolButton(), QToolButton()
        self.add.setText("Add")
        self.remove.setText("Remove")
        for signal in (self.word.returnPressed, self.spoken.returnPressed, self.add.clicked):
            signal.connect(lambda: self._look_up(self._add))
        self.remove.clicked.connect(self._remove)
        self.message = note()
        self.template = TemplateView()
        self.templates = QComboBox()
        self.templates.addItems(TEMPLATES)
        self.templates.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.templates.setToolTip("The kind of template: how words may stretch in time")
        self.templates.activated.connect(lambda index: vocabulary.use_templates(TEMPLATES[index]))
        layout = column(self)
        heading = row(self._title, self.templates, table.button("lexicons", "Change"))
        heading.setStretch(0, 1)
        layout.addLayout(heading)
        layout.addWidget(self.words, 1)
        layout.addLayout(row(self.word, self.add, self.remove))
        layout.addWidget(self.spoken)
        layout.addWidget(self.template)
        layout.addWidget(self.message)
        vocabulary.changed.connect(self._show_lexicon)
        self._show_lexicon()

    def begin_adding(self) -> None:
        self.word.setFocus()
        self.word.selectAll()

    def _show_lexicon(self) -> None:
        lexicon = self._vocabulary.lexicon
        self._entries = {entry.word: entry for entry in lexicon.entries}
        self._title.setText(f"{len(lexicon.entries):,} words: {lexicon.name}")
        timed = any(entry.windows for entry in lexicon.entries)
        self.templates.setCurrentText(lexicon.templates or ("windowed" if timed else "elastic"))
        self._list()
        self._update_controls()
        self._say("")

    def _list(self) -> None:
        piece = self.word.text().strip().casefold()
        found = [word for word in self._entries if piece in word.casefold()]
        more = [f"and {len(found) - MOST_LISTED:,} more"] if len(found) > MOST_LISTED else []
        self._listed.setStringList(found[:MOST_LISTED] + more)

    def _update_controls(self) -> None:
        word = self.word.text().strip()
        self.add.setEnabled(bool(word))
        self.add.setText("Change" if word in self._entries else "Add")
        self.remove.setEnabled(word in self._entries)
        self.spoken.setVisible(bool(word))
        self.template.show_template(self._entries.get(word), self._vocabulary.lexicon.templates)

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self.message.setVisible(bool(text))

    def _choose(self, index: QModelIndex) -> None:
        if entry := self._entries.get(index.data()):
            self._tasks.cancel()
            self.word.setText(entry.word)
            self.spoken.setText(_spelled(entry))
            self._update_controls()
            self._say("This pronunciation is a guess." if entry.guessed else "")

    def _typed(self) -> None:
        self.spoken.setText("")
        self._list()
        self._update_controls()
        self._say("")
        self._look_up(self._show_entry)

    def _look_up(self, then: Callable[[Entry], None]) -> None:
        word, phonemes = self.word.text().strip(), self._phonemes()
        spoken = self.spoken.text() if self.spoken.isModified() else ""
        self._tasks.cancel()
        if word in self._entries and not spoken:
            then(self._entries[word])
        elif word:
            self._tasks.submit(lambda _: read_entry(word, spoken, phonemes), then, self._refuse)

    def _refuse(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self._say(str(error))

    def _show_entry(self, entry: Entry) -> None:
        if self.spoken.isModified():
            self._say(f"Heard as: {_spelled(entry)}")
        else:
            self.spoken.setText(_spelled(entry))
            self.spoken.setCursorPosition(0)
            self._say("A guess: correct the phonemes if need be." if entry.guessed else "")

    def _add(self, entry: Entry) -> None:
        self.word.clear()
        self.spoken.setText("")
        self._vocabulary.add(entry)
        self._say(f"Added {entry.word}: {_spelled(entry)}")

    def _remove(self) -> None:
        word = self.word.text().strip()
        self.word.clear()
        self.spoken.setText("")
        self.word.setFocus()
        self._vocabulary.remove(word)
        self._say(f"Removed {word}")
