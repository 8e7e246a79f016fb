import json

import pytest

from xtrace.cli import main

TABLE = 'tier,start,end,text\nwords,0,0.5,"a\nb"\nbell,0.25,0.25,ding\n'


@pytest.fixture
def table(tmp_path):
    (tmp_path / "x.csv").write_text(TABLE)
    return str(tmp_path / "x.csv")


def test_text_has_one_line_for_each_mark(table, capsys):
    assert main(["labels", table]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines == ["words\t0.000000\t0.500000\ta\\nb", "bell\t0.250000\t0.250000\tding"]


def test_json_of_one_tier(table, capsys):
    assert main(["labels", table, "--format", "json", "--tier", "bell"]) == 0
    marks = [{"start": 0.25, "end": 0.25, "text": "ding"}]
    assert json.loads(capsys.readouterr().out) == {"tiers": [{"name": "bell", "marks": marks}]}


def test_converting_says_what_is_lost(table, tmp_path, capsys):
    assert main(["labels", table, "--to", str(tmp_path / "x.wrd")]) == 0
    assert "not 'bell'" in capsys.readouterr().err
    assert (tmp_path / "x.wrd").read_text() == "0 8000 a b\n"


def test_one_utterance_of_an_mlf(tmp_path, capsys):
    (tmp_path / "x.mlf").write_text('#!MLF!#\n"*/a.lab"\n0 1e6 x\n.\n"*/b.lab"\n0 1e6 ow oh\n.\n')
    assert main(["labels", str(tmp_path / "x.mlf"), "--utterance", "b"]) == 0
    assert capsys.readouterr().out.split()[::4] == ["phones", "words"]


def test_bad_requests_change_nothing(table, tmp_path, capsys):
    for options in (["--to", table + ".doc"], ["--tier", "no"], ["--tier", "bell", "--to", table]):
        assert main(["labels", table, *options]) == 1
        assert capsys.readouterr().err.count("\n") == 1
    assert [path.read_text() for path in tmp_path.iterdir()] == [TABLE]
