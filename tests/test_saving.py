import errno
import io
import os
import zipfile
from contextlib import suppress

import numpy as np
import pytest
from numpy.lib import format as npy

from xtrace import arrays
from xtrace.errors import InputError
from xtrace.evaluation.sweep_table import SweepRow, SweepTable
from xtrace.saving import StrictFile, check_savable, replacing, save_bytes


@pytest.fixture
def fill_at(monkeypatch):
    """`fill_at(n)`: the next write past byte n is cut there and fails. Then there is room again."""
    write = StrictFile._write_some

    def fill_at(size):
        def filling(file, data):
            if file.tell() < size:
                return write(file, data[: size - file.tell()])
            monkeypatch.setattr(StrictFile, "_write_some", write)
            raise OSError(errno.ENOSPC, "No space left on device")

        monkeypatch.setattr(StrictFile, "_write_some", filling)

    return fill_at


@pytest.mark.parametrize("complaint", [None, AssertionError])
def test_a_failed_write_counts_whatever_a_library_makes_of_it(tmp_path, fill_at, complaint):
    (path := tmp_path / "take.flac").write_bytes(b"old")
    fill_at(1000)
    with pytest.raises(InputError, match=r"take\.flac: .*No space left"), replacing(path) as file:
        with suppress(OSError):
            file.write(bytes(100_000))
        if complaint:
            raise complaint
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (path := tmp_path / "marks").write_bytes(b"old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # no file is read-only to root
    with pytest.raises(InputError, match="read-only"):
        save_bytes(path, b"new")
    assert path.read_bytes() == b"old"


def test_a_place_can_be_tried_before_the_work(tmp_path, fill_at):
    check_savable(tmp_path / "a.model")
    fill_at(0)
    with pytest.raises(InputError, match="No space left"):
        check_savable(tmp_path / "a.model")
    assert not list(tmp_path.iterdir())


def test_a_sweep_keeps_whole_rows_on_a_full_disk(tmp_path, fill_at):
    table = SweepTable(["feedback"], "v1-0123456789", path := tmp_path / "sweep.csv")
    table.add((1,), SweepRow(*range(10)))
    before = path.read_bytes()
    fill_at(len(before) + 5)
    with pytest.raises(InputError, match=r"sweep\.csv: .*No space left"):
        table.add((2,), SweepRow(*range(10)))
    assert path.read_bytes() == before


def test_array_files_that_would_swell_are_refused():
    claim = {"descr": "<i4", "fortran_order": False, "shape": (10**12, 0)}
    npy.write_array_header_1_0(empty := io.BytesIO(), claim)
    for members, cause in [
        ({"a.npy": empty.getvalue()}, "damaged"),
        ({f"{n}{'a' * 60_000}": b"" for n in range(8)}, "too many members"),
        ({"header.json": b'{"a":[' + b"{}," * 3_000_000 + b"{}]}"}, "values"),
    ]:
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, content in ({"header.json": b"{}"} | members).items():
                archive.writestr(name, content)
        with pytest.raises(ValueError, match=cause):
            arrays.unpack(packed.getvalue(), 32 << 20)
    kept = arrays.unpack(arrays.pack({}, {"a": np.zeros((0, 5000))}), 1 << 20)[1]
    assert kept["a"].shape == (0, 5000)
