import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

import xtrace
from xtrace import arrays
from xtrace.audio.files import read_audio
from xtrace.cli import main
from xtrace.errors import InputError
from xtrace.frontend.model import SHIPPED_MODELS, load_model
from xtrace.frontend.sessions import Sessions, calibrating
from xtrace.frontend.stream import FrontEnd, estimate
from xtrace.frontend.system1992 import features, nets
from xtrace.frontend.system1992.statistics import FrameSums
from xtrace.lexicon.inventory import PHONEMES
from xtrace.paths import RESOURCES

EXAMPLES = RESOURCES / "examples"
SOUND = read_audio(EXAMPLES / "authenticate.flac")
SAMPLES = Path(__file__).parents[1] / "samples"


def statistics_of(*sounds):
    tally = FrameSums()
    for sound in sounds:
        tally.add(features.recording_frames(sound))
    return tally.statistics()


def test_features_are_those_of_the_same_sound_digitized_at_10_khz():
    rng = np.random.default_rng(0)
    hertz, phases = rng.uniform(100, 4300, 300), rng.uniform(0, 7, 300)

    def sound(seconds):
        return np.sin(2 * np.pi * hertz * seconds[:, None] + phases).sum(axis=1) / 100

    too_high = np.sin(2 * np.pi * 6500 * np.arange(3200) / 16000) / 10
    found = features.recording_frames(sound((np.arange(3200) + 0.5) / 16000) + too_high)[10]
    excerpt = sound(0.09 + (np.arange(200) + 0.5) / 10000)
    excerpt = (excerpt - excerpt.mean()) * np.hamming(200)
    spectrum = np.abs(np.fft.rfft(excerpt, 256))
    edges = [4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 40, 51, 64, 81, 102, 128]
    bands = np.array([part.sum() for part in np.split(spectrum, edges)[1:-1]])
    power = 10 * np.log10(np.sum(excerpt**2) / np.sum(np.hamming(200) ** 2))
    assert np.allclose(found, [*20 * np.log10(bands / bands.max()), power], atol=0.1)


def test_z_scores_take_out_the_level_and_ignore_the_pauses():
    speech = np.tile(SOUND, 3) + np.random.default_rng(0).normal(0, 1e-4, 3 * len(SOUND))
    pause = np.random.default_rng(1).normal(0, 1e-4, 10 * len(speech))
    usual, quiet = statistics_of(speech), statistics_of(speech / 10, pause / 10)
    assert np.allclose(usual.mean - quiet.mean, [0] * 15 + [20], atol=0.5)
    assert np.allclose(usual.deviation, quiet.deviation, atol=0.5)
    assert statistics_of(np.zeros(16000), pause) is None


def test_the_three_state_unit_has_a_plateau_and_pairs_are_aggregated():
    out = nets.three_state(np.array([-12, -0.5, 0, 0.5, 12], np.float32))
    assert np.allclose(out, [0, 0.5, 0.5, 0.5, 1], atol=0.03)
    pairs, outputs = np.array([[0, 1], [0, 2], [1, 2]]), np.array([[1], [0.5], [0.2]], np.float32)
    assert np.allclose(nets.aggregate(outputs, pairs, 4), [[0.25, 0.9, 0.35, 0]])


@pytest.mark.parametrize("live", [False, True])
def test_block_size_changes_only_rounding(live):
    sound, found = np.tile(SOUND, 3) / 20, []
    for cuts in [], np.sort(np.random.default_rng(0).integers(0, len(sound), 400)):
        model, calibration = calibrating(load_model("1992"))
        front_end = FrontEnd(model if live else load_model("1992"))
        parts = [front_end.push(block) for block in np.split(sound, [0, *cuts])]
        found.append(np.concatenate([*parts, front_end.finish()]))
        assert calibration.done == live
    assert found[0].shape == (-(-len(sound) // 320), 40, 4)
    assert np.allclose(*found, atol=0.05)


def test_calibration_waits_for_speech_and_then_undoes_the_level():
    rng, ends = np.random.default_rng(0), []
    sound = np.concatenate([np.zeros(160_000), np.tile(SOUND, 4)])
    sound += rng.normal(0, 3e-4, len(sound))
    for gain in 1, 0.01:
        model, calibration = calibrating(load_model("1992"))
        front_end = FrontEnd(model)
        front_end.push(gain * sound[:160_000])
        assert calibration.share == 0
        ends.append(front_end.push(gain * sound[160_000:])[-150:, :, 0].argmax(axis=1))
    assert np.mean(ends[0] == ends[1]) > 0.95


@pytest.mark.parametrize("value", [0, np.nan, np.inf, 1e30])
def test_any_samples_give_finite_estimates(value):
    sound = np.where(np.arange(8000) % 3, value, 0)
    assert np.isfinite(estimate(calibrating(load_model("1992"))[0], sound)).all()


def test_a_file_has_its_folders_statistics_unless_it_is_alone(tmp_path):
    model = load_model("1992")
    soundfile.write(tmp_path / "a.wav", np.tile(SOUND, 2), 16000)
    (tmp_path / "notes.txt").write_text("not audio")
    assert Sessions(model).model_for(tmp_path / "a.wav").session is model.statistics
    soundfile.write(tmp_path / "b.wav", soxr.resample(SOUND, 16000, 44100) / 2, 44100)
    (tmp_path / "broken.wav").write_bytes(b"RIFF")
    session = Sessions(model).model_for(tmp_path / "a.wav").session
    assert np.allclose(session.mean, statistics_of(np.tile(SOUND, 2), SOUND / 2).mean, atol=0.3)
    assert Sessions(load_model()).model_for(tmp_path / "a.wav") is load_model()


def test_every_command_hears_a_quiet_folder_as_the_loud_one(tmp_path, capsys):
    shutil.copy(EXAMPLES / "transcripts.txt", tmp_path)
    shutil.copy(EXAMPLES.parent / "lexicons" / "army.txt", tmp_path / "words.txt")
    for path in EXAMPLES.glob("*.flac"):
        soundfile.write(tmp_path / f"{path.stem}.wav", read_audio(path) / 100, 16000, "FLOAT")

    def call(*words):
        assert main([*map(str, words), "--model", "1992"]) == 0
        return capsys.readouterr().out

    heard = call("recognize", EXAMPLES)
    assert {"authenticate", "bravo", "whiskey", "tango", "frequency"} <= set(heard.split())
    assert call("recognize", tmp_path) == heard
    assert call("recognize", tmp_path, "--statistics", "model") != heard
    words = [
        winner.word
        for winner in xtrace.recognize(tmp_path / "call-sign.wav", model="1992", lexicon="army")
    ]
    assert " ".join(["call-sign", *words]) in heard.splitlines()
    scores = [json.loads(call("evaluate", at, "--format", "json")) for at in (EXAMPLES, tmp_path)]
    assert scores[0]["errors"] == scores[1]["errors"] < 0.6 * scores[0]["words"]


def test_the_shipped_1992_model_is_127_of_figure_1_in_float16():
    model = load_model("1992")
    assert (model.kind, model.phonemes, len(model.labels)) == ("pd-tdnn", PHONEMES, 40)
    assert model.networks.first_weight.shape == (127, 48, 8)
    assert model.networks.second_weight.shape == (127, 40, 3)
    _, weights = arrays.unpack(SHIPPED_MODELS["1992"].read_bytes(), 300_000)
    assert {array.dtype for array in weights.values()} == {np.dtype(np.float16)}


@pytest.mark.parametrize("kind", ["tdnn", "hybrid", "pd-tdnn"])
def test_version_2_opens_and_names_the_hums_that_it_learned(kind):
    model = load_model(SAMPLES / f"version-2-{kind}.model")
    hertz = np.repeat([0, 3000, 300, 1000], 3200)
    sound = np.sin(2 * np.pi * hertz * np.arange(len(hertz)) / 16000) / 10
    sound += np.random.default_rng(0).normal(0, 0.001, len(sound))
    named = estimate(model, sound)[5::10, :, 0].argmax(axis=1)
    assert [model.kind, *(model.phonemes[n] for n in named)] == [kind, "sil", "s", "m", "n"]


@pytest.mark.parametrize(
    ("header", "weights", "cause"),
    [
        ({"kind": "other"}, {}, "kind is unknown"),
        ({"kind": "tdnn"}, {}, "first_weight is damaged"),
        ({"pairs": [[0, 9]] * 6}, {}, "pairs are damaged"),
        ({"pairs": []}, {}, "damaged"),
        ({"pairs": [[0, 1]] * 9000}, {}, "limit"),
        ({"labels": None}, {}, "missing"),
        ({}, {"first_bias": np.float16(1)}, "cannot be used"),
        ({}, {"mean": np.full(16, np.inf)}, "mean is damaged"),
    ],
)
def test_bad_models_are_refused(tmp_path, header, weights, cause):
    good = arrays.unpack((SAMPLES / "version-2-pd-tdnn.model").read_bytes(), 10**6)
    (tmp_path / "m").write_bytes(arrays.pack(good[0] | header, good[1] | weights))
    with pytest.raises(InputError, match=cause):
        load_model(tmp_path / "m")
