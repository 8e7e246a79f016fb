import csv
import io
import pickle
import runpy
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from xtrace import run_experiment
from xtrace.experiments.batch import Trial, run_trial
from xtrace.experiments.files import load_experiment
from xtrace.experiments.gallery import FOLDER
from xtrace.experiments.preparing import prepare
from xtrace.network.parameters import Parameters

NOISY = """
repeats = 2
cycles = 20
lexicon = ["kiss", "fish"]
item = [
  { input = "kiss", noise = 0.4, watch = { target = "kiss" } },
  { audio = "gallery:fish", snr = 10, watch = { target = "fish" } },
]
[sweep]
feedback = "0:0.2:2"
"""


@pytest.fixture
def noisy(tmp_path):
    (tmp_path / "noisy.toml").write_text(NOISY)
    return tmp_path / "noisy.toml"


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_seed_gives_one_result_on_any_number_of_workers_and_from_python(xtrace, noisy, tmp_path):
    status, alone, _ = xtrace("experiment", noisy, "--jobs", 1)
    assert status == 0 and len(table(alone)) == 2 * 2 * 2 * 20
    assert xtrace("experiment", noisy, "--jobs", 3)[1] == alone
    other = xtrace("experiment", noisy, "--seed", 1)[1]
    run_experiment(noisy, seed=1).save_csv(tmp_path / "python.csv")
    assert (tmp_path / "python.csv").read_text() == other != alone


def test_a_cluster_s_worker_needs_none_of_the_files(tmp_path):
    shutil.copy(FOLDER / "audio" / "fish.flac", tmp_path)
    (tmp_path / "words.txt").write_text("fish\nkiss\n")
    (tmp_path / "a.toml").write_text('lexicon = "words.txt"\n[[item]]\naudio = "fish.flac"\n')
    sent = pickle.dumps((run_trial, prepare(load_experiment(tmp_path / "a.toml"))))  # as Dask does
    shutil.rmtree(tmp_path)
    function, batch = pickle.loads(sent)
    assert pickle.loads(pickle.dumps(function(batch, Trial()))).heard == "fish"


def test_the_gallery_is_listed_and_runs_by_name_with_other_parameters(xtrace):
    assert "later-context-audio" in xtrace("experiment")[1]
    _, out, _ = xtrace(
        "experiment", "Ganong", "--average", "--measure", "total", "--set", "feedback=0"
    )
    assert len(table(out)) == 4 and len({row["mean"] for row in table(out)}) == 1
    status, _, err = xtrace("experiment", "ganog")
    assert status == 1 and "did you mean ganong" in err


def test_the_user_s_text_stays_text_in_plots_and_tables(xtrace, tmp_path):
    (path := tmp_path / "odd.toml").write_text(
        'title = "$x^$ <b>"\n[[item]]\nname = "=1+1"\ninput = "k|g ae t"\nsteps = 2\n'
        'watch = { "_a$b$" = "cat", "<i>" = "/k/" }\n'
        '[[measure]]\n[[measure]]\ntake = "peak"\n'
    )
    plot, out = tmp_path / "odd.svg", tmp_path / "odd.csv"
    assert xtrace("experiment", path, "--plot", plot, "--out", out)[:2] == (0, "")
    texts = {each.text for each in ElementTree.parse(plot).iter() if each.tag.endswith("text")}
    assert {"$x^$ <b>", "_a$b$ (cat)", "<i> (/k/)", "peak activation", "100%"} <= texts
    assert {row["item"] for row in table(out.read_text())} == {"'=1+1"}


def test_bad_targets_are_refused_before_the_work(xtrace, noisy):
    for words in ("--out", noisy), ("--plot", "a.doc"), ("--out", noisy.parent / "no" / "a.csv"):
        assert xtrace("experiment", noisy, *words)[:2] == (1, "")
    assert noisy.read_text() == NOISY


def test_the_table_is_never_saved_over_the_lexicon(xtrace, tmp_path):
    (words := tmp_path / "words.csv").write_text("cat\n")
    (tmp_path / "a.toml").write_text('lexicon = "words.csv"\n[[item]]\ninput = "cat"\n')
    assert xtrace("experiment", tmp_path / "a.toml", "--out", words)[0] == 1
    assert words.read_text() == "cat\n"


def test_a_dict_takes_arrays_and_parameters():
    design = {
        "item": [{"input": "cat", "watch": "cat, /k/"}],
        "parameters": Parameters(word_decay=0.1),
        "sweep": {"feedback": np.linspace(0, 0.1, 2), "settle_cycles": range(9, 11)},
        "measure": [{"take": "peak"}],
    }
    results = run_experiment(design, jobs=1)
    assert len(results.rows()) == 2 * 2 * 2 and results.experiment.parameters.word_decay == 0.1


def test_the_notebook_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "ganong_notebook.py"))
    voiced, voiceless = (
        float(line.split()[-1]) for line in capsys.readouterr().out.splitlines()[-2:]
    )
    assert voiced < 0.4 and voiceless > 0.6
    assert {path.name for path in tmp_path.iterdir()} == {
        "ganong.svg",
        "continuum.svg",
        "continuum.csv",
    }
