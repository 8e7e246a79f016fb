"""The command line in a pipe, and with Windows' shells."""

import argparse
import os
import shutil
import subprocess
import sys

import pytest

from xtrace.cli import console, recognize
from xtrace.gui.models.examples import examples
from xtrace.marks.files import write_marks
from xtrace.marks.tiers import Mark, Marks, Tier
from xtrace.runs.preparing import compile_kernels

XTRACE = [sys.executable, "-m", "xtrace"]
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def test_piped_output_keeps_ipa_in_any_locale(tmp_path):
    write_marks(tmp_path / "a.TextGrid", Marks((Tier("phones", (Mark(0, 1, "ʃə"),)),)))
    command, environment = [*XTRACE, "labels", tmp_path / "a.TextGrid"], os.environ | ASCII
    assert "ʃə" in subprocess.check_output(command, env=environment).decode("utf-8")
    done = subprocess.run([*command, "--tier", "x"], env=environment, capture_output=True)
    assert done.returncode == 1 and "phones" in done.stderr.decode("utf-8")


def test_a_reader_that_leaves_is_no_error():
    compile_kernels()
    command, pipe = [*XTRACE, "simulate", "b r aa v ow"], subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe) as process:
        assert process.stdout.readline().startswith(b"cycle,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("*.wav", "a[1].wav b.wav"),
        ("a[1]?wav --format json", "a[1].wav --format json"),
        ("--mic ?.wav", "--mic b.wav"),
        ("*.mp3", "*.mp3"),
        ("--device *", "--device *"),
    ],
)
def test_wildcards(typed, meant, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "b.wav", "a[1].wav", "c.txt":
        (tmp_path / name).touch()
    recognize.configure(parser := argparse.ArgumentParser())
    assert console.expand_wildcards(parser, typed.split()) == meant.split()


def test_only_on_windows_does_xtrace_expand_them(xtrace, tmp_path):
    shutil.copy(examples()[0], tmp_path / "take.flac")
    status, out, _ = xtrace("recognize", tmp_path / "*.flac")
    assert (status, out[:4]) == ((0, "take") if sys.platform == "win32" else (1, ""))
