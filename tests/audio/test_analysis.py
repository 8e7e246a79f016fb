import numpy as np
import parselmouth
import pytest
import soundfile

from xtrace.audio import analysis


def reader(samples):
    return lambda first, last: samples[first:last].astype(np.float32)


def tone(hertz, rate=16000, seconds=1.0):
    return np.sin(2 * np.pi * hertz * np.arange(int(rate * seconds)) / rate)


def voice(hertz, rate=16000):
    return 0.1 * sum(tone(hertz * harmonic, rate) / harmonic for harmonic in range(1, 12))


TIMES = np.linspace(0.2, 0.8, 61)


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
@pytest.mark.parametrize("window", [0.005, 0.03])
def test_a_full_scale_tone_is_at_its_frequency_and_zero_decibels(rate, window):
    picture = analysis.spectrogram(reader(tone(1010, rate)), rate, TIMES, window, 5000, 250)
    assert picture.shape == (250, 61)
    assert abs(picture[:, 30].argmax() - 50) <= 2
    assert picture[50, 30] == pytest.approx(0, abs=0.5)


def test_only_the_narrow_band_parts_harmonics():
    def dip(window):
        rows = analysis.spectrogram(reader(voice(100)), 16000, TIMES, window, 1000, 100).max(axis=1)
        return rows[50] - rows[55]

    assert dip(analysis.NARROW_BAND_SECONDS) > 8
    assert abs(dip(analysis.WIDE_BAND_SECONDS)) < 3


def test_nothing_is_drawn_above_half_the_rate_or_outside_the_recording():
    noise = np.random.default_rng(0).normal(size=8000)
    picture = analysis.spectrogram(reader(noise), 8000, np.array([-1, 0.5, 2]), 0.005, 8000, 80)
    assert picture[40:, 1] == pytest.approx(analysis.SILENCE_DB)
    assert picture[:, [0, 2]] == pytest.approx(analysis.SILENCE_DB)
    assert picture[5:39, 1].min() > -60


def test_a_wide_view_reads_only_its_windows():
    counts = []

    def read(first, last):
        counts.append(last - first)
        return np.zeros(last - first, np.float32)

    analysis.spectrogram(read, 16000, np.linspace(1, 3600, 100))
    assert sum(counts) == 100 * 160


def test_power_of_a_sine():
    assert analysis.power(reader(0.1 * tone(500)), 16000, TIMES) == pytest.approx(-23.01, abs=0.05)


@pytest.mark.parametrize("hertz", [80, 123, 220, 440])
def test_pitch_of_a_steady_voice(hertz):
    assert analysis.pitch(reader(voice(hertz)), 16000, TIMES) == pytest.approx(hertz, rel=0.005)


def test_noise_and_silence_have_no_pitch():
    noise = np.random.default_rng(0).normal(size=16000) / 10
    assert np.isnan(analysis.pitch(reader(noise), 16000, TIMES)).all()
    assert np.isnan(analysis.pitch(reader(noise * 0), 16000, TIMES)).all()


def test_pitch_agrees_with_praat_on_recorded_speech(shared):
    samples, rate = soundfile.read(shared / "formats/flac/61-70968-0000.flac")
    track = parselmouth.Sound(samples, rate).to_pitch(0.01)
    theirs = track.selected_array["frequency"]
    ours = analysis.pitch(reader(samples), rate, track.xs())
    both = (theirs > 0) & ~np.isnan(ours)
    assert np.mean((theirs > 0) == ~np.isnan(ours)) > 0.9
    assert np.mean(np.abs(ours[both] / theirs[both] - 1) < 0.05) > 0.95


def test_envelope_keeps_peaks():
    samples = np.array([0, 1, -2, 0, 3, 0, 9], np.float32)
    assert analysis.envelope(samples, np.array([0, 3, 6])).tolist() == [[-2, 0], [1, 3]]


def test_nearest_zero_crossing():
    assert analysis.nearest_zero_crossing(reader(tone(100)), 16000, 0.2037) == pytest.approx(0.205)
    assert analysis.nearest_zero_crossing(reader(np.ones(16000)), 16000, 0.2037) == 0.2037
