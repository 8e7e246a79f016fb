"""Seven recognizers on one sound, in the real window."""

import numpy as np
import pytest
import soundfile

from xtrace.audio.files import read_audio
from xtrace.gui.models.examples import EXAMPLES
from xtrace.gui.workspaces.compare import compared_recognizer
from xtrace.gui.workspaces.compare.compared_recognizer import RecognizerInsides
from xtrace.gui.workspaces.compare.guides import ABOUT, GUIDES
from xtrace.lexicon.files import lexicon_from_words, load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.recognizers.hmm import HmmRecognizer
from xtrace.recognizers.insides import (
    Box,
    BoxesView,
    CurvesView,
    DendrogramView,
    HeatmapView,
    Region,
)
from xtrace.recognizers.own_model import OwnModel, write_own_model
from xtrace.recognizers.protocol import OTHER_RECOGNIZERS, RECOGNIZERS, hear, make_recognizer


def words(workspace, name):
    return [winner.word for winner in workspace.session.row(name).winners]


def test_each_row_is_what_that_recognizer_hears_and_each_has_insides(compare, user):
    session, insides = compare.session, compare.lanes.insides
    assert {line.row.name for line in compare.comparison.lines} == set(RECOGNIZERS)
    assert [cell.word for cell in compare.comparison.said] == ["eight", "three", "zero", "five"]
    assert not session.transport.playing
    sound = read_audio(session.audio_path)
    for number, line in enumerate(compare.comparison.lines, 1):
        name = line.row.name
        alone = make_recognizer(name, session.model, load_lexicon(), Parameters())
        assert not line.row.problem
        assert words(compare, name) == [winner.word for winner in hear(alone, [sound])]
        assert line.row.cpu_seconds > 0
        assert line.row.notes == tuple(getattr(alone, "notes", ()))
        user.press(f"{number}")
        compare.tick()
        compare.lanes.grab()
        assert bool(insides.lanes) == (name in OTHER_RECOGNIZERS)
        assert insides.words.isVisible() == (name == "trace")
        assert GUIDES[name].reading in compare.about.guide.text()


def test_errors_are_counted_against_the_transcript_or_trace(compare, settle, user, until):
    pnn, before = list(ABOUT).index("pnn"), compare.session.recorded
    assert len(words(compare, "pnn")) == 4
    compare.window().open_path(EXAMPLES / "authenticate.flac")
    settle(compare, after=before)
    until(lambda: compare.comparison.said)
    assert compare.comparison.lines[pnn].errors >= 3
    user.press("D")
    compare.tick()
    assert compare.comparison.said is None
    assert compare.comparison.lines[0].errors is None


def test_a_click_chooses_a_row_and_space_plays_its_word(compare, user, until):
    panel = compare.lanes.panel
    line, band = list(panel.bands())[1]
    word = line.row.winners[1]
    user.click(panel, (panel.x_of((word.start + word.end) / 2), band.center().y()))
    assert (compare.session.chosen, panel.span.selection) == ("hmm", (word.start, word.end))
    user.press("Space")
    until(lambda: word.start <= panel.span.playhead <= word.end)


def test_a_failure_stays_in_its_row(compare, settle, user, until, monkeypatch, tmp_path):
    before = compare.session.recorded
    monkeypatch.setattr(HmmRecognizer, "finish", lambda _: 1 / 0)
    write_own_model(tmp_path / "bad.model", OwnModel("summit", {}, {}))
    compare.window().open_path(tmp_path / "bad.model")
    until(lambda: compare.session.chosen == "summit")
    user.press("F5")
    settle(compare, after=before)
    problems = {line.row.name: line.row.problem for line in compare.comparison.lines}
    assert "ZeroDivisionError" in problems["hmm"]
    assert "bad.model" in problems["summit"]
    assert words(compare, "associative")
    user.choose(compare.table["own model"], "The shipped one")
    assert words(settle(compare), "summit")


def test_listen_hands_over_its_sound_and_lexicon(open_window, settle, user, until, tmp_path):
    window = open_window("listen")
    listen = window.current
    soundfile.write(tmp_path / "a.wav", read_audio(EXAMPLES / "six-sixteen-sixty.flac"), 16000)
    listen.session.lexicon_editor.use(load_lexicon("digits"))
    window.open_path(tmp_path / "a.wav")
    until(lambda: listen.session.settled)
    (tmp_path / "a.wav").unlink()
    listen.tick()
    user.press("Ctrl+K")
    compare = settle(window.current)
    assert compare.session.recorded.samples == listen.session.recorded.samples
    assert words(compare, "trace") == [w.word for w in listen.session.recorded.winners]
    assert set(words(compare, "hmm")) <= set(load_lexicon("digits").words)

    before = compare.session.recorded
    user.choose(compare.table["lexicons"], "army")
    assert words(settle(compare, after=before), "hmm") == ["six", "sixteen", "sixty"]

    before = compare.session.recorded
    compare.session.lexicon_editor.use(lexicon_from_words(["six", "zeppelin"]))
    user.press("5")
    assert "zeppelin" in settle(compare, after=before).about.text.text()


def test_a_long_sound_is_heard_in_sections(compare, settle, user, until, monkeypatch, tmp_path):
    monkeypatch.setattr(compared_recognizer, "SECTION_SECONDS", 3)
    session, once = compare.session, words(compare, "hmm")
    sound = np.append(read_audio(session.audio_path), np.zeros(8000))
    soundfile.write(tmp_path / "twice.wav", np.tile(sound, 2), 16000)
    before = session.recorded
    compare.window().open_path(tmp_path / "twice.wav")
    settle(compare, after=before)
    heard = session.row("hmm").winners
    assert [winner.word for winner in heard] == once * 2
    assert heard[4].start - heard[0].start == pytest.approx(len(sound) / 16000, abs=0.05)
    user.press("4", "End")
    until(lambda: session.recognizers["summit"].insides.offset >= 3)
    user.press("Home")
    until(lambda: session.recognizers["summit"].insides.offset == 0)


def test_next_to_no_sound(compare, settle, user, tmp_path):
    for samples in (0, 160):
        soundfile.write(path := tmp_path / f"{samples}.wav", np.zeros(samples), 16000)
        before = compare.session.recorded
        compare.window().open_path(path)
        settle(compare, after=before)
        for number in range(1, 8):
            user.press(f"{number}")
            compare.tick()
            compare.lanes.grab()
        assert [(line.row.problem, line.cells) for line in compare.comparison.lines] == [
            ("", [])
        ] * 7


def test_any_views_are_drawn_in_line_and_stepped(compare, user, until):
    values = np.array([[0, np.nan], [1, 2]], np.float32)
    views = [
        HeatmapView("heat", ("a", "b"), values, 0.5, 0, 2),
        HeatmapView("many", tuple(map(str, range(900))), np.zeros((3, 900), np.float32), 0.5, 0, 0),
        CurvesView("curves", ("a", "b"), values, 0.5, 0, 2, "dB"),
        BoxesView("steps", ("one", "two"), (Box(0, 0, 1, "x"), Box(1, 0, 1, "y", level=0.5)), True),
        DendrogramView("tree", (Region(0, 1, 0, 1, "aa"),)),
    ]
    user.press("4")
    compare.session.recognizers["summit"].insides = RecognizerInsides(1.0, views)
    compare.tick()
    insides = compare.lanes.insides
    until(insides.verticalScrollBar().isVisible)
    compare.lanes.grab()
    tree, heat, _, curves, boxes = insides.lanes
    for lane in insides.lanes:
        assert lane.x_of(2) == pytest.approx(compare.lanes.sound.x_of(2), abs=1)
    assert tree.region_at(1.5, 5).text == "aa"
    assert "b: 2" in heat.describe(1.7, heat.height() - 1)
    assert curves.describe(1.2, 0) == "1.20 s: a 0 dB"
    shown = []
    for _ in range(3):
        user.press(".")
        shown.append([box.text for box in boxes.shown()])
    assert shown == [["x"], ["x", "y"], ["x", "y"]]
