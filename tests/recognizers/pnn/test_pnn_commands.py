import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

from xtrace import arrays
from xtrace.paths import RESOURCES
from xtrace.recognizers.own_model import read_own_model, write_own_model
from xtrace.recognizers.pnn.classes import classes_of

SAMPLE = Path(__file__).parents[2] / "samples" / "version-1-pnn.model"


@pytest.fixture
def recognize(xtrace, corpus):
    def run(model, *more):
        lexicon = corpus / "words.txt"
        return xtrace(
            "recognize", corpus / "no0.wav", "--model", model, "--lexicon", lexicon, *more
        )

    return run


@pytest.fixture
def train(xtrace, tmp_path):
    def run(folder, *more, name="pnn"):
        out = tmp_path / "made.model"
        status, _, err = xtrace("train", folder, "--out", out, "--recognizer", name, *more)
        return out if status == 0 else None, err

    return run


def lengths(model):
    return {each.name: each.seconds for each in classes_of(read_own_model(model))}


@pytest.mark.parametrize("name", ["pnn", "crad"])
def test_a_model_trained_for_one_works_for_both(train, recognize, corpus, name):
    model, _ = train(corpus, name=name)
    assert sorted(lengths(model)) == ["no", "stop", "yes"]
    assert (read_own_model(model).arrays["weights"].max() > 1) == (name == "crad")
    for each in "pnn", "crad":
        assert recognize(model, "--recognizer", each) == (0, "no0 no\n", "")


def test_words_are_cut_out_by_their_marks(train, say, tmp_path):
    folder = tmp_path / "marked"
    folder.mkdir()
    soundfile.write(folder / "a.wav", np.concatenate([say("yes")[:19_200], say("no")]), 16_000)
    (folder / "a.wrd").write_text("8000 12800 yes\n27200 33600 no\n")
    assert lengths(train(folder)[0]) == pytest.approx({"yes": 0.3, "no": 0.4}, abs=0.015)


def test_words_are_cut_out_by_alignment_and_chosen_by_the_lexicon(train):
    model, err = train(RESOURCES / "examples", "--lexicon", "digits")
    found = lengths(model)
    assert {"six", "seven"} <= found.keys() and "bravo" not in found and "no take of" in err
    assert all(0.2 < seconds < 0.9 for seconds in found.values())


def test_bad_recordings_are_left_out_and_none_at_all_is_refused(train, corpus):
    (corpus / "yes0.wav").write_bytes(b"not audio")
    soundfile.write(corpus / "no0.wav", np.zeros(8000), 16_000)
    model, err = train(corpus)
    assert len(lengths(model)) == 3 and "yes0.wav" in err and "no0.wav" in err
    model, err = train(corpus, "--lexicon", "digits")
    assert model is None and "no take of any word of digits" in err


def test_two_takes_give_90_percent_on_digits_of_seen_speakers(xtrace, train, shared, tmp_path):
    source = shared / "speech" / "dev" / "digits"
    for part, pattern in ("learn", "*/*-[01].*"), ("test", "*/*-[2-5].*"):
        (tmp_path / part).mkdir()
        for path in [*source.glob(pattern), *source.glob("*.txt")]:
            shutil.copy(path, tmp_path / part)
    model, _ = train(tmp_path / "learn")
    out = xtrace("evaluate", tmp_path / "test", "--model", model, "--jobs", 1, "--format", "json")
    score = json.loads(out[1])
    assert score["words"] == 120 and score["word_error"] <= 0.1


def test_version_1_opens(recognize):
    assert recognize(SAMPLE) == (0, "no0 no\n", "")


def refused(result, cause):
    status, out, err = result
    return (status, out) == (1, "") and cause in err and ".model" in err and err.count("\n") == 1


def test_a_cut_off_a_newer_and_a_mismatched_file_are_refused(recognize, tmp_path):
    path, content = tmp_path / "bad.model", SAMPLE.read_bytes()
    path.write_bytes(content[:-200])
    assert refused(recognize(path), "damaged")
    header, stored = arrays.unpack(content, 2**20)
    path.write_bytes(arrays.pack(header | {"version": 2}, stored))
    assert refused(recognize(path), "newer xtrace")
    assert refused(recognize(SAMPLE, "--recognizer", "summit"), "for pnn, not for summit")


@pytest.mark.parametrize(
    ("settings", "stored", "cause"),
    [
        ({"version": 2}, {}, "newer xtrace"),
        ({"classes": None}, {}, "damaged"),
        ({"classes": ["yes"]}, {}, "damaged"),
        ({}, {"centres": lambda a: a[:, :11]}, "damaged"),
        ({}, {"centres": lambda a: a * np.nan}, "not numbers"),
        ({}, {"weights": lambda a: a * 0}, "damaged"),
    ],
)
def test_damaged_parts_are_refused(recognize, tmp_path, settings, stored, cause):
    model = read_own_model(SAMPLE)
    changed = {name: change(model.arrays[name]) for name, change in stored.items()}
    model = replace(model, settings=model.settings | settings, arrays=model.arrays | changed)
    write_own_model(tmp_path / "bad.model", model)
    assert refused(recognize(tmp_path / "bad.model"), cause)


@pytest.mark.parametrize("recognizer", ["pnn", "associative"])
def test_steps_are_refused_for_what_learns_in_one_pass(xtrace, tmp_path, recognizer):
    options = "--recognizer", recognizer, "--steps", 5, "--out", tmp_path / "m"
    status, _, err = xtrace("train", tmp_path, *options)
    assert status == 2 and "one pass" in err
