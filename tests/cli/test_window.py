"""`xtrace [FILE]`: what it says before any window opens."""

import os
import subprocess
import sys

import pytest

from xtrace.cli import main


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("xtrace 0.")


@pytest.mark.parametrize("words", [["recognise"], ["recognise", "a.wav", "--format", "json"]])
def test_a_mistyped_command_gets_a_suggestion(words, capsys):
    with pytest.raises(SystemExit) as exit:
        main(words)
    assert exit.value.code == 2
    assert "did you mean recognize?" in capsys.readouterr().err


def test_a_missing_file_is_one_line(capsys, tmp_path):
    assert main([str(tmp_path / "gone.wav")]) == 1
    assert capsys.readouterr().err.endswith("gone.wav: No such file or directory\n")


def test_a_file_that_is_not_audio_is_one_line(capsys, tmp_path):
    (path := tmp_path / "notes.wav").write_text("not sound")
    assert main([str(path)]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"xtrace: {path}: ")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("display", [None, ":7391"])
def test_no_display_is_one_line(display):
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in names}
    if display:
        environment["DISPLAY"] = display
    done = subprocess.run(
        [sys.executable, "-m", "xtrace"], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1
    assert "display" in done.stderr
