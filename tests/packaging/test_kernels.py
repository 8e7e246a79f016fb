"""Numba's cache cannot stop the program or make it wrong. Each start is a process."""

import os
import subprocess
import sys

import pytest

from xtrace import stopwatch
from xtrace.cli.first_start import NOTICE, showing_compilation
from xtrace.gui.models.examples import SAVED_FIRST_EXAMPLE, sentences
from xtrace.network.parameters import Parameters
from xtrace.runs.files import open_run

INNER = """
from xtrace.kernels import kernel

@kernel
def times(x):
    return {} * x
"""
OUTER = """
from inner import times
from xtrace.kernels import compiled_without_arrays

@compiled_without_arrays
def outer(x):
    return times(x)

print(outer(21), "cached" if outer._dispatcher.stats.cache_hits else "compiled")
"""

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the cache's place is XDG's")


@pytest.fixture
def start(tmp_path):
    """The installation is read-only, also for root: its __pycache__ is a plain file."""
    (tmp_path / "inner.py").write_text(INNER.format(2))
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "__pycache__").touch()
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    command = [sys.executable, tmp_path / "outer.py"]
    return lambda: subprocess.check_output(command, env=environment, text=True).strip()


@on_linux
def test_a_cache_is_used_unless_it_is_damaged_or_stale(start, tmp_path):
    assert [start(), start()] == ["42 compiled", "42 cached"]
    for kind in "*.nbc", "*.nbi":
        (file,) = (tmp_path / "cache").rglob(kind)
        content = file.read_bytes()
        file.write_bytes(content[:200] + bytes(512) + content[712:])
        assert [start(), start()] == ["42 compiled", "42 cached"]
    (tmp_path / "inner.py").write_text(INNER.format(3))
    assert start() == "63 compiled"


@on_linux
def test_it_runs_with_no_folder_to_write_in(start, tmp_path):
    (tmp_path / "cache").touch()
    assert start() == "42 compiled"


def test_importing_xtrace_changes_nothing_in_its_host():
    code = "import sys; hooks = [*sys.meta_path]; import xtrace; sys.exit(hooks != sys.meta_path)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(("starts", "said"), [([], ""), ([-1e9], f"{NOTICE}\n")])
def test_the_command_line_tells_of_a_long_compilation_only(monkeypatch, capsys, starts, said):
    monkeypatch.setattr(stopwatch, "_starts", starts)
    with showing_compilation():
        pass
    assert capsys.readouterr() == ("", said)


def test_the_saved_first_example_is_what_the_network_computes(xtrace, tmp_path):
    """If not, run tools/save_first_example.py."""
    assert xtrace("recognize", sentences()[0], "--save-run", tmp_path / "now.xtrace")[0] == 0
    saved, now = open_run(SAVED_FIRST_EXAMPLE), open_run(tmp_path / "now.xtrace")
    assert saved.changes[0].parameters == Parameters()
    assert [(w.word, w.cycle) for w in saved.winners] == [(w.word, w.cycle) for w in now.winners]
    activations = [[winner.activation for winner in run.winners] for run in (saved, now)]
    assert activations[0] == pytest.approx(activations[1], abs=0.002)
