"""A file is read as a player plays it: the same track, times and length."""

from fractions import Fraction

import av
import numpy as np
import pytest
import soundfile

from xtrace.audio import devices
from xtrace.audio.files import audio_info, read_audio
from xtrace.audio.recording import AudioFile, read_stretch

RATE = 16000


def tone(seconds, rate=RATE):
    return (0.4 * np.sin(2 * np.pi * 440 * np.arange(round(seconds * rate)) / rate)).astype("f4")


def write(path, *tracks, picture=True, default=0, rate=RATE, codec="aac"):
    """Each track is a list of (start in seconds, samples)."""
    with av.open(str(path), "w") as container:
        video = container.add_stream("mpeg4", rate=5, width=32, height=32) if picture else None
        streams = [container.add_stream(codec, rate=rate, layout="mono") for _ in tracks]
        for number, stream in enumerate(streams):
            stream.disposition = av.stream.Disposition.default.value * (number == default)
        for number in range(10 if video else 0):
            frame = av.VideoFrame(32, 32, "yuv420p")
            frame.pts = number
            container.mux(video.encode(frame))
        for stream, parts in zip(streams, tracks, strict=True):
            for start, samples in parts:
                for at in range(0, len(samples), 1024):
                    frame = av.AudioFrame.from_ndarray(samples[None, at : at + 1024], "flt", "mono")
                    frame.rate, frame.time_base = rate, Fraction(1, rate)
                    frame.pts = round(start * rate) + at
                    container.mux(stream.encode(frame))
            container.mux(stream.encode(None))
    return path


def sounding(samples):
    """The times at which the sound starts and stops."""
    loud = np.abs(samples[: len(samples) // 160 * 160]).reshape(-1, 160).max(axis=1) > 0.1
    return np.flatnonzero(np.diff(loud, prepend=False, append=False)) / 100


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_the_default_track_is_read_and_named(tmp_path, name):
    told, path = [], write(tmp_path / name, [(0, 0 * tone(1))], [(0, tone(1))], default=1)
    assert read_audio(path, told.append).max() > 0.3
    assert "2 sound tracks: track 2 is read" in str(told[0])


@pytest.mark.parametrize("name", ["a.mp4", "a.mov", "a.mkv"])
def test_sound_that_starts_after_the_picture_keeps_its_time(tmp_path, name):
    path = write(tmp_path / name, [(1, tone(1))])
    assert sounding(read_audio(path)) == pytest.approx([1, 2], abs=0.03)
    assert audio_info(path).seconds == pytest.approx(2, abs=0.1)


def test_a_gap_is_silence_however_it_is_reached(tmp_path):
    path = write(tmp_path / "a.mkv", [(0, tone(1)), (3, tone(2))], codec="pcm_f32le")
    assert sounding(read_audio(path)) == pytest.approx([0, 1, 3, 5], abs=0.02)
    with AudioFile(path) as file:
        assert sounding(read_stretch(file, 2, 4)) == pytest.approx([1, 2], abs=0.02)


@pytest.mark.parametrize("rates", [(44100, 16000), (16000, 44100)])
def test_joined_aac_files_have_their_whole_length(tmp_path, rates):
    parts = [
        write(tmp_path / "a.aac", [(0, tone(2, r))], picture=False, rate=r).read_bytes()
        for r in rates
    ]
    (path := tmp_path / "joined.aac").write_bytes(b"".join(parts))
    assert audio_info(path).seconds == pytest.approx(len(read_audio(path)) / RATE, abs=0.01)
    assert audio_info(path).seconds > 4


def test_joined_ogg_files_are_both_read(tmp_path):
    for name in "ab":
        write(tmp_path / f"{name}.opus", [(0, tone(1))], picture=False, codec="libopus")
    path = tmp_path / "joined.opus"
    path.write_bytes((tmp_path / "a.opus").read_bytes() + (tmp_path / "b.opus").read_bytes())
    assert len(read_audio(path)) / RATE == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("name", ["a.wav", "a.aiff"])
def test_sound_after_a_stale_size_is_read(tmp_path, name):
    soundfile.write(path := tmp_path / name, tone(3), RATE)
    whole = path.read_bytes()
    soundfile.write(path, tone(1), RATE)
    path.write_bytes(path.read_bytes()[:100] + whole[100:])
    assert np.allclose(read_audio(path), tone(3), atol=1e-3) and audio_info(path).seconds == 3


@pytest.mark.parametrize("after", [b"LIST\0\x10\0\0" + b"x" * 4096, b"ID3\3" + b"x" * 4096, b"\0"])
def test_a_chunk_or_a_tag_after_the_sound_is_not_sound(tmp_path, after):
    soundfile.write(path := tmp_path / "a.wav", tone(1), RATE)
    path.write_bytes(path.read_bytes() + after)
    assert len(read_audio(path)) == RATE


def test_a_device_whose_name_cannot_be_decoded_hides_no_other(monkeypatch):
    class Library:
        class PortAudioError(Exception): ...

        class default:
            device = {"input": 0}  # noqa: RUF012

        def query_devices(self, index=None):
            if not index:
                b"Mikrof\xf3n".decode()
            if index > 1:
                raise self.PortAudioError
            return {
                "name": "USB",
                "default_samplerate": 48e3,
                "max_input_channels": 1,
                "hostapi": 0,
            }

    monkeypatch.setattr(devices, "_sounddevice", Library)
    assert [(device.index, device.name) for device in devices.input_devices()] == [(1, "USB")]
