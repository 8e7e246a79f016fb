"""Grids, tables and `xtrace sweep`."""

import csv
from pathlib import Path

import pytest

from xtrace.errors import InputError
from xtrace.evaluation.estimated import EstimatedCorpus
from xtrace.evaluation.grid import parse_axis
from xtrace.evaluation.sweep_table import SweepTable
from xtrace.network.parameters import Parameters

GRID = "--grid", "winner_threshold=0.1,1", "--grid", "feedback=0:0.1:3"
SAMPLE = (Path(__file__).parent / "sweep-v1.csv").read_text()


@pytest.mark.parametrize("text", ["0,0.05,0.1", "0:0.1:3", "0; 0,05; 0,1", "0 .05 1e-1"])
def test_ways_to_write_an_axis(text):
    assert parse_axis(f"Feedback={text}") == ("feedback", (0, 0.05, 0.1))


@pytest.mark.parametrize("text", ["", "0,1,0,2", "0:1:0.1", "0:1", "99", "x", "0:1:9999999999"])
def test_a_bad_axis_is_bad_usage(text, corpus, xtrace):
    status, _, err = xtrace("sweep", corpus, "--grid", f"feedback={text}")
    assert status == 2 and "feedback" in err.splitlines()[-1]


def test_the_table_and_its_plot(corpus, estimated, tmp_path, xtrace):
    status, out, _ = xtrace("sweep", corpus, *GRID, "--out", tmp_path / "s.csv")
    assert (status, out) == (0, (tmp_path / "s.csv").read_text())
    rows = list(csv.DictReader(out.splitlines()))
    assert [row["feedback"] for row in rows] == ["0", "0.05", "0.1"] * 2
    wanted = estimated.score(Parameters(winner_threshold=0.1, feedback=0.05))
    assert (int(rows[1]["errors"]), rows[4]["word_error"]) == (wanted.errors, "1")
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


def test_an_interrupted_sweep_resumes(corpus, tmp_path, xtrace, monkeypatch):
    whole = xtrace("sweep", corpus, *GRID)[1]
    command, calls = ("sweep", corpus, *GRID, "--out", tmp_path / "s.csv", "--jobs", 1), []
    results = EstimatedCorpus._results

    def counted(self, work):
        calls.append(work)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return results(self, work)

    monkeypatch.setattr(EstimatedCorpus, "_results", counted)
    assert xtrace(*command)[0] == 130
    with (tmp_path / "s.csv").open("a") as file:
        file.write("0.1,0.1,0.3")  # a row that a power cut tore
    status, out, err = xtrace(*command)
    assert (status, out, len(calls)) == (0, whole, 3 + 4)
    assert "2 of 6 rows" in err
    status, _, err = xtrace(*command, "--lexicon", "digits")
    assert status == 1 and "another corpus" in err
    assert (tmp_path / "s.csv").read_text() == whole


@pytest.mark.parametrize(
    "text",
    [SAMPLE, SAMPLE.replace(",", ";").replace(".", ",").rstrip(), SAMPLE.replace("\n", ",\r\n")],
)
def test_a_table_of_version_1_opens_also_from_a_spreadsheet(tmp_path, text):
    (tmp_path / "s.csv").write_text(text)
    table = SweepTable(["feedback"], "v1-fe1bc14f55", tmp_path / "s.csv")
    assert table.rows[0.1,].errors == 25


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SAMPLE.replace("v1", "v2"), "newer"),
        ("my,notes", "not a table"),
        (SAMPLE.replace("0.87", "nan"), "line 3"),
    ],
)
def test_another_file_is_left_alone(tmp_path, text, cause):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        SweepTable(["feedback"], "v1-fe1bc14f55", tmp_path / "s.csv")
    assert (tmp_path / "s.csv").read_text() == text
