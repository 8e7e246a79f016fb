"""Marking from nothing: by the transcript, with the mouse alone, and by ear."""

from xml.etree import ElementTree

import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest

from xtrace.marks import edits
from xtrace.marks.files import read_marks, write_marks


@pytest.fixture
def guided(desk, make_take):
    audio = make_take(marks=())
    audio.with_suffix(".txt").write_text("Go on, then.")
    desk.open(audio).press("Ctrl+Shift+M")
    desk.settle()
    return desk


@pytest.fixture
def played(marked, monkeypatch):
    stretches = []
    monkeypatch.setattr(
        marked.page.transport, "play", lambda _, a, b: stretches.append((round(a, 2), round(b, 2)))
    )
    return stretches


def choose(menu, *texts):
    action = next(action for action in menu.actions() if action.text() == texts[0])
    return choose(action.menu(), *texts[1:]) if texts[1:] else action.trigger()


def test_a_sentence_is_marked_with_one_click_for_each_onset(guided):
    assert "g  of “go”" in guided.page.prompt.text()
    for seconds in 0.2, 0.3, 0.5, 0.6:
        guided.click(seconds)
    guided.click(0.8, modifier=Qt.KeyboardModifier.ShiftModifier)
    guided.click(0.9)
    guided.press("Ctrl+Z", "Ctrl+Shift+K")
    for seconds in 1.0, 1.2, 1.4:
        guided.click(seconds)
    assert guided.labels(0) == [(0.2, 0.5, "go"), (0.5, 0.8, "on"), (1.0, 1.4, "then")]
    phones = [(start, text) for start, _, text in guided.labels(1)]
    assert phones == [(0.2, "g"), (0.3, "ow"), (0.5, "aa"), (0.6, "n"), (1.0, "eh"), (1.2, "n")]
    assert not guided.editor.marks.proposed


def test_onsets_by_hand_take_the_place_of_proposals(guided):
    guided.press("Ctrl+D")
    guided.settle()
    assert guided.editor.marks.proposed
    for seconds in 0.9, 1.0, 1.1:
        guided.click(seconds)
    assert guided.labels(0) == [(0.9, 1.1, "go"), (1.1, 2, "on")]
    assert [text for *_, text in guided.labels(1)] == ["g", "ow", "aa"]


def test_the_mouse_alone_adds_labels_and_removes(marked, user):
    lane, menu = marked.canvas.tiers, marked.page.menu
    marked.click(0.25)
    ring = dict(lane.handles())[1].center()
    user.click(lane, (ring.x(), ring.y()))

    def from_menu(seconds, *texts):
        QTest.mouseClick(
            lane, Qt.MouseButton.RightButton, pos=QPoint(*map(round, marked.point(seconds, 1)[1]))
        )
        choose(menu, *texts)
        menu.hide()

    from_menu(0.4, "Label", "fricatives", "hh")
    assert marked.labels(1)[0] == (0.25, 0.5, "hh")
    from_menu(0.85, "Add a boundary here")
    from_menu(0.25, "Remove this boundary")
    assert marked.labels(1)[:3] == [(0, 0.5, "hh"), (0.5, 0.7, "g"), (0.7, 0.85, "ow")]


def test_bars_and_keys_play_each_side_of_a_boundary(marked, played, user):
    marked.click(0.7, tier=1)
    marked.press("F10", "F12")
    bars = marked.canvas.play_bars
    for box, *_ in bars.bars()[:3]:
        user.click(bars, (box.center().x(), box.center().y()))
    assert played == [(0.5, 0.7), (0.7, 1.0), (0, 0.7), (0.7, 2), (0, 2)]


def test_a_nudge_can_play_across_the_boundary(marked, monkeypatch):
    heard = []
    monkeypatch.setattr(
        marked.page.transport.player, "play", lambda read, *_: heard.append(read(0, 10**6))
    )
    marked.click(0.7, tier=1)
    marked.press("Ctrl+Right")
    marked.space.table["across"].trigger()
    marked.press("Ctrl+Right")
    [sound] = heard
    before = marked.editor.document.sound.read(11232 - 3200, 11232)
    assert (sound[:3200] == before).all() and not sound[3200:5600].any()


def test_a_click_takes_a_completion_which_hides_no_sound(marked, user):
    marked.click(1.8, tier=1)
    user.type("a")
    offers = marked.canvas.entry.offers
    assert offers.y() > marked.canvas.tiers.y() and offers.width() < marked.canvas.width() / 2
    box = offers.visualItemRect(offers.item(1)).center()
    text = offers.item(1).text().split()[0]
    user.click(offers.viewport(), (box.x(), box.y()))
    assert marked.labels(1)[-1][2] == text != "a"


def test_down_and_enter_end_a_label_and_add_a_boundary(marked, user):
    marked.click(0.1, tier=1)
    marked.click(0.1)
    user.type("s")
    marked.press("Down", "Down", "Return")
    assert marked.labels(1)[0] == (0, 0.2, "s")


def test_a_databases_own_labels_are_not_strange_and_a_tier_is_added_to_all(desk, make_take, user):
    for name, label in ("a", "GS"), ("b", "GS"), ("c", "slip"):
        path = make_take(name).with_suffix(".TextGrid")
        write_marks(path, edits.set_label(read_marks(path), 1, 0.6, label), edited=True)
    make_take("d", marks=(".phn",))
    desk.open(path.parent)
    inventory = desk.canvas.inventory_of(1)
    assert [inventory.lacks(each) for each in ("GS", "pcl", "ax", "q", "slip")] == [0, 0, 0, 0, 1]
    user.answers.append("vot")
    desk.space.table["an interval for all"].trigger()
    desk.settle()
    assert desk.editor.marks.tiers[-1].name == "vot"
    for name in "abcd":
        marks = read_marks(path.with_stem(name))
        assert marks.tier("vot") and len(marks.tier("phones").labelled) == 4
    desk.space.table["unreplace"].trigger()
    assert not path.with_stem("d").exists() and not read_marks(path).tier("vot")


def test_one_key_goes_to_the_next_disagreement(marked, user, tmp_path):
    other = edits.move_boundary(marked.editor.marks, [1], 1.3, 1.35)
    other = edits.set_label(edits.move_boundary(other, [1], 0.5, 0.51), 1, 0.8, "uw")
    write_marks(tmp_path / "other.TextGrid", other)
    marked.click(0.1, tier=1)
    user.answers.append(tmp_path / "other.TextGrid")
    marked.space.table["other"].trigger()
    marked.settle()
    assert marked.canvas.other_marks.isVisible() and "75% of labels" in marked.window.status.text()
    places = []
    for _ in range(3):
        marked.press("Ctrl+Shift+N")
        places.append(marked.place[1])
    assert places == [0.7, 1.3, 0.7]


def test_figures_have_labelled_axes_and_keep_labels_as_text(desk, make_vowels, user, tmp_path):
    desk.open(make_vowels()).press("F6", "Shift+F6")
    desk.editor.set_label("$a_$")

    def saved(run, name):
        user.answers.append(tmp_path / name)
        run()
        desk.settle()
        return tmp_path / name

    def texts(path):
        return {each.text for each in ElementTree.parse(path).iterfind(".//{*}text")}

    view = saved(lambda: desk.press("Ctrl+P"), "view.svg")
    assert texts(view) >= {"Time (s)", "Frequency (Hz)", "Pitch (Hz)", "phones", "ɑ", "$a_$"}
    assert saved(lambda: desk.press("Ctrl+P"), "view.pdf").read_bytes().startswith(b"%PDF")
    desk.press("Shift+F3")
    desk.settle()
    assert texts(saved(desk.space.measurements.save_plot, "v.svg")) >= {"F1 (Hz)", "iy", "ɑ"}
