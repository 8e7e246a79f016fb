"""The recognizer and its training, on sound."""

import json
import shutil
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest

from xtrace.audio.files import read_audio
from xtrace.frontend.model import load_model
from xtrace.lexicon.entries import Entry
from xtrace.lexicon.files import load_lexicon, parse_lexicon
from xtrace.network.parameters import Parameters
from xtrace.paths import RESOURCES
from xtrace.recognizers.hmm_ann.networks import networks_of
from xtrace.recognizers.own_model import read_own_model
from xtrace.recognizers.protocol import hear, make_recognizer, make_rival
from xtrace.training.recognizers.hmm_ann_examples import WordExample
from xtrace.training.recognizers.hmm_ann_learning import learn, lessons

EXAMPLES = RESOURCES / "examples"
SOUND = read_audio(EXAMPLES / "authenticate.flac")
ARMY = load_lexicon("army")


def watched(blocks, lexicon=ARMY, model="small"):
    recognizer = make_rival("hmm-ann", load_model(model), lexicon)
    recognizer.watch()
    hear(recognizer, blocks)
    return recognizer


def timed(winners):
    return [(winner.word, winner.start, winner.end) for winner in winners]


def test_it_works_as_installed_and_names_the_words_without_networks(xtrace):
    status, out, err = xtrace("recognize", EXAMPLES / "authenticate.flac", "--recognizer=hmm-ann")
    assert (status, out) == (0, "authenticate authenticate bravo seven niner\n")
    assert "bravo" in err and "seven" not in err


def test_the_stretches_are_the_hmms_whatever_the_blocks():
    sound = np.tile(SOUND, 2)
    cuts = np.sort(np.random.default_rng(0).integers(0, len(sound), 150))
    whole, parts = watched([sound]).winners, watched(np.split(sound, cuts)).winners
    hmm = hear(make_recognizer("hmm", load_model("small"), ARMY, Parameters()), [sound])
    assert timed(whole) == timed(parts) == timed(hmm)
    assert [w.activation for w in parts] == pytest.approx([w.activation for w in whole], abs=0.01)


def test_words_come_out_in_a_pause_and_their_sound_is_let_go():
    recognizer = make_rival("hmm-ann", load_model("small"), ARMY)
    assert len(recognizer.push(np.concatenate([SOUND, np.zeros(24_000)]))) == 4
    recognizer.push(np.zeros(160_000))
    assert len(recognizer._sound) < 48_000 and not recognizer.decisions


@pytest.mark.parametrize("length", [0, 160, 16_000])
def test_silence_has_no_words(length):
    recognizer = watched([np.zeros(length, "f")], parse_lexicon("zulu"))
    assert not recognizer.winners and not any(view.boxes for view in recognizer.insides())


def test_it_works_on_another_front_end():
    assert watched([SOUND], model="1992").winners


def test_the_insides_show_three_states_a_phoneme_and_the_scores():
    alignment, before, after = watched([SOUND]).insides()
    for view in alignment, before, after:
        for row in range(len(view.rows)):
            boxes = [box for box in view.boxes if box.row == row]
            assert boxes and all(a.start < a.end <= b.start for a, b in pairwise(boxes))
    (seven,) = (box for box in alignment.boxes if box.text == "seven")
    within = [box for box in alignment.boxes if seven.start <= box.start < seven.end]
    assert [box.text for box in within if box.row == 1] == ["s", "eh", "v", "ah", "n"]
    assert "".join(box.text for box in within if box.row == 2) == "123" * 5
    details = {box.text: box.detail for box in after.boxes if box.tone == "chosen"}
    assert "network +" in details["seven"] and "decision stands" in details["bravo"]


def test_the_networks_mend_a_substitution_and_mark_it(shared):
    corpus = shared / "speech" / "dev" / "an4"
    sound = read_audio(corpus / "mjgk" / "cen4-mjgk-b.flac")
    recognizer = watched([sound], load_lexicon(corpus / "words.txt"))
    assert not recognizer.notes, "every word of AN4 has a network"
    assert [winner.word for winner in recognizer.winners[:6]] == list("spring")
    _, before, after = recognizer.insides()
    assert [box.text for box in before.boxes if box.tone == "doubtful"] == ["d"]
    assert [box.text for box in after.boxes if box.tone == "mended"] == ["g"]


def test_a_lesson_has_the_papers_share_of_negatives_and_is_learned():
    rng, said = np.random.default_rng(0), [0] * 10 + [1] * 4 + [2] * 60
    words = [Entry("o", (("ow",),)), Entry("oh", (("ow",),)), Entry("e", (("iy",),))]
    frames = [rng.normal(0.2 * (word - 1), 0.3, (3, 26)) + 5 * (word == 1) for word in said]
    middles = np.tile([0, 1, 2], (3, 1))
    examples = [WordExample(*each, np.zeros(3), middles) for each in zip(said, frames, strict=True)]
    first, second = lessons(rng, words, examples)
    assert (first.entry.word, second.entry.word) == ("o", "e")
    assert first.targets.tolist() == [1] * 10 + [-1] * 35
    assert second.targets.tolist() == [1] * 4 + [-1] * 14
    assert first.inputs.max() < 3, "a word that sounds the same is no negative example"
    _, error, right = learn(rng, first, 50)
    assert right == 1 and error < 0.05
    assert not list(lessons(rng, words, [each._replace(word=-1) for each in examples]))


@pytest.fixture
def corpus(tmp_path):
    (folder := tmp_path / "takes").mkdir()
    for name in "ab":
        shutil.copy(EXAMPLES / "six-sixteen-sixty.flac", folder / f"{name}.flac")
        (folder / f"{name}.txt").write_text("Six, sixteen, 60.")
    return folder


def test_training_from_transcripts_leaves_out_a_bad_file(corpus, xtrace, tmp_path):
    (corpus / "c.flac").write_bytes(b"fLaC, but cut off")
    (corpus / "c.txt").write_text("six")
    options = "--recognizer=hmm-ann", "--lexicon=army"
    status, _, err = xtrace("train", corpus, "--out", tmp_path / "m", "--steps=60", *options)
    assert status == 0 and "c.flac" in err and "alpha" in err
    words = [network.word for network in networks_of(read_own_model(tmp_path / "m"))]
    assert words == ["six", "sixteen", "sixty"]
    heard = xtrace(
        "recognize", corpus / "a.flac", "--model", tmp_path / "m", "--format=json", *options
    )
    scored = {word["word"]: word["activation"] for word in json.loads(heard[1])["words"]}
    assert list(scored) == words and min(scored.values()) > 0.7


def test_too_few_examples_are_refused(corpus, xtrace, tmp_path):
    (corpus / "b.flac").unlink()
    status, _, err = xtrace("train", corpus, "--out", tmp_path / "m", "--recognizer=hmm-ann")
    assert status == 1 and "too few examples" in err and not (tmp_path / "m").exists()


def test_training_loads_no_torch():
    code = "import sys, xtrace.training.recognizers.hmm_ann; sys.exit('torch' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
