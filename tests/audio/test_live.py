"""The microphone and the player, through a real PortAudio device."""

import subprocess
import time

import numpy as np
import pytest
import soundfile

from xtrace.audio import devices, microphone, player
from xtrace.audio.microphone import Microphone
from xtrace.audio.player import Player


def tone(hertz, seconds, rate=16000, size=0.5):
    return (size * np.sin(2 * np.pi * hertz * np.arange(seconds * rate) / rate)).astype("float32")


def pitch(samples):
    return np.abs(np.fft.rfft(samples)).argmax() * 16000 / len(samples)


def sounding(samples):
    loud = np.flatnonzero(np.abs(samples) > 0.05)
    return samples[loud[0] : loud[-1]]


def listen(source, until):
    parts, deadline = [source.read()], time.monotonic() + 30
    while not until():
        assert time.monotonic() < deadline
        time.sleep(0.01)
        parts.append(source.read())
    return np.concatenate(parts)


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def listen_for(source, seconds):
    end = time.monotonic() + seconds
    return listen(source, lambda: time.monotonic() > end)


def test_the_default_devices_come_first(virtual_microphone):
    assert devices.input_devices()[0].default
    assert devices.output_devices()[0].default


def test_listening_goes_on_after_the_devices_are_listed_again(virtual_microphone, tmp_path):
    soundfile.write(tmp_path / "tone.wav", tone(440, 5), 16000)
    with Microphone() as source:
        listen_for(source, 0.2)
        devices.rescan_devices()
        virtual_microphone.play(tmp_path / "tone.wav", wait=False)
        listen(source, lambda: source.level > 0.2)
        assert source.dropped and source.problem is None


def test_silence_is_noticed_then_a_tone_is_heard(virtual_microphone, tmp_path, monkeypatch):
    monkeypatch.setattr(microphone, "ZEROS_SECONDS", 0.3)
    soundfile.write(tmp_path / "tone.wav", tone(440, 1, 44100), 44100)
    with Microphone() as source:
        listen(source, lambda: source.notice)
        assert "permission" in source.notice
        assert source.problem is None
        virtual_microphone.play(tmp_path / "tone.wav", wait=False)
        heard = [listen(source, lambda: source.level > 0.45)]
        heard.append(listen(source, lambda: source.level < 0.01))
        assert (source.notice, source.clipped) == (None, False)
    heard = sounding(np.concatenate([*heard, source.read()]))
    assert pitch(heard) == pytest.approx(440, abs=3)
    assert np.count_nonzero(np.abs(heard) > 0.25) == pytest.approx(16000 * 2 / 3, rel=0.1)


def test_unplugging_keeps_what_was_heard_and_the_device_can_return(virtual_microphone, tmp_path):
    soundfile.write(tmp_path / "loud.wav", tone(300, 0.5, size=3).clip(-1, 1), 16000)
    with Microphone() as source:
        wait_until(lambda: len(source.read()))
        virtual_microphone.play(tmp_path / "loud.wav")
        virtual_microphone.unplug()
        kept = listen(source, lambda: source.problem)
        assert source.clipped
        assert pitch(sounding(kept)) == pytest.approx(300, abs=5)
        source.stop()
        assert "unplugged" in source.problem
        virtual_microphone.plug_in()
        source.start()
        wait_until(lambda: len(source.read()))
        assert source.problem is None


def test_an_unknown_device_names_the_real_ones(virtual_microphone):
    with Microphone("Studio 9000") as source:
        assert devices.input_devices()[0].name in source.problem
        assert len(source.read()) == 0


def test_sound_that_nobody_reads_is_counted_as_dropped(virtual_microphone, monkeypatch):
    monkeypatch.setattr(microphone, "_WAITING_BLOCKS", 2)
    with Microphone() as source:
        wait_until(lambda: source.dropped > 3)
    assert len(source.read()) == pytest.approx(2 * 320, abs=2)


def test_slow_playback_keeps_its_pitch_and_takes_longer(virtual_microphone):
    sound = np.concatenate([tone(900, 1, 22050), tone(220, 0.5, 22050), tone(900, 1, 22050)])
    output = Player()
    with Microphone() as source:
        wait_until(lambda: len(source.read()))
        output.play(lambda first, last: sound[first:last], 1.0, 1.5, speed=0.5, rate=22050)
        assert output.audible
        heard = [listen(source, lambda: not output.playing), listen_for(source, 0.6)]
    output.stop()
    heard = sounding(np.concatenate(heard))
    assert output.position == 1.5
    assert pitch(heard) == pytest.approx(220, abs=4)
    assert np.count_nonzero(np.abs(heard) > 0.25) == pytest.approx(16000 * 2 / 3, rel=0.15)


def test_the_clock_goes_on_when_the_loudspeaker_vanishes(virtual_microphone, monkeypatch):
    monkeypatch.setattr(player, "STALL_SECONDS", 0.5)
    output = Player()
    output.play(lambda first, last: np.zeros(last - first, "float32"), 0, 60)
    wait_until(lambda: output.position > 0.1)
    virtual_microphone.unplug()
    wait_until(lambda: output.problem)
    then = output.position
    wait_until(lambda: output.position > then + 0.1)
    assert output.playing and not output.audible
    output.stop()


@pytest.mark.parametrize(("channel", "heard"), [(None, True), (2, True), (0, False)])
def test_a_voice_on_input_3_of_4(virtual_microphone, tmp_path, monkeypatch, channel, heard):
    inputs = "aux0,aux1,aux2,aux3"
    sink = "module-null-sink", "sink_name=four", "rate=48000", "channels=4", f"channel_map={inputs}"
    subprocess.run(["pactl", "load-module", *sink], check=True)
    monkeypatch.setenv("PULSE_SOURCE", "four.monitor")
    soundfile.write(tmp_path / "a.wav", tone(440, 3)[:, None] * [0, 0, 1, 0], 16000)
    with Microphone(channel=channel) as source:
        player = subprocess.Popen(
            ["paplay", "-d", "four", f"--channel-map={inputs}", tmp_path / "a.wav"]
        )
        samples = listen(source, lambda: player.poll() is not None)
    assert len(samples) and (np.abs(samples).max() > 0.1) == heard
