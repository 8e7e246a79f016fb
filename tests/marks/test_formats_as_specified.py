"""ELAN, CTM, WebVTT and tables, as their own documents and their usual writers have them."""

from xml.etree import ElementTree

import pytest

from xtrace.marks.database import open_recording
from xtrace.marks.files import read_marks, write_marks
from xtrace.marks.speakers import find_speakers
from xtrace.marks.tiers import Mark, Marks, Tier


@pytest.fixture
def read(tmp_path):
    def read(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return read_marks(tmp_path / name)

    return read


def rows(marks):
    return {t.name: [(m.start, m.end, m.text) for m in t.labelled] for t in marks.tiers}


def eaf(header="", words=""):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<ANNOTATION_DOCUMENT><HEADER>{header}</HEADER><TIME_ORDER>{" " * 20_000}\
<TIME_SLOT TIME_SLOT_ID="s" TIME_VALUE="1000"/><TIME_SLOT TIME_SLOT_ID="e" TIME_VALUE="4000"/>\
</TIME_ORDER><TIER TIER_ID="A"><ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a" \
TIME_SLOT_REF1="s" TIME_SLOT_REF2="e"><ANNOTATION_VALUE>one two three</ANNOTATION_VALUE>\
</ALIGNABLE_ANNOTATION></ANNOTATION></TIER><TIER TIER_ID="words" PARENT_REF="A">{words}</TIER>\
</ANNOTATION_DOCUMENT>"""


def test_elans_subdivisions_follow_their_links_and_are_only_proposed(read):
    def word(text, previous):
        link = f'PREVIOUS_ANNOTATION="{previous}"' if previous else ""
        return (
            f'<ANNOTATION><REF_ANNOTATION ANNOTATION_ID="{text}" ANNOTATION_REF="a" {link}>'
            f"<ANNOTATION_VALUE>{text}</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION>"
        )

    marks = read("a.eaf", eaf(words=word("one", "") + word("three", "two") + word("two", "one")))
    assert rows(marks)["words"] == [(1, 2, "one"), (2, 3, "two"), (3, 4, "three")]
    assert [{m.confidence for m in tier.marks} for tier in marks.tiers] == [{None}, {0}]


def test_elans_times_count_from_their_origin(read):
    media = '<MEDIA_DESCRIPTOR MEDIA_URL="file:///C:/x/a.wav" TIME_ORIGIN="2500"/>'
    assert rows(read("a.eaf", eaf(media)))["A"] == [(3.5, 6.5, "one two three")]


def test_an_elan_file_links_its_recording_by_a_relative_path(read, tmp_path):
    (tmp_path / "my take.wav").touch()
    (tmp_path / "out").mkdir()
    marks = read("my take.wrd", "0 16000 one\n")
    for path, link in ("my take.eaf", "./my take.wav"), ("out/b.eaf", "../my take.wav"):
        write_marks(tmp_path / path, marks)
        assert write_marks(tmp_path / path, read_marks(tmp_path / path)) is None
        media = ElementTree.parse(tmp_path / path).find("HEADER/MEDIA_DESCRIPTOR")
        assert media.get("RELATIVE_MEDIA_URL") == link and tmp_path.name not in media.get(
            "MEDIA_URL"
        )


@pytest.mark.parametrize("name", ["a.ctm", "a.txt"])
def test_a_ctm_is_sorted_and_its_channels_come_back(tmp_path, name):
    words = Mark(0.5, 1, "one"), Mark(2, 2.5, "two")
    names = "Zoe - words", "words", "Al - words", "channel 2 - words"
    write_marks(tmp_path / name, marks := Marks.spanning(Tier(n, words) for n in names), "ctm")
    lines = [line.split() for line in (tmp_path / name).read_text().splitlines()]
    assert lines == sorted(lines) and rows(read_marks(tmp_path / name)) == rows(marks)


def test_of_a_ctms_alternatives_the_first_is_read(read):
    lines = ["0.5 0.5 so", "* * <ALT_BEGIN>", "1 0.5 um", "* * <ALT>", "1 0.5 uh", "* * <ALT_END>"]
    marks = read("a.ctm", "".join(f"a A {line}\n" for line in [*lines, "2 1 yes"]))
    assert [text for *_, text in rows(marks)["words"]] == ["so", "um", "yes"]


def test_overlaps_from_rounding_are_closed(read):
    closed = [(0.14, 0.39, "a"), (0.39, 1.07, "b")]
    assert rows(read("a.ctm", "a 1 0.14 0.26 a\na 1 0.39 0.68 b\n"))["words"] == closed
    assert (
        rows(read("a.csv", "start,duration,text\n0.14,0.26,a\n0.39,0.68,b\n"))["labels"] == closed
    )


def test_words_that_were_moved_to_a_further_tier_are_still_said(read, tmp_path):
    marks = read("b.ctm", "b 1 0 1 one\nb 1 0.5 1 two\nb 1 2 1 three\n")
    write_marks(tmp_path / "a.TextGrid", marks)
    grid = read_marks(tmp_path / "a.TextGrid")
    assert [speaker.text for speaker in find_speakers(grid)[0]] == ["two"]
    assert open_recording(tmp_path / "a.wav").transcript == "one two three"
    write_marks(tmp_path / "c.srt", grid)
    assert rows(read_marks(tmp_path / "c.srt"))["subtitles"] == rows(marks)["words"]


def vtt(*cues):
    return "WEBVTT\n\n" + "".join(f"00:{a:06.3f} --> 00:{b:06.3f}\n{t}\n\n" for a, b, t in cues)


def test_rolling_captions_give_each_line_once(read):
    text = vtt(
        (0, 2, " \nhello<00:00:00.500><c> world</c>"),
        (2, 2.01, "hello world\n "),
        (2.01, 4, "hello world\nno"),
        (4, 4.01, "no\n "),
        (4.01, 6, "no\nno"),
    )
    assert rows(read("a.vtt", text))["subtitles"] == [
        (0, 2, "hello world"),
        (2.01, 4, "no"),
        (4.01, 6, "no"),
    ]
    assert len(read("a.vtt", vtt((0, 1, "no"), (1, 2, "no"))).tiers[0].marks) == 2


def test_ruby_text_is_not_said_and_a_voice_ends_at_its_tag(read):
    marks = read("a.vtt", vtt((0, 1, "<v Ann><ruby>東京<rt>とうきょう</rt></ruby></v> and so on")))
    assert rows(marks) == {"Ann": [(0, 1, "東京")], "subtitles": [(0, 1, "and so on")]}


@pytest.mark.parametrize(
    ("first", "tiers"),
    [(("f001", "f002", "f003"), ["labels"]), ("123", ["labels"]), ("ABA", ["A", "B"])],
)
def test_a_first_column_that_always_differs_is_an_id(read, first, tiers):
    marks = read(
        "a.csv", "".join(f'{id},{n}.000,{n + 1}.000,"a b"\n' for n, id in enumerate(first))
    )
    assert list(rows(marks)) == tiers and marks.end == 3
