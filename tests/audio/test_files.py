"""Audio files as they really come."""

import csv
import tracemalloc

import av
import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from xtrace.audio.files import audio_info, find_audio, read_audio, stream_audio
from xtrace.audio.recording import AudioFile
from xtrace.errors import InputError

CODECS = {"m4a": "aac", "mp3": "libmp3lame", "webm": "libopus", "aac": "aac", "caf": "alac"}


def sweep(seconds=1.0, rate=16000):
    """No two parts of it are alike, so a shift in time shows."""
    time = np.arange(round(seconds * rate)) / rate
    return (0.4 * np.sin(2 * np.pi * (200 + 600 * time / seconds) * time)).astype("float32")


def write(path, samples, rate):
    codec = CODECS.get(path.suffix[1:])
    if codec is None:
        kind = {"format": "OGG", "subtype": "OPUS"} if path.suffix == ".opus" else {}
        soundfile.write(path, samples, rate, **kind)
        return path
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, rate=rate, layout="mono")
        frame = av.AudioFrame.from_ndarray(samples[None], format="flt", layout="mono")
        frame.rate, frame.pts = rate, 0
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return path


def difference(got, wanted):
    return np.std(got[: len(wanted)] - wanted) / np.std(wanted)


def test_public_files(shared):
    with (shared / "formats/expected-audio.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows:
        path = shared / "formats" / row["file"]
        info = audio_info(path)
        assert info == (int(row["sample_rate"]), int(row["channels"]), int(row["frames"]))
        assert len(read_audio(path)) == pytest.approx(info.seconds * 16000, abs=1)


@pytest.mark.parametrize("suffix", "wav flac aiff au ogg opus mp3 m4a webm caf".split())
def test_each_format_gives_the_same_sound_whatever_its_name(tmp_path, suffix):
    path = write(tmp_path / f"a.{suffix}", sweep(3, 48000), 48000)
    samples = read_audio(path.rename(tmp_path / "Ünï 12:30 %d.WAV"), warn=pytest.fail)
    assert samples.dtype == np.float32
    assert len(samples) == pytest.approx(48000, abs=400)
    assert difference(samples, sweep(3)) < 0.1


@pytest.mark.parametrize("rate", [8000, 11025, 44100, 192000])
def test_any_rate(tmp_path, rate):
    assert difference(read_audio(write(tmp_path / "a.wav", sweep(1, rate), rate)), sweep()) < 0.01


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (0, 0, 1, 0, 0, -1)])
def test_silent_and_opposed_channels_cost_nothing(tmp_path, gains):
    path = write(tmp_path / "a.wav", np.outer(sweep(), gains), 16000)
    assert difference(read_audio(path), sweep()) < 0.01


def test_a_speaker_on_each_channel_is_kept(tmp_path):
    first = np.arange(16000) < 8000
    both = np.stack([sweep() * first, sweep() * ~first], axis=1)
    assert difference(2 * read_audio(write(tmp_path / "a.wav", both, 16000)), sweep()) < 0.01


@pytest.mark.parametrize("scale", [1, 32768])
def test_wild_floats_are_repaired(tmp_path, scale):
    samples = sweep(1, 48000) * scale
    samples[[10, 500, 9000]] = np.nan, np.inf, -np.inf
    soundfile.write(tmp_path / "a.wav", samples, 48000, "FLOAT")
    assert difference(read_audio(tmp_path / "a.wav"), sweep()) < 0.02


@pytest.mark.parametrize("rate", [16000, 44100])
def test_a_recording_of_no_length_is_not_an_error(tmp_path, rate):
    path = write(tmp_path / "a.wav", np.zeros((0, 2)), rate)
    assert read_audio(path).shape == (0,)
    with AudioFile(path) as file:
        assert file.read(0, 10).shape == (0,)


@pytest.mark.parametrize("suffix", ["wav", "flac", "aiff"])
def test_a_cut_off_file_gives_what_is_left_and_a_warning(tmp_path, suffix):
    path = write(tmp_path / f"a.{suffix}", sweep(3), 16000)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    warnings = []
    samples = read_audio(path, warnings.append)
    assert 16000 < len(samples) < 32000
    assert difference(sweep(3), samples) < 0.01
    assert ["cut off" in str(warning) for warning in warnings] == [True]


@pytest.mark.parametrize("length", [b"\0\0\0\0", b"\xff\xff\xff\xff"])
def test_a_wav_whose_length_was_never_filled_in(tmp_path, length):
    path = write(tmp_path / "a.wav", sweep(), 16000)
    content = path.read_bytes()
    path.write_bytes(content[:4] + length + content[8:40] + length + content[44:])
    assert difference(read_audio(path, warn=pytest.fail), sweep()) < 0.01
    assert audio_info(path).frames == 16000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"bravo seven niner\n" * 99, "not audio"),
        ("bravo seven niner\n".encode("utf-16") * 99, "not audio"),
        (b"RIFF\x24\0\0\0WAVEfmt ", "damaged"),
        (b"ffconcat version 1.0\nfile good.wav\n", "not audio"),
        (np.random.default_rng(0).bytes(20000), "not audio"),
    ],
    ids=["empty", "text", "utf-16", "header", "playlist", "random"],
)
@pytest.mark.parametrize("name", ["a.wav", "a.mp3", "a.raw", "a.au"])
def test_what_is_not_audio_gets_one_line(tmp_path, capfd, content, cause, name):
    write(tmp_path / "good.wav", sweep(), 16000)
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause) as caught:
        read_audio(tmp_path / name)
    assert name in str(caught.value) and "\n" not in str(caught.value)
    assert capfd.readouterr().err == ""


def test_missing_files_folders_and_absurd_rates(tmp_path):
    slow = write(tmp_path / "a.wav", sweep(), 1)
    for path, cause in (
        (tmp_path / "no.wav", "No such|not found|cannot find"),
        (tmp_path, "folder"),
        (slow, "1 Hz"),
    ):
        with pytest.raises(InputError, match=cause):
            read_audio(path)


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg", "mp3", "m4a"])
def test_a_damaged_file_is_read_or_refused_and_never_crashes(tmp_path, suffix):
    path = write(tmp_path / f"a.{suffix}", sweep(0.3), 16000)
    whole = path.read_bytes()

    @given(st.integers(0, len(whole)), st.binary(max_size=8), st.booleans())
    def check(place, junk, cut):
        path.write_bytes(whole[:place] + junk + (b"" if cut else whole[place + len(junk) :]))
        try:
            samples = read_audio(path, warn=str)
            with AudioFile(path) as file:
                file.read(0, 100)
        except InputError:
            return
        assert np.isfinite(samples).all()

    check()


def test_streaming_needs_little_memory(tmp_path):
    with soundfile.SoundFile(tmp_path / "a.wav", "w", 8000, 1) as file:
        for _ in range(60):
            file.write(np.ones(80000, "int16"))
    tracemalloc.start()
    total = sum(len(block) for block in stream_audio(tmp_path / "a.wav"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert total == 600 * 16000
    assert peak < 4e6


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg", "mp3", "m4a", "aac"])
def test_random_access_agrees_with_reading_through(tmp_path, suffix):
    path = write(tmp_path / f"a.{suffix}", sweep(20), 16000)
    whole = read_audio(path)
    with AudioFile(path) as file:
        assert file.frames == pytest.approx(len(whole), abs=1024)
        for start in (270_000, 130_000, 5):
            assert difference(file.read(start, start + 9000), whole[start : start + 9000]) < 0.02
        assert len(file.read(-50, 50)) == len(file.read(file.frames - 50, 10**9)) == 50


def test_folders_are_searched_for_audio_only(tmp_path):
    (tmp_path / "deep/er").mkdir(parents=True)
    (tmp_path / "deep/loop").symlink_to(tmp_path)
    wanted = [tmp_path / name for name in ("b.WAV", "deep/er/a.flac", "take1")]
    for path in wanted:
        soundfile.write(path, sweep(0.1), 16000, format="WAV")
    for name in ("transcripts.txt", "b.TextGrid", "._b.WAV", "notes"):
        (tmp_path / name).write_text("words")
    assert find_audio([tmp_path, wanted[0]]) == wanted
    assert find_audio([tmp_path / "notes", "missing"])[0] == tmp_path / "notes"


@pytest.mark.parametrize(("hours", "read"), [(7, read_audio), (72, audio_info)])
def test_days_of_sound_are_refused_by_the_header(tmp_path, hours, read):
    soundfile.write(path := tmp_path / "long.flac", np.zeros(1000), 1000)
    content = bytearray(path.read_bytes())
    content[22:26] = (hours * 3600 * 1000).to_bytes(4)  # STREAMINFO's count of samples
    path.write_bytes(content)
    with pytest.raises(InputError, match="longer than the limit"):
        read(path)
