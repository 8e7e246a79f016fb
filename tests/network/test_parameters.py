from dataclasses import asdict
from pathlib import Path

import pytest

from xtrace.errors import InputError
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameter_files import load_parameters, other_lexicon_note, save_parameters
from xtrace.network.parameters import PRESETS, Parameters

ROOT = Path(__file__).parents[2]


def test_a_file_round_trips(tmp_path):
    parameters = Parameters(word_decay=1 / 3, feedback=0, settle_cycles=3)
    save_parameters(tmp_path / "p.toml", parameters)
    assert load_parameters(tmp_path / "p.toml") == parameters


def test_version_1_opens():
    values = asdict(load_parameters(ROOT / "tests" / "samples" / "version-1.toml"))
    assert (values["word_decay"], values["feedback"], values["settle_cycles"]) == (0.2, 0, 12)


def test_version_1_defaults_become_todays_and_the_change_is_named(tmp_path):
    old = "version = 1\nword_inhibition = 0.2\nwinner_threshold = 0.58\nword_decay = 0.4"
    (tmp_path / "p.toml").write_text(old)
    told = []
    assert load_parameters(tmp_path / "p.toml", told.append) == Parameters(word_decay=0.4)
    assert "word_inhibition 0.2 is now" in told[0] and "word_decay" not in told[0]


def test_version_2_opens_unchanged():
    parameters = load_parameters(ROOT / "tests" / "samples" / "version-2.toml")
    assert (parameters.word_inhibition, parameters.winner_threshold) == (0.2, 0.58)
    assert parameters.context == 1.5


@pytest.mark.parametrize(
    "content",
    [
        b"word_decay = 0,25 # slow\r\n\r\n",
        b'[Words]\nWord-Decay = "0.25"',
        "WORD_DECAY = 0.25".encode("utf-16"),
        b"\xef\xbb\xbfword_decay=0.25",
    ],
)
def test_files_as_people_type_them(tmp_path, content):
    (tmp_path / "p.toml").write_bytes(content)
    assert load_parameters(tmp_path / "p.toml") == Parameters(word_decay=0.25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nfeedbak = 0", "line 2: there is no parameter 'feedbak': did you mean feedback"),
        ("bonus = 1\nfeedback = 7", "line 2: feedback must be a number from 0 to 1"),
        ("feedback = true", "line 1: feedback must be a number"),
        ("feedback = nan", "line 1: feedback must be a number"),
        ("settle_cycles = 2.5", "line 1: settle_cycles must be a whole number"),
        ("\n\nfeedback 0", "line 3: not TOML"),
        ("feedback = 0\nFeedback = 1", "line 2: feedback is given twice"),
        ("novelty = 1\nversion = 4", "line 2: .* newer xtrace"),
        ("a = " + "[" * 5000, "not TOML"),
    ],
    ids=range(9),
)
def test_errors_name_the_line(tmp_path, text, message):
    (tmp_path / "p.toml").write_text(text)
    with pytest.raises(InputError, match=f"p.toml.*{message}"):
        load_parameters(tmp_path / "p.toml")


def test_a_value_that_silences_the_network_is_warned_of(xtrace):
    example = ROOT / "resources" / "examples" / "authenticate.flac"
    status, out, err = xtrace("recognize", example, "--model", "small", "--set", "bonus=0.2")
    assert (status, out.split()) == (0, ["authenticate"]) and "bonus=0.2 may silence" in err
    assert not any(parameters.cautions() for parameters in PRESETS.values())


def test_version_3_opens_and_knows_its_lexicon():
    path = ROOT / "tests" / "samples" / "version-3.toml"
    assert (load_parameters(path).word_decay, load_parameters(path).language_weight) == (0.3, 0.5)
    assert not other_lexicon_note(path, load_lexicon("digits"))
    assert "“digits”" in other_lexicon_note(path, load_lexicon("army"))
