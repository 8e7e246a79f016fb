"""The Listen workspace, empty or on an example, and what its tests do with it."""

import numpy as np
import pytest
import soundfile

from xtrace.audio.files import read_audio
from xtrace.gui.models.examples import EXAMPLES
from xtrace.gui.models.settings import Settings
from xtrace.runs.preparing import compile_kernels


@pytest.fixture(scope="session")
def example():
    compile_kernels()
    return EXAMPLES / "fifteen-fifty.flac"


@pytest.fixture(scope="session")
def long_recording(example, tmp_path_factory):
    """About 25 s: longer than the view, and than what is re-run whole at once."""
    path = tmp_path_factory.mktemp("long") / "long.wav"
    soundfile.write(path, np.tile(read_audio(example), 8), 16000)
    return path


@pytest.fixture
def until(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=20_000)


@pytest.fixture
def empty(open_window, example):
    """With the examples' lexicon as the user's own."""
    Settings().set("lexicon", "army")
    return open_window().current


@pytest.fixture
def load(empty, until, user):
    """Open a file, and pause at its last cycle."""

    def load(path):
        before = empty.session.recorded
        empty.window().open_path(path)
        until(lambda: empty.session.recorded is not before and empty.session.settled)
        empty.tick()
        empty.setFocus()
        user.press("End")
        empty.tick()
        return empty

    return load


@pytest.fixture
def listen(load, example):
    return load(example)


@pytest.fixture
def slide(user):
    """Drag a parameter's slider to a share of its length."""

    def slide(workspace, name, share):
        slider = workspace.parameters.rows[name].slider
        y, width = slider.height() / 2, slider.width()
        user.drag(slider, (width * slider.value() / slider.maximum(), y), (width * share, y))

    return slide
