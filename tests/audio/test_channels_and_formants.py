"""One channel of a file, excerpts, shortened SPHERE, formants and the spectral slice."""

import io

import numpy as np
import pytest
import soundfile
from scipy.signal import lfilter

from xtrace.audio.analysis import spectral_slice
from xtrace.audio.excerpts import save_excerpt
from xtrace.audio.files import read_audio
from xtrace.audio.formants import formants, formants_as_in_praat
from xtrace.audio.recording import AudioFile
from xtrace.errors import InputError

RATE = 16_000
NOISE = np.random.default_rng(0).integers(-9000, 9000, (8000, 2)).astype(np.int16)


def reading(samples):
    return lambda first, last: samples[first:last].astype(np.float32)


def test_a_channel_is_read_and_saved_exactly(tmp_path):
    soundfile.write(path := tmp_path / "a.flac", NOISE, RATE)
    assert np.array_equal(read_audio(path, channel=1) * 2**15, NOISE[:, 1])
    with AudioFile(path, 0) as file:
        assert np.array_equal(file.read(5, 9) * 2**15, NOISE[5:9, 0])
    for channel, expected in ((None, NOISE[1600:3200]), (1, NOISE[1600:3200, 1])):
        save_excerpt(path, tmp_path / "b.wav", 0.1, 0.2, channel)
        assert np.array_equal(soundfile.read(tmp_path / "b.wav", dtype="int16")[0], expected)
    with pytest.raises(InputError, match="no channel 3"):
        AudioFile(path, 2)
    with pytest.raises(InputError, match="is an input"):
        save_excerpt(path, path, 0.1, 0.2)


def shortened(numbers, kind):
    """A SPHERE file of (frames, 2) numbers, in blocks that are predicted by first differences."""

    def rice(value, width):
        return "0" * (value >> width) + "1" + format(value % 2**width, f"0{width}b")

    bits = "".join(rice(9, 2) + rice(value, 9) for value in (kind, 2, 250, 0, 0, 0))
    steps = np.diff(numbers.astype(int), axis=0, prepend=0)
    for block in steps.reshape(-1, 250, 2):
        for channel in block.T.tolist():
            bits += rice(1, 2) + rice(9, 3)
            bits += "".join(rice(2 * step if step >= 0 else ~step * 2 + 1, 10) for step in channel)
    bits += rice(4, 2)
    bits += "0" * (-len(bits) % 32)
    fields = f"sample_count -i {len(numbers)}\nchannel_count -i 2\nsample_rate -i {RATE}\n"
    header = f"NIST_1A\n   1024\n{fields}sample_coding -s27 ulaw,embedded-shorten-v2.00\nend_head\n"
    return header.encode().ljust(1024) + b"ajkg\x02" + int(bits, 2).to_bytes(len(bits) // 8)


@pytest.mark.parametrize("kind", [5, 8])
def test_shortened_sphere(tmp_path, kind):
    numbers, expected = NOISE[:1000], NOISE[:1000] / 2**15
    if kind == 8:
        codes = (NOISE[:1000] % 256).astype(np.uint8)
        raw = {"samplerate": RATE, "channels": 2, "format": "RAW", "subtype": "ULAW"}
        expected = soundfile.read(io.BytesIO(codes.tobytes()), **raw)[0]
        numbers = np.where(codes > 127, 255 - codes.astype(int), codes.astype(int) - 128)
    (path := tmp_path / "a.sph").write_bytes(content := shortened(numbers, kind))
    assert np.array_equal(read_audio(path, channel=1), expected[:, 1])
    path.write_bytes(content[:-200])
    warnings = []
    assert len(read_audio(path, warnings.append)) == 750 and "cut off" in warnings[0].cause


def vowel(resonances):
    sound = lfilter([1], [1, -0.97], np.arange(RATE // 2) % 160 == 0)
    for hertz in resonances:
        sound = lfilter([1], [1, -2 * 0.98 * np.cos(2 * np.pi * hertz / RATE), 0.98**2], sound)
    return (sound - sound.mean()) / np.abs(sound).max() / 2


def test_formants_are_the_resonances_and_praats():
    sound, times = vowel([600, 1400, 2500, 3500, 4500]), np.array([0.1, 0.2531])
    found = formants(reading(sound), RATE, times, 5000)
    assert found[:, :3] == pytest.approx(np.tile([600, 1400, 2500], (2, 1)), rel=0.04)
    assert np.isnan(formants(reading(0 * sound), RATE, times)).all()
    praat = pytest.importorskip("parselmouth").Sound(sound, RATE).to_formant_burg(None, 5, 5000)
    expected = np.array([[praat.get_value_at_time(n, time) for n in (1, 2, 3)] for time in times])
    ours = formants_as_in_praat(reading(sound), RATE, 0.5, times, 5000)
    assert ours[:, :3] == pytest.approx(expected, rel=0.01)


def test_a_slice_shows_a_tone_at_its_frequency_and_level():
    tone = 0.1 * np.sin(2 * np.pi * 3000 * np.arange(RATE) / RATE)
    hertz, level = spectral_slice(reading(tone), RATE, 0.5)
    assert hertz[level.argmax()] == pytest.approx(3000, abs=10)
    assert level.max() == pytest.approx(-20, abs=0.5)
