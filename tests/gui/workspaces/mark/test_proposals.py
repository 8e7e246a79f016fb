import shutil
import threading
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from xtrace.gui.workspaces.mark.model import proposing
from xtrace.paths import RESOURCES

SAID = ["authenticate", "bravo", "seven", "niner"]


@pytest.fixture
def spoken(desk, tmp_path):
    return desk.open(tmp_path / shutil.copy(RESOURCES / "examples/authenticate.flac", tmp_path))


def align(desk, transcript="authenticate bravo seven niner", key="Return"):
    desk.press("Ctrl+E", "Ctrl+A")
    desk.user.type(transcript)
    desk.press(key)
    desk.settle()


def words(desk):
    return [row[2] for row in desk.labels(0)]


def test_a_typed_transcript_is_aligned_as_one_undo_step(spoken):
    align(spoken)
    assert words(spoken) == SAID
    assert {"b", "r", "v", "s", "n"} < {row[2] for row in spoken.labels(1)}
    assert all(m.confidence is not None for m in spoken.editor.marks.tiers[1].labelled)
    spoken.press("Ctrl+Z")
    assert not spoken.editor.document.dirty


def test_a_guessed_pronunciation_is_flagged_and_doubtful(spoken):
    align(spoken, "authenticate brahvoh seven niner", "Ctrl+D")
    assert "a guess for: brahvoh" in spoken.notices
    assert "brahvoh" in [mark.text for mark in spoken.editor.onsets()[0].doubtful]


def test_recognizing_writes_the_transcript(spoken):
    spoken.space.proposals.lexicon = "army"
    spoken.press("Ctrl+R")
    spoken.settle()
    assert len(set(words(spoken)) & set(SAID)) >= 2
    assert spoken.page.transcript.text().split() == words(spoken)


def test_realigning_keeps_a_corrected_boundary(spoken):
    align(spoken)
    onset = spoken.labels(0)[2][0]
    spoken.drag(onset, onset + 0.05, tier=0)
    moved = spoken.editor.marks.tiers[0].labelled[2]
    spoken.press("Ctrl+D")
    spoken.settle()
    assert words(spoken) == SAID
    again = spoken.editor.marks.tiers[0].labelled[2]
    assert (again.start, again.confidence) == (moved.start, None)
    assert moved.start in [mark.start for mark in spoken.editor.marks.tiers[1].marks]


def test_a_selection_is_aligned_alone(spoken, user):
    align(spoken)
    whole = spoken.labels(0)
    spoken.press("Ctrl+Z")
    spoken.drag(whole[1][0] - 0.05, whole[3][1] + 0.1)
    user.answers = ["bravo seven niner"]
    spoken.press("Ctrl+Shift+D")
    spoken.settle()
    assert words(spoken) == SAID[1:]
    assert spoken.labels(0)[1][0] == pytest.approx(whole[2][0], abs=0.04)
    marks = spoken.editor.marks.tiers[0].marks
    assert all(
        one.end == other.start and (one.text or other.text) for one, other in pairwise(marks)
    )


@pytest.fixture
def held(monkeypatch):
    """Alignment waits until this is set."""
    go, propose = threading.Event(), proposing.propose
    monkeypatch.setattr(proposing, "propose", lambda *given: (go.wait(30), propose(*given))[1])
    return go


def test_what_is_edited_while_aligning_is_kept(spoken, held, user):
    spoken.editor.document.transcript = " ".join(SAID)
    user.answers = ["notes"]
    spoken.press("Ctrl+D", "Ctrl+T")
    held.set()
    spoken.settle()
    assert [tier.name for tier in spoken.editor.marks.tiers] == ["words", "notes", "phones"]
    assert words(spoken) == SAID


def test_aligning_can_be_cancelled(spoken, held, user, qtbot):
    spoken.press("Ctrl+R")
    qtbot.waitUntil(spoken.window.progress.isVisible)
    user.click(spoken.window.progress.cancel)
    held.set()
    spoken.settle()
    assert not spoken.editor.document.dirty


DOUBTS = {"go": 0.9, "g": 0.9, "ow": 0.2, "aa": 0.8, "n": 0.1}


def test_one_key_goes_round_the_doubtful_marks(desk, make_take):
    desk.open(make_take(confidences=DOUBTS))
    seen = []
    for key in ("F4", "F4", "F4", "Shift+F4"):
        desk.press(key)
        seen.append(desk.editor.mark.text)
    assert seen == ["ow", "n", "ow", "n"]
    assert "confidence 10%" in desk.page.place_label.text()
    desk.press("Ctrl+Return")
    assert desk.editor.mark.text == "ow"
    assert desk.page.progress_label.text() == "4 proposed, 1 doubtful"
    desk.press("Ctrl+Return")
    assert desk.editor.mark.text == "aa"
    desk.press("Home", "F4")
    assert (desk.editor.mark.text, desk.window.status.text()[-10:]) == ("aa", "least sure")
    desk.press("Ctrl+Shift+Return")
    assert not desk.editor.marks.proposed


def test_proposed_doubtful_and_confirmed_look_different_after_reopening(desk, make_take):
    audio = make_take(confidences=DOUBTS)
    desk.open(audio).press("F4", "Ctrl+Return", "Ctrl+S")
    desk.open(audio)
    lane = desk.canvas.tiers
    image, y = lane.grab().toImage(), round(lane.row(1).top()) + 4
    confirmed, proposed, doubtful = (
        image.pixelColor(round(lane.x_of(time)), y).name() for time in (0.8, 1.1, 1.4)
    )
    assert len({confirmed, proposed, doubtful}) == 3


def phones_under(desk, word):
    start, end, _ = next(row for row in desk.labels(0) if row[2] == word)
    return [text for a, b, text in desk.labels(1) if start < (a + b) / 2 < end]


def retype(desk, old, new):
    start, end, _ = next(row for row in desk.labels(0) if row[2] == old)
    desk.click((start + end) / 2, tier=0)
    desk.user.type(new)
    desk.press("Return")
    desk.settle()


def test_a_changed_word_gets_its_own_phones_and_two_words_two_marks(spoken):
    align(spoken)
    retype(spoken, "seven", "sleep")
    spoken.press("Ctrl+Return", "Ctrl+D")
    spoken.settle()
    assert phones_under(spoken, "sleep") == ["s", "l", "iy", "p"]
    retype(spoken, "bravo", "bra vo")
    assert words(spoken) == ["authenticate", "bra", "vo", "sleep", "niner"]
    assert phones_under(spoken, "bra") == ["b", "r", "aa"]


def test_the_sound_that_is_aligned_is_the_one_shown(spoken):
    audio, seconds = spoken.editor.document.recording.audio, spoken.editor.document.sound.seconds
    samples, rate = soundfile.read(audio)
    audio.unlink()
    soundfile.write(audio, np.hstack([np.zeros(rate), samples]), rate)
    align(spoken)
    assert spoken.editor.document.sound.seconds == pytest.approx(seconds + 1)
    assert spoken.labels(0)[0][0] > 1 and "changed on disk" in spoken.notices
