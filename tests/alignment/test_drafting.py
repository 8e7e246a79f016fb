"""Recordings with no transcript, and how well confidence finds wrong words."""

import jiwer
import numpy as np
import pytest
import soundfile

import xtrace as api
from xtrace.alignment import drafting
from xtrace.alignment.speakers import Aligner
from xtrace.audio.files import read_audio
from xtrace.frontend.model import load_model
from xtrace.gui.models.examples import sentences
from xtrace.marks.database import open_database
from xtrace.marks.files import read_marks
from xtrace.marks.tiers import Marks


def words(marks, tier):
    return " ".join(mark.text for mark in marks.tier(tier).labelled)


def interview(path, turns, leak):
    """The speakers take turns, and each begins just before the other has ended."""
    sound, at = np.zeros((sum(map(len, turns)) + 200, 2), np.float32), 0
    for number, turn in enumerate(turns):
        own = turn / np.abs(turn).max() / 2
        sound[at : at + len(own), number % 2] += own
        sound[at + 60 : at + 60 + len(own), 1 - number % 2] += leak * own
        at += len(own) - 3200
    soundfile.write(path, sound * [1, 0.4], 16000)
    return path


@pytest.mark.parametrize("leak", [0.1, 0.35])
def test_two_speakers_who_leak_into_each_other_get_their_own_tiers(shared, xtrace, tmp_path, leak):
    recordings = open_database(shared / "speech/dev/timit").recordings
    turns = [each for pair in zip(recordings[:8], recordings[-8:], strict=True) for each in pair]
    talk = interview(tmp_path / "talk.wav", [read_audio(each.audio) for each in turns], leak)
    assert xtrace("align", talk, "--transcribe")[0] == 0
    marks = read_marks(tmp_path / "talk.TextGrid")
    said = [" ".join(each.transcript for each in turns[own::2]) for own in (0, 1)]
    alone = [
        " ".join(w.word for t in turns[own::2] for w in api.recognize(t.audio)) for own in (0, 1)
    ]
    drafted = [words(marks, f"channel {own} - words") for own in (1, 2)]
    assert jiwer.wer(said, drafted) <= jiwer.wer(said, alone) + 0.03
    assert marks.tier("channel 2 - phones").labelled and marks.proposed


def test_the_same_voice_on_both_channels_is_one_speaker(xtrace, tmp_path):
    sound = read_audio(sentences()[0])
    soundfile.write(tmp_path / "a.wav", np.column_stack([sound, sound / 3]), 16000)
    assert xtrace("align", tmp_path, "--transcribe")[0] == 0
    marks = read_marks(tmp_path / "a.TextGrid")
    assert [tier.name for tier in marks.tiers] == ["utterances", "words", "phones"]
    assert "important food source" in words(marks, "words")


@pytest.mark.parametrize("level", [0, 0.1])
def test_silence_and_noise_yield_no_words(xtrace, tmp_path, level):
    noise = level * np.random.default_rng(0).standard_normal((160_000, 2))
    soundfile.write(tmp_path / "a.wav", noise, 16000)
    status, _, err = xtrace("align", tmp_path / "a.wav", "--transcribe")
    assert status == 0 and "no word was heard" in err
    assert not any(tier.labelled for tier in read_marks(tmp_path / "a.TextGrid").tiers)


def test_a_cancelled_draft_resumes_and_leaves_no_words_behind(tmp_path, xtrace_home, monkeypatch):
    monkeypatch.setattr(drafting, "_PIECE_SECONDS", 6)
    monkeypatch.setattr(drafting, "_CUT_SECONDS", 3)
    soundfile.write(
        talk := tmp_path / "a.wav", np.hstack(list(map(read_audio, sentences()))), 16000
    )
    aligner, starts, hear = Aligner(load_model("small")), [], drafting.Drafter._hear
    monkeypatch.setattr(drafting.Drafter, "_hear", lambda *a: (starts.append(a[2]), hear(*a)))

    def cancel(share):
        if share > 0.2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        aligner.transcribe(talk, Marks(), cancel)
    assert starts and list(drafting.user_folder().glob("drafting/*"))
    resumed = aligner.transcribe(talk, Marks()).marks
    assert len(starts) == len(set(starts)) and not list(drafting.user_folder().glob("drafting/*"))
    assert resumed == aligner.transcribe(talk, Marks()).marks


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_least_confident_fifth_holds_most_wrong_words(shared):
    recordings, rng = open_database(shared / "speech/dev/home").recordings, np.random.default_rng(7)
    every, rated = [word for each in recordings for word in each.transcript.split()], []
    for recording in recordings:
        said = recording.transcript.split()
        given = [str(rng.choice(every)) if rng.random() < 0.1 else word for word in said]
        marks = api.align(recording.audio, given)["words"]
        rated += [(mark.confidence, mark.label not in said) for mark in marks]
    wrong = [is_wrong for _, is_wrong in sorted(rated, key=lambda pair: pair[0])]
    assert sum(wrong[: len(wrong) // 5]) >= 0.7 * sum(wrong) > 30
