"""The Linux bundle's install.sh, on a bundle whose program is a one-line script."""

import configparser
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it is the Linux bundle's")


@pytest.fixture
def bundle(tmp_path):
    folder = tmp_path / "un packed"
    shutil.copytree(ROOT / "packaging/bundle/linux", folder / "share")
    shutil.copytree(ROOT / "resources/icons", folder / "share", dirs_exist_ok=True)
    (folder / "share/install.sh").rename(folder / "install.sh")
    (folder / "_internal").mkdir()
    (folder / "xtrace").write_text("#!/bin/sh\necho started\n")
    (folder / "xtrace").chmod(0o755)
    return folder


def script(folder, home, *words):
    environment = {"HOME": str(home), "PATH": "/usr/bin:/bin"}
    command = ["sh", folder / "install.sh", *words]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_it_installs_again_and_uninstalls(bundle, tmp_path):
    home = tmp_path / "Ann Ö"
    assert [script(bundle, home).returncode for _ in range(2)] == [0, 0]
    shutil.rmtree(bundle)
    local = home / ".local"
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(local / "share/applications/xtrace.desktop")
    program, files = shlex.split(entry["Desktop Entry"]["Exec"])
    assert files == "%f"
    for command in program, local / "bin/xtrace":
        assert subprocess.check_output([command]) == b"started\n"
    if shutil.which("update-mime-database"):
        kind = entry["Desktop Entry"]["MimeType"].rstrip(";")
        assert f"{kind}:*.xtrace" in (local / "share/mime/globs2").read_text()
    (settings := local / "share/xtrace/settings.json").parent.mkdir()
    settings.touch()
    assert script(local / "lib/xtrace", home, "--uninstall").returncode == 0
    assert list(local.rglob("*xtrace*")) == [settings.parent]
    assert settings.exists()


@pytest.mark.parametrize("other", ["bin/xtrace", "lib/xtrace/notes.txt"])
def test_it_replaces_nothing_that_is_not_its_own(bundle, tmp_path, other):
    (path := tmp_path / "prefix" / other).parent.mkdir(parents=True)
    path.write_text("mine")
    assert script(bundle, tmp_path, tmp_path / "prefix").returncode == 1
    script(bundle, tmp_path, "--uninstall", tmp_path / "prefix")
    assert path.read_text() == "mine"
