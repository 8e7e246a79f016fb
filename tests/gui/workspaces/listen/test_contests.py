"""Words over cycles: the contests, their layout, and their lane."""

from itertools import combinations

import numpy as np
import pytest
import soundfile

from xtrace.audio.files import read_audio
from xtrace.frontend.model import load_model
from xtrace.gui.models.contest_layout import ContestLayout
from xtrace.gui.models.frames import DisplayFilters
from xtrace.gui.widgets import palette
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.runs.contests import VISIBLE, ContestFinder
from xtrace.runs.engine import Engine
from xtrace.runs.run import Run


@pytest.mark.parametrize("lexicon", ["army", "english"])
def test_live_rows_keep_their_places_and_end_as_a_replay_has_them(example, lexicon):
    run, finder, layout, places, seen = Run(), ContestFinder(), ContestLayout(), {}, 0
    engine, sound = (
        Engine(load_model(), load_lexicon(lexicon), Parameters(), run),
        read_audio(example),
    )
    for first in range(0, len(sound), 640):
        engine.push(sound[first : first + 640])
        contests = finder.find([run], 0, 999)
        blocks = layout.arrange(contests, 4, 3, lambda word: 2 * len(word), DisplayFilters())
        for one, other in combinations(blocks, 2):
            assert one.band != other.band or not one.overlap([other])
        now = {
            (block.contest.start, block.contest.words[word]): (block.band, row)
            for block in blocks
            for row, word in enumerate(block.rows)
            if block.contest.is_open and word is not None
        }
        assert all(places[key] == now[key] for key in now.keys() & places.keys())
        seen, places = seen + len(now.keys() & places.keys()), now
    assert seen > 50
    engine.finish()
    live, replayed = finder.find([run], 0, 999), ContestFinder().find([run], 0, 999)
    assert [c.words[0] for c in live if c.is_won] == [winner.word for winner in run.winners]
    for one, other in zip(live, replayed, strict=True):
        np.testing.assert_array_equal(one.levels, other.levels)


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


def test_a_replay_shows_nothing_beyond_the_playhead(listen):
    lane, first = listen.lanes.contests, listen.session.recorded.winners[0]
    listen.session.transport.go_to(round(50 * first.end) - 2)
    listen.tick()
    (rows,) = lane.rows()
    assert rows[0].heat.right() == pytest.approx(lane.x_of(listen.scene.span.playhead))
    assert "announced" not in lane.describe(first.start + 0.2, rows[0].heat.center().y())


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


def test_names_never_overlap_at_any_zoom(load, long_recording):
    listen = load(long_recording)
    lane = listen.lanes.contests
    for start, stop in ((0, 25), (3.1, 10), (7.3, 8)):
        listen.scene.span.show(start, stop)
        names = [row.name for rows in lane.rows() for row in rows]
        assert names and all(lane.rect().contains(name.toRect()) for name in names)
        assert not any(one.intersects(other) for one, other in combinations(names, 2))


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
        assert each.grab().toImage().pixelColor(round(each.x_of(0.05)), 70).lightness() > 150
    user.press("F11", "Ctrl+Shift+L")
    until(lambda: listen.side.isVisible() and listen.lanes.sound.isVisible())
    until(lambda: listen.lanes.splitter.sizes()[0] < sizes[0] + 60)
