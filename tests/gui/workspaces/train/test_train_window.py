import sys

import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QToolButton

from xtrace.paths import RESOURCES
from xtrace.training import events

WAIT_MS = 240_000
needs_torch = pytest.mark.skipif(not events.can_train(), reason="training needs the train extra")


def click(user, train, name):
    buttons = train.findChildren(QToolButton)
    user.click(next(each for each in buttons if each.defaultAction() is train.table[name]))


@needs_torch
def test_adapting_cancelling_resuming_and_listening(request, open_window, user, qtbot, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    window = open_window("train")
    train, steps = window.current, 12
    user.type(str(RESOURCES / "examples"))
    train.form.steps.setValue(steps)
    train.form.base.setText(str(RESOURCES / "models" / "small.model"))  # which adapts sooner
    click(user, train, "train")
    qtbot.waitUntil(lambda: len(train.loss.values) > 0, timeout=WAIT_MS)
    assert not train.form.isEnabled()
    user.press("Esc")
    qtbot.waitUntil(lambda: not train.process.running, timeout=WAIT_MS)
    early = list(train.loss.values)
    assert len(early) < steps and "resumed" in train.state.text()

    click(user, train, "resume")
    qtbot.waitUntil(lambda: not train.process.running, timeout=WAIT_MS)
    assert train.loss.steps == list(range(1, steps + 1)), train.state.text()
    assert train.loss.values[: len(early)] == early and train.error.steps[-1] == steps
    assert all(label.text().endswith("%") for row in train.figures.cells.values() for label in row)
    assert train.matrix.counts.sum() == train.outcome.after.phonemes
    assert not train.table["resume"].isEnabled()
    QTest.mouseMove(train.matrix, train.matrix.grid().center().toPoint() + QPoint(1, 1))
    qtbot.waitUntil(lambda: " was named " in window.status.text())

    user.answers = [None]
    user.press("Ctrl+Return")
    assert "Replace the model" in user.told[-1] and not train.process.running

    if sys.platform != "linux":  # only there is a virtual microphone
        return
    request.getfixturevalue("virtual_microphone")
    click(user, train, "listen")
    session = window.workspaces["listen"].session
    qtbot.waitUntil(lambda: session.listening is not None, timeout=WAIT_MS)
    assert "adapted from" in session.model.trained_on
    qtbot.waitUntil(lambda: session.recorded.cycles > 10, timeout=WAIT_MS)
    session.listening.stop()  # before its sound server goes
    qtbot.waitUntil(lambda: session.recorded.finished, timeout=WAIT_MS)


@needs_torch
def test_the_choices_reach_the_command_and_its_error_comes_back(open_window, user, qtbot, tmp_path):
    train = open_window("train").current
    user.press("Ctrl+Return")
    assert "choose a database" in user.told.pop()
    user.type(str(tmp_path / "nowhere"))
    for box, keys in (train.form.kind, ["End"]), (train.form.labels, ["Down", "Down"]):
        box.setFocus()
        user.press(*keys)
    assert {"--frontend=pd-tdnn", "--phonemes=report"} < set(train.form.request().arguments())
    user.press("Ctrl+Return")
    qtbot.waitUntil(lambda: bool(user.told), timeout=WAIT_MS)
    assert user.told == [f"{tmp_path / 'nowhere'}: no such folder"]


def test_without_torch_it_says_how_to_get_it(open_window, user, monkeypatch):
    monkeypatch.setattr(events, "can_train", lambda: False)
    train = open_window("train").current
    click(user, train, "train")
    assert "pip install" in train.state.text() and "pip install" in user.told[0]


@pytest.mark.parametrize("slice_error", [0.1, 0.7])
def test_it_says_when_the_new_model_is_worse(open_window, slice_error):
    train = open_window("train").current
    before, after = (events.Figures("m", e, 1, 1, 1, 0, 0, [[1]]) for e in (0.2, slice_error))
    train.process.told.emit(events.Outcome("a.model", None, ["aa"], 1, 1, before, after))
    assert ("worse" in train.state.text()) == (slice_error > 0.2)
    assert train.table["listen"].isEnabled()


def test_a_model_from_another_day_can_be_listened_with(open_window, user, tmp_path):
    train, offered = open_window("train").current, []
    train.model_offered.disconnect()
    train.model_offered.connect(lambda *both: offered.append(both))
    (words := tmp_path / "words.txt").touch()
    train.form.database.setText(str(tmp_path))
    assert not train.table["listen"].isEnabled()
    (model := tmp_path / "old.model").touch()
    train.form.out.setText(str(model))
    user.press("Ctrl+L")
    assert offered == [(model, str(words))]
