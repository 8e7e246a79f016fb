import numpy as np
import pytest

from xtrace.audio.detector import LONGEST_SECONDS, SpeechDetector, detect_speech
from xtrace.audio.files import find_audio, read_audio
from xtrace.paths import RESOURCES

RATE = 16_000
SPEECH = read_audio(RESOURCES / "examples" / "authenticate.flac")
WORD = SPEECH[np.abs(SPEECH).argmax() - 3200 :][:6400]


def noise(seconds, level=1e-3):
    return level * np.random.default_rng(0).standard_normal(int(seconds * RATE), np.float32)


def with_words(background, starts, gain=1.0):
    for start in starts:
        background[int(start * RATE) :][: len(WORD)] += WORD
    return background * gain


@pytest.mark.parametrize(("level", "gain"), [(0, 1), (1e-3, 1), (1e-3, 0.02), (1e-2, 1)])
def test_words_are_found_in_digital_silence_and_in_noise_at_any_level(level, gain):
    speech, stretches = detect_speech(with_words(noise(4, level), [0.5, 2], gain))
    assert np.array(stretches) == pytest.approx(np.array([[0.5, 0.9], [2, 2.4]]), abs=0.07)
    assert len(speech) == 400 and speech[220] > 0.9 and speech[300:].max() < 0.5


@pytest.mark.parametrize("sound", [noise(0), noise(0.01), noise(0.5), noise(3), noise(3, 0) + 0.3])
def test_there_is_no_speech_in(sound):
    assert detect_speech(sound)[1] == []


def test_a_sound_that_starts_and_ends_in_speech_is_kept_whole():
    assert detect_speech(WORD)[1] == [pytest.approx((0, 0.4), abs=0.011)]


def test_a_noise_that_sets_in_or_stops_is_no_speech_and_hides_none():
    sound = np.concatenate([noise(1, 0), noise(3, 3e-4), noise(4, 5e-3), noise(2, 3e-4)])
    stretches = detect_speech(with_words(sound, [6.5, 8.6]))[1]
    assert np.array(stretches) == pytest.approx(np.array([[6.5, 6.9], [8.6, 9]]), abs=0.07)


def test_blocks_change_nothing_and_a_stretch_comes_at_its_pause():
    sound, detector, found, speech = with_words(noise(4), [1, 2]), SpeechDetector(), [], []
    for at in range(0, len(sound), 137):
        settled = detector.settled_seconds
        speech.append(detector.push(sound[at : at + 137]))
        for stretch in detector.take_stretches():
            assert stretch.start >= settled and at / RATE - stretch.end < 0.35
            found.append(stretch)
    whole = detect_speech(sound)
    assert np.concatenate([*speech, detector.finish()]) == pytest.approx(whole[0], abs=1e-3)
    assert found == whole[1] and len(found) == 2


def test_speech_with_no_pause_is_given_in_pieces():
    stretches = detect_speech(np.tile(np.pad(WORD, (0, 1600)), 50))[1]
    lengths = [end - start for start, end in stretches]
    assert max(lengths) <= LONGEST_SECONDS and sum(lengths) > 24


def test_each_tightly_trimmed_digit_is_one_stretch(shared):
    for path in find_audio([shared / "speech" / "dev" / "digits"])[::10]:
        assert len(detect_speech(read_audio(path))[1]) == 1, path.name
