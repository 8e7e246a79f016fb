"""What the rivals' trainers share, and using what they make."""

import shutil
from pathlib import Path

import pytest

from xtrace.paths import RESOURCES

NAMES = "pnn", "hmm-ann", "associative"


@pytest.mark.parametrize("name", NAMES)
def test_a_corpus_with_nothing_to_learn_from_is_refused_in_one_line(xtrace, corpus, name):
    (corpus / "transcripts.txt").unlink()
    command = "train", corpus, "--out", corpus.parent / "m", "--recognizer", name
    status, _, err = xtrace(*command)
    assert status == 1 and "no transcript" in err and "left out" not in err
    (corpus / "noise").mkdir()
    for path in corpus.glob("*.wav"):
        path.rename(corpus / "noise" / path.name)
    status, _, err = xtrace(*command)
    assert status == 1 and "only noise" in err


@pytest.mark.parametrize("name", ["pnn", "associative"])
def test_all_that_is_left_out_is_counted_but_noise(xtrace, corpus, name):
    (corpus / "noise").mkdir()
    for copy in ["noise/fan", *"abcdefg"]:
        shutil.copy(corpus / "no0.wav", corpus / f"{copy}.wav")
    status, _, err = xtrace("train", corpus, "--out", corpus.parent / "m", "--recognizer", name)
    assert status == 0 and "e.wav" in err and "left out 2 more" in err and "fan" not in err


def test_with_no_lexicon_a_trained_model_listens_for_its_own_words(xtrace, corpus):
    samples = Path(__file__).parents[2] / "samples"
    heard = xtrace("recognize", corpus / "no0.wav", "--model", samples / "version-1-pnn.model")
    assert heard[:2] == (0, "no0 no\n") and "no examples" not in heard[2]
    speech = RESOURCES / "examples" / "six-sixteen-sixty.flac"
    status, out, err = xtrace("recognize", speech, "--model", samples / "version-1-hmm-ann.model")
    assert status == 0 and set(err.rpartition(": ")[2].strip().split(", ")) == {"b", "e"}
    assert set() < set(out.split()[1:]) <= {"b", "e"}
