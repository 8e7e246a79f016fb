import shutil

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest

from xtrace.gui.workspaces.mark.model.proposing import ProposalSetup, propose_for_all
from xtrace.marks.database import open_database
from xtrace.marks.files import read_marks
from xtrace.paths import RESOURCES


@pytest.fixture
def base(desk, make_take):
    make_take("a")
    make_take("b", marks=())
    make_take("c", confidences={"ow": 0.2})
    broken = make_take("d").with_suffix(".TextGrid")
    broken.write_bytes(broken.read_bytes()[:400])
    return desk.open(broken.parent)


def open_id(desk):
    desk.settle()
    return desk.editor.document.recording.id


def test_a_folder_lists_its_files_with_their_states(base):
    listing = base.space.recordings
    assert listing.rows.states == ["confirmed", "unmarked", "proposed", "unreadable"]
    assert open_id(base) == "a"
    row = listing.view.visualRect(listing.rows.index(2, 0)).center()
    base.user.click(listing.view.viewport(), (row.x(), row.y()))
    assert open_id(base) == "c"
    base.press("Ctrl+Shift+Return", "Ctrl+S")
    base.settle()
    assert listing.rows.states[2] == "confirmed"
    assert listing.counts.text().split()[:4] == ["1", "unmarked,", "2", "confirmed,"]


def test_next_and_previous_keep_to_the_filter(base):
    base.press("Ctrl+PgDown")
    assert open_id(base) == "b"
    base.press("Ctrl+PgUp", "Ctrl+PgUp")
    assert open_id(base) == "a"
    base.space.recordings.state_filter.setCurrentText("proposed")
    base.press("Ctrl+PgDown")
    assert open_id(base) == "c"


def test_moving_on_asks_until_told_always_to_save(base, user):
    user.answers = [None, "Always save"]
    base.press("Down", "Return", "Ctrl+PgDown")
    assert (open_id(base), base.space.recordings.current) == ("a", 0)
    base.press("Ctrl+PgDown")
    assert open_id(base) == "b"
    user.type("uh")
    base.press("Ctrl+PgDown")
    assert open_id(base) == "c"
    assert base.space.recordings.recordings[1].marks().tiers[0].labelled[0].text == "uh"


def test_counts_and_durations_follow_what_is_saved(base):
    def table():
        base.press("F3")
        base.settle()
        rows = base.space.labels.rows
        return [[rows.index(row, n).data() for n in range(3)] for row in range(rows.rowCount())]

    assert table() == [
        ["aa", "2", "300 ms"], ["g", "2", "200 ms"], ["n", "2", "200 ms"], ["ow", "2", "300 ms"],
    ]  # fmt: skip
    base.press("F3")
    base.click(0.6, tier=1)
    base.user.type("ow")
    base.press("Ctrl+S")
    assert table()[0] == ["ow", "3", "300 ms"]
    base.user.type("ow")
    page = base.space.labels
    assert {n: count for n, count in enumerate(page.histogram.counts) if count} == {20: 1, 29: 2}
    plot = page.histogram.plot
    base.user.click(page.histogram, (plot.left() + plot.width() * 20.5 / 30, plot.center().y()))
    assert page.gallery.rows.rowCount() == 1
    assert page.gallery.token(0) == (0, 0.5, 0.7)


def test_a_search_shows_every_token_to_hear_and_open(base, user, monkeypatch):
    base.press("F3")
    base.settle()
    user.type("go")
    page, played = base.space.labels, []
    gallery = page.gallery
    base.qtbot.waitUntil(lambda: {(0, 0.5, 1.0), (2, 0.5, 1.0)} <= set(gallery.pictures))
    assert (page.tier.currentText(), gallery.rows.rowCount()) == ("words", 2)
    assert not gallery.pictures[2, 0.5, 1.0].isNull()
    monkeypatch.setattr(base.page.transport.player, "play", lambda *a, **_: played.append(a[1:3]))
    base.press("Return", "Space")
    card = gallery.visualRect(gallery.rows.index(1)).center()
    user.click(gallery.viewport(), (card.x(), card.y()))
    assert played == [(0.5, 1.0)] * 2
    QTest.mouseDClick(gallery.viewport(), Qt.MouseButton.LeftButton, pos=card)
    assert (open_id(base), base.place, base.space.marking) == ("c", (0, 0.5, 1.0), True)
    base.press("Ctrl+Right", "Ctrl+S", "F3")
    base.settle()
    assert gallery.hasFocus()
    assert gallery.token(gallery.currentIndex().row()) == (2, 0.501, 1.0)


def test_marks_saved_while_their_file_is_being_aligned_are_kept(tmp_path):
    shutil.copy(RESOURCES / "examples/authenticate.flac", tmp_path)
    (tmp_path / "authenticate.txt").write_text("authenticate bravo seven niner")
    grid = tmp_path / "authenticate.TextGrid"

    def save_midway(share):
        if share > 0.5:
            grid.write_text("a person's work")

    batch = propose_for_all(open_database(tmp_path).recordings, ProposalSetup(), save_midway, print)
    assert grid.read_text() == "a person's work"
    assert "was changed while" in batch.problems[0]


def test_aligning_a_database_leaves_confirmed_files_and_names_problems(base, user):
    folder = base.space.recordings.database.folder
    before = (folder / "a.TextGrid").read_bytes()
    shutil.copy(RESOURCES / "examples/authenticate.flac", folder / "0.flac")
    (folder / "transcripts.txt").write_text("0 authenticate bravo seven niner\n")
    user.answers = ["Align"]
    base.open(folder).space.table["align_database"].trigger()
    base.settle()
    assert len(read_marks(folder / "0.TextGrid").tier("words").labelled) == 4
    assert len(base.labels(0)) == 4
    assert base.space.recordings.rows.states[:2] == ["proposed", "confirmed"]
    assert (folder / "a.TextGrid").read_bytes() == before
    assert "Aligned 2 of 5; 1 already confirmed; 1 without a transcript; 1 failed." in base.notices
    assert not (folder / "b.TextGrid").exists()
    base.push("Problems")
    assert "b.wav: has no transcript" in user.told[-1]
    assert "d.TextGrid" in user.told[-1]


def test_the_empty_workspace_offers_the_examples(desk):
    desk.push("Try the examples")
    assert RESOURCES not in desk.editor.document.recording.audio.parents
    assert desk.page.transcript.text()


def test_a_folder_without_recordings_says_so(desk, user, tmp_path):
    (tmp_path / "empty").mkdir()
    desk.open(tmp_path / "empty")
    assert user.told[-1].endswith("empty: holds no recordings")
