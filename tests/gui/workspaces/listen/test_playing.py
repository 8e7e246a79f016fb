"""Opening, playing and moving about a run."""

import shutil
import threading
from itertools import islice

import numpy as np
import pytest
import soundfile
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent
from PyQt6.QtTest import QTest

from xtrace.audio.files import read_audio
from xtrace.gui.playback.feed import FileFeed
from xtrace.marks.files import write_marks
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.runs.engine import Engine

PLAIN = Qt.KeyboardModifier.NoModifier


def test_a_dropped_file_plays_and_its_words_appear_in_turn(empty, example, until):
    empty.tick()
    assert "Open a recording" in empty.scene.hint
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(example))])
    drop = QDropEvent(
        QPointF(9, 9), Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton, PLAIN
    )
    empty.window().dropEvent(drop)
    session, counts = empty.session, set()
    empty.scene.changed.connect(lambda: counts.add(len(empty.lanes.transcript.words)))
    until(lambda: session.transport.playing)
    until(lambda: not session.transport.playing)

    engine = Engine(session.model, session.lexicon_editor.lexicon, session.tuning.parameters)
    heard = [winner.word for winner in engine.push(read_audio(example)) + engine.finish()]
    assert empty.lanes.transcript.words == heard
    assert {0, len(heard)} < counts
    assert [rows[0].word for rows in empty.lanes.contests.rows()] == heard
    assert "synthesized" in empty.window().windowTitle()


def test_stepping_back_shows_the_network_as_it_stood(listen, user):
    run, scene = listen.session.recorded, listen.scene
    first = run.winners[0]
    user.press("Home", "Ctrl+Right")
    listen.tick()
    assert scene.cycle == first.cycle
    assert listen.lanes.transcript.words[0] == first.word
    user.press("Left")
    listen.tick()
    assert listen.lanes.transcript.words == []
    assert listen.toolbar.cycle.value() == first.cycle - 1
    picture = run.picture(first.cycle - 1, 0, first.cycle)
    np.testing.assert_array_equal(scene.frame.phonemes, picture.phonemes)


def test_the_strongest_phoneme_is_painted_in_its_named_row(listen, until):
    lane, frame = listen.lanes.phonemes, listen.scene.frame
    at = int(frame.phonemes[:, 1:].max(axis=1).argmax())
    strong, weak = int(frame.phonemes[at].argmax()), int(frame.phonemes[at].argmin())
    x, image = lane.slices(at, at + 1).center().x(), lane.grab().toImage()
    bright, dark = (
        image.pixelColor(int(x), int((row + 0.5) * lane.row_height)).lightness()
        for row in (strong, weak)
    )
    assert bright > dark + 60
    told = []
    listen.status.connect(told.append)
    QTest.mouseMove(lane, QPoint(int(x), int((strong + 0.5) * lane.row_height)))
    until(lambda: told)
    assert told[-1].startswith(f"{listen.session.model.phonemes[strong]} in slice {at} ")


def test_scrubbing_zooming_and_panning(load, long_recording, user):
    listen = load(long_recording)
    timeline, span, lane = listen.lanes.timeline, listen.scene.span, listen.lanes.phonemes
    user.drag(timeline, (timeline.x_of(20), 9), (timeline.x_of(10), 9))
    listen.tick()
    assert listen.scene.cycle == pytest.approx(500, abs=2)
    assert span.start < 10 < span.stop

    width, under_mouse = span.width, lane.time_at(400)
    user.turn_wheel(lane, (400, 50), 2)
    assert span.width < 0.7 * width
    assert lane.time_at(400) == pytest.approx(under_mouse)
    user.drag(lane, (400, 50), (600, 50))
    listen.tick()
    assert lane.time_at(600) == pytest.approx(under_mouse)


def test_a_selection_loops_at_speed(listen, user, until):
    lane, transport = listen.lanes.sound, listen.session.transport
    user.drag(lane, (lane.x_of(1), 9), (lane.x_of(2), 9))
    assert listen.scene.span.selection == pytest.approx((1, 2), abs=0.01)
    seen = []
    listen.scene.changed.connect(lambda: seen.append(listen.scene.cycle))
    user.press("L", "]", "]", "]", "]", "Space")
    assert transport.speed == 4
    until(lambda: (np.diff(seen) < 0).sum() >= 3)
    assert 50 <= min(seen) <= max(seen) < 100
    user.press("Space")
    assert not transport.player.playing


def test_jumping_to_a_word(listen, user):
    last = listen.session.recorded.winners[-1]
    user.answers += [last.word.upper(), "zebra"]
    user.press("Home", "Ctrl+F")
    same = [w.cycle for w in listen.session.recorded.winners if w.word == last.word]
    assert listen.session.transport.cycle == same[0]
    user.press("Ctrl+F")
    assert "was not heard" in user.told[-1]


def test_a_bad_file_gets_a_message_and_the_run_stays(listen, user, until, tmp_path):
    run, bad = listen.session.recorded, tmp_path / "notes.wav"
    bad.write_text("not sound")
    user.answers.append(bad)
    user.press("Ctrl+O")
    until(lambda: "notes.wav" in user.told[-1])
    assert listen.session.recorded is run


def test_opening_does_not_wait_for_the_run_before(empty, load, example, until, monkeypatch):
    session, stuck, released = empty.session, threading.Event(), threading.Event()

    def fitted_model(_):
        if not stuck.is_set():
            stuck.set()
            released.wait(15)
        return session.model

    monkeypatch.setattr(FileFeed, "fitted_model", fitted_model)
    empty.open_path(example)
    until(stuck.is_set)
    first = session.feed
    load(example)
    assert first.running and session.recorded.winners
    released.set()
    session.close()
    assert not first.running


def test_an_empty_recording_says_so(load, tmp_path, user, until):
    soundfile.write(tmp_path / "empty.wav", np.zeros(0), 16000)
    listen = load(tmp_path / "empty.wav")
    until(lambda: "no sound" in listen.scene.hint)
    user.press("Space", "Right", "P", "+")
    listen.window().grab()


def test_speech_that_no_word_covers_shows_as_unknown(listen, until):
    listen.session.tuning.set("winner_threshold", 1)
    until(lambda: listen.session.settled and listen.scene.frame.unknown)
    assert {item.text for item, _ in listen.lanes.transcript.boxes()} == {"?"}
    assert "? is speech that fits no word" in listen.lanes.transcript.caption
    until(lambda: "winner threshold" in listen.scene.hint)


def test_the_ruler_its_tag_and_the_playhead_can_be_dragged(listen, user):
    ruler, lane, transport = listen.lanes.ruler, listen.lanes.contests, listen.session.transport
    user.drag(ruler, (ruler.x_of(0.5), 5), (ruler.x_of(1), 5))
    listen.tick()
    assert transport.cycle == pytest.approx(50, abs=1)
    held = ruler.tag()[0].left() + 3
    user.drag(ruler, (held, 5), (held + ruler.x_of(1) - ruler.x_of(0), 5))
    listen.tick()
    assert transport.cycle == pytest.approx(100, abs=2)
    user.drag(lane, (lane.x_of(listen.scene.span.playhead), 5), (lane.x_of(0.5), 5))
    assert transport.cycle == pytest.approx(25, abs=1)


def test_space_in_a_number_field_plays_and_keeps_the_number(listen, user):
    box, transport = listen.parameters.rows["feedback"].box, listen.session.transport
    box.setFocus()
    box.selectAll()
    user.type("0.25")
    user.press("Space")
    assert transport.playing and listen.session.tuning.parameters.feedback == 0.25
    listen.toolbar.cycle.setFocus()
    listen.toolbar.cycle.selectAll()
    user.press("Space")
    assert not transport.playing and listen.toolbar.cycle.cleanText()


def test_marks_beside_a_recording_are_shown(load, example, tmp_path):
    audio = tmp_path / "take.flac"
    shutil.copy(example, audio)
    write_marks(
        tmp_path / "take.TextGrid", Marks((Tier("words", (Mark(0.3, 0.6, "<b>hi"),)),), 0, 3)
    )
    lane = load(audio).lanes.marks
    assert lane.isVisible()
    assert lane.describe(0.4, 2) == "words: <b>hi from 0.300 to 0.600 s"
    assert not load(example).lanes.marks.isVisible()


def test_winners_open_as_marks(listen, user, until):
    words = listen.lanes.transcript.words
    user.press("Ctrl+Shift+M")
    editor = listen.window().workspaces["mark"].editor
    until(lambda: editor.marks.tier("words") and editor.marks.tier("words").labelled)
    assert [mark.text for mark in editor.marks.tier("words").labelled] == words
    assert editor.marks.proposed


def test_old_winners_leave_rows_to_the_word_being_heard(listen):
    scene, last = listen.scene, listen.session.recorded.winners[-1]
    listen.lanes.show_words("slices")
    scene.filter(top=3)
    listen.session.transport.step(round(25 * (last.start + last.end)) - scene.cycle)
    listen.tick()
    newest = [node for node in scene.frame.nodes if node.end == scene.cycle + 1]
    assert (newest[-1].word, None) in scene.rows.keys


def test_a_click_far_ahead_goes_there_before_the_run_has(empty, long_recording, until, monkeypatch):
    caught_up, blocks = threading.Event(), FileFeed.blocks

    def held_up(feed):
        yield from islice(rest := blocks(feed), 22)
        caught_up.wait(30)
        yield from rest

    monkeypatch.setattr(FileFeed, "blocks", held_up)
    session = empty.session
    empty.sources.open(long_recording, lambda: None)
    until(lambda: session.recorded.cycles)
    session.transport.seek(23.0)
    assert session.transport.cycle == 1150 > session.recorded.cycles
    until(lambda: empty.lanes.transcript.words)
    early = [(w.word, round(w.start, 1)) for w in session.shown.winners if 20.5 < w.start < 23]
    caught_up.set()
    until(lambda: session.settled and session.shown is session.recorded)
    assert session.transport.cycle == 1150
    whole = [(w.word, w.start) for w in session.shown.winners if 20.5 < w.start < 23]
    assert whole and [word for word, _ in early] == [word for word, _ in whole]
    assert [at for _, at in early] == pytest.approx([at for _, at in whole], abs=0.1)


def test_the_first_example_is_recorded_and_ends_by_asking_for_a_sentence(empty, until):
    empty.sources.open_first_example(lambda: None)
    until(lambda: empty.session.recorded.cycles and empty.session.settled)
    assert "recorded example" in empty.window().windowTitle()
    assert empty.session.lexicon_name == "english" and not empty.banner.notices
    empty.session.transport.go_to_end()
    until(lambda: "press M" in "".join(notice.text for notice in empty.banner.notices.values()))
