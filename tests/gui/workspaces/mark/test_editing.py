import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QInputMethodEvent, QKeySequence
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from xtrace.marks.files import read_marks

SHIFT = Qt.KeyboardModifier.ShiftModifier


def test_a_whole_file_is_marked_without_the_mouse(desk, make_take, user):
    audio = make_take(marks=())
    desk.open(audio).press(*["Down"] * 4, "Shift+Return")
    user.type("hi")
    desk.press("Return", *["Down"] * 6, "Shift+Return", "Alt+Down", "Up", "Up", "Return")
    user.type("ay")
    desk.press("Alt+Left")
    user.type("hh")
    desk.press("Ctrl+S")
    words, phones = read_marks(audio.with_suffix(".TextGrid")).tiers
    assert [(m.text, round(m.end, 6)) for m in words.marks] == [("", 0.2), ("hi", 0.5), ("", 2)]
    assert [(m.text, round(m.end, 6)) for m in phones.labelled] == [("hh", 0.4), ("ay", 0.5)]


def test_no_key_has_two_jobs(desk):
    actions = [*desk.space.table, *desk.window.table]
    keys = [QKeySequence(key).toString() for action in actions for key in action.keys.split()]
    assert all(keys)
    assert len(keys) == len(set(keys))


def test_enter_bounds_a_dragged_selection(marked):
    marked.drag(1.6, 1.8)
    marked.press("Return")
    marked.user.type("oh")
    marked.press("Return")
    assert marked.labels(0)[-1] == (1.6, 1.8, "oh")


def test_alt_arrows_go_through_intervals_and_tiers(marked):
    seen = []
    for key in ("Alt+Right", "Alt+Right", "Alt+Down", "Alt+Left", "Alt+Shift+Right", "Alt+Up"):
        marked.press(key)
        seen.append(marked.place)
    assert seen == [(0, 0.5, 1), (0, 1, 1.5), (1, 1, 1.3), (1, 0.7, 1), (1, 0.7, 1.3), (0, 0.5, 1)]
    marked.press("Alt+Left", "Alt+Left")
    assert marked.place == (0, 1.5, 2)


def test_a_drag_moves_a_shared_boundary_and_is_one_undo_step(marked):
    marked.drag(1.0, 1.1, tier=0)
    assert marked.labels(0) == [(0.5, 1.1, "go"), (1.1, 1.5, "on")]
    assert marked.labels(1)[1:3] == [(0.7, 1.1, "ow"), (1.1, 1.3, "aa")]
    marked.press("Ctrl+Z")
    assert not marked.editor.document.dirty
    marked.press("Ctrl+Y")
    assert marked.labels(0)[1][0] == 1.1


def test_shift_drags_one_tier_and_dropping_on_a_boundary_shares_it_again(marked):
    marked.drag(1.0, 1.1, tier=0, modifier=SHIFT)
    assert (marked.labels(0)[1][0], marked.labels(1)[2][0]) == (1.1, 1.0)
    marked.drag(1.1, 1.003, tier=0)
    assert marked.labels(0, digits=9)[1][0] == 1.0


def test_a_boundary_is_grabbed_from_nine_pixels_away_in_the_sound_too(marked):
    off = 9 * marked.canvas.tiers.pixel_seconds
    marked.click(1.0 + off, tier=0)
    assert marked.place == (0, 1.0, 1.0)
    assert not marked.editor.document.dirty
    marked.drag(0.5 - off, 0.4 - off)
    assert marked.labels(0)[0] == (0.4, 1.0, "go")


def test_escape_abandons_a_drag(marked):
    lane, (x, y) = marked.point(1.0, 0)
    QTest.mousePress(lane, Qt.MouseButton.LeftButton, pos=QPoint(round(x), round(y)))
    QTest.mouseMove(lane, QPoint(round(x) + 40, round(y)))
    assert marked.labels(0)[1][0] > 1.05
    marked.press("Esc")
    QTest.mouseRelease(lane, Qt.MouseButton.LeftButton)
    assert marked.labels(0)[1][0] == 1.0
    assert not marked.editor.document.history.steps.past


def test_nudging_keeps_the_interval_selected(marked):
    marked.click(1.2, tier=0)
    marked.press("Ctrl+Shift+Right", "Ctrl+Left", "Ctrl+Left")
    assert marked.labels(1, digits=6)[2] == (1.008, 1.3, "aa")
    assert marked.place == (0, 1.01, 1.5)


def test_the_nearest_boundary_comes_to_the_cursor(marked):
    marked.click(1.4)
    marked.press("Ctrl+M")
    assert marked.labels(0)[1] == (1.0, 1.4, "on")


def test_alt_backspace_removes_a_boundary_of_one_tier(marked):
    marked.click(1.2, tier=0)
    marked.press("Alt+Backspace")
    assert marked.labels(0) == [(0.5, 1.5, "goon")]
    assert len(marked.labels(1)) == 4
    marked.press("Alt+Down", "Ctrl+Down", "Ctrl+Down", "Alt+Shift+Backspace")
    assert marked.labels(1)[2:] == [(1.0, 1.5, "aan")]


def test_snapping_puts_added_nudged_and_dragged_boundaries_on_zero_crossings(marked):
    marked.press("Ctrl+Shift+X")
    marked.click(0.2015)
    marked.press("Return")
    assert marked.editor.place.start == pytest.approx(0.2, abs=1e-6)
    marked.press("Ctrl+Right")
    assert marked.editor.place.start == pytest.approx(0.205, abs=1e-6)
    marked.drag(0.205, 0.3085, tier=0)
    assert marked.editor.marks.tiers[0].marks[0].end == pytest.approx(0.31, abs=1e-6)


def test_praats_zoom_keys(marked):
    span, views = marked.editor.span, []
    marked.click(1.2, tier=0)
    for key in ("Ctrl+I", "Ctrl+N", "Ctrl+O", "Ctrl+A", "Ctrl+B", "PgUp"):
        marked.press(key)
        views.append((round(span.start, 6), round(span.stop, 6)))
    assert views == [(0.75, 1.75), (1, 1.5), (0.75, 1.75), (0, 2), (0.75, 1.75), (0, 1)]


def test_ctrl_o_opens_a_file_away_from_the_canvas(desk, make_take, user):
    user.answers = [make_take()]
    desk.press("Ctrl+O")
    desk.settle()
    assert desk.labels(0)[0] == (0.5, 1.0, "go")


def test_labels_complete_from_the_inventory(marked, user):
    marked.click(0.6, tier=1)
    user.type("s")
    offers = marked.canvas.entry.offers
    assert [offers.item(n).text().split()[0] for n in range(offers.count())] == ["s", "sil", "sh"]
    marked.press("Right", "Right", "Right", "Return")
    assert marked.labels(1)[0] == (0.5, 0.7, "sh")
    marked.page.use_inventory("IPA")
    user.type("sh")
    marked.press("Right", "Return")
    assert marked.labels(1)[0] == (0.5, 0.7, "ʃ")


def test_any_unicode_is_kept_with_a_warning(marked):
    marked.click(0.6, tier=1)
    typed = QInputMethodEvent()
    typed.setCommitString("ɡʲ")
    QApplication.sendEvent(QApplication.focusWidget(), typed)
    assert "not in ARPAbet" in marked.canvas.entry.offers.item(0).text()
    marked.press("Return")
    assert "“ɡʲ” is not in the inventory" in marked.window.status.text()
    marked.press("Ctrl+S")
    assert read_marks(marked.editor.document.storage.paths[0]).tiers[1].labelled[0].text == "ɡʲ"


def test_a_label_is_edited_cancelled_copied_and_cleared(marked, user):
    marked.click(0.7, tier=0)
    marked.press("Backspace")
    user.type("one-far")
    marked.press("Return")
    assert marked.labels(0)[0][2] == "gone-far"
    user.type("mistake")
    marked.press("Esc", "Ctrl+C", "Del", "Alt+Right", "Ctrl+V")
    assert marked.labels(0) == [(1.0, 1.5, "gone-far")]


def test_a_click_elsewhere_gives_the_typed_label_to_its_own_interval(marked, user):
    marked.click(0.7, tier=0)
    user.type("no")
    marked.click(1.2, tier=0)
    assert [row[2] for row in marked.labels(0)] == ["no", "on"]


def test_tiers_are_added_renamed_reordered_and_removed(marked, user):
    def names():
        return [tier.name for tier in marked.editor.marks.tiers]

    user.answers = ["tones", "<b>accents</b>", "notes"]
    marked.press("Ctrl+Shift+T")
    marked.click(0.8)
    user.type("H*")
    marked.press("Return")
    marked.settle()
    marked.drag(0.8, 0.9, tier=1)
    assert marked.labels(1) == [(0.9, 0.9, "H*")]
    marked.press("Shift+F2", "Alt+Shift+Up", "Ctrl+T")
    assert names() == ["<b>accents</b>", "notes", "words", "phones"]
    marked.press(*["Ctrl+Shift+Del"] * 5, "Return", "Alt+Right", "A", "Ctrl+Return")
    marked.settle()
    marked.click(1.0)
    assert names() == []
    marked.press(*["Ctrl+Z"] * 20)
    assert names() == ["words", "phones"]


def test_the_selected_one_of_many_tiers_is_in_view(marked, user):
    user.answers = [f"tier {n}" for n in range(20)]
    marked.press(*["Ctrl+T"] * 20, "Alt+Down")
    marked.settle()
    assert 21 in marked.canvas.tiers.rows()
    assert marked.window.height() == 720
