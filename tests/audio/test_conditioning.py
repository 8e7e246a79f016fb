import numpy as np
import pytest

from xtrace.audio import microphone
from xtrace.audio.conditioning import Conditioner
from xtrace.audio.files import read_audio
from xtrace.audio.gain import TARGET_DB, GainControl
from xtrace.paths import RESOURCES
from xtrace.runs.files import open_run

RATE = 16_000
EXAMPLE = RESOURCES / "examples" / "authenticate.flac"
SPEECH = read_audio(EXAMPLE)
HISS = np.random.default_rng(0).standard_normal(3 * RATE, np.float32)


def conditioned(sound, block=10**9, **which):
    conditioner = Conditioner(**which)
    parts = [conditioner.push(sound[at : at + block]) for at in range(0, len(sound), block)]
    return np.concatenate([*parts, conditioner.finish()])


def loudest_db(sound):
    return 10 * np.log10(sound[: len(sound) // 400 * 400].reshape(-1, 400).var(axis=1).max())


@pytest.mark.parametrize("gain", [0.01, 1, 4])
def test_speech_is_brought_to_the_target(gain):
    out = conditioned(np.tile(SPEECH, 2) * gain, gain_control=True, speech_detector=False)
    assert loudest_db(out[len(SPEECH) :]) == pytest.approx(TARGET_DB, abs=4)


def test_the_gain_follows_the_papers_equation_200_ms_ahead_of_the_sound():
    control, loud = GainControl(), np.resize(np.float32([1, -1]), 4000)
    out = control.push(loud, np.ones(25, np.float32))
    assert len(out) == 4000 - 3200
    # The detector has judged nothing by the end of the first frame.
    assert control.gain_db == pytest.approx(TARGET_DB * (1 - 0.85**9))


def test_the_gain_holds_still_without_speech():
    control = GainControl()
    out = np.concatenate([control.push(HISS, np.zeros(300, np.float32)), control.finish()])
    assert np.array_equal(out, HISS)


def test_noise_taken_for_speech_is_not_brought_up_to_the_target():
    out = GainControl().push(HISS / 1000, np.ones(300, np.float32))
    assert loudest_db(out) < TARGET_DB - 10


def test_the_detector_turns_down_pauses_and_leaves_speech():
    sound = np.concatenate([HISS / 1000, SPEECH])
    out = conditioned(sound, gain_control=False, speech_detector=True)
    assert out[RATE : 2 * RATE].std() < 5e-5
    assert out[np.abs(sound) > 0.05] == pytest.approx(sound[np.abs(sound) > 0.05])


@pytest.mark.parametrize("gain_control", [False, True])
@pytest.mark.parametrize("speech_detector", [False, True])
def test_every_sample_comes_back_on_time_whatever_the_blocks(gain_control, speech_detector):
    which = {"gain_control": gain_control, "speech_detector": speech_detector}
    assert conditioned(SPEECH, 333, **which) == pytest.approx(
        conditioned(SPEECH, **which), abs=1e-4
    )
    for length in 0, 160, 4001:
        assert np.array_equal(conditioned(np.zeros(length), **which), np.zeros(length))
    conditioner = Conditioner(**which)
    held = 1 - len(conditioner.push(SPEECH[:RATE])) / RATE
    assert held == pytest.approx(conditioner.delay_seconds, abs=0.025)


@pytest.mark.parametrize("flag", ["--gain-control", "--speech-detector", "--no-gain-control"])
def test_the_flags_reach_the_microphones_sound(xtrace, monkeypatch, tmp_path, flag):
    sound = np.concatenate([HISS / 3000, SPEECH / 10])

    class Microphone:
        problem = notice = dropped = None

        def __init__(self, device, channel):
            self.blocks = iter(np.array_split(sound, 3))

        def __enter__(self):
            return self

        def __exit__(self, *_):
            pass

        def read(self):
            return next(self.blocks, sound[:0])

    monkeypatch.setattr(microphone, "Microphone", Microphone)
    run, seconds = tmp_path / "run", len(sound) / RATE
    status, out, _ = xtrace(
        "recognize", "--mic", "--lexicon=army", flag, "--seconds", seconds, "--save-run", run
    )
    assert (status, out.split()) == (0, ["authenticate", "bravo", "seven", "niner"])
    saved = open_run(run)
    heard = saved.audio(0, saved.samples)
    assert len(heard) == len(sound)
    assert (heard.std() > 1.5 * sound.std()) == (flag == "--gain-control")
    assert (heard[RATE : 2 * RATE].std() < 1e-4) == (flag == "--speech-detector")


def test_the_flags_are_for_the_microphone(xtrace):
    status, _, err = xtrace("recognize", EXAMPLE, "--gain-control")
    assert status == 2 and "go with --mic" in err
