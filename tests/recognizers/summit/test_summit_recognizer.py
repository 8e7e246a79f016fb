from dataclasses import replace

import numpy as np
import pytest

from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.lexicon.entries import Entry, Lexicon
from xtrace.lexicon.files import load_lexicon
from xtrace.paths import RESOURCES
from xtrace.recognizers.own_model import shipped_own_model
from xtrace.recognizers.protocol import hear, make_rival

EXAMPLE = RESOURCES / "examples" / "authenticate.flac"
SAID = ["authenticate", "bravo", "seven", "niner"]


@pytest.fixture(scope="module")
def sound():
    return read_audio(EXAMPLE)


def summit(lexicon=None, own=None):
    return make_rival("summit", None, lexicon or load_lexicon("army"), own)


def words(winners):
    return [winner.word for winner in winners]


def test_it_works_straight_after_install(xtrace):
    assert " ".join(SAID) in str(xtrace("recognize", EXAMPLE, "--recognizer", "summit"))


def test_the_size_of_the_blocks_changes_nothing(sound):
    twice = np.concatenate([sound, np.zeros(16000, np.float32), sound])
    whole = hear(summit(), [twice])
    assert words(whole) == 2 * SAID
    assert whole[3].decided < len(sound) / 16000 + 0.8
    assert hear(summit(), np.array_split(twice, 311)) == whole


@pytest.mark.parametrize("gain", [0.003, 0.03, 0.1, 3])
def test_the_gain_control_makes_up_for_the_level(sound, gain):
    assert words(hear(summit(), [sound * gain])) == SAID


def test_speech_with_no_pause_comes_out_as_it_goes(sound):
    first, *_, last = hear(summit(), [sound])
    tight = sound[round(first.start * 16000) : round(last.end * 16000)]
    recognizer = summit()
    early = recognizer.push(np.tile(tight, 20))
    assert len(early) > 30
    assert len(recognizer._sound) < 16000 * 13
    recognizer.finish()
    assert words(recognizer.winners) == 20 * SAID


@pytest.mark.parametrize(
    "sound", [np.zeros(0), np.zeros(80000), np.ones(160), np.full(9000, np.nan)], ids=len
)
def test_no_speech_gives_no_words_and_keeps_no_sound(sound):
    recognizer = summit()
    recognizer.watch()
    assert hear(recognizer, [sound]) == []
    assert len(recognizer._sound) < 16000
    assert recognizer.insides()[0].regions == ()


def test_its_insides_show_the_path_that_the_words_took(sound):
    recognizer = summit()
    recognizer.watch()
    winners = hear(recognizer, [sound])
    dendrogram, boundaries, boxes = recognizer.insides()
    seven = winners[2]
    path = [r for r in dendrogram.regions if r.chosen and seven.start <= r.start < seven.end]
    assert list(dict.fromkeys(r.text for r in path)) == ["s", "eh", "v", "ah", "n"]
    assert [r.start for r in path[1:]] == [r.end for r in path[:-1]]
    assert 0.9 < boundaries.values.max() <= 1
    assert [box.text for box in boxes.boxes if box.row == 1] == SAID
    assert {"s", "n", "ay"} <= {box.text for box in boxes.boxes if box.row == 0}


def test_a_lexicon_of_one_word_works_and_strange_phonemes_are_refused(sound):
    one = Lexicon("one", (Entry("seven", (("s", "eh", "v", "ah", "n"),)),))
    assert set(words(hear(summit(one), [sound]))) == {"seven"}
    with pytest.raises(InputError, match="no phoneme 'x', which the word 'loch' needs"):
        summit(Lexicon("scots", (Entry("loch", (("l", "ao", "x"),)),)))


@pytest.mark.parametrize("name", ["rotation", "segment.weights1", "boundary.biases3", "shares"])
def test_a_damaged_model_is_refused(name):
    own = shipped_own_model("summit")
    without = {key: array for key, array in own.arrays.items() if key != name}
    for arrays in without, without | {name: own.arrays[name][:-1]}:
        with pytest.raises(InputError, match="missing or damaged"):
            summit(own=replace(own, arrays=arrays))
