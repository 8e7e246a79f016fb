"""The main window, and what the workspaces share."""

import sys
import threading
import time
from collections import Counter

import pytest
from PyQt6.QtCore import QSize, Qt, QTimer
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QApplication, QLabel, QMessageBox, QSplitter, QToolBar, QWidget

from xtrace import stopwatch
from xtrace.errors import InputError
from xtrace.gui.models.settings import Settings
from xtrace.gui.shell import application
from xtrace.gui.shell.application import enter_workspace, show_errors_in
from xtrace.gui.shell.help import KeysDialog
from xtrace.gui.shell.menus import WORKSPACES
from xtrace.gui.shell.theme import apply_theme
from xtrace.gui.widgets import icons, palette
from xtrace.gui.widgets.actions import shown_keys
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.paths import RESOURCES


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
    letters = [QKeySequence.mnemonic(m.text()).toString() for m in window.menuBar().actions()]
    assert len(set(letters) - set(keys) - {""}) == len(letters)
    bound = {
        action for widget in window.findChildren(QWidget) for action in widget.actions()
        if action.shortcuts()
    }  # fmt: skip
    assert bound <= {table[action.name] for table, action in rows}
    assert not window.findChildren(QShortcut)
    user.press("F1")
    tree = window.findChild(KeysDialog).tree
    groups = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    listed = {group.child(at).text(1) for group in groups for at in range(group.childCount())}
    assert listed >= {shown_keys(action.keys) for _, action in rows if action.keys}


def test_the_help_can_be_searched(open_window, user):
    window = open_window("record")
    user.press("F1")
    keys = window.findChild(KeysDialog)
    keys.search.setText("RETAKE")
    rows = keys.tree.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive)
    assert [row.text(0) for row in rows if not row.isHidden()] == ["Takes", "Retake"]


def test_every_workspace_fits_a_small_screen_also_in_presentation_mode(open_window, user):
    window, usual = open_window(), QApplication.font().pointSizeF()
    user.press("F11")
    too_large = {}
    for name in WORKSPACES:
        window.show_workspace(name)
        for _ in range(3):
            QApplication.processEvents()
        assert window.isFullScreen()
        least = window.minimumSizeHint()
        for bar in window.current.findChildren(QToolBar):  # or it would hide its last buttons
            bar.setMaximumWidth(1280)
            QApplication.processEvents()
            least = least.expandedTo(bar.sizeHint())
        if least.width() > 1280 or least.height() > 720:
            too_large.setdefault(name, (least.width(), least.height()))
    points = window.current.font().pointSizeF()
    icon_widths = {bar.iconSize().width() for bar in window.findChildren(QToolBar)}
    window.close()
    assert not too_large
    assert points > 1.3 * usual
    assert icon_widths == {24}
    assert QApplication.font().pointSizeF() == usual


def test_type_shrinks_when_the_desktop_ends_the_full_screen(open_window, user):
    window, usual = open_window("record"), QApplication.font().pointSizeF()
    user.press("F11")
    window.showNormal()
    assert QApplication.font().pointSizeF() == usual


def test_every_icon_is_drawn_sharp_on_a_dense_screen(qapp):
    for icon in *map(icons.icon, icons.SHAPES), qapp.windowIcon():
        image = icon.pixmap(QSize(20, 20), 2.0).toImage()
        assert image.width() == 40
        assert any(image.pixelColor(x, y).alpha() for x in range(40) for y in range(40))


def test_a_thing_is_handed_over_and_a_refusal_is_a_message(open_window, user):
    window, received = open_window("record"), []
    train = window.show_workspace("train")
    record = window.show_workspace("record")

    def receive(thing):
        received.append((window.current, thing))
        raise InputError("not now")

    train.receive = receive
    record.handed_over.emit("train", 7)
    assert received == [(train, 7)]
    assert user.told == ["not now"]


def test_a_toml_file_goes_by_its_content(open_window, tmp_path):
    window = open_window("record")
    (parameters := tmp_path / "mine.TOML").write_text("feedback = 0.25")
    window.open_path(parameters)
    assert window.current is window.workspaces["listen"]
    assert window.current.session.tuning.parameters.feedback == 0.25
    window.open_path(RESOURCES / "gallery" / "rhyme.toml")
    assert window.current is window.workspaces["experiment"]


def test_a_recent_file_that_has_gone_is_a_message(open_window, user, qtbot, tmp_path):
    Settings().remember_file(gone := tmp_path / "gone.wav")
    user.choose(open_window().table["recent"], str(gone))
    qtbot.waitUntil(lambda: bool(user.told))
    assert str(gone) in user.told[0]


def test_any_workspace_keeps_its_splitters(open_window):
    window = open_window("train")
    splitter = window.current.findChild(QSplitter)
    splitter.setSizes([500, 400, 300])
    sizes = splitter.sizes()
    window.close()
    assert open_window("train").current.findChild(QSplitter).sizes() == pytest.approx(sizes, abs=2)


@pytest.mark.parametrize(
    ("last", "resume", "entered"),
    [("train", True, "train"), ("train", False, "record"), ("mark", True, "record")],
)
def test_a_bare_start_returns_to_a_workspace_with_content(open_window, last, resume, entered):
    open_window(last).close()
    window = open_window(None)
    enter_workspace(window, "record", resume)
    assert list(window.workspaces) == [entered]


def test_a_stored_value_that_breaks_a_workspace_does_not_stop_the_start(open_window, monkeypatch):
    from xtrace.gui.workspaces.train.form import TrainingForm

    monkeypatch.setattr(
        TrainingForm, "_restore", lambda form: 1 / form._settings.get("train_steps", 1)
    )
    Settings().set("train_steps", 0)
    window = open_window(None)
    enter_workspace(window, "train")
    assert window.current.isVisible()
    assert "default settings" in window.status.text()
    assert '"train_steps": 0' in window.settings.path.with_suffix(".broken").read_text()


def test_a_failure_while_closing_keeps_the_window_open(open_window, user, monkeypatch):
    window = open_window("record")
    monkeypatch.setattr(window.current, "may_close", lambda: 1 / 0)
    user.answers = [None, "Close anyway"]
    assert not window.close()
    assert window.close()


def test_a_compilation_in_any_thread_is_shown(open_window, qtbot, monkeypatch):
    window = open_window("record")
    monkeypatch.setattr(stopwatch, "_starts", [time.monotonic() - 5])
    qtbot.waitUntil(window.progress.isVisible)
    assert window.progress.findChild(QLabel).text().startswith("Compiling")


def test_theme_and_layout_are_remembered(open_window, user):
    window = open_window()
    user.press("Ctrl+Shift+L")
    window.current.side.setSizes([150, 450])
    sizes = window.current.side.sizes()
    window.close()
    apply_theme("dark")
    assert open_window().current.side.sizes() == pytest.approx(sizes, abs=2)
    assert palette.current() is palette.LIGHT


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
    assert palette.current() is palette.LIGHT


def test_only_the_latest_request_counts(open_window, qtbot):
    tasks, results, started = TaskRunner(open_window()), [], threading.Event()
    tasks.submit(lambda task: (started.set(), task.stop.wait()), results.append)
    started.wait()
    for number in range(5):
        tasks.submit(lambda _, number=number: number, results.append)
    qtbot.waitUntil(lambda: not tasks.busy)
    assert results == [4]


def test_long_work_shows_progress_and_can_be_cancelled(open_window, qtbot, user):
    window = open_window()
    tasks, results = TaskRunner(window.current), []
    tasks.submit(lambda task: task.stop.wait(), results.append, title="Waiting")
    qtbot.waitUntil(window.progress.isVisible)
    user.click(window.progress.cancel)
    qtbot.waitUntil(window.progress.isHidden)
    assert results == []


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize(
    "call",
    [lambda fail: QTimer.singleShot(0, fail), lambda fail: threading.Thread(target=fail).start()],
    ids=["slot", "thread"],
)
def test_an_unexpected_error_gets_one_dialog_with_a_report(open_window, qtbot, monkeypatch, call):
    window = open_window("record")
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(application, "_REPEAT_SECONDS", 600)
    show_errors_in(window)

    def fail():
        return 1 / 0

    call(fail)
    qtbot.waitUntil(lambda: bool(window.findChildren(QMessageBox)))
    (box,) = window.findChildren(QMessageBox)
    next(button for button in box.buttons() if "Copy" in button.text()).click()
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert window.isVisible()
    box.close()
    call(fail)
    qtbot.wait(100)
    assert not [box for box in window.findChildren(QMessageBox) if box.isVisible()]
