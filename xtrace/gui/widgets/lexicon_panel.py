"""The words that can be heard, and a place to add one."""

from collections.abc import Callable, Sequence
from functools import partial

from PyQt6.QtCore import QModelIndex, QRectF, QStringListModel, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QComboBox, QListView, QWidget

from xtrace.errors import InputError
from xtrace.gui.models.lexicon_editor import LexiconEditor, read_entry
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.layouts import column, note, row, text_box, tool_button
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.lexicon.entries import Entry, Pronunciation, Templates, Windows
from xtrace.lexicon.timing import TEMPLATES, windows_of

MOST_LISTED = 400
_MOST_ROWS = 6


def _spelled(entry: Entry) -> str:
    return ", ".join(" ".join(phonemes) for phonemes in entry.pronunciations)


class LexiconPanel(QWidget):
    """Lists the lexicon's words, and adds, changes and removes them."""

    def __init__(
        self, lexicon_editor: LexiconEditor, phonemes: Callable[[], Sequence[str]]
    ) -> None:
        super().__init__()
        self._lexicon_editor, self._phonemes = lexicon_editor, phonemes
        self._entries: dict[str, Entry] = {}
        self._tasks = TaskRunner(self)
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
        self.word = text_box("Find or add a word")
        self.word.textEdited.connect(self._typed)
        self.spoken = text_box("phonemes, or words that sound like it")
        self.spoken.textEdited.connect(lambda: self._look_up(self._show_entry))
        self.add = tool_button("Add", partial(self._look_up, self._add))
        self.remove = tool_button("Remove", self._remove)
        for box in (self.word, self.spoken):
            box.returnPressed.connect(partial(self._look_up, self._add))
        self.message = note()
        self.template = TemplateView()
        self.templates = QComboBox()
        self.templates.addItems(TEMPLATES)
        self.templates.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.templates.setToolTip(
            "How words may stretch in time: freely (elastic), within limits (windowed), or "
            "not at all (fixed)"
        )
        self.templates.activated.connect(
            lambda index: lexicon_editor.use_templates(TEMPLATES[index])
        )
        heading = row(self._title, self.templates, grows=self._title)
        entry = row(self.word, self.add, self.remove), self.spoken, self.template, self.message
        column(self, heading, self.words, *entry, grows=self.words)
        lexicon_editor.changed.connect(self._show_lexicon)
        self._show_lexicon()

    def begin_adding(self) -> None:
        self.word.setFocus()
        self.word.selectAll()

    def _show_lexicon(self) -> None:
        lexicon = self._lexicon_editor.lexicon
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
        if piece:
            found.sort(key=len)
        more = [f"and {len(found) - MOST_LISTED:,} more"] if len(found) > MOST_LISTED else []
        self._listed.setStringList(found[:MOST_LISTED] + more)

    def _update_controls(self) -> None:
        word = self.word.text().strip()
        self.add.setEnabled(bool(word))
        self.add.setText("Change" if word in self._entries else "Add")
        self.remove.setEnabled(word in self._entries)
        self.spoken.setVisible(bool(word))
        self.template.show_template(self._entries.get(word), self._lexicon_editor.lexicon.templates)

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
        self._lexicon_editor.add(entry)
        self._say(f"Added {entry.word}: {_spelled(entry)}")

    def _remove(self) -> None:
        word = self.word.text().strip()
        self.word.clear()
        self.spoken.setText("")
        self.word.setFocus()
        self._lexicon_editor.remove(word)
        self._say(f"Removed {word}")


def _rows_needed(windows: Windows) -> int:
    """Windows overlap, so the phonemes take turns on enough rows to keep them apart."""
    for rows in range(1, _MOST_ROWS):
        if all(one[1] <= other[0] for one, other in zip(windows, windows[rows:], strict=False)):
            return rows
    return _MOST_ROWS


class TemplateView(QWidget):
    """Draws the template of a word's first pronunciation. Hidden while there is no word."""

    def __init__(self) -> None:
        super().__init__()
        self.phonemes: Pronunciation = ()
        self.windows: Windows = ()
        self.hide()

    def show_template(self, entry: Entry | None, templates: Templates | None) -> None:
        self.phonemes = entry.pronunciations[0] if entry else ()
        self.windows = windows_of(entry, 0, templates) if entry else ()
        rows = _rows_needed(self.windows)
        self.setFixedHeight((rows + 1) * (self.fontMetrics().height() + 1))
        lines = [
            f"{phoneme}  {onset:.2f} to {offset:.2f} s"
            for phoneme, (onset, offset) in zip(self.phonemes, self.windows, strict=False)
        ]
        self.setToolTip(palette.plain_tip("\n".join(lines)) if lines else "")
        self.setVisible(bool(self.phonemes))
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours, painter = palette.current(), QPainter(self)
        spans = self.windows or tuple((at, at + 1) for at in range(len(self.phonemes)))
        length = max((offset for _, offset in spans), default=1)
        scale, height = (self.width() - 1) / length, self.fontMetrics().height() + 1
        edge = Qt.PenStyle.SolidLine if self.windows else Qt.PenStyle.DashLine
        for at, (phoneme, (onset, offset)) in enumerate(zip(self.phonemes, spans, strict=True)):
            top = at % _rows_needed(self.windows) * height
            bar = QRectF(onset * scale, top, (offset - onset) * scale, height - 2)
            painter.setPen(QPen(QColor(colours.accent), 1, edge))
            painter.setBrush(palette.tint(colours.accent, 0.2))
            painter.drawRect(bar)
            painter.setPen(QColor(colours.text))
            painter.drawText(bar, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, phoneme)
        painter.setPen(QColor(colours.faint))
        foot = QRectF(0, self.height() - height, self.width(), height)
        painter.drawText(
            foot, Qt.AlignmentFlag.AlignLeft, "0" if self.windows else "each of any length"
        )
        painter.drawText(
            foot, Qt.AlignmentFlag.AlignRight, f"{length:.2f} s" if self.windows else ""
        )
