"""The same two marks as different programs write them, and what damaged files are told."""

from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from xtrace.errors import InputError
from xtrace.marks.files import FORMATS, losses, parse_marks, read_marks

WANTED = [(0.0, 0.25, "a"), (0.25, 1.5, "b")]
GRID = '"ooTextFile" "TextGrid" 0 1.5 <exists> 1 "IntervalTier" "t" 0 1.5 2\n0 .25 "a"\n.25 1.5 "b"'
DIALECTS = [
    ("textgrid", "x.txt", GRID),
    ("textgrid", "x", "File type = " + GRID.replace('File"', 'File short"').replace(".", ",")),
    ("textgrid", "x", GRID.replace('0 .25 "a"', 'intervals [ 1 ]: xmin=0 xmax=2.5e-1 text="a"')),
    ("textgrid", "x", '"ooTextFile" "IntervalTier" 0 1.5 2 0 .25 "a" .25 1.5 "b"'),
    ("textgrid", "x", GRID.replace("> 1", "> 2").replace("5 2", "5 1") + ' "TextTier" "" 0 1 0'),
    ("textgrid", "x", GRID.replace("> 1", "> 2").replace("5 2", "5 3") + ' "TextTier" "" 0 1 0'),
    ("timit", "x.PHN", "0 4000 a\n4000 24000 b\n\n"),
    ("timit", "x.lab", "0\t4000\ta\n4000\t24000\tb"),
    ("timit", "x.dat", "0 4000 a\n4000 24000 b"),
    ("htk", "x.phn", "0 2500000 a\n2500000 15000000 b"),
    ("htk", "x.rec", "0 2500000 a -310.5\n2500000 15000000 b -99.1\n.\n"),
    ("htk", "x.lab", '0.0 2.5e6 "a"\n2500000.0 15000000.0 \\142\n'),
    ("htk", "x.lab", "0.000 0.250 a\n0.250 1.500 b"),
    ("htk", "x.lab", "0 2500000 a\n2500000 15000000 b\n///\n0 15000000 c"),
    ("mlf", "x.txt", "#!MLF!#\n'*/x.rec'\n0 2500000 a -1.0 ab\n2500000 15000000 b"),
    ("mlf", "x.mlf", '#!MLF!#\n\n"C:\\data\\x.lab"\n0 0.25 a\n0.25 1.5 b\n.\n'),
    ("mlf", "x.mlf", '#!MLF!#\n"x.lab"\n0 2500000 a\n2500000 15000000 b\n"y.lab"\n0 1e6 c'),
    ("esps", "x.words", "separator ;\nnfields 2\n#\n 0.25 122 a; DT\n 1.5 122 b; NN"),
    ("esps", "x.lab", "#\n0.25 a\n1.5 b"),
    ("esps", "x.lab", "0.25 26 a\n1.5 26 b"),
    ("audacity", "x.lab", "Labels of take one\n0\t0,25\ta\n\\\t80\t900\n0,25\t1,5\tb"),
    ("csv", "x.csv", "Begin,End,Label,Type,Speaker\n0,0.25,a,words,s\n0.25,1.5,b,words,s"),
    ("csv", "x.Table", "tmin\ttier\ttext\ttmax\n0\tt\ta\t0.25\n0.25\tt\tb\t1.5"),
    ("csv", "x.csv", 'sep=;\nMy marks;;\n\nStart;End;Text\n0;0,25;"a"\n;;\n0,25;1,5;b'),
    ("csv", "x.csv", "startTime (ms), duration_ms, IPA\n0, 250, a\n250, 1250, b"),
    ("csv", "x.txt", "Begin Time (s)\tEnd Time (s)\tAnnotation\n0\t.25\ta\n.25\t1.5\tb"),
    ("csv", "x.txt", "t\t\t00:00:00.000\t00:00:00.250\ta\nt\t\t00:00:00.250\t00:00:01.500\tb"),
    ("csv", "x.csv", "0,0.25,a\n0.25,1.5,b"),
    ("csv", "x.csv", "a,0,0.25\nb,0.25,1.5"),
]


def parsed(name, text):
    return parse_marks(text.encode(), Path(name))


def triples(tier):
    return [(mark.start, mark.end, mark.text) for mark in tier.marks]


@pytest.mark.parametrize(("format", "name", "text"), DIALECTS)
def test_content_tells_the_format(format, name, text):
    marks = parsed(name, text)
    assert (marks.source.format, triples(marks.tiers[0])) == (format, WANTED)


@pytest.mark.parametrize("text", ["Go, stop, and go.", "4 7 2 over", "1984 was\nlong ago", "7"])
def test_a_transcript_has_no_marks(text):
    assert parsed("x.lab", text).tiers == ()


def test_audacity_s_early_labels_are_points():
    (tier,) = parsed("x.txt", "0.5\tone\n1.5\ttwo words\n").tiers
    assert tier.points and triples(tier) == [(0.5, 0.5, "one"), (1.5, 1.5, "two words")]


def test_htk_s_further_columns_are_tiers_and_a_pause_ends_a_word():
    rows = "0 1e6 s2 -5.0 g -9.1 go\n1e6 2e6 s3 -4.1\n2e6 3e6 s2 -1 ow -1\n3e6 4e6 sil"
    _, phones, words = parsed("x.lab", rows).tiers
    assert (phones.name, triples(phones)) == ("phones", [(0, 0.2, "g"), (0.2, 0.3, "ow")])
    assert (words.name, triples(words)) == ("words", [(0, 0.3, "go")])


def test_sampa_s_quotes_and_backslashes_are_literal_in_htk():
    marks = parsed("x.lab", "0 1000000 \"a\n1000000 2000000 r\\\n2000000 3000000 'em")
    assert [mark.text for mark in marks.tiers[0].marks] == ['"a', "r\\", "'em"]


@pytest.mark.parametrize(("rate", "last"), [(8000, 8000), (8000, 16000), (48000, 48000)])
def test_timit_s_samples_are_at_the_rate_that_fits_the_audio(tmp_path, rate, last):
    soundfile.write(tmp_path / "x.wav", np.zeros(rate), rate)
    (tmp_path / "x.phn").write_text(f"0 {last // 2} a\n{last // 2} {last} b\n")
    assert read_marks(tmp_path / "x.phn").end == 1


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("x.TextGrid", GRID[:-8], "line 3: .*cut off"),
        ("x.TextGrid", GRID.replace('"a"', '"a"x"'), "line 2: .*not doubled"),
        ("x.TextGrid", GRID.replace(" 2\n", " 999999999\n"), "the limit is"),
        ("x.TextGrid", GRID.replace("TextGrid", "Pitch 1"), "not a TextGrid"),
        ("x.TextGrid", "", "is empty"),
        ("x.TextGrid", "hello", "not a file of marks"),
        ("x.phn", "0 900 a\n900 800 b", "line 2: .*before it starts"),
        ("x.txt", "0.0\t1.0\ta\n1.0\tnan\tb", "line 2: expected a time"),
        ("x.txt", "0.0\t1.0\ta\n1.0\t1e999\tb", "line 2: .*too large"),
        ("x.txt", "\t1.0\ta\n1.0\t2.0\tb", "line 1: expected a time"),
        ("x.mlf", '#!MLF!#\n"a.lab"\n0 1 a\n.\n"b.lab"\n0 1 a\n1 x b', "line 7: expected a time"),
        ("x.csv", "start,end,text\n0,1,a,b", "line 2: .*more cells"),
        ("x.csv", 'start,end,text\n0,1,"a\n1,2,b', "not valid CSV"),
        ("x.csv", "start;end;text\n0.5;1,234;a", "both commas and points"),
    ],
)
def test_a_damaged_file_is_told_why(name, text, message):
    with pytest.raises(InputError, match=message):
        parsed(name, text)


BINARY = (
    b"ooBinaryFile\x08TextGrid" + bytes(16) + b"\x01\0\0\0\x01\x08TextTier\0\x01t" + bytes(16)
) + (b"\0\0\0\x01" + bytes(8) + b"\xff\xff\0\x01\x02\x83")
SCRAPS = st.binary(max_size=3) | st.sampled_from(
    [each.encode() for each in '" \n \t , ; # . \\ /// - 1e400 99999999999 : ! <exists>'.split(" ")]
)


@settings(max_examples=1000)
@given(
    st.sampled_from([("x", BINARY), *((name, text.encode()) for _, name, text in DIALECTS)]),
    st.lists(st.tuples(st.integers(0, 120), st.integers(0, 4), SCRAPS), max_size=4),
)
def test_a_mangled_file_gives_sound_marks_or_a_one_line_error(sample, changes):
    name, data = sample
    for at, length, scrap in changes:
        at %= len(data) + 1
        data = data[:at] + scrap + data[at + length :]
    try:
        marks = parse_marks(data, Path(name))
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert all(-1e9 < m.start <= m.end < 1e9 for tier in marks.tiers for m in tier.marks)
        assert all(loss.endswith(".") for format in FORMATS for loss in losses(marks, format))
