"""Inputs of the kinds that users of other aligners have reported, from the shared data."""

import shutil

import pytest

from xtrace.marks.files import read_marks

WEAPON = "it was in fact the best weapon of its day"
EYES = "i painted the eyes red for anger"


@pytest.fixture
def case(shared, tmp_path, monkeypatch):
    def enter(name):
        if not (shared / "cases" / name).is_dir():
            pytest.skip(f"the shared data has no cases/{name}")
        for path in (shared / "cases" / name).iterdir():
            shutil.copyfile(path, tmp_path / path.name)
        monkeypatch.chdir(tmp_path)

    return enter


def labels(stem, tier):
    marks = read_marks(f"out/{stem}.TextGrid").tier(tier).labelled
    return " ".join(mark.text for mark in marks)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("deleted-phone-returns", [("weapon", "phones", "b eh s w eh p")]),
        ("out-folder-drops-hand-marks", [("hw", "words", "I painted"), ("hw", "tones", "H*")]),
        (
            "speaker-tiers",
            [
                ("notes", "utterance - words", EYES),
                ("two", "B - words", EYES),
                ("stereo", "A - words", WEAPON),
                ("stereo", "B - words", "we ate at many men's tables uninvited"),
            ],
        ),
        ("transcript-formats", [("eaf", "A - words", WEAPON)]),
        (
            "transcript-markup",
            [
                *((stem, "words", WEAPON) for stem in ("speaker", "stamp", "stamp2", "overlap_ca")),
                ("brack", "phones", "z spn ih n f ae k t dh"),
                ("cutoff", "words", "<cutoff-best> we- weapon of its d[ay]-"),
                ("fave_conv", "phones", " b b eh s t spn"),
            ],
        ),
        ("utterance-tier-named-words", [("wordsutt", "words", EYES)]),
        ("video-skipped", [(f"vid_{kind}", "words", EYES) for kind in ("avi", "mkv", "mov")]),
    ],
)
def test_aligning(case, xtrace, name, expected):
    case(name)
    assert xtrace("align", ".", "--out", "out")[0] == 0
    for stem, tier, part in expected:
        assert labels(stem, tier) == part if part in (WEAPON, EYES) else part in labels(stem, tier)


def test_a_participants_words_do_not_land_on_the_prompter(case, xtrace):
    case("utterance-times-ignored")
    xtrace("align", ".", "--out", "out")
    turns, words, _ = read_marks("out/elicit.TextGrid").tiers
    for turn, word in zip(turns.labelled, words.labelled, strict=True):
        assert turn.text == word.text and turn.start <= word.start < word.end <= turn.end


@pytest.mark.parametrize(
    ("name", "lexicon", "red"),
    [
        ("dict-mfa", "arpa_prob", "r ih d"),
        ("dict-mfa", "htk", "r ih d"),
        ("dict-mfa", "ipa", "ɹ ɛ d"),
        ("dict-tab-separated-phones", "tabs", "r ih d"),
    ],
)
def test_dictionaries(case, xtrace, name, lexicon, red):
    case(name)
    options = "--transcript", EYES, "--lexicon", f"{lexicon}.dict", "--out", "out"
    assert xtrace("align", "eyes.flac", *options)[0] == 0
    assert f"z {red} f" in labels("eyes", "phones")


@pytest.mark.parametrize(
    ("name", "words", "printed", "warned"),
    [
        ("duplicate-tier-name", "dup.TextGrid --tier w", "2.000000\tb", "2 tiers"),
        ("ms-tables", "whtsv.tsv", "0.200000\t1.300000", "milliseconds"),
        ("ms-tables", "emu.csv", "0.187425\t0.256925", "milliseconds"),
        ("ms-tables", "elan.txt", "A\t0.200000\t1.300000\tit was", ""),
        ("ms-tables", "gentle.csv", "1.200000\tfact", "'in', has no times"),
        ("praat-number-suffix", "suffix.TextGrid", "2.000000\ta", "'2s'"),
        ("transcript-formats", "ctm.ctm", "0.400000\t0.600000\twas", ""),
        ("transcript-formats", "json.json", "0.200000\t3.000000\tIt was", ""),
        ("transcript-formats", "srt.srt", "0.200000\t1.300000\tIt was in fact\n", ""),
        ("transcript-formats", "vtt.vtt", "0.200000\t1.300000\tIt was in fact\n", ""),
        ("zero-length-interval", "zero.TextGrid --to out.TextGrid", "", "have no length"),
    ],
)
def test_labels(case, xtrace, name, words, printed, warned):
    case(name)
    status, out, errors = xtrace("labels", *words.split())
    assert status == 0 and printed in out and warned in errors
