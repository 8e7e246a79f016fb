"""Sound devices. The only module that touches PortAudio, which need not be installed."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from xtrace.errors import InputError

Direction = Literal["input", "output"]

_lock = threading.RLock()
"""PortAudio's own calls are not thread-safe."""
_open_streams: set["Stream"] = set()
_MOST_CHANNELS = {"input": 32, "output": 2}
_MOST_DEVICES = 1024
_SCANNING_SHARE = 0.05
"""Of the time, at most, while playing is started again and again."""
_fresh_until = 0.0


@dataclass(frozen=True)
class Device:
    """A microphone or loudspeaker, as PortAudio lists it."""

    index: int
    """Good only until the next rescan: remember a device by its name."""
    name: str
    rate: int
    channels: int
    default: bool

    def __str__(self) -> str:
        return self.name


Choice = Device | str | int | None
"""A device, its name or a part of that, its index, or None for the default."""


def input_devices() -> list[Device]:
    """Microphones, the default first. Empty where PortAudio is missing."""
    return _devices("input")


def output_devices() -> list[Device]:
    """Loudspeakers, the default first. Empty where PortAudio is missing."""
    return _devices("output")


def portaudio_problem() -> str | None:
    """Why no device can be used at all, and how to mend that."""
    try:
        _sounddevice()
    except InputError as error:
        return str(error)
    return None


class Stream:
    """A started float32 stream at its device's own rate, with every input, or two outputs.

    `interrupted` is called when `rescan_devices` has stopped it for a moment.
    """

    def __init__(
        self,
        direction: Direction,
        choice: Choice,
        callback: Callable[..., None],
        interrupted: Callable[[], object],
    ) -> None:
        self._direction, self._callback, self._interrupted = direction, callback, interrupted
        with _lock:
            device = _find(direction, choice)
            self.rate, self.channels = device.rate, min(_MOST_CHANNELS[direction], device.channels)
            self.block_frames = device.rate // 50
            self._follows_default = choice is None or choice == ""
            try:
                self._start(device)
            except InputError:
                if self.channels <= 2:
                    raise
                self.channels = 2  # some drivers list more than they can open
                self._start(device)
            self.latency: float = self._stream.latency
            _open_streams.add(self)

    def close(self) -> None:
        with _lock:
            self._stop()
            _open_streams.discard(self)

    def _start(self, device: Device) -> None:
        sounddevice, stream = _sounddevice(), None
        kind = sounddevice.InputStream if self._direction == "input" else sounddevice.OutputStream
        try:
            stream = kind(
                device=device.index,
                samplerate=self.rate,
                channels=min(self.channels, device.channels),
                dtype="float32",
                blocksize=self.block_frames,
                latency=0.1,  # room for the callback to wait for the interpreter
                callback=self._callback,
            )
            stream.start()
        except sounddevice.PortAudioError as error:
            if stream is not None:
                stream.close(ignore_errors=True)
            raise InputError(
                f'cannot open "{device.name}": it may be unplugged, in use by another program, '
                f"or not allowed in the system's privacy settings ({error.args[0]})"
            ) from error
        self._stream: Any = stream
        self._name = device.name

    def _stop(self) -> None:
        stream, self._stream = self._stream, None
        if stream is not None:
            stream.abort(ignore_errors=True)
            stream.close(ignore_errors=True)

    def _start_again(self) -> None:
        """If that fails, no more callbacks come, just as when a device is unplugged."""
        with suppress(InputError):
            self._start(_chosen(self._direction, None if self._follows_default else self._name))
            self._interrupted()


def rescan_devices() -> None:
    """Notice what was plugged in or out, or made the default. Open streams stop for a moment."""
    global _fresh_until
    with _lock:
        if (sounddevice := sys.modules.get("sounddevice")) is None:
            return
        for stream in _open_streams:
            stream._stop()
        began = time.monotonic()
        # PortAudio lists devices only as it starts, and sounddevice has no public restart.
        with suppress(sounddevice.PortAudioError):
            sounddevice._terminate()
        with suppress(sounddevice.PortAudioError):
            sounddevice._initialize()
        _fresh_until = began + (time.monotonic() - began) / _SCANNING_SHARE
        for stream in _open_streams:
            stream._start_again()


def _find(direction: Direction, choice: Choice) -> Device:
    """In a fresh list. Only playing makes do with an older one, rather than interrupt speech."""
    if direction == "input" or not (_open_streams or time.monotonic() < _fresh_until):
        rescan_devices()
    _sounddevice()  # which says so if PortAudio is missing
    return _chosen(direction, choice)


def _chosen(direction: Direction, choice: Choice) -> Device:
    devices = _devices(direction)
    noun = "microphone" if direction == "input" else "loudspeaker"
    if not devices:
        raise InputError(f"no {noun} was found: plug one in and try again")
    if choice is None or choice == "":
        return devices[0]
    wanted = str(choice).casefold()
    matches = [
        device for device in devices if wanted in (device.name.casefold(), f"{device.index}")
    ]
    if not isinstance(choice, int):
        matches += [device for device in devices if wanted in device.name.casefold()]
    if not matches:
        names = ", ".join(f'"{device.name}"' for device in devices)
        raise InputError(f'no {noun} "{choice}" was found: choose from {names}')
    return matches[0]


def _devices(direction: Direction) -> list[Device]:
    with _lock:
        if portaudio_problem():
            return []
        sounddevice = _sounddevice()
        try:
            listed = _listed(sounddevice)
            default = sounddevice.default.device[direction]
        except sounddevice.PortAudioError:
            return []
    devices = [
        Device(
            index,
            facts["name"],
            round(facts["default_samplerate"]),
            facts[f"max_{direction}_channels"],
            index == default,
        )
        for index, facts in listed.items()
        # Windows lists each device once for each of its sound systems.
        if facts[f"max_{direction}_channels"] > 0
        and (default not in listed or facts["hostapi"] == listed[default]["hostapi"])
    ]
    return sorted(devices, key=lambda device: not device.default)


def _listed(sounddevice: Any) -> dict[int, Any]:
    """One device whose name is not UTF-8 cannot be opened. It must not hide the others."""
    with suppress(UnicodeDecodeError):
        return dict(enumerate(sounddevice.query_devices()))
    listed = {}
    with suppress(sounddevice.PortAudioError):  # which ends the list
        for index in range(_MOST_DEVICES):
            with suppress(UnicodeDecodeError):
                listed[index] = sounddevice.query_devices(index)
    return listed


def _sounddevice() -> Any:
    try:
        import sounddevice
    except OSError as error:
        raise InputError(
            "sound devices need the PortAudio library: "
            "install it (on Debian or Ubuntu, sudo apt install libportaudio2)"
        ) from error
    except Exception as error:  # its own error class does not exist until the import succeeds
        raise InputError(f"the sound system did not start ({error})") from error
    return sounddevice
