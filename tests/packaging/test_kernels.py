"""Kernels that are compiled once, stored as machine code, and called without Numba."""

import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from xtrace.compiling import store, translating
from xtrace.compiling.kernels import CompiledKernel, kernel
from xtrace.gui.models.examples import SAVED_FIRST_EXAMPLE, examples
from xtrace.network.parameters import Parameters
from xtrace.runs.files import open_run
from xtrace.runs.preparing import compile_kernels

SCALE = 2


class Table(NamedTuple):
    weight: float
    cells: np.ndarray


@kernel
def _scaled(value):
    return max(SCALE * value, 0)


def total(table, extra, negate):
    found = 0.0
    for row in range(table.cells.shape[0]):
        for column in range(table.cells.shape[1]):
            found += table.weight * (row + 1) * _scaled(table.cells[row, column])
    return int(-found if negate else found) + extra


def fill(cells, step):
    for at in range(0, len(cells), step):
        cells[at] = 1


ARGUMENTS = Table(0.5, np.array([[1, -2, 3], [4, 5, -6]], np.int16)), 1000, True


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "folders", lambda: [tmp_path / "first", tmp_path / "second"])
    return tmp_path


@pytest.mark.parametrize("kind", [np.int16, np.float64])
def test_machine_code_gives_what_python_gives(kind, folder):
    table = ARGUMENTS[0]._replace(cells=ARGUMENTS[0].cells.astype(kind))
    assert CompiledKernel(total)(table, 1000, True) == total(table, 1000, True) == 978


def test_stored_code_is_used_until_a_constant_changes(folder, monkeypatch):
    CompiledKernel(total)(*ARGUMENTS)
    with monkeypatch.context() as patch:
        patch.delattr(translating, "translate")
        assert CompiledKernel(total)(*ARGUMENTS) == 978
    monkeypatch.setitem(globals(), "SCALE", 4)
    assert not CompiledKernel(total).is_compiled(*ARGUMENTS)
    assert CompiledKernel(total)(*ARGUMENTS) == 956


def test_damaged_code_is_compiled_again(folder):
    CompiledKernel(total)(*ARGUMENTS)
    (file,) = folder.rglob("*.kernel")
    file.write_bytes(file.read_bytes()[:-50])
    assert not CompiledKernel(total).is_compiled(*ARGUMENTS)
    assert CompiledKernel(total)(*ARGUMENTS) == 978
    assert CompiledKernel(total).is_compiled(*ARGUMENTS)


@pytest.mark.parametrize(("blocked", "kept"), [(["first"], 1), (["first", "second"], 0)])
def test_it_runs_where_it_cannot_write(folder, blocked, kept):
    for name in blocked:
        (folder / name).touch()
    assert CompiledKernel(total)(*ARGUMENTS) == 978
    assert len(list(folder.rglob("*.kernel"))) == kept


def test_what_it_cannot_do_is_an_error(folder):
    with pytest.raises(ValueError, match="C order"):
        CompiledKernel(fill)(np.zeros(8)[::2], 1)
    with pytest.raises(RuntimeError, match="fill"):
        CompiledKernel(fill)(np.zeros(8), 0)


def test_a_later_process_recognizes_without_numba():
    compile_kernels()
    code = (
        "import sys, xtrace; print(xtrace.recognize(sys.argv[1])[0].word, 'numba' in sys.modules)"
    )
    environment = os.environ | {"PYTHONHASHSEED": "random"}
    done = subprocess.check_output([sys.executable, "-c", code, examples()[0]], env=environment)
    assert done.split() == [b"authenticate", b"False"]


def test_the_saved_first_example_is_what_the_network_computes(xtrace, tmp_path):
    """If not, run tools/save_first_example.py."""
    assert xtrace("recognize", examples()[0], "--save-run", tmp_path / "now.xtrace")[0] == 0
    saved, now = open_run(SAVED_FIRST_EXAMPLE), open_run(tmp_path / "now.xtrace")
    assert saved.changes[0].parameters == Parameters()
    assert [(w.word, w.cycle) for w in saved.winners] == [(w.word, w.cycle) for w in now.winners]
    activations = [[winner.activation for winner in run.winners] for run in (saved, now)]
    assert activations[0] == pytest.approx(activations[1], abs=0.002)
