"""Playback with no device, and the change of tempo."""

import sys
from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest

from xtrace.audio import devices, player
from xtrace.audio.microphone import Microphone
from xtrace.audio.player import Player
from xtrace.audio.tempo import at_tempo


@pytest.fixture
def no_portaudio(monkeypatch):
    class Refusal:
        def find_spec(self, name, *_):
            if name == "sounddevice":
                raise OSError("PortAudio library not found")

    monkeypatch.delitem(sys.modules, "sounddevice", raising=False)
    monkeypatch.setattr(sys, "meta_path", [Refusal(), *sys.meta_path])


@pytest.fixture
def clock(monkeypatch, no_portaudio):
    clock = SimpleNamespace(now=100.0)
    monkeypatch.setattr(player, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def silence(first, last):
    return np.zeros(last - first, "float32")


def test_without_portaudio_the_message_says_what_to_install(no_portaudio):
    assert devices.input_devices() == devices.output_devices() == []
    with Microphone() as source:
        assert "libportaudio2" in source.problem


def test_without_a_device_time_is_kept(clock):
    output = Player()
    output.play(silence, 2, 5, speed=2)
    clock.now += 1
    assert (output.position, output.playing, output.audible) == (4, True, False)
    clock.now += 1
    assert (output.position, output.playing) == (5, False)


def test_a_loop_goes_round_until_it_is_stopped(clock):
    output = Player()
    output.play(silence, 2, 3, loop=True)
    clock.now += 7.25
    assert (output.position, output.playing) == (2.25, True)
    output.stop()
    clock.now += 0.5
    assert (output.position, output.playing) == (2.25, False)


def test_an_empty_stretch_ends_at_once(clock):
    output = Player()
    output.play(silence, 2, 2, loop=True)
    assert (output.position, output.playing) == (2, False)


@pytest.mark.parametrize("frames", [3, 50])
def test_a_loop_repeats_exactly_its_own_samples(frames):
    ramp = np.arange(1000, dtype="float32")
    stretch = player._Stretch(lambda a, b: ramp[a:b], 0.1, 0.1 + frames / 1000, True, 1000)
    for first in (-7, 0, 45, 140):
        wanted = 100 + np.arange(first, first + 20) % frames
        assert stretch.read(first, first + 20).tolist() == wanted.tolist()


@pytest.mark.parametrize("speed", [0.1, 0.5, 1, 1.7, 4])
def test_tempo_changes_and_pitch_does_not(speed):
    def two_notes(first, last):
        seconds = np.arange(first, last) / 16000
        hertz = np.where(seconds < 0.4 * speed, 130, 310)
        return np.sin(2 * np.pi * hertz * seconds).astype("float32")

    output = np.concatenate(list(islice(at_tempo(two_notes, 16000, speed), 70)))
    for part, hertz in ((output[:3200], 130), (output[11200:14400], 310)):
        assert np.abs(np.fft.rfft(part)).argmax() * 5 == hertz
        assert part.std() == pytest.approx(0.707, abs=0.03)
