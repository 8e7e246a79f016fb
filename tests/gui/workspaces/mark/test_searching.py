import pytest

from xtrace.gui.workspaces.mark.model.search_results import SavedIndexes
from xtrace.marks import edits
from xtrace.marks.database import open_recording
from xtrace.marks.files import read_marks, write_marks


def find(desk, query):
    desk.press("Ctrl+F")
    desk.user.type(query)
    return step(desk, "Return")


def step(desk, key="Ctrl+G"):
    desk.press(key)
    desk.settle()
    return desk.editor.document.recording.id, desk.editor.mark.text, desk.space.search.count.text()


@pytest.fixture
def base(desk, make_take):
    make_take("a")
    make_take("b", confidences={"aa": 0.2})
    return desk.open(make_take("c", marks=[".phn", ".wrd"]).parent)


def files(desk):
    return {p.name: p.read_bytes() for p in desk.space.recordings.database.folder.iterdir()}


def replace_all(desk, query, label):
    find(desk, query)
    desk.space.search.label.setText(label)
    desk.user.answers = ["Replace"]
    desk.push("Replace all")


def test_a_word_that_is_no_label_is_sought_within_labels(marked):
    find(marked, "O")
    assert marked.place == (0, 0.5, 1.0) and marked.space.search.query.text() == "*O*"
    step(marked)
    assert marked.place == (1, 0.7, 1.0)
    assert find(marked, "zz")[2] == "None found" and marked.space.search.query.text() == "zz"


def test_hits_are_stepped_through_the_database_and_round_its_ends(base):
    assert find(base, "vowel before a nasal") == ("a", "aa", "1 of 3")
    assert [step(base)[0] for _ in range(3)] == ["b", "c", "a"]
    assert step(base, "Ctrl+Alt+G") == ("c", "aa", "3 of 3")


def test_one_hit_or_all_in_a_recording_are_replaced_as_one_step(marked):
    find(marked, "vowel")
    marked.space.search.label.setText("ah")
    marked.push("Replace")
    assert [row[2] for row in marked.labels(1)] == ["g", "ah", "aa", "n"]
    assert marked.editor.mark.text == "aa"
    marked.press("Ctrl+Z")
    marked.push("Replace all")
    assert [row[2] for row in marked.labels(1)] == ["g", "ah", "ah", "n"]
    marked.press("Ctrl+Z")
    assert not marked.editor.document.dirty


@pytest.mark.parametrize("number", [0, 2])
def test_one_undo_puts_back_every_file_of_the_database(base, number):
    before = files(base)
    base.space.open_number(number)
    base.settle()
    replace_all(base, "aa", "ao")
    after, recordings = files(base), base.space.recordings.recordings
    assert [each.marks().tier("phones").labelled[2].text for each in recordings] == ["ao"] * 3
    for key, wanted, label in (("Ctrl+Z", before, "aa"), ("Ctrl+Y", after, "ao")):
        base.press(key)
        base.space.files.look_at_disk()
        assert files(base) == wanted and base.labels(1)[2][2] == label
        assert not base.editor.document.dirty and "on disk" not in base.notices


def test_undoing_from_another_recording_spares_a_file_that_has_changed_since(base):
    replace_all(base, "aa", "ao")
    base.relabel()
    base.settle()  # the new word is aligned
    base.press("Ctrl+S")
    base.settle()
    step(base, "Ctrl+PgDown")
    base.space.table["unreplace"].trigger()
    assert base.labels(1)[2][2] == "aa" and "left as they were" in base.notices
    kept = read_marks(base.space.recordings.database.folder / "a.TextGrid")
    assert kept.tier("words").labelled[0].text == "no"


def test_a_search_notices_a_file_that_has_changed(make_take):
    recording, indexes = open_recording(audio := make_take()), SavedIndexes()
    assert indexes.of(recording) is indexes.of(recording)
    grid = audio.with_suffix(".TextGrid")
    write_marks(grid, edits.set_label(read_marks(grid), 1, 0.6, "new"), edited=True)
    assert ("phones", "new") in indexes.of(recording)
