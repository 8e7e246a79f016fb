"""Every question and message that the window puts to the user. Their text is never markup.

Call these as `dialogs.tell(...)`, so that a test can stand in for the user.
"""

import platform
import traceback
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

from PyQt6.QtCore import QT_VERSION_STR, Qt
from PyQt6.QtWidgets import QApplication, QDialog, QFileDialog, QInputDialog, QMessageBox, QWidget

from xtrace.errors import InputError

MODEL_FILES = "Models (*.model);;All files (*)"


def _box(parent: QWidget | None, text: str, kind: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(kind, "xtrace", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def tell(parent: QWidget | None, text: str) -> None:
    """Show a message. It returns at once. One that is already showing is not shown again."""
    if parent and any(b.isVisible() and b.text() == text for b in parent.findChildren(QMessageBox)):
        return
    box = _box(parent, text, QMessageBox.Icon.Information)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, text: str, choices: Sequence[str], cautious: bool = False) -> str | None:
    """One of the choices, or None for Cancel. Enter takes the first, or Cancel if `cautious`."""
    box = _box(parent, text, QMessageBox.Icon.Question)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    cancel = box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(cancel if cautious else buttons[0])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((c for c, button in zip(choices, buttons, strict=True) if button is clicked), None)


def ask_and_do(parent: QWidget, text: str, choices: Mapping[str, Callable[[], bool]]) -> bool:
    """What the chosen function returns, or False for Cancel."""
    answer = ask(parent, text, list(choices))
    return answer is not None and choices[answer]()


def offer_to_save(
    parent: QWidget, text: str, saves: Mapping[str, Callable[[], bool]], discard: str = "Discard"
) -> bool:
    """True once the work is saved or given up. A save that fails says why, and the work stays."""
    try:
        return ask_and_do(parent, text, {**saves, discard: lambda: True})
    except InputError as error:
        tell(parent, str(error))
        return False


def fill_in(dialog: QDialog) -> bool:
    """Whether the user accepted it. Its fields can be read until the next events are handled."""
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def ask_text(parent: QWidget, question: str, text: str = "") -> str | None:
    answer, accepted = QInputDialog.getText(parent, "xtrace", question, text=text)
    return answer if accepted else None


def file_to_open(parent: QWidget, title: str, kinds: str, folder: str = "") -> Path | None:
    """`kinds` is a Qt filter, such as "Runs (*.xtrace);;All files (*)"."""
    name, _ = QFileDialog.getOpenFileName(parent, title, folder, kinds)
    return Path(name) if name else None


def folder_to_open(parent: QWidget, title: str, folder: str = "") -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, folder)
    return Path(name) if name else None


def file_to_save(parent: QWidget, title: str, kinds: str, suggestion: str) -> Path | None:
    """A name typed without an extension gets the chosen kind's."""
    dialog = QFileDialog(parent, title, suggestion, kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def follow(kind: str) -> None:
        dialog.setDefaultSuffix(kind.partition("*.")[2].replace(")", " ").partition(" ")[0])

    follow(kinds)
    dialog.filterSelected.connect(follow)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def report_error(parent: QWidget, error: BaseException) -> None:
    """Show an unexpected error with a report to copy. One that repeats opens no second dialog."""
    if any(box.isVisible() for box in parent.findChildren(QMessageBox, "error report")):
        return
    report = (
        f"xtrace {version('xtrace')}, Python {platform.python_version()}, Qt {QT_VERSION_STR}, "
        f"{platform.platform()}\n\n{''.join(traceback.format_exception(error))}"
    )
    text = (
        "Something went wrong inside xtrace. Your work is still open: save it, and please send "
        f"the report to the developers.\n\n{type(error).__name__}: {str(error)[:300]}"
    )
    box = _box(parent, text, QMessageBox.Icon.Critical)
    box.setObjectName("error report")
    box.setDetailedText(report)
    box.addButton(QMessageBox.StandardButton.Close)
    copy = box.addButton("Copy the report", QMessageBox.ButtonRole.ActionRole)
    if copy and (clipboard := QApplication.clipboard()):
        copy.clicked.connect(lambda: clipboard.setText(report))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setModal(False)
    box.show()
