"""From a researcher's table of stimuli to tables in honest time."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from xtrace import listen, run_experiment
from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.experiments.charts import chart_of
from xtrace.experiments.gallery import FOLDER
from xtrace.experiments.people import read_people

HEADING = "Audio,onset,Target,cohort,rhyme,list,condition"


@pytest.fixture
def folder(tmp_path):
    """In carried.wav, "candle" is said first, and "beaker" after 1.5 s."""
    shutil.copy(FOLDER / "audio" / "beaker.flac", tmp_path)
    beaker, candle = (read_audio(FOLDER / "audio" / f"{w}.flac") for w in ("beaker", "candle"))
    soundfile.write(tmp_path / "carried.wav", np.hstack([np.resize(candle, 24000), beaker]), 16000)
    (tmp_path / "words.txt").write_text("beaker\nbeetle\ncandle\ncandy\n")
    return tmp_path


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def table(folder, *lines, encoding="utf-8"):
    (folder / "items.csv").write_text("\n".join(lines), encoding)
    return folder / "items.csv"


def test_a_table_carries_its_columns_and_outlives_a_missing_recording(xtrace, folder):
    path = table(
        folder, HEADING, "gone.wav,0,beaker,,,1,a", "beaker.flac,0.2,beaker,beetle,speaker,-2,b"
    )
    status, out, err = xtrace("experiment", path)
    rows = rows_of(out)
    assert status == 1 and "line 2" in err and "gone.wav" in err and "speaker" in err
    assert {(row["list"], row["condition"]) for row in rows} == {("-2", "b")}
    risen = [row for row in rows if float(row["value"]) > 0.05]
    assert {row["role"] for row in risen} == {"target", "cohort", "rhyme"}
    [zero] = {float(row["ms"]) for row in rows if row["cycle"] == "0"}
    assert zero == pytest.approx(
        1000 * listen(folder / "beaker.flac").heard_seconds[10] - 200, abs=0.1
    )
    assert min(float(row["ms"]) for row in risen) > 0

    saved = table(
        folder,
        "Study 1;;",
        "",
        HEADING.replace(",", ";"),
        "",
        "beaker.flac;0,2;beaker;beetle;speaker;-2;b;",
        encoding="utf-16",
    )
    assert xtrace("experiment", saved)[:2] == (0, out)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("beaker.flac,260,beaker", "line 3: the onset, 260 s, is past the end"),
        ("beaker.flac,soon,beaker", "line 3: 'soon' is no alignment"),
        (",0,beaker", "line 3: a row needs"),
        ("beaker.flac,0,2,beaker,,,,x", "line 3: has more cells"),
    ],
)
def test_a_bad_row_is_named(folder, row, cause):
    with pytest.raises(InputError, match=cause):
        run_experiment(table(folder, HEADING, "beaker.flac,0,beaker", row))


@pytest.mark.parametrize("place", [{}, {"onset": "1.7 s"}, {"at": "1.78 to 1.8 s"}])
def test_a_word_is_read_where_the_item_is(folder, place):
    watch = {"target": "beaker", "rhyme": "speaker", "unrelated": "candy"}
    item = {"audio": str(folder / "carried.wav"), "watch": watch, **place}
    words = ["beaker", "speaker", "candle", "candy"]
    rows = run_experiment({"lexicon": words, "item": [item], "measure": [{"take": "peak"}]}).rows()
    target, rhyme, unrelated = (row["value"] for row in rows)
    assert target > 0.5 > rhyme > 0.05 and unrelated == 0


def test_peoples_data_is_fitted_to_the_lines_of_its_names(tmp_path):
    design = {"lexicon": ["beaker", "beetle"], "measure": [{"of": "looks", "lag": 100}]}
    design["item"] = [{"input": "beaker", "watch": {"target": "beaker", "cohort": "beetle"}}]
    rows = run_experiment(design).rows(average=True)
    assert rows[0]["ms"] == 120 and max(row["mean"] for row in rows) > 0.9
    lines = [
        f"{r['ms']};{r['mean'] + 0.1:.6f}".replace(".", ",") for r in rows if r["role"] == "target"
    ]
    (tmp_path / "looks.csv").write_text("\n".join(["Time;Target", *lines]))
    results = run_experiment(design | {"people": str(tmp_path / "looks.csv")})
    assert "r = 1.00, RMSE 0.100" in chart_of(results.experiment, 0, results.averages(0)).note
    results.save_plot(tmp_path / "a.svg")


@pytest.mark.parametrize(
    "text",
    [
        "ms,time\n0,0.25\n100,0.5",
        "vot,time\n0,0.25\n100,0.5",
        "target,Remarks,Time_ms\n0.25,checked,0\n0.5,,100",
    ],
)
def test_peoples_axis_is_found_among_remarks_and_words_like_its_name(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    people = read_people(tmp_path / "a.csv")
    assert people.places == ("0", "100")
    assert [list(values) for values in people.columns.values()] == [[0.25, 0.5]]


def test_a_sweep_is_drawn_as_small_multiples():
    item = {"input": "beaker", "watch": ["beaker", "beetle", "speaker"]}
    design = {"lexicon": item["watch"], "item": [item], "sweep": {"feedback": "0:0.7:8"}}
    results = run_experiment(design)
    panels = chart_of(results.experiment, 0, results.averages(0)).panels()
    assert [len(panel.series) for panel in panels] == [3] * 8 and panels[1].title == "feedback 0.1"


def test_gating_lists_the_cohort_and_then_the_word(xtrace, folder):
    rows = rows_of(
        xtrace("experiment", table(folder, "audio,set", "beaker.flac,x"), "--gating", 100)[1]
    )
    leading = {}
    for row in rows:
        if row["word"] and float(row["activation"]) > 0.3:
            leading.setdefault(int(row["ms"]), set()).add(row["word"])
    assert 100 not in leading and {"beaker", "beetle"} in leading.values()
    assert leading[max(leading)] == {"beaker"} and rows[-1]["set"] == "x"


def test_a_saved_run_is_an_item(folder):
    listen(folder / "beaker.flac", lexicon=["beaker"]).save(folder / "a.xtrace")
    assert (
        run_experiment(table(folder, "audio,target", "a.xtrace,beaker")).rows()[0]["heard"]
        == "beaker"
    )


def test_predictors_follow_the_competition(xtrace, folder):
    (folder / "carried.wav").write_text("no sound")
    status, out, err = xtrace("predict", folder)
    rows = rows_of(out)
    assert status == 1 and "carried.wav" in err and {row["file"] for row in rows} == {"beaker"}
    assert set(np.diff([float(row["ms"]) for row in rows]).round()) == {20}
    entropy, activation = (np.array([float(r[n]) for r in rows]) for n in ("entropy", "activation"))
    assert 0.9 < entropy.max() <= 2 and entropy[np.flatnonzero(activation)[-1]] < 0.3
    [begins] = [row for row in rows if row["surprisal"]]
    assert float(begins["surprisal"]) == pytest.approx(2) and float(begins["activation"]) == 0


def test_an_experiment_of_version_3_opens():
    rows = run_experiment(
        Path(__file__).parents[1] / "samples" / "version-3-experiment.toml"
    ).rows()
    assert (rows[0]["heard"], rows[0]["ms"], rows[0]["list"]) == ("coat", 220, "2")
