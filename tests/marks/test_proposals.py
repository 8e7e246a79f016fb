import pytest

from xtrace.errors import InputError
from xtrace.marks.files import FORMATS, read_marks, write_marks
from xtrace.marks.proposals import saving_proposals
from xtrace.marks.tiers import Mark, Marks, Tier

MARKS = (Mark(0, 0.21234, "a", 0.25), Mark(0.21234, 0.5, "b"), Mark(0.5, 0.9, "c", 0.75))
PROPOSED = Marks.spanning([Tier("words", MARKS)])
VERSION_1 = '{"version": 1, "tiers": [{"name": "labels", "marks": [[0.5, "c", 0.75]]}]}'
VERSION_2 = '{"version": 2, "tiers": [{"name": 51, "marks": [[0.5, 88, 0.75]]}]}'


def confidences(path):
    return [mark.confidence for mark in read_marks(path).tiers[0].marks]


@pytest.mark.parametrize("format", FORMATS)
def test_confidences_survive_every_format(tmp_path, format):
    path = tmp_path / ("x" + FORMATS[format].suffixes[0])
    write_marks(path, PROPOSED)
    assert confidences(path) == [0.25, None, 0.75]


def test_an_edit_in_praat_confirms_only_what_it_touched(tmp_path):
    parselmouth = pytest.importorskip("parselmouth")
    path = tmp_path / "x.TextGrid"
    write_marks(path, PROPOSED)
    grid = parselmouth.read(str(path))
    parselmouth.praat.call(grid, "Set interval text", 1, 1, "é")
    parselmouth.praat.call(grid, "Insert boundary", 1, 0.3)
    parselmouth.praat.call(grid, "Set tier name", 1, "renamed")
    grid.save(str(path))
    assert confidences(path) == [None, None, None, 0.75]


def test_confirming_everything_leaves_one_file(tmp_path):
    write_marks(tmp_path / "x.TextGrid", PROPOSED)
    confirmed = tuple(Mark(mark.start, mark.end, mark.text) for mark in MARKS)
    write_marks(tmp_path / "x.TextGrid", Marks.spanning([Tier("words", confirmed)]))
    assert [path.name for path in tmp_path.iterdir()] == ["x.TextGrid"]


def test_versions_1_and_2_are_read_and_newer_or_damaged_files_are_refused(tmp_path):
    path, beside = tmp_path / "x.txt", tmp_path / "x.txt.proposed.json"
    path.write_text("0.5\t0.9\tc\n")
    for stored in VERSION_1, VERSION_2:
        beside.write_text(stored)
        assert confidences(path) == [0.75]
    for content, cause in ((VERSION_1.replace("1", "3"), "newer"), ("[" * 9999, "damaged")):
        beside.write_text(content)
        with pytest.raises(InputError, match=cause):
            read_marks(path)


@pytest.mark.parametrize("written", [False, True])
@pytest.mark.parametrize(("old", "new"), [(2, 4), (4, 2)])
def test_a_save_that_is_killed_confirms_nothing(tmp_path, old, new, written):
    def proposed(count):
        marks = (Mark(n / count, (n + 1) / count, f"{count}.{n}", 0.5) for n in range(count))
        return Marks.spanning([Tier("words", tuple(marks))])

    write_marks(path := tmp_path / "a.TextGrid", proposed(old))
    write_marks(other := tmp_path / "b.TextGrid", proposed(new))
    with pytest.raises(KeyboardInterrupt), saving_proposals(path, proposed(new)):
        if written:
            other.replace(path)
        raise KeyboardInterrupt
    assert read_marks(path).tiers[0].marks == proposed(new if written else old).tiers[0].marks
