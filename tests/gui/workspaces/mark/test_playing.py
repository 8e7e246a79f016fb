import time

import pytest

from xtrace.audio import player
from xtrace.errors import InputError


@pytest.fixture
def wait(monkeypatch, qtbot):
    """The player's clock moves only when a test lets it."""

    class Clock:
        now = 0.0
        sleep = time.sleep

        def monotonic(self):
            return self.now

    clock = Clock()
    monkeypatch.setattr(player, "time", clock)

    def wait(seconds):
        clock.now += seconds
        qtbot.wait(60)

    return wait


def test_tab_plays_the_selection_to_its_end(marked, wait, qtbot):
    marked.click(1.2, tier=0)
    marked.press("Tab")
    wait(0.25)
    qtbot.waitUntil(lambda: marked.editor.span.playhead == 1.25)
    wait(0.3)
    qtbot.waitUntil(lambda: marked.editor.span.playhead is None)
    assert marked.place == (0, 1.0, 1.5)


def test_enter_marks_what_is_heard_at_half_speed(desk, make_take, wait):
    desk.open(make_take(marks=())).press("Ctrl+-", "Ctrl+-", "Tab")
    for _ in range(2):
        wait(0.6)
        desk.press("Return")
    assert [m.end for m in desk.editor.marks.tiers[0].marks] == pytest.approx([0.3, 0.6, 2])
    wait(0.2)
    desk.press("Tab")
    assert desk.place == (0, 0.7, 0.7)
    assert not desk.page.transport.playing


def test_the_outputs_latency_is_taken_off(desk, make_take, wait, monkeypatch, qtbot):
    class Stream:
        block_frames, rate, latency = 1600, 16000, 0.15
        outputBufferDacTime = currentTime = 0

        def __init__(self, _direction, _device, callback, _interrupted):
            callbacks.append(callback)

        def close(self):
            pass

    callbacks = []
    monkeypatch.setattr(player.devices, "Stream", Stream)
    desk.open(make_take(marks=())).press("Tab")
    block = player.np.zeros((1600, 1))
    for _ in range(5):
        qtbot.waitUntil(lambda: (callbacks[0](block, 1600, Stream, None), bool(block.any()))[1])
        wait(0.1)
    desk.press("Return", "Esc")
    assert desk.editor.marks.tiers[0].marks[0].end == pytest.approx(0.5 - 0.15)


def test_the_view_follows_playback(marked, wait, qtbot):
    marked.press("Ctrl+I", "Ctrl+I", "Home", "Tab")
    wait(1.4)
    span = marked.editor.span
    qtbot.waitUntil(lambda: span.start < 1.4 < span.stop)
    assert span.width == pytest.approx(0.5)


@pytest.mark.parametrize("workspace", ["mark", "experiment"])
def test_the_chosen_output_device_is_used(workspace, marked, monkeypatch, qtbot):
    opened = []

    def refuse(direction, device, *_):
        opened.append((direction, device))
        raise InputError("it is switched off")

    monkeypatch.setattr(player.devices, "Stream", refuse)
    marked.space.settings.set("output_device", "headphones")
    play = marked.window.show_workspace(workspace).table["play"]
    qtbot.waitUntil(play.isEnabled, timeout=120_000)
    play.trigger()
    qtbot.waitUntil(lambda: bool(opened))
    assert opened[0] == ("output", "headphones")
