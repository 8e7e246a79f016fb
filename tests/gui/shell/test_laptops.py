"""The first start, and a Mac's files, keys, trackpad and screen, as events that Qt would send."""

import subprocess
import sys
import threading
from collections import Counter
from types import SimpleNamespace

import pytest
from PyQt6.QtCore import QEvent, QPoint, QPointF, Qt
from PyQt6.QtGui import QKeySequence, QNativeGestureEvent, QPointingDevice, QWheelEvent
from PyQt6.QtWidgets import QApplication

from xtrace.gui.models import actions
from xtrace.gui.models.examples import EXAMPLES
from xtrace.gui.models.span import TimeSpan
from xtrace.gui.shell import application
from xtrace.gui.shell.menus import WORKSPACES
from xtrace.gui.widgets.lanes.sound import SoundLane
from xtrace.gui.widgets.recognition import sources
from xtrace.gui.widgets.scrolling import ScrollReader
from xtrace.gui.widgets.timeaxis.lane import Lane

Phase = Qt.ScrollPhase
TAKEN_BY_MACOS = (
    "F11 Ctrl+F1 Ctrl+F2 Ctrl+F3 Ctrl+F5 Ctrl+H Ctrl+M Ctrl+Alt+M Ctrl+Alt+D Ctrl+Space Ctrl+Tab "
    "Ctrl+Shift+3 Ctrl+Shift+4 Ctrl+Shift+5 Meta+Left Meta+Right Meta+Up Meta+Down Meta+Space"
)


def test_the_saved_example_plays_while_the_network_is_compiled(open_window, qtbot, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(sources, "kernels_are_compiled", compiled.is_set)
    monkeypatch.setattr(sources, "compile_in_another_process", lambda _: compiled.wait(60))
    window = open_window()
    listen = window.current
    listen.sources.open_first_example(listen.session.transport.play)
    qtbot.waitUntil(lambda: listen.session.transport.cycle > 5, timeout=20_000)
    said, title = listen.banner.notices["compiling"].text, window.windowTitle()
    compiled.set()
    assert "compiling" in said and "saved run" in title
    qtbot.waitUntil(lambda: not listen.banner.notices)
    listen.session.tuning.apply(listen.session.tuning.parameters.with_values({"feedback": 0}))
    qtbot.waitUntil(lambda: listen.session.settled and bool(listen.session.rerun), timeout=60_000)
    assert listen.session.shown.winners[0].word == "this"


def test_the_window_starts_without_numba():
    code = "import sys, xtrace.gui.workspaces.listen.workspace; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_file_sent_during_the_start_replaces_the_example(open_window, qapp, qtbot, monkeypatch):
    class FileOpen(QEvent):
        """Only Qt can make a real one."""

        def __init__(self, path):
            super().__init__(QEvent.Type.FileOpen)
            self.file = lambda: str(path)

    monkeypatch.setattr(application, "QFileOpenEvent", FileOpen)
    monkeypatch.setattr(sys, "orig_argv", ["python", __file__])
    for name, value in ("_waiting", waiting := []), ("_open", waiting.append), ("_starting", True):
        monkeypatch.setattr(qapp, name, value)
    for path in EXAMPLES / "with-pauses.flac", __file__:
        QApplication.sendEvent(qapp, FileOpen(path))
    window = open_window()
    window.current.sources.open_first_example(lambda: pytest.fail("the example was opened"))
    qapp.send_files_to(window.open_path)
    qtbot.waitUntil(lambda: window.current.session.recorded.finished, timeout=60_000)
    assert window.windowTitle().startswith("with-pauses.flac")


@pytest.mark.parametrize("name", WORKSPACES)
def test_on_a_mac_no_key_is_the_systems_or_is_used_twice(open_window, name, monkeypatch):
    monkeypatch.setattr(actions, "sys", SimpleNamespace(platform="darwin"))
    window = open_window(name)
    tables = window.table, window.current.table
    keys = Counter(k.toString() for t in tables for row in t for k in t[row.name].shortcuts())
    assert not {QKeySequence(key).toString() for key in TAKEN_BY_MACOS.split()} & set(keys)
    assert "" not in keys and max(keys.values()) == 1
    assert window.table["present"].shortcut() == QKeySequence("Ctrl+Meta+F")


def swipe(right, up, phase):
    at, moved, still = QPointF(400, 20), QPoint(right, up), Qt.KeyboardModifier.NoModifier
    return QWheelEvent(at, at, moved, 2 * moved, Qt.MouseButton.NoButton, still, phase, False)


@pytest.fixture
def lane(qtbot):
    span = TimeSpan()
    span.reset(100, 10)
    span.pan(40)
    qtbot.addWidget(lane := Lane(span))
    lane.resize(1000, 100)
    return lane


def test_a_sideways_swipe_follows_the_fingers_and_never_zooms(lane):
    moves = [(0, 0, Phase.ScrollBegin), *[(-6, 1, Phase.ScrollUpdate)] * 20]
    moves += [(-1, 3, Phase.ScrollUpdate)] * 10 + [(-2, 0, Phase.ScrollMomentum)] * 10
    before = lane.x_of(45)
    for move in moves:
        QApplication.sendEvent(lane, swipe(*move))
    assert (before - lane.x_of(45), lane.span.width) == pytest.approx((150, 10))


def test_a_swipe_up_zooms_gently_and_stops_with_the_fingers(lane):
    for phase in [Phase.ScrollBegin, *[Phase.ScrollUpdate] * 39, *[Phase.ScrollMomentum] * 100]:
        QApplication.sendEvent(lane, swipe(1, 4, phase))
    assert lane.span.width == pytest.approx(10 / 1.25**2)


def test_a_pinch_zooms_about_the_fingers(lane):
    at, kind = QPointF(400, 20), Qt.NativeGestureType.ZoomNativeGesture
    under, device = lane.time_at(400), QPointingDevice.primaryPointingDevice()
    QApplication.sendEvent(lane, QNativeGestureEvent(kind, device, 2, at, at, at, 0.25, QPointF()))
    assert (lane.span.width, lane.time_at(400)) == pytest.approx((8, under))


def test_small_moves_add_up_to_steps():
    reader = ScrollReader()
    assert sum(reader.steps(swipe(0, 4, Phase.ScrollUpdate)) for _ in range(50)) == 2


def test_at_double_scale_the_spectrogram_has_twice_the_detail(open_window, qtbot, monkeypatch):
    listen = open_window().current
    listen.open_path(EXAMPLES / "with-pauses.flac")
    qtbot.waitUntil(lambda: listen.session.recorded.finished, timeout=60_000)
    lane = listen.findChild(SoundLane)
    usual = lane._strips(listen.session.recorded)[0]
    monkeypatch.setattr(lane, "devicePixelRatioF", lambda: 2.0)
    double = lane._strips(listen.session.recorded)[0]
    assert (double.step, len(double.values)) == (usual.step / 2, 2 * len(usual.values))
