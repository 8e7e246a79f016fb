"""What Windows refuses and other systems allow. Run these under Wine too."""

import os
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
import soundfile

from xtrace.audio.recording import AudioFile
from xtrace.errors import InputError
from xtrace.marks.files import read_marks
from xtrace.runs.store import Store
from xtrace.saving import save_bytes

BUNDLE = Path(__file__).parents[1] / "packaging" / "bundle"
only_windows = pytest.mark.skipif(sys.platform != "win32", reason="it needs Windows, or Wine")


@pytest.mark.parametrize("content", [None, b"new"])
def test_a_recording_that_is_open_can_be_deleted_or_replaced(tmp_path, content):
    soundfile.write(path := tmp_path / "take.wav", np.full(200_000, 0.5), 16000)
    with AudioFile(path) as sound:
        save_bytes(path, content) if content else path.unlink()
        assert sound.read(150_000, 150_002).tolist() == [0.5, 0.5]
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [content] * bool(content)


def test_a_run_that_is_open_can_be_deleted(tmp_path):
    store = Store(path := tmp_path / "run")
    store.put("name", b"content")
    store.complete()
    path.unlink()
    assert store.get("name") == b"content"


@only_windows
def test_a_file_that_another_program_holds_is_kept_and_named(tmp_path):
    (path := tmp_path / "table.csv").write_text("old")
    with path.open("rb"), pytest.raises(InputError, match="another program has it open"):
        save_bytes(path, b"new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_end_of_the_input_is_seen_without_waiting_for_it():
    code = (
        "import time; from xtrace.windows import input_has_ended as ended\n"
        "print(ended(), flush=True)\n"
        "while not ended(): time.sleep(0.01)"
    )
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", code], stdin=pipe, stdout=pipe) as process:
        assert process.stdout.readline().strip() == b"False"
        process.communicate(b"stray text\n", timeout=60)
    assert process.returncode == 0


def test_backslashes_in_a_master_label_files_paths_part_folders(tmp_path):
    names = [r"C:\new\tests\012\a.lab", r"*\b.lab"]
    entries = "".join(f'"{name}"\r\n0 2500000 x\r\n.\r\n' for name in names)
    (path := tmp_path / "all.mlf").write_bytes(f"#!MLF!#\r\n{entries}".encode())
    assert [tier.name for tier in read_marks(path).tiers] == names


def test_the_bundle_has_no_path_that_explorer_cannot_unzip(tmp_path_factory):
    shorten_paths = runpy.run_path(str(BUNDLE / "build.py"))["shorten_paths"]
    bundle, deep = tmp_path_factory.mktemp("b"), "third_party/" * 10 + "LICENSE"
    (licence := bundle / "torch.dist-info/licenses" / deep).parent.mkdir(parents=True)
    licence.write_text("terms")
    shorten_paths(bundle)
    (packed,) = (file for file in bundle.rglob("*") if file.is_file())
    with zipfile.ZipFile(packed) as archive:
        assert archive.read(deep) == b"terms"
    (bundle / ("x" * 141)).touch()
    with pytest.raises(SystemExit, match="too long"):
        shorten_paths(bundle)


@pytest.mark.skipif("WINEPREFIX" not in os.environ, reason="it writes to the registry: Wine only")
@only_windows
def test_the_installer_registers_the_file_type_and_takes_it_back(tmp_path):
    import winreg

    (folder := tmp_path / "my programs (1)").mkdir()
    shutil.copy(BUNDLE / "windows" / "install.cmd", folder)
    (program := folder / "xtrace-window.exe").touch()
    key = winreg.HKEY_CURRENT_USER, r"Software\Classes\xtrace.run\shell\open\command"
    subprocess.run(["cmd", "/c", "install.cmd"], cwd=folder, input=b"\n", timeout=60)
    assert winreg.QueryValue(*key) == f'"{program}" "%1"'
    subprocess.run(["cmd", "/c", "install.cmd", "/uninstall"], cwd=folder, timeout=60)
    with pytest.raises(FileNotFoundError):
        winreg.QueryValue(*key)
