import shutil
from pathlib import Path

import numpy as np
import pytest

from xtrace.lexicon.files import load_lexicon
from xtrace.paths import RESOURCES
from xtrace.recognizers.own_model import read_own_model
from xtrace.recognizers.protocol import hear, make_rival

pytest.importorskip("torch")

from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.training.recognizers import summit
from xtrace.training.recognizers.summit_examples import PerceptronExamples
from xtrace.training.recognizers.summit_learner import GAMMA, PerceptronTrainer, slopes
from xtrace.training.request import TrainingRequest

EXAMPLES = RESOURCES / "examples"


@pytest.fixture
def inputs():
    return np.random.default_rng(0).normal(50, 9, (30, 6)).astype(np.float32)


@pytest.fixture
def net(inputs):
    examples = PerceptronExamples(inputs, np.zeros((30, 1), int))
    return PerceptronTrainer(np.random.default_rng(0), [examples], (5,), classes=3).net


def test_inputs_are_normalized(net, inputs):
    normalized = net.layers(inputs)[0]
    assert normalized.mean(axis=0) == pytest.approx(0, abs=1e-5)
    assert normalized.std(axis=0) == pytest.approx(1 / GAMMA)


@pytest.mark.parametrize("scale", [1, 1.5])
def test_a_weight_follows_the_slope_of_the_loss_with_adaptive_gain(net, inputs, scale):
    """Equation 6, with the bias as an input of 1."""
    *layers, outputs = net.layers(inputs[:1] * scale)
    found = slopes(net, layers, np.exp(outputs[:, 0]) - [1, 0, 0])[0]
    at = np.unravel_index(np.abs(found).argmax(), found.shape)
    net.weights[0][at] += 0.002
    slope = (outputs - net.classify(inputs[:1] * scale))[0, 0, 0] / 0.002
    assert found[at] == pytest.approx(slope / (1 + np.abs(layers[0]).sum()), rel=0.05)


def test_it_learns_from_a_few_transcribed_files(tmp_path, monkeypatch, xtrace):
    for name, value in ("SEGMENT_UNITS", (32,)), ("BOUNDARY_UNITS", (8,)), ("_FRAMES_A_STEP", 40):
        monkeypatch.setattr(summit, name, value)
    monkeypatch.setattr(summit, "_FIRST_PIECES", 20)
    monkeypatch.setattr(summit, "_RATE", 0.01)
    shutil.copy(EXAMPLES / "authenticate.flac", tmp_path)
    (tmp_path / "transcripts.txt").write_text("authenticate authenticate bravo seven niner\n")
    out = tmp_path / "own.model"
    xtrace("train", tmp_path, "--recognizer", "summit", "--out", out, "--steps", "150")
    assert_hears_its_example(out)


def test_a_model_of_the_first_version_opens():
    assert_hears_its_example(Path(__file__).parents[2] / "samples" / "summit-1.model")


def assert_hears_its_example(path):
    recognizer = make_rival("summit", None, load_lexicon("army"), read_own_model(path))
    heard = hear(recognizer, [read_audio(EXAMPLES / "authenticate.flac")])
    assert [winner.word for winner in heard] == ["authenticate", "bravo", "seven", "niner"]
    assert "no example of" in recognizer.notes[0] and "charlie" in recognizer.notes[0]


def test_a_corpus_with_nothing_to_learn_from_is_refused(tmp_path):
    shutil.copy(EXAMPLES / "authenticate.flac", tmp_path)
    with pytest.raises(InputError, match="under a second of English speech"):
        summit.train(
            "summit", TrainingRequest((tmp_path,), tmp_path / "own.model"), lambda event: None
        )
