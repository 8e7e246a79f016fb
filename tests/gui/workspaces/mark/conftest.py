"""A two-second recording, "go on", and a person at the Mark workspace."""

import numpy as np
import pytest
import soundfile
from PyQt6.QtWidgets import QAbstractButton, QApplication
from scipy.signal import lfilter

from xtrace.audio import devices
from xtrace.errors import InputError
from xtrace.gui.widgets.tasks import TaskRunner
from xtrace.marks.files import write_marks
from xtrace.marks.tiers import Mark, Marks, Tier

WORDS = [(0.5, 1.0, "go"), (1.0, 1.5, "on")]
PHONES = [(0.5, 0.7, "g"), (0.7, 1.0, "ow"), (1.0, 1.3, "aa"), (1.3, 1.5, "n")]


@pytest.fixture
def make_take(tmp_path):
    """A 100 Hz buzz, which crosses zero every 5 ms. `confidences` go by label."""

    def make(name="take", marks=(".TextGrid",), confidences=None, seconds=2, rate=16000):
        audio = tmp_path / "speech" / f"{name}.wav"
        audio.parent.mkdir(parents=True, exist_ok=True)
        phase = 2 * np.pi * 100 * np.arange(round(seconds * rate)) / rate
        soundfile.write(audio, sum(np.sin(n * phase) / n for n in range(1, 20)) / 4, rate, "FLOAT")
        tiers = tuple(
            Tier(tier, tuple(Mark(*row, (confidences or {}).get(row[2])) for row in rows))
            for tier, rows in (("words", WORDS), ("phones", PHONES))
        )
        for suffix in marks:
            write_marks(audio.with_suffix(suffix), Marks(tiers, 0, seconds))
        return audio

    return make


@pytest.fixture
def make_vowels(tmp_path):
    """Synthesized [i] and [ɑ], each before a nasal, with formants at 300, 2300 and 750, 1150 Hz."""

    def vowel(*formants):
        pulses = (np.arange(8000) % 128 == 0) * 1.0
        sound = lfilter([1], [1, -0.95], pulses)
        for hertz in (*formants, 3000, 3800, 4700):
            radius, angle = np.exp(-np.pi * 80 / 16000), 2 * np.pi * hertz / 16000
            sound = lfilter([1], [1, -2 * radius * np.cos(angle), radius**2], sound)
        return 0.5 * sound / np.abs(sound).max()

    def make(name="vowels"):
        audio = tmp_path / "speech" / f"{name}.wav"
        audio.parent.mkdir(exist_ok=True)
        soundfile.write(audio, np.hstack([vowel(300, 2300), vowel(750, 1150)]), 16000)
        rows = [(0.1, 0.4, "iy"), (0.4, 0.5, "n"), (0.6, 0.9, "\\as"), (0.9, 1, "m")]
        phones = Tier("phones", tuple(Mark(*row) for row in rows))
        write_marks(audio.with_suffix(".TextGrid"), Marks((phones,), 0, 1))
        return audio

    return make


class Desk:
    """The window, with ways to reach a time on it and to read what it holds."""

    def __init__(self, window, user, qtbot):
        self.window, self.user, self.qtbot = window, user, qtbot
        self.space = window.current
        self.editor, self.page = self.space.editor, self.space.page
        self.canvas = self.page.canvas

    def settle(self):
        def idle():
            QApplication.processEvents()
            return not any(tasks.busy for tasks in self.window.findChildren(TaskRunner))

        self.qtbot.waitUntil(lambda: idle() and idle(), timeout=120_000)

    def open(self, path):
        self.window.open_path(path)
        self.settle()
        return self

    def press(self, *keys):
        self.user.press(*keys)

    def point(self, seconds, tier):
        lane = self.canvas.spectrogram if tier is None else self.canvas.tiers
        y = lane.height() / 2 if tier is None else lane.row(tier).center().y()
        return lane, (lane.x_of(seconds), y)

    def click(self, seconds, tier=None, **more):
        """In a tier, or with none in the spectrogram."""
        self.user.click(*self.point(seconds, tier), **more)

    def drag(self, start, end, tier=None, **more):
        self.user.drag(*self.point(start, tier), self.point(end, tier)[1], **more)

    def relabel(self, text="no"):
        """The first word."""
        self.click(0.6, tier=0)
        self.user.type(text)
        self.press("Return")

    def push(self, text):
        def shown():
            buttons = self.window.findChildren(QAbstractButton)
            return [b for b in buttons if text in b.text() and b.isVisible()]

        self.qtbot.waitUntil(lambda: bool(shown()))
        self.user.click(shown()[0])
        self.settle()

    def labels(self, tier, digits=2):
        marks = self.editor.marks.tiers[tier].labelled
        return [(round(m.start, digits), round(m.end, digits), m.text) for m in marks]

    @property
    def place(self):
        place = self.editor.place
        return place.tier, round(place.start, 2), round(place.end, 2)

    @property
    def notices(self):
        return " ".join(notice.text for notice in self.space.banner.notices.values())


@pytest.fixture
def new_desk(open_window, user, qtbot, monkeypatch):
    def no_device(*_):
        raise InputError("there is no loudspeaker")

    monkeypatch.setattr(devices, "Stream", no_device)
    # The first key of a label moves the focus to its field.
    type_all = user.type
    monkeypatch.setattr(user, "type", lambda text: [type_all(letter) for letter in text])
    return lambda: Desk(open_window("mark"), user, qtbot)


@pytest.fixture
def desk(new_desk):
    return new_desk()


@pytest.fixture
def marked(desk, make_take):
    return desk.open(make_take())
