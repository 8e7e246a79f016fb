import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

from xtrace import InputError, Listener, Parameters, recognize
from xtrace.cli import main
from xtrace.paths import RESOURCES
from xtrace.runs.files import open_run

EXAMPLES = RESOURCES / "examples"
EXAMPLE = EXAMPLES / "authenticate.flac"
SAID = "authenticate bravo seven niner"


@pytest.mark.parametrize("recognizer", ["trace", "hmm"])
def test_every_example_is_heard_rightly(xtrace, recognizer):
    status, out, err = xtrace("recognize", EXAMPLES, "--recognizer", recognizer)
    said = (EXAMPLES / "transcripts.txt").read_text().splitlines()
    assert (status, sorted(out.splitlines()), err) == (0, sorted(said), "")


def test_json(xtrace):
    result = json.loads(xtrace("recognize", EXAMPLE, "--format", "json")[1])
    assert (result["id"], result["unknown"]) == ("authenticate", [])
    assert [word["word"] for word in result["words"]] == SAID.split()
    for word in result["words"]:
        assert list(word) == ["word", "start", "end", "decided", "activation"]
        assert 0 <= word["start"] < word["end"] <= word["decided"] and 0.5 < word["activation"] < 1


def test_a_bad_file_is_reported_and_the_rest_are_done(xtrace, tmp_path):
    (tmp_path / "deep" / "er").mkdir(parents=True)
    (tmp_path / "a.wav").write_text("not sound")
    (tmp_path / "notes.txt").write_text("passed over")
    soundfile.write(tmp_path / "b.wav", np.zeros(0), 44100)
    shutil.copy(EXAMPLE, tmp_path / "deep" / "er" / "c.flac")
    status, out, err = xtrace("recognize", tmp_path, "--lexicon", "army", "--jobs", 2)
    assert (status, out) == (1, f"b\nc {SAID}\n")
    assert "a.wav" in err and err.count("\n") == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "or else --mic"),
        ([EXAMPLE, "--set", "word_decy=1"], "did you mean word_decay"),
        ([EXAMPLE, "--set", "feedback=nan"], "from 0 to 1"),
        ([EXAMPLE, "--set", "feedback"], "NAME=VALUE"),
        ([EXAMPLES, "--save-run", "a.xtrace"], "one file"),
        (["--mic", "--seconds", "-1"], "above 0"),
    ],
)
def test_bad_usage(xtrace, words, cause):
    status, out, err = xtrace("recognize", *words)
    assert (status, out) == (2, "") and cause in err


def test_a_guessed_word_is_warned_of_and_the_run_goes_on(xtrace, tmp_path):
    (tmp_path / "words.txt").write_text("Authenticate\nbravvo\nseven\nniner\n")
    status, out, err = xtrace("recognize", EXAMPLE, "--lexicon", tmp_path / "words.txt")
    assert (status, out) == (0, "authenticate Authenticate bravvo seven niner\n")
    assert "line 2" in err and "bravvo" in err


@pytest.mark.parametrize("form", ["text", "json"])
def test_replay_prints_what_recognize_did(xtrace, tmp_path, form):
    audio, run = Path(shutil.copy(EXAMPLE, tmp_path)), tmp_path / "take.xtrace"
    heard = xtrace("recognize", audio, "--lexicon=army", "--save-run", run, "--format", form)
    audio.unlink()
    saved = run.read_bytes()
    assert xtrace("replay", run, "--format", form) == heard
    assert xtrace("replay", run, "--set", "winner_threshold=1")[1] == "authenticate\n"
    assert "seven" in xtrace("replay", run, "--lexicon", "digits")[1].split()
    assert run.read_bytes() == saved
    run.write_bytes(saved[:-300])
    status, _, err = xtrace("replay", run)
    assert status == 1 and "end of this run is missing" in err


def test_the_microphone(virtual_microphone, tmp_path):
    command = [sys.executable, "-m", "xtrace", "recognize", "--mic", "--save-run", tmp_path / "run"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--lexicon=army", "--seconds", "60"], **pipes) as child:
        assert "listening" in child.stderr.readline()
        samples, rate = soundfile.read(EXAMPLE)
        soundfile.write(tmp_path / "said.wav", np.pad(samples, (2 * rate, 0)), rate)
        virtual_microphone.play(tmp_path / "said.wav")
        assert [child.stdout.readline().strip() for _ in SAID.split()] == SAID.split()
        virtual_microphone.unplug()
        assert "unplugged" in child.stderr.read() and child.wait() == 1
    assert main(["replay", str(tmp_path / "run")]) == 0


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals")
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGHUP"])
def test_a_killed_listener_has_saved_what_it_heard(virtual_microphone, xtrace, tmp_path, ending):
    command = [sys.executable, "-m", "xtrace", "recognize", "--mic", "--lexicon=army"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--save-run", tmp_path / "run"], **pipes) as child:
        assert "listening" in child.stderr.readline()
        samples, rate = soundfile.read(EXAMPLE)
        soundfile.write(tmp_path / "said.wav", np.pad(samples, (2 * rate, 4 * rate)), rate)
        virtual_microphone.play(tmp_path / "said.wav")
        child.send_signal(getattr(signal, ending))
    assert xtrace("replay", tmp_path / "run")[1] == f"mic {SAID}\n"


def test_speech_is_heard_with_english_unless_its_folder_brings_words(xtrace, tmp_path):
    audio, run = shutil.copy(EXAMPLE, tmp_path), tmp_path / "a.xtrace"
    xtrace("recognize", audio, "--save-run", run)
    assert open_run(run).changes[0].lexicon.name == "english"
    assert recognize(audio) == recognize(audio, lexicon="english")
    (tmp_path / "words.txt").write_text("SEVEN\n")
    assert xtrace("recognize", tmp_path)[1] == "authenticate SEVEN\n"


def test_recognizing_imports_neither_torch_nor_qt():
    words = ["recognize", str(EXAMPLE), "--lexicon", "army"]
    code = f"import sys, xtrace.cli as c; c.main({words}); print(*sys.modules)"
    out = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert SAID in out and not {"torch", "PyQt6", "sounddevice"} & set(out.split())


def test_the_python_api():
    samples, rate = soundfile.read(EXAMPLE)
    stereo = (soxr.resample(samples, rate, 44100)[:, None] * [0, 20000]).astype(np.int16)
    listener = Listener(sample_rate=44100, lexicon=SAID.split())
    streamed = [w for block in np.array_split(stereo, 50) for w in listener.push(block)]
    for winners in (
        recognize(EXAMPLE, parameters=Parameters(feedback=0)),
        recognize(stereo, sample_rate=44100, lexicon="army"),
        streamed + listener.finish(),
    ):
        assert [winner.word for winner in winners] == SAID.split()
    with pytest.raises(InputError, match="frames, channels"):
        recognize(stereo.T)


def test_the_example_script():
    script = Path(__file__).parents[2] / "examples" / "recognize.py"
    out = subprocess.run([sys.executable, script, EXAMPLE], capture_output=True, text=True).stdout
    assert [line.split()[-1] for line in out.splitlines()] == SAID.split()
