"""Saving either keeps everything, or `losses` says that it does not."""

from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from xtrace.errors import InputError
from xtrace.marks.files import FORMATS, losses, read_marks, write_marks
from xtrace.marks.tiers import Mark, Marks, Tier

LABELS = st.text(st.sampled_from([*"ab1 \"'\\\n\t,;=!#./<-éʃ😀"]), max_size=6)
ANY_TIMES = st.floats(-5, 5000, allow_subnormal=False).map(lambda time: time + 0.0)
ROUND_TIMES = st.integers(0, 300).map(lambda n: n / 100)
SPEECH = Marks.spanning(
    [
        Tier("words", (Mark(0.1, 0.3, "go"), Mark(0.4, 0.5, "4"))),
        Tier("phones", (Mark(0.1, 0.2, "g"), Mark(0.2, 0.3, "ow"), Mark(0.4, 0.5, "f"))),
    ]
)


@st.composite
def grids(draw, times=ANY_TIMES, most=3):
    """Marks as Praat would make them."""
    edges = sorted(draw(st.sets(times, min_size=2, max_size=7)))
    tiers = []
    for _ in range(draw(st.integers(1, most))):
        own = [edges[0], *(t for t in edges[1:-1] if draw(st.booleans())), edges[-1]]
        points = draw(st.integers(0, 3)) == 3
        spans = zip(own, own, strict=True) if points else pairwise(own)
        marks = tuple(Mark(*span, draw(LABELS)) for span in spans)
        tiers.append(Tier(draw(st.just("labels") | LABELS), marks, points))
    return Marks(tuple(tiers), edges[0], edges[-1])


def labelled(marks):
    return [[(m.start, m.end, m.text) for m in tier.marks if m.text] for tier in marks.tiers]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("trips")


@given(marks=grids())
def test_a_textgrid_keeps_everything_for_us_and_for_praat(folder, praat_reads, marks):
    path = folder / "trip.TextGrid"
    assert losses(marks, "textgrid") == []
    write_marks(path, marks)
    assert read_marks(path) == marks
    wanted = [(t.name, [(m.start, m.end, m.text) for m in t.marks]) for t in marks.tiers]
    assert praat_reads(path) == wanted


@pytest.mark.parametrize("format", FORMATS)
@given(marks=grids(ROUND_TIMES, most=1) | grids())
def test_nothing_is_lost_unannounced_and_a_second_trip_loses_nothing(folder, format, marks):
    path = folder / f"{format}{FORMATS[format].suffixes[0]}"
    path.unlink(missing_ok=True)
    lost = losses(marks, format, path)
    if any("misread" in loss for loss in lost):
        return
    write_marks(path, marks, format)
    once = read_marks(path)
    if not [loss for loss in lost if "name" not in loss]:
        assert labelled(once) == labelled(marks)
    assert losses(once, once.source.format, path) == []
    write_marks(path, once)
    assert read_marks(path) == once


@pytest.mark.parametrize("command", ["text", "short text", "binary", "chronological text"])
def test_each_of_praat_s_layouts_is_read(tmp_path, command):
    parselmouth = pytest.importorskip("parselmouth")
    words = Tier('a "tier"', (Mark(-1, 1e-5, 'ʃ "😀"\n! é'), Mark(1e-5, 2, "")))
    marks = Marks((words, Tier("tones", (Mark(0.5, 0.5, "H*"),), points=True)), -1, 2)
    write_marks(tmp_path / "ours.TextGrid", marks)
    grid = parselmouth.read(str(tmp_path / "ours.TextGrid"))
    parselmouth.praat.call(grid, f"Save as {command} file", str(tmp_path / "theirs"))
    assert read_marks(tmp_path / "theirs") == marks


def test_overlaps_and_points_get_tiers_of_their_own_in_a_textgrid(tmp_path):
    marks = Marks.spanning([Tier("t", (Mark(0, 2, "a"), Mark(1, 3, "b"), Mark(2, 2, "c")))])
    assert "2 more tiers" in losses(marks, "textgrid")[0]
    write_marks(tmp_path / "x.TextGrid", marks)
    again = read_marks(tmp_path / "x.TextGrid")
    assert labelled(again) == [[(0, 2, "a")], [(1, 3, "b")], [(2, 2, "c")]]


def test_gaps_in_an_edited_textgrid_are_filled_for_praat(tmp_path, praat_reads):
    write_marks(tmp_path / "x.TextGrid", SPEECH)
    edited = replace(read_marks(tmp_path / "x.TextGrid"), tiers=SPEECH.tiers)
    write_marks(tmp_path / "x.TextGrid", edited)
    assert [text for _, _, text in praat_reads(tmp_path / "x.TextGrid")[0][1]] == [
        "",
        "go",
        "",
        "4",
    ]


def test_the_extension_chooses_the_tier_and_htk_holds_both(tmp_path):
    words, phones = labelled(SPEECH)
    for name, wanted in (("x.wrd", [words]), ("x.phn", [phones]), ("x.lab", [phones, words])):
        write_marks(tmp_path / name, SPEECH)
        assert labelled(read_marks(tmp_path / name)) == wanted
    assert losses(SPEECH, "timit", "x.wrd") == ["Only the tier 'words' is kept, not 'phones'."]
    assert losses(SPEECH, "htk") == []


def test_a_formula_stays_text_in_a_spreadsheet(tmp_path):
    marks = Marks.spanning([Tier("@t", (Mark(0, 1, "=1+1"),))])
    write_marks(tmp_path / "x.csv", marks)
    assert (tmp_path / "x.csv").read_text().splitlines()[1] == "'@t,0.000000,1.000000,'=1+1"
    assert read_marks(tmp_path / "x.csv") == marks


@pytest.mark.parametrize("content", ["0 100000 a\n100000 oops b\n", "just a transcript\n"])
def test_a_file_that_is_not_readable_marks_is_never_replaced(tmp_path, content):
    (tmp_path / "x.lab").write_text(content)
    with pytest.raises(InputError, match="is not replaced"):
        write_marks(tmp_path / "x.lab", SPEECH)
    assert (tmp_path / "x.lab").read_text() == content


def test_a_file_that_holds_more_than_was_read_is_copied_first(tmp_path):
    content = "start,end,text,notes\n0,1,a,keep me\n"
    (tmp_path / "x.csv").write_text(content)
    marks = read_marks(tmp_path / "x.csv")
    assert "'notes'" in losses(marks, "csv")[0]
    write_marks(tmp_path / "x.csv", marks)
    assert (tmp_path / "x.csv.original").read_text() == content
