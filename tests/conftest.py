"""Fixtures for every test: a private home, the shared data, a virtual microphone, no leaks."""

import ctypes
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from xtrace.cli import main
from xtrace.language import models as language_models

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
collect_ignore = ["language"] if "WINEPREFIX" in os.environ else []  # safetensors does not load

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    under_wine = sys.platform == "win32" and hasattr(ctypes.cdll.ntdll, "wine_get_version")
    if under_wine and (mark := item.get_closest_marker("not_under_wine")):
        pytest.skip(f"under Wine, {mark.args[0]}")


@pytest.fixture(scope="session")
def shared():
    """The folder of public recordings and label files, which is not part of the project."""
    folder = Path(os.environ.get("XTRACE_DATA") or Path(__file__).parents[2] / "shared")
    if not (folder / "speech").is_dir() and not (folder / "formats").is_dir():
        pytest.skip(f"no shared data in {folder}: set XTRACE_DATA")
    return folder.resolve()


@pytest.fixture(scope="session", autouse=True)
def _session_home(tmp_path_factory):
    """Keeps fixtures that outlive one test out of the user's own folder too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XTRACE_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def xtrace_home(tmp_path_factory, monkeypatch):
    """Settings, recent runs and autosaves start empty in every test."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XTRACE_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def _no_leaked_threads():
    before = set(threading.enumerate())
    yield
    deadline = time.monotonic() + 5
    # A thread that a C library started, such as PortAudio's, shows as a dummy and cannot be joined.
    started = [
        thread
        for thread in threading.enumerate()
        if thread not in before and not isinstance(thread, threading._DummyThread)
    ]
    for thread in started:
        thread.join(max(0, deadline - time.monotonic()))
    leaked = [thread.name for thread in started if thread.is_alive()]
    assert not leaked, f"the test left threads running: {leaked}"


@pytest.fixture
def xtrace(capsys):
    """Runs a command, and gives its status, stdout and stderr."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


class VirtualMicrophone:
    """A PulseAudio server with one silent room. The default input hears what is played in it."""

    def __init__(self, folder):
        self._folder = folder
        self._processes = []
        self.environment = {
            "PULSE_SERVER": f"unix:{folder}/socket",
            "PULSE_SOURCE": "room.monitor",
            "PULSE_SINK": "room",
        }

    def plug_in(self):
        self._start(
            "pulseaudio",
            "-n",
            "--exit-idle-time=-1",
            "--use-pid-file=no",
            "-L",
            f"module-native-protocol-unix auth-anonymous=1 socket={self._folder}/socket",
            "-L",
            "module-null-sink sink_name=room rate=48000 channels=1 norewinds=1",
        )
        deadline = time.monotonic() + 20
        while self._start("pactl", "get-sink-volume", "room").wait() != 0:
            assert time.monotonic() < deadline, "PulseAudio did not start"
            time.sleep(0.05)

    def play(self, path, wait=True):
        """Say a WAV or FLAC file into the microphone."""
        player = self._start("paplay", "-d", "room", str(path))
        if wait:
            assert player.wait(120) == 0
        return player

    def unplug(self):
        while self._processes:
            process = self._processes.pop()
            process.kill()
            process.wait()

    def _start(self, *command):
        home = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), str(self._folder))
        process = subprocess.Popen(
            command,
            env=os.environ | self.environment | home,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self._processes.append(process)
        return process


@pytest.fixture
def virtual_microphone(monkeypatch):
    """The default input and output of this process and its children, for one test."""
    if not all(map(shutil.which, ("pulseaudio", "pactl", "paplay"))):
        pytest.skip("the virtual microphone needs pulseaudio and pulseaudio-utils")
    from xtrace.audio.devices import rescan_devices

    # Not under tmp_path: a socket's path must be short.
    with tempfile.TemporaryDirectory(prefix="xtrace-") as folder:
        microphone = VirtualMicrophone(folder)
        try:
            microphone.plug_in()
            with monkeypatch.context() as patch:
                for name, value in microphone.environment.items():
                    patch.setenv(name, value)
                rescan_devices()
                yield microphone
        finally:
            microphone.unplug()
    rescan_devices()


class MadeUpLanguageModel:
    """Once it has read a key of `expects`, it expects that word."""

    def __init__(self, expects):
        if "WINEPREFIX" in os.environ:
            pytest.skip("under Wine, tokenizers does not load")
        from tokenizers import Tokenizer, models, normalizers, pre_tokenizers

        words = ["?", *dict.fromkeys([*expects, *expects.values(), "goat", "coat", "the", "sixty"])]
        self.tokenizer = Tokenizer(models.WordLevel({word: n for n, word in enumerate(words)}, "?"))
        self.tokenizer.normalizer = normalizers.Lowercase()
        self.tokenizer.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
        self.beginnings = np.arange(len(words))
        self._expects = {words.index(key): words.index(word) for key, word in expects.items()}

    def tokens(self, text):
        return self.tokenizer.encode(text).ids

    def read(self, tokens, memory):
        from xtrace.language.transformer import NO_MEMORY

        scores = np.zeros(len(self.beginnings), np.float32)
        read = [*memory[0, 0, 0, :, 0], *tokens]
        scores[[self._expects[token] for token in read if token in self._expects]] = 3
        return scores, np.pad(NO_MEMORY, [(0, 0)] * 3 + [(0, len(tokens)), (0, 0)]) + np.c_[tokens]


@pytest.fixture
def made_up_model(monkeypatch):
    """Opens one, and gives its name."""
    monkeypatch.setattr(language_models, "_opened", {})

    def open_one(**expects):
        language_models._opened["made up"] = MadeUpLanguageModel(expects)
        return "made up"

    return open_one
