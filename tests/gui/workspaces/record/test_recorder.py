from collections import Counter

import numpy as np
import pytest
import soundfile

from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.gui.workspaces.record.database import TakeDatabase
from xtrace.lexicon.files import load_lexicon
from xtrace.marks.database import open_database
from xtrace.paths import RESOURCES
from xtrace.training.prompts import next_sentence
from xtrace.training.takes import RecordedTake, checked, read_lexicon

SPEECH = RESOURCES / "examples" / "call-sign.flac"
SAID = next(
    tuple(each.transcript.split())
    for each in open_database(SPEECH.parent).recordings
    if each.audio == SPEECH
)
WAIT_MS = 60_000


@pytest.fixture
def recorder(open_window, qtbot):
    window = open_window("record")
    qtbot.waitUntil(lambda: window.current.ready, timeout=WAIT_MS)
    return window.current


def test_sentences_have_five_words_and_cover_the_lexicon_evenly():
    digits, sentences = load_lexicon("digits"), []
    for _ in range(2 * len(digits.words)):
        sentences.append(next_sentence(digits, sentences))
    assert {len(set(sentence)) for sentence in sentences} == {5}
    said = Counter(word for sentence in sentences for word in sentence)
    assert said == dict.fromkeys(digits.words, 10)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda sound: sound, None),
        (lambda sound: (20 * sound).clip(-1, 1), "clipped"),
        (lambda sound: sound / 200, "too quiet"),
        (lambda sound: 0 * sound, "Nothing was heard"),
        (lambda sound: sound[:2000], "too short"),
        (lambda sound: sound[np.argmax(np.abs(sound)) - 300 :], "cut off"),
        (lambda sound: sound + np.random.default_rng(0).normal(0, 0.08, len(sound)), "noise"),
    ],
)
def test_checks_name_what_is_wrong(change, fault):
    take = checked(SAID, change(0.7 * read_audio(SPEECH)).astype(np.float32), load_lexicon())
    assert fault in take.fault if fault else take.fault is None


@pytest.mark.parametrize("place", range(5))
def test_a_take_with_one_other_word_is_not_passed(place):
    prompted = (*SAID[:place], "lima", *SAID[place + 1 : 5], *SAID[5:])
    assert "did not sound like" in checked(prompted, 0.7 * read_audio(SPEECH), load_lexicon()).fault


def test_another_languages_takes_are_kept_unaligned(tmp_path):
    (tmp_path / "es.txt").write_text("niño\tn i ɲ o\nocho\to tʃ o\n", "utf-8")
    lexicon = read_lexicon(tmp_path / "es.txt")
    take = checked(next_sentence(lexicon, []), read_audio(SPEECH), lexicon)
    assert (take.marks, take.fault) == (None, None)
    TakeDatabase(tmp_path / "voice").keep(take, lexicon)
    assert read_lexicon(tmp_path / "voice" / "words.txt").entries == lexicon.entries


def test_another_database_is_not_recorded_into():
    with pytest.raises(InputError, match="new or empty folder"):
        TakeDatabase(SPEECH.parent)


def test_recording_retaking_and_marking(virtual_microphone, recorder, user, qtbot, tmp_path):
    def say(path):
        user.press("Space")
        qtbot.waitUntil(lambda: len(recorder.capture.samples) > 0, timeout=WAIT_MS)
        player = virtual_microphone.play(path, wait=False)
        qtbot.waitUntil(lambda: player.poll() is not None, timeout=WAIT_MS)
        user.press("Space")
        qtbot.waitUntil(lambda: recorder.ready and not recorder.capture.recording, timeout=WAIT_MS)

    recorder.sentence = SAID
    soundfile.write(tmp_path / "loud.wav", (30 * read_audio(SPEECH)).clip(-1, 1), 16000)
    say(tmp_path / "loud.wav")
    qtbot.waitUntil(lambda: "clipped" in recorder.prompt.advice)
    assert recorder.sentence == SAID and not recorder.database.folder.exists()
    user.press("K")
    qtbot.waitUntil(lambda: recorder.selected == "take001", timeout=WAIT_MS)
    assert recorder.sentence != SAID

    user.press("R")
    assert recorder.sentence == SAID
    say(SPEECH)
    if recorder.refused:
        assert "busy" in recorder.refused.fault
        user.press("K")
        qtbot.waitUntil(lambda: recorder.ready, timeout=WAIT_MS)
    (recording,) = open_database(recorder.database.folder).recordings
    assert np.abs(read_audio(recording.audio)).max() < 0.99
    assert tuple(mark.text for mark in recording.marks().tier("words").labelled) == SAID
    assert recording.transcript == " ".join(SAID)

    user.press("Ctrl+M")
    mark = recorder.window().workspaces["mark"]
    qtbot.waitUntil(lambda: mark.marking, timeout=WAIT_MS)
    assert recorder.capture.microphone is None and not user.told


def test_leaving_in_mid_take_holds_the_take(virtual_microphone, recorder, user, qtbot):
    user.press("Space")
    qtbot.waitUntil(lambda: len(recorder.capture.samples) > 8000, timeout=WAIT_MS)
    recorder.leave()
    assert len(recorder.refused.samples) > 8000 and "cut short" in recorder.refused.fault


def test_keys_skip_and_delete(recorder, user, qtbot, tmp_path):
    database, lexicon = TakeDatabase(tmp_path / "voice"), load_lexicon()
    for _ in range(2):
        database.keep(checked(SAID, read_audio(SPEECH), lexicon), lexicon)
    user.answers = [database.folder, "Delete"]
    user.press("Ctrl+O")
    qtbot.waitUntil(lambda: recorder.selected == "take002", timeout=WAIT_MS)
    first = recorder.sentence
    user.press("N", "Up", "Del")
    assert recorder.sentence != first
    assert [recording.id for recording in open_database(database.folder).recordings] == ["take002"]
    assert not list(database.folder.glob("*take001*"))
    user.press("Ctrl+T")
    assert recorder.window().current.form.request().corpora == (database.folder,)


def test_a_missing_microphone_is_said(recorder, user, qtbot):
    recorder.settings.set("input_device", "no such device")
    user.press("Space")
    qtbot.waitUntil(lambda: "Cannot record" in recorder.prompt.advice, timeout=WAIT_MS)
    assert not recorder.capture.recording


def test_closing_asks_about_a_take_that_could_not_be_saved(recorder, user, qtbot):
    recorder.database.folder.write_text("in the way")
    recorder.refused = RecordedTake(SAID, read_audio(SPEECH))
    recorder.keep_anyway()
    qtbot.waitUntil(lambda: "cannot be made" in recorder.prompt.advice, timeout=WAIT_MS)
    user.answers = [None, "Close anyway"]
    assert not recorder.window().close()
    assert recorder.window().close()
