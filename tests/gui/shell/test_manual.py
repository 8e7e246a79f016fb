"""The manual in the window."""

import pytest
from PyQt6.QtCore import QPoint, QUrl

from xtrace.gui.shell.manual import ManualDialog

TOP_LINES = {
    "listen": "Listen and read the heatmaps",
    "mark": "Mark speech",
    "record": "Record your voice",
    "train": "Train a model",
    "experiment": "Run an experiment",
    "compare": "Compare recognizers",
}


def top_line(dialog):
    return dialog.page.cursorForPosition(QPoint(40, 26)).block().text()


@pytest.mark.parametrize("workspace", TOP_LINES)
def test_help_opens_the_page_of_the_workspace_in_front(open_window, user, workspace):
    window = open_window(workspace)
    user.press("Shift+F1")
    assert top_line(window.findChild(ManualDialog)) == TOP_LINES[workspace]


def test_searching_following_a_link_and_going_back(open_window):
    window = open_window("record")
    window.table["first steps"].trigger()
    dialog = window.findChild(ManualDialog)
    assert top_line(dialog) == "Give a live demo"
    dialog.page.anchorClicked.emit(QUrl("../figures.md#any-english"))
    assert top_line(dialog) == "Any English"
    dialog.search.setText("speakers and TURNS")
    dialog.search.returnPressed.emit()
    assert top_line(dialog) == "Speakers and turns"
    dialog.back.click()
    assert top_line(dialog) == "Any English"
    dialog.search.setText("zzzz")
    dialog.search.returnPressed.emit()
    assert dialog.tree.topLevelItem(0).text(0) == "Nothing was found"
