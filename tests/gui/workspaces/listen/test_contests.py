"""Words over cycles: the contests, their layout, and their lane."""

from itertools import combinations

import numpy as np
import pytest
import soundfile
from PyQt6.QtCore import QPoint, QRect
from PyQt6.QtGui import QImage

import xtrace
from xtrace.audio.files import find_audio, read_audio
from xtrace.frontend.model import load_model
from xtrace.gui.models.contest_rows import ContestRows
from xtrace.gui.models.examples import sentences
from xtrace.gui.models.frames import DisplayFilters
from xtrace.gui.widgets import palette
from xtrace.gui.widgets.lanes.cards import text_width
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.runs.contests import VISIBLE, ContestFinder
from xtrace.runs.engine import Engine
from xtrace.runs.run import Run
from xtrace.runs.sentence_layout import HEADING, lay_out
from xtrace.runs.sentences import SentenceFinder


def test_ended_contests_stay_put_while_the_next_one_grows(example):
    run, finder, chooser, before, kept = Run(), SentenceFinder(), ContestRows(), {}, 0
    engine, sound = (
        Engine(load_model(), load_lexicon("english"), Parameters(), run),
        read_audio(sentences()[0]),
    )
    for first in range(0, len(sound), 640):
        engine.push(sound[first : first + 640])
        contests = finder.at([run], run.cycles - 1)
        _, cards = lay_out(contests, lambda word, _: 0.6 * len(word), (880, 260), 13, growing=True)
        rows = chooser.choose(contests, 4, DisplayFilters())
        now = {
            c.contest.start: (*c[1:], r)
            for c, r in zip(cards, rows, strict=True)
            if c.contest.is_won
        }
        assert all(now[start][:3] == before[start][:3] for start in before)
        kept, before = kept + len(before), now
    assert kept > 100
    engine.finish()
    live, replayed = finder.at([run], run.cycles), SentenceFinder().at([run], run.cycles)
    assert [c.words[0] for c in live if c.is_won] == [winner.word for winner in run.winners]
    for one, other in zip(live, replayed, strict=True):
        np.testing.assert_array_equal(one.levels, other.levels)


def check_layout(lane, winners):
    """Every winner is there, in reading order, whole, and clear of the others."""
    cards = lane.cards()
    won = [card for card in cards if card.contest.is_won]
    assert [next(card.rows(ahead=True)).word for card in won] == [winner.word for winner in winners]
    corners = [(card.box.top(), card.box.left()) for card in cards]
    assert corners == sorted(corners)
    assert not any(one.box.intersects(other.box) for one, other in combinations(cards, 2))
    for card in won:
        assert lane.page.adjusted(-1, -1, 1, 1).contains(card.box) and card.style.rivals >= 1
        width = text_width(lane.font().family(), card.contest.words[0], True)
        assert width * HEADING * card.style.em <= card.box.width()


def test_every_sentence_of_home_is_laid_out_whole_at_any_size(empty, shared, qtbot):
    window, lane = empty.window(), empty.lanes.contests
    runs = [
        xtrace.listen(path, hearing="whole") for path in find_audio([shared / "speech/dev/home"])
    ]
    assert len(runs) == 90
    for size in (1280, 720), (1920, 1080), (800, 480):
        window.resize(*size)
        qtbot.wait(50)
        for run in (each._run for each in runs):
            empty.session.begin(run)
            empty.session.transport.go_to_end()
            empty.scene.refresh()
            check_layout(lane, run.winners)


def test_opening_why_loses_no_winner(load, user, until):
    listen = load(sentences()[0])
    lane = listen.lanes.contests
    rival = list(lane.rows())[1][1]
    user.click(lane, (rival.name.center().x(), rival.name.center().y()))
    until(lambda: listen.why.story)
    check_layout(lane, listen.session.shown.winners)


def test_a_rows_colour_is_its_words_activation_in_each_cycle(listen):
    run = listen.session.recorded
    contest = ContestFinder().find([run], 0, 999)[1]
    for row, word in enumerate(contest.words[:3]):
        for cycle in range(contest.first, contest.stop):
            nodes = run.picture(cycle, contest.start, contest.start + 5).nodes
            own = (nodes["word"] == run.words.index(word)) & (nodes["start"] > contest.start - 4)
            level = nodes["activation"][own].max(initial=0)
            if level >= VISIBLE:
                assert contest.levels[0, row, cycle - contest.first] >= level
    winner = run.winners[1]
    assert contest.levels[0, 0, winner.cycle - contest.first] == round(255 * winner.activation)


def test_what_is_beyond_the_playhead_is_faint_in_a_pause_and_else_not_shown(listen):
    lane, first = listen.lanes.contests, listen.session.recorded.winners[0]
    listen.session.transport.go_to(round(50 * first.end) - 2)
    listen.tick()
    (rows,) = lane.rows()
    assert [card.deciding for card in lane.cards()] == [True, False, False, False]
    at = rows[0].heat.center()
    assert "announced" not in lane.describe(lane.time_at(at.x()), at.y())

    def brightest_ahead():
        picture, box = lane.grab().toImage(), next(lane.cards()[-1].rows(ahead=True)).heat
        return picture.pixelColor(box.center().toPoint()).lightness()

    paused = brightest_ahead()
    listen.session.transport.drive_to(listen.scene.cycle, moving=True)
    listen.scene.refresh()
    assert brightest_ahead() + 20 < paused < 120


def test_a_click_on_a_rival_opens_why(listen, user, until):
    lane = listen.lanes.contests
    assert lane.isVisible()
    winner, rival, *_ = max(lane.rows(), key=len)
    user.click(lane, (rival.name.center().x(), rival.name.center().y()))
    until(lambda: listen.why.story)
    assert listen.why.isVisible() and listen.why.plots[0].names[0] == rival.word
    assert f"“{winner.word}”" in listen.why.reason.text()
    user.press("S")
    assert listen.lanes.words.isVisible() and not lane.isVisible()


def test_long_speech_is_shown_a_sentence_at_a_time(load, long_recording):
    listen = load(long_recording)
    run, seen = listen.session.shown, []
    for sentence in SentenceFinder().sentences(run):
        listen.session.transport.go_to(sentence.due)
        listen.tick()
        check_layout(listen.lanes.contests, run.winners[len(seen) :][: sentence.words])
        seen += [
            card.contest.words[0] for card in listen.lanes.contests.cards() if card.contest.is_won
        ]
    assert seen == [winner.word for winner in run.winners] and len(seen) > sentence.words


def test_only_what_changed_is_painted_and_the_picture_is_the_same(load, qtbot):
    listen = load(sentences()[0])
    transport, lanes = listen.session.transport, listen.lanes
    for cycle in range(20, 150):
        transport.drive_to(cycle, moving=True)
        listen.tick()
        qtbot.wait(1)
    for lane in lanes.contests, lanes.phonemes, lanes.sound:
        corner = lane.mapTo(listen.window(), QPoint())
        shown = lane.screen().grabWindow(listen.window().winId()).toImage()
        if shown.isNull():
            pytest.skip("this platform's screen cannot be read")
        shown = shown.copy(QRect(corner, lane.size()))
        assert (np.abs(pixels(shown) - pixels(lane.grab().toImage())) > 40).mean() < 2e-4


def pixels(image):
    grey = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(grey.constBits().asstring(grey.sizeInBytes()), np.uint8).astype(int)


def test_the_heard_text_breaks_between_utterances(load, example, tmp_path):
    sound = read_audio(example)
    soundfile.write(tmp_path / "two.wav", np.concatenate([sound, np.zeros(16000), sound]), 16000)
    boxes = load(tmp_path / "two.wav").lanes.transcript.boxes()
    assert len(lines := {(item.start > 4, box.top()) for item, box in boxes}) == 2
    assert len({top for _, top in lines}) == 2


def test_presenting_gives_the_words_half_of_the_screen_and_light_heatmaps(listen, user, until):
    window, lane, sizes = listen.window(), listen.lanes.contests, listen.lanes.splitter.sizes()
    menus = window.menuBar().fontMetrics().height()
    user.press("F11", "Ctrl+Shift+L")
    until(lambda: listen.strip.isVisible())
    until(lambda: lane.width() * lane.height() >= window.width() * window.height() / 2)
    assert window.menuBar().fontMetrics().height() > 1.2 * menus
    assert palette.current() is palette.LIGHT
    for each in (lane, listen.lanes.phonemes):
        assert np.median(pixels(each.grab().toImage())) > 150
    user.press("F11", "Ctrl+Shift+L")
    until(lambda: listen.side.isVisible() and listen.lanes.sound.isVisible())
    until(lambda: listen.lanes.splitter.sizes()[0] < sizes[0] + 60)
