"""A script gets what the window and the command line get."""

import csv
import doctest
import importlib
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import soundfile
from threadpoolctl import threadpool_info, threadpool_limits

import xtrace as api
from xtrace.paths import RESOURCES
from xtrace.runs.engine import Engine

ROOT = RESOURCES.parent
AUDIO = RESOURCES / "examples" / "fifteen-fifty.flac"
SAID = ["channel", "fifteen", "frequency", "fifty"]
SAMPLES = soundfile.read(AUDIO, dtype="int16")[0]


@pytest.fixture(scope="module")
def run():
    return api.listen(AUDIO)


@pytest.mark.parametrize("name", ["recognizing", "runs", "marks", "experiments"])
def test_the_docstrings_examples_run(name, monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    module = importlib.import_module(f"xtrace.api.{name}")
    failed, tried = doctest.testmod(module, extraglobs={"folder": tmp_path})
    assert tried and not failed


def test_the_activations_are_those_that_gave_the_winners(run):
    curves = run.word_activations([word.upper() for word in SAID])
    for column, winner in enumerate(run.winners):
        assert curves[winner.cycle, column] == pytest.approx(winner.activation, abs=1 / 255)
        assert run.heard_seconds[winner.cycle] == winner.decided
    assert np.array_equal(run.word_activations("fifty")[:, 0], curves[:, 3])
    early, last = run.phoneme_activations(40), run.phoneme_activations()
    assert (
        early[40].any()
        and not early[41:].any()
        and np.array_equal(last, run.phoneme_activations(-1))
    )
    first = run.winners[0]
    assert run.phonemes[last[round(50 * first.start) + 2].argmax()] == "ch"


def test_a_saved_run_is_the_command_lines(run, xtrace, tmp_path):
    run.save(tmp_path / "ours.xtrace")
    xtrace("recognize", AUDIO, "--hearing", "live", "--save-run", tmp_path / "theirs.xtrace")
    for opened in map(api.open_run, tmp_path.iterdir()):
        assert opened.rows() == run.rows()
        assert np.array_equal(opened.word_activations(SAID), run.word_activations(SAID))
    assert "heard live: 'channel fifteen frequency fifty'" in repr(run)
    assert run._repr_png_().startswith(b"\x89PNG")


def test_a_run_of_nothing():
    run = api.listen(np.zeros(0), lexicon=SAID)
    assert run.word_activations(SAID).shape == (0, 4) and run.heard_seconds.shape == (0,)
    assert run.phoneme_activations().shape == (0, 40) and run._repr_png_()


def test_marks_and_measurements_are_the_command_lines(xtrace, tmp_path):
    xtrace("align", AUDIO, "--out", tmp_path)
    marks = api.align(SAMPLES, SAID)
    assert marks.rows() == api.read_marks(tmp_path / "fifteen-fifty.TextGrid").rows()
    assert "words (4): channel fifteen frequency fifty" in repr(marks)
    printed = csv.DictReader(xtrace("measure", AUDIO, "--marks", tmp_path)[1].splitlines())
    for theirs, ours in zip(printed, api.measure(AUDIO, marks), strict=True):
        assert list(theirs) == list(ours) and theirs["label"] == ours["label"]
        assert float(theirs["f2"] or 0) == pytest.approx(ours["f2"] or 0, abs=0.1)
    with pytest.warns(UserWarning, match="Only the tier"):
        marks.save(tmp_path / "a.wrd")
    assert [mark.label for mark in api.read_marks(tmp_path / "a.wrd")["words"]] == SAID


@pytest.mark.parametrize(
    "odd",
    [
        {"audio": bytearray(SAMPLES.tobytes())},
        {"audio": memoryview(SAMPLES)},
        {"audio": SAMPLES[None]},
        {"audio": SAMPLES.tolist()},
        {"parameters": {"feedback": 0}},
        {"parameters": "no feedback"},
        {"lexicon": np.array(SAID)},
        {"lexicon": set(SAID)},
        {"sample_rate": np.int32(16000)},
    ],
    ids=lambda odd: "-".join(f"{name}-{type(value).__name__}" for name, value in odd.items()),
)
def test_odd_arguments_work(odd):
    assert [w.word for w in api.recognize(**{"audio": SAMPLES, "lexicon": SAID} | odd)] == SAID


def test_a_listener_hears_blocks_that_are_rows():
    listener, rows = (
        api.Listener(lexicon=SAID),
        SAMPLES[: len(SAMPLES) // 64 * 64].reshape(-1, 1, 64),
    )
    winners = [winner for row in rows for winner in listener.push(row)] + listener.finish()
    assert [winner.word for winner in winners] == SAID


@pytest.mark.parametrize(
    "call",
    [
        lambda _: api.recognize(None),
        lambda _: api.recognize(AUDIO.read_bytes()),
        lambda _: api.recognize([[0, 1], [0]]),
        lambda _: api.recognize(np.zeros((2, 64))),
        lambda _: api.recognize(SAMPLES, sample_rate="16000"),
        lambda _: api.recognize(SAMPLES, lexicon=[1, 2]),
        lambda _: api.recognize(SAMPLES, lexicon=[]),
        lambda _: api.recognize(SAMPLES, parameters={"feedbak": 0}),
        lambda _: api.recognize(SAMPLES, parameters={"feedback": None}),
        lambda _: api.recognize(SAMPLES, parameters=[0.1]),
        lambda _: api.recognize(SAMPLES, model=3),
        lambda _: api.recognize(SAMPLES, hearing=None),
        lambda _: api.align(SAMPLES, None),
        lambda _: api.align(SAMPLES, ""),
        lambda _: api.align(SAMPLES, "channel")["syllables"],
        lambda _: api.measure(SAMPLES, None),
        lambda _: api.read_marks(AUDIO),
        lambda _: api.open_run(AUDIO),
        lambda run: run.word_activations(["pineapple"]),
        lambda run: run.phoneme_activations(10**6),
        lambda run: run.save(AUDIO.with_name("no folder") / "a.xtrace"),
    ],
)
def test_bad_arguments_raise_input_error(run, call):
    with pytest.raises(api.InputError):
        call(run)


def test_blas_has_one_thread_during_our_calls_and_then_the_hosts_again(monkeypatch):
    def threads():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    during, push = set(), Engine.push
    monkeypatch.setattr(Engine, "push", lambda *given: during.update(threads()) or push(*given))
    api.recognize(SAMPLES, lexicon=SAID)
    during.clear()  # the first call may load SciPy's BLAS, which Numba only checks for
    with threadpool_limits(2, "blas"), ThreadPoolExecutor(2) as pool:
        before = threads()
        api.recognize(SAMPLES, lexicon=SAID)
        assert during == {1} and threads() == before
        list(pool.map(lambda _: api.recognize(SAMPLES, lexicon=SAID), range(4)))
        assert threads() == before


@pytest.mark.parametrize(
    ("script", "given"), [("plot_competition", [AUDIO, "fifteen"]), ("plot_vowels", [AUDIO.parent])]
)
def test_the_example_scripts(script, given, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script, *map(str, [*given, tmp_path / "plot.png"])])
    path = Path(__file__).parents[2] / "examples" / f"{script}.py"
    assert len(runpy.run_path(str(path))["axes"].lines) > 1
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
