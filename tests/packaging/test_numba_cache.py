"""Numba's cache cannot stop the program. Each case is a process with one small kernel."""

import os
import subprocess
import sys

import pytest

from xtrace.cli.first_start import NOTICE, showing_compilation
from xtrace.compiling import stopwatch

KERNEL = """
import xtrace
from numba import njit

@njit(cache=True)
def double(x):
    return 2 * x

print(double(21), "cached" if double.stats.cache_hits else "compiled")
"""


@pytest.fixture
def start(tmp_path):
    """The installation is read-only, also for root: its __pycache__ is a plain file."""
    (tmp_path / "kernel.py").write_text(KERNEL)
    (tmp_path / "__pycache__").touch()
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    command = [sys.executable, tmp_path / "kernel.py"]
    return lambda: subprocess.check_output(command, env=environment, text=True).strip()


pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the cache's place is XDG's")


def test_a_read_only_install_uses_the_users_cache_and_mends_it(start, tmp_path):
    assert start() == "42 compiled"
    (index,) = (tmp_path / "cache").rglob("*.nbi")
    index.write_bytes(b"")
    assert start() == "42 compiled"
    assert start() == "42 cached"


def test_it_runs_with_no_folder_to_write_in(start, tmp_path):
    (tmp_path / "cache").touch()
    assert start() == "42 compiled"


@pytest.mark.parametrize(("starts", "said"), [([], ""), ([-1e9], f"{NOTICE}\n")])
def test_the_command_line_tells_of_a_long_compilation_only(monkeypatch, capsys, starts, said):
    monkeypatch.setattr(stopwatch, "_starts", starts)
    with showing_compilation():
        pass
    assert capsys.readouterr() == ("", said)
