"""Devices that come and go, with a stand-in for PortAudio that lists them only as it starts."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

from xtrace.audio import devices
from xtrace.audio.microphone import Microphone
from xtrace.gui.playback.devices import device_names


class PortAudio:
    PortAudioError = OSError

    def __init__(self):
        self.plugged, self.streams = ["built-in"], []
        """The last one is the default."""
        self._initialize()

    def _terminate(self):
        assert not self.streams, "PortAudio was ended under an open stream"

    def _initialize(self):
        self._listed = list(self.plugged)
        self.default = SimpleNamespace(
            device=dict.fromkeys(("input", "output"), len(self._listed) - 1)
        )

    def query_devices(self):
        facts = {"max_input_channels": 1, "max_output_channels": 2, "default_samplerate": 16000}
        return [{"name": name, "hostapi": 0, **facts} for name in self._listed]

    def InputStream(self, device, callback, **_):
        stream = SimpleNamespace(name=self._listed[device], callback=callback, latency=0.1)
        stream.start, stream.abort = lambda: self.streams.append(stream), lambda **_: None
        stream.close = lambda **_: self.streams.remove(stream)
        return stream

    OutputStream = InputStream

    @property
    def in_use(self):
        return [stream.name for stream in self.streams]


@pytest.fixture
def system(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", system := PortAudio())
    monkeypatch.setattr(devices, "_fresh_until", 0.0)
    return system


@pytest.mark.parametrize("direction", ["input", "output"])
def test_a_new_default_is_used_from_the_next_start(system, direction):
    system.plugged.append("headset")
    stream = devices.Stream(direction, None, print, print)
    assert system.in_use == ["headset"]
    stream.close()


@pytest.mark.parametrize(("chosen", "then"), [(None, "headset"), ("built-in", "built-in")])
def test_the_menu_finds_a_headset_while_listening_goes_on(system, chosen, then):
    with Microphone(chosen) as microphone:
        system.plugged.append("headset")
        assert device_names("input") == ["headset", "built-in"]
        assert system.in_use == [then]
        status = SimpleNamespace(input_overflow=False)
        system.streams[0].callback(np.full((320, 1), 0.5, "float32"), 320, None, status)
        assert len(microphone.read()) == 320
        assert (microphone.dropped, microphone.problem) == (1, None)
    assert not system.streams


def test_playing_does_not_interrupt_listening(system):
    with Microphone() as microphone:
        devices._fresh_until = 0.0
        devices.Stream("output", None, print, print).close()
        assert microphone.dropped == 0
