"""The field in which a label is typed, and its completions."""

from PyQt6.QtCore import QEvent, QModelIndex, QRect, Qt
from PyQt6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PyQt6.QtWidgets import (
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from xtrace.gui.widgets.tasks import Signal
from xtrace.gui.workspaces.mark.model.inventory import LabelInventory

_OFFERED = 6
_LINE_BREAK = "↵"
_CONTROL_D = (Qt.KeyboardModifier.ControlModifier, Qt.Key.Key_D)


class TextField(QLineEdit):
    """Holds text of any length, and leaves Ctrl+D, which would delete a letter, to align."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setMaxLength(2**30)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and (event.modifiers(), event.key()) == _CONTROL_D:
            event.ignore()
            return False
        return super().event(event)


class LabelEntry(TextField):
    """The field for a label. Right or a click chooses a completion, and none is made unasked."""

    finished = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.active = False
        self._inventory = LabelInventory("", {}, strict=False)
        self._has_breaks = False
        self.offers = QListWidget(parent)
        self.offers.setFocusProxy(self)  # or a click on one would end the typing first
        self.offers.setFlow(QListWidget.Flow.LeftToRight)
        self.offers.setSpacing(3)
        self.offers.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.offers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.offers.itemClicked.connect(self._take)
        self.offers.setStyleSheet("QListWidget { border: 1px solid palette(highlight) }")
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.textEdited.connect(self._offer)
        self.hide()
        self.offers.hide()

    def begin(self, box: QRect, text: str, inventory: LabelInventory) -> None:
        self.active, self._inventory, self._has_breaks = True, inventory, "\n" in text
        self.setText(text.replace("\n", _LINE_BREAK))
        self.setGeometry(box)
        self.offers.clear()
        self.selectAll()
        self.show()
        self.raise_()
        self.setFocus()

    def end(self, keep: bool = True) -> None:
        if not self.active:
            return
        self.active = False
        if self.hasFocus() and (parent := self.parentWidget()):
            parent.setFocus()
        self.hide()
        self.offers.hide()
        if keep:
            text = self.text()
            self.finished.emit(text.replace(_LINE_BREAK, "\n") if self._has_breaks else text)

    def _offer(self, typed: str) -> None:
        inventory = self._inventory
        labels = inventory.completions(typed)[:_OFFERED] if typed else []
        self.offers.clear()
        for label in labels:
            hint = inventory.hints[label]
            item = QListWidgetItem(label if hint in ("", label) else f"{label} ({hint})")
            item.setData(Qt.ItemDataRole.UserRole, label)
            self.offers.addItem(item)
        if not labels and inventory.lacks(typed):
            item = QListWidgetItem(f"⚠ not in {inventory.name}")
            item.setFlags(Qt.ItemFlag.NoItemFlags)
            self.offers.addItem(item)
        width = (
            sum(self.offers.sizeHintForIndex(index).width() + 6 for index in self._indices()) + 8
        )
        room = parent.width() if (parent := self.parentWidget()) else width
        left, height = max(min(self.x(), room - width), 0), self.offers.sizeHintForRow(0) + 10
        self.offers.setGeometry(left, self.geometry().bottom() + 2, width, height)
        self.offers.setVisible(self.offers.count() > 0)
        self.offers.raise_()

    def _indices(self) -> list[QModelIndex]:
        items = map(self.offers.item, range(self.offers.count()))
        return list(map(self.offers.indexFromItem, items))

    def _take(self, item: QListWidgetItem) -> None:
        if label := item.data(Qt.ItemDataRole.UserRole):
            self.setText(label)
            self.end()

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
            if (alt and event.key() in _KEPT_WITH_ALT) or event.key() in _UP_AND_DOWN:
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        at_end = self.cursorPosition() == len(self.text()) and not self.hasSelectedText()
        if event and event.matches(QKeySequence.StandardKey.MoveToNextChar) and at_end:
            if self.offers.isVisible():
                self.offers.setCurrentRow((self.offers.currentRow() + 1) % self.offers.count())
                if item := self.offers.currentItem():
                    self.setText(item.data(Qt.ItemDataRole.UserRole) or self.text())
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        super().focusOutEvent(event)
        passing = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)
        if event and event.reason() not in passing:
            self.end()


_UP_AND_DOWN = (Qt.Key.Key_Up, Qt.Key.Key_Down)
# On macOS a text field would take these to move by words.
_KEPT_WITH_ALT = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Backspace)
