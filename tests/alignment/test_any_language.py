"""Lexicons and transcripts in IPA, and numbers in other languages."""

import json
import shutil
import unicodedata

import pytest

import xtrace as api
from xtrace.errors import InputError
from xtrace.lexicon import ipa
from xtrace.lexicon.files import format_lexicon, parse_lexicon
from xtrace.marks import edits
from xtrace.marks.files import read_marks, write_marks
from xtrace.paths import RESOURCES

SIX = RESOURCES / "examples" / "six-sixteen-sixty.flac"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def labels(marks, tier="phones"):
    return [mark.label for mark in marks[tier]]


def with_lexicon(tmp_path, text, transcript, **more):
    (tmp_path / "ipa.dict").write_text(text, "utf-8")
    return api.align(SIX, transcript, lexicon=tmp_path / "ipa.dict", **more)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("faːt͡ʃʰ", "f aː t͡ʃʰ"),
        ("ˈka.ma˥˩", "ˈk a m a˥˩"),
        ("ⁿda51", "ⁿd a51"),
        ("k ˈ a ˥ . t̪ ẽ", "k ˈa˥ t̪ ẽ"),
        ("ɡ͡bɔ̃ː", "ɡ͡b ɔ̃ː"),
    ],
)
def test_marks_and_tones_stay_on_their_segments(written, expected):
    assert ipa.segments(written) == tuple(expected.split())


def test_each_segment_is_heard_as_what_it_is_like():
    nearest = {
        "t͡ʃ": "ch",
        "ɲ": "ng",
        "ʂ": "sh",
        "ɸ": "f",
        "ɯ": "uw",
        "ai": "ay",
        "ɓ": "b",
        "ɚ": "er",
    }
    assert {segment: ipa.nearest(segment) for segment in nearest} == nearest


def test_a_lexicons_symbols_come_back_unchanged_unless_others_are_asked_for(tmp_path):
    text = "sixː\ts ɪ x s\nsix\ts i k\nkaːʒɛ\ts ɪ k s t͡ʃ iː n\nkʰa\ts ˈɪ ʔ s t̪ i˥\nkha\tk h a\n"
    marks = with_lexicon(tmp_path, text, "Sixː, kaːʒɛ kʰa.")
    assert labels(marks, "words") == ["sixː", "kaːʒɛ", "kʰa"]
    assert " ".join(labels(marks)) == "s ɪ x s s ɪ k s t͡ʃ iː n s ˈɪ ʔ s t̪ i˥"
    english = api.align(SIX, "six sixteen sixty")
    starts = [[mark.start for mark in each["words"]] for each in (marks, english)]
    assert starts[0] == pytest.approx(starts[1], abs=0.06)
    asked = with_lexicon(tmp_path, text, "sixː kaːʒɛ kʰa", phones="arpabet")
    assert labels(asked)[:2] + labels(asked)[8:10] == ["s", "ih", "ch", "iy"]


def test_english_in_ipa_keeps_its_symbols_and_its_onsets(tmp_path):
    marks = with_lexicon(tmp_path, "six\ts ɪ k s\nsixteen\ts ɪ k s tʰ iː n\n", "6 16 60")
    assert " ".join(labels(marks)) == "s ɪ k s s ɪ k s tʰ iː n s ɪ k s t i"
    english = api.align(SIX, "6 16 60")["phones"]
    assert [mark.start for mark in marks["phones"]] == [mark.start for mark in english]


def test_composed_and_decomposed_are_one_word(tmp_path):
    word, segment = unicodedata.normalize("NFD", "sẽks"), unicodedata.normalize("NFD", "ẽ")
    marks = with_lexicon(tmp_path, f"{word}\ts {segment} ʔ\nʔa\tʔ a\n", "s\u1ebdks")
    assert labels(marks) == ["s", segment, "ʔ"]


def test_a_lexicon_in_plain_letters_is_ipa_and_one_of_acronyms_is_not():
    spanish = parse_lexicon("casa\tk a s a\nperro\tp e r o\nsol\ts o l\n")
    assert spanish.entries[2].segments == (("s", "o", "l"),)
    assert parse_lexicon("usa\tu s a\nfbi\tf b i\n").entries[0].pronunciations[0][:2] == ("y", "uw")


def test_a_transcript_in_ipa_needs_no_lexicon_and_an_unknown_symbol_is_named():
    assert " ".join(labels(api.align(SIX, "[sɪks sɪkstiːn sɪksti]"))[-7:]) == "n s ɪ k s t i"
    with pytest.raises(InputError, match="cyrillic small letter zhe"):
        api.align(SIX, "sɪkж sɪkstiːn")
    with pytest.raises(InputError, match=r"line 2.*cyrillic small letter zhe"):
        parse_lexicon("ʔa\tʔ a\nka\tk ж\n")


def test_numbers_are_not_said_in_english_in_another_language(tmp_path):
    assert "25" in labels(api.align(SIX, "tengo 25 años"), "words")
    lexicon = "tengo\tt e ŋ ɡ o\nsol\ts o l\n"
    assert labels(with_lexicon(tmp_path, lexicon, "sol 25"), "words") == ["sol", "25"]


def test_aligning_again_keeps_a_corrected_segment(xtrace, tmp_path):
    shutil.copy(SIX, tmp_path / "a.flac")
    (tmp_path / "a.txt").write_text("sɪʔs sɪkstiːn sɪksti", "utf-8")
    assert xtrace("align", tmp_path)[0] == 0
    marks = read_marks(path := tmp_path / "a.TextGrid")
    before, stop = [m.text for m in marks.tiers[1].labelled], marks.tiers[1].labelled[2]
    write_marks(path, edits.move_boundary(marks, [1], stop.start, stop.start + 0.015), edited=True)
    assert xtrace("align", tmp_path)[0] == 0
    after = read_marks(path).tiers[1].labelled
    assert [mark.text for mark in after] == before and before[2] == "ʔ"
    assert after[2].start == pytest.approx(stop.start + 0.015)


def test_six_languages_agree_with_their_corrected_marks(shared, xtrace, tmp_path):
    field = shared / "speech/dev/field"
    for folder in field.iterdir():
        xtrace("align", folder / "audio", "--lexicon", folder / "ipa.dict", "--out", tmp_path)
    found = json.loads(xtrace("agree", field, tmp_path, "--format", "json")[1])
    assert found["files"] == 255 and found["same_label"] == 1
    assert found["mean_ms"] <= 15 and found["within_20_ms"] >= 0.8


def test_a_lexicon_is_saved_in_its_own_symbols():
    lexicon = parse_lexicon("ʔaːi\tʔ aː i\nmana\tm a n a\nkele\tk e l e\nxo\tx ɔ\nxo\tx o\n")
    again = parse_lexicon(format_lexicon(lexicon))
    assert again.entries == lexicon.entries
    assert [e.segments for e in again.entries] == [e.segments for e in lexicon.entries]
