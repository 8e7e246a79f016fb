"""The public label files: each reads as expected, survives saving, and opens in Praat."""

import json

import pytest

from xtrace.cli import main
from xtrace.marks.files import losses, read_marks, write_marks


@pytest.fixture
def expected(shared):
    files = {}
    for line in (shared / "formats/expected.tsv").read_text("utf-8").splitlines()[1:]:
        name, *row = line.split("\t")
        files.setdefault(shared / "formats" / name, []).append(row)
    assert len(files) > 20
    return files


def unescaped(text):
    parts = text.split("\\\\")
    return "\\".join(part.replace("\\n", "\n").replace("\\t", "\t") for part in parts)


def test_every_expected_row_is_met(expected, capsys):
    for path, rows in expected.items():
        assert main(["labels", str(path), "--format", "json"]) == 0
        tiers = json.loads(capsys.readouterr().out)["tiers"] or [{"marks": []}]
        for tier, (name, count, start, text, end) in zip(tiers, rows, strict=True):
            marks = [mark for mark in tier["marks"] if mark["text"].strip()]
            assert name == "-" or tier["name"] == name, path
            assert len(marks) == int(count), path
            if marks:
                assert marks[0]["start"] == pytest.approx(float(start), abs=1e-9), path
                assert marks[0]["text"] == unescaped(text), path
                assert marks[-1]["end"] == pytest.approx(float(end), abs=1e-9), path


def test_opening_and_saving_changes_nothing(expected, tmp_path):
    for path in expected:
        marks = read_marks(path)
        if marks.tiers:
            copy = tmp_path / path.name
            write_marks(copy, marks)
            again = read_marks(copy)
            assert (again, again.source.format) == (marks, marks.source.format), path
            extras = [[m.extra for t in each.tiers for m in t.marks] for each in (marks, again)]
            assert extras[0] == extras[1], path
            assert len(losses(marks, marks.source.format, copy)) == len(marks.source.unread), path


def test_praat_finds_every_label_after_conversion(expected, tmp_path, praat_reads):
    for path in expected:
        marks = read_marks(path)
        write_marks(tmp_path / "out.TextGrid", marks)
        found = [mark for _, tier in praat_reads(tmp_path / "out.TextGrid") for mark in tier]
        wanted = [(m.start, m.end, m.text) for tier in marks.tiers for m in tier.marks if m.text]
        assert sorted(mark for mark in found if mark[2]) == sorted(wanted), path
