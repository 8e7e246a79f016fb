"""The field in which a label is typed, over its mark, with the completions above it."""

from PyQt6.QtCore import QEvent, QRect, Qt, pyqtSignal
from PyQt6.QtGui import QFocusEvent, QKeyEvent
from PyQt6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from xtrace.gui.mark.model.inventory import Inventory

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
    """Up and Down go through the completions. Nothing is completed unless one is chosen."""

    finished = pyqtSignal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.active = False
        self._inventory = Inventory("", {}, strict=False)
        self._has_breaks = False
        self.offers = QListWidget(parent)
        self.offers.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.offers.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.offers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.offers.itemClicked.connect(self._take)
        self.offers.setStyleSheet("QListWidget { border: 1px solid palette(highlight) }")
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.textEdited.connect(self._offer)
        self.hide()
        self.offers.hide()

    def begin(self, box: QRect, text: str, inventory: Inventory) -> None:
        self.active, self._inventory, self._has_breaks = True, inventory, "\n" in text
        self.setText(text.replace("\n", _LINE_BREAK))
        self.setGeometry(box)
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
            item = QListWidgetItem(label if hint in ("", label) else f"{label}    {hint}")
            item.setData(Qt.ItemDataRole.UserRole, label)
            self.offers.addItem(item)
        if not labels and inventory.lacks(typed):
            item = QListWidgetItem(f"⚠ not in {inventory.name}")
            item.setFlags(Qt.ItemFlag.NoItemFlags)
            self.offers.addItem(item)
        height = self.offers.count() * self.offers.sizeHintForRow(0) + 4
        width = max(self.width(), self.offers.sizeHintForColumn(0) + 8)
        self.offers.setGeometry(self.x(), self.y() - height, width, height)
        self.offers.setVisible(self.offers.count() > 0)
        self.offers.raise_()

    def _take(self, item: QListWidgetItem) -> None:
        if label := item.data(Qt.ItemDataRole.UserRole):
            self.setText(label)
            self.end()

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
            if alt and event.key() in _KEPT_WITH_ALT:
                return False
            if _is_up_or_down(event):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and _is_up_or_down(event):
            if count := self.offers.count():
                row = self.offers.currentRow()
                row = row + 1 if event.key() == Qt.Key.Key_Down else max(row, 0) - 1
                self.offers.setCurrentRow(row % count)
                if item := self.offers.currentItem():
                    self.setText(item.data(Qt.ItemDataRole.UserRole) or self.text())
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        super().focusOutEvent(event)
        passing = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)
        if event and event.reason() not in passing:
            self.end()


# On macOS a text field would take these to move by words.
_KEPT_WITH_ALT = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Backspace)


def _is_up_or_down(event: QKeyEvent) -> bool:
    plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    return plain and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down)
