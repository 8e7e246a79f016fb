"""Space in any number field plays, as it does elsewhere, and does not blank the number."""

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QAbstractSpinBox, QApplication, QWidget


class SpaceInNumberFields(QObject):
    """Watches whichever number field has the focus, in any workspace."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        application: object = QApplication.instance()
        if isinstance(application, QApplication):
            application.focusChanged.connect(self._watch)

    def _watch(self, _before: QWidget | None, now: QWidget | None) -> None:
        if isinstance(now, QAbstractSpinBox):
            QObject.installEventFilter(now, self)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        field: object = watched
        if not (isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space):
            return False
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(field, QAbstractSpinBox):
            field.interpretText()
            event.ignore()
        return True
