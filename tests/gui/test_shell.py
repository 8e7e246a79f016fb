"""The main window, and what the workspaces share."""

import sys
import threading
from collections import Counter

import pytest
from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import QApplication, QMessageBox

from xtrace.gui import theme
from xtrace.gui.app import show_errors_in
from xtrace.gui.help import KeysDialog
from xtrace.gui.main_window import WORKSPACES
from xtrace.gui.settings import Settings
from xtrace.gui.tasks import Tasks


def menu_actions(menu):
    for action in menu.actions():
        yield action
        yield from menu_actions(action.menu()) if action.menu() else ()


@pytest.mark.parametrize("name", WORKSPACES)
def test_every_action_is_in_a_menu_and_every_key_is_in_the_help_once(open_window, user, name):
    window = open_window(name)
    rows = [(table, action) for table in (window.current.table, window.table) for action in table]
    assert {table[action.name] for table, action in rows} <= set(menu_actions(window.menuBar()))
    keys = Counter(QKeySequence(key).toString() for _, row in rows for key in row.keys.split())
    assert "" not in keys
    assert max(keys.values()) == 1
    user.press("F1")
    tree = window.findChild(KeysDialog).tree
    groups = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    listed = {group.child(at).text(1) for group in groups for at in range(group.childCount())}
    assert listed >= {action.shown_keys for _, action in rows if action.keys}


def test_the_window_fits_a_small_screen_also_in_presentation_mode(open_window, user):
    window, usual = open_window(), QApplication.font().pointSizeF()
    user.press("F11")
    QApplication.processEvents()
    assert window.current.font().pointSizeF() > 1.3 * usual
    least = window.minimumSizeHint()
    window.close()
    assert least.width() <= 1280
    assert least.height() <= 720
    assert QApplication.font().pointSizeF() == usual


def test_theme_and_layout_are_remembered(open_window, user):
    window = open_window()
    user.press("Ctrl+Shift+L")
    window.current.side.setSizes([150, 450])
    sizes = window.current.side.sizes()
    window.close()
    theme.apply("dark")
    assert open_window().current.side.sizes() == pytest.approx(sizes, abs=2)
    assert theme.current() is theme.LIGHT


@pytest.mark.parametrize("content", [b"{", b"[1]", b"\xff\xfe\0", b"[" * 100_000])
def test_broken_settings_are_set_aside(tmp_path, content):
    (path := tmp_path / "settings.json").write_bytes(content)
    settings = Settings(path)
    assert "could not be read" in settings.problem
    settings.set("theme", "light")
    assert Settings(path).get("theme", "") == "light"
    assert path.with_suffix(".broken").read_bytes() == content


def test_newer_settings_are_left_alone(tmp_path):
    (path := tmp_path / "settings.json").write_text(newer := '{"version": 2, "theme": "light"}')
    settings = Settings(path)
    assert settings.get("theme", "dark") == "dark"
    settings.set("theme", "dark")
    assert path.read_text() == newer


def test_version_1_settings_with_wrong_values_do_not_stop_the_start(open_window):
    path = Settings().path
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        '{"version": 1, "theme": "light", "geometry": "?\\ud800", "recent_files": [1, "a.wav"],'
        ' "listen_side": 7, "listen_lanes": "AAAA", "keep_runs": "no", "output_device": []}'
    )
    assert open_window().settings.texts("recent_files") == ["a.wav"]
    assert theme.current() is theme.LIGHT


def test_only_the_latest_request_counts(open_window, qtbot):
    tasks, results, started = Tasks(open_window()), [], threading.Event()
    tasks.submit(lambda job: (started.set(), job.stop.wait()), results.append)
    started.wait()
    for number in range(5):
        tasks.submit(lambda _, number=number: number, results.append)
    qtbot.waitUntil(lambda: not tasks.busy)
    assert results == [4]


def test_long_work_shows_progress_and_can_be_cancelled(open_window, qtbot, user):
    window = open_window()
    tasks, results = Tasks(window.current), []
    tasks.submit(lambda job: job.stop.wait(), results.append, title="Waiting")
    qtbot.waitUntil(window.progress.isVisible)
    user.click(window.progress.cancel)
    qtbot.waitUntil(window.progress.isHidden)
    assert results == []


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_gets_one_dialog_with_a_report(open_window, qtbot, monkeypatch):
    window = open_window()
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    show_errors_in(window)
    for _ in range(2):
        QTimer.singleShot(0, lambda: 1 / 0)
    qtbot.waitUntil(lambda: bool(window.findChildren(QMessageBox)))
    (box,) = window.findChildren(QMessageBox)
    next(button for button in box.buttons() if "Copy" in button.text()).click()
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert window.isVisible()
