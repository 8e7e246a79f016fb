import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from xtrace import arrays
from xtrace.audio.files import read_audio
from xtrace.errors import InputError
from xtrace.frontend.model import SHIPPED_MODEL, load_model, write_model
from xtrace.frontend.stream import FrontEnd, estimate
from xtrace.frontend.whole import estimate_whole
from xtrace.paths import RESOURCES

SOUND = read_audio(RESOURCES / "examples" / "authenticate.flac")
VERSION_1 = Path(__file__).parents[1] / "samples" / "version-1.model"
VERSION_3 = VERSION_1.with_name("version-3.model")


@pytest.mark.parametrize("name", ["english", "small"])
def test_block_size_changes_only_rounding(name):
    front_end = FrontEnd(load_model(name))
    cuts = np.sort(np.random.default_rng(0).integers(0, len(SOUND), 300))
    parts = [front_end.push(block) for block in np.split(SOUND, [0, *cuts])] + [front_end.finish()]
    whole = estimate(load_model(name), SOUND)
    assert whole.shape == (-(-len(SOUND) // 320), 40, 2)
    assert np.allclose(np.concatenate(parts)[:, :, :2], whole, atol=0.02)


def test_the_shipped_model_is_small_and_in_8_or_16_bits():
    _, weights = arrays.unpack(SHIPPED_MODEL.read_bytes(), 30_000_000)
    assert {array.dtype.name for array in weights.values()} <= {"int8", "float16"}


def test_version_1_opens_and_gives_the_same_estimates():
    model = load_model(VERSION_1)
    assert (model.phonemes, model.ahead) == (("sil", "a", "b"), 1)
    tone = np.sin(np.arange(3200) ** 2 / 4000)
    expected = [[-32.0, -32.0], [0.0, -22.39], [-32.0, -32.0]]
    assert np.allclose(estimate(model, tone)[5], expected, atol=0.02)


@pytest.mark.parametrize(
    ("header", "weights", "cause"),
    [
        ({"version": 5}, {}, "newer xtrace"),
        ({"format": "other"}, {}, "not an xtrace model"),
        ({"layers": None}, {}, "missing"),
        ({"layers": [{"dilation": 10**9, "ahead": 0}]}, {}, "taps"),
        ({}, {"out.bias": np.zeros(3)}, "out.bias is damaged"),
        ({}, {"entry.scale": np.full(4, np.nan)}, "entry.scale is damaged"),
    ],
)
def test_bad_models_are_refused(tmp_path, header, weights, cause):
    good_header, good_weights = arrays.unpack(VERSION_1.read_bytes(), 10**6)
    (tmp_path / "m").write_bytes(arrays.pack(good_header | header, good_weights | weights))
    with pytest.raises(InputError, match=cause):
        load_model(tmp_path / "m")


def test_cut_off_and_oversized_files_are_refused(tmp_path):
    (tmp_path / "m").write_bytes(VERSION_1.read_bytes()[:-50])
    with pytest.raises(InputError, match="cut off"):
        load_model(tmp_path / "m")
    with pytest.raises(ValueError, match="limit of 1 MB"):
        arrays.unpack(arrays.pack({}, {"zeros": np.zeros(1 << 18)}), 1 << 20)


def test_a_written_model_reads_back_the_same(tmp_path):
    write_model(tmp_path / "m", load_model(VERSION_1))
    header, weights = arrays.unpack((tmp_path / "m").read_bytes(), 10**6)
    old_header, old_weights = arrays.unpack(VERSION_1.read_bytes(), 10**6)
    assert header == old_header
    assert weights.keys() == old_weights.keys()
    assert all(np.array_equal(weights[name], old_weights[name]) for name in weights)


@pytest.mark.parametrize("weight", [1e5, np.nan])
def test_a_model_that_could_not_be_read_back_does_not_replace_one(weight, tmp_path):
    shutil.copy(VERSION_1, path := tmp_path / "m")
    model = load_model(path)
    with pytest.raises(InputError, match="out of range"):
        write_model(path, replace(model, out_bias=model.out_bias + weight))
    assert path.read_bytes() == VERSION_1.read_bytes()


@pytest.mark.parametrize("name", ["english", "small"])
def test_a_slice_is_estimated_from_at_most_a_fifth_of_a_second_after_it(name):
    changed = np.concatenate([SOUND[:16_000], SOUND[:15_999:-1]])
    same = (estimate(load_model(name), SOUND) == estimate(load_model(name), changed)).all(
        axis=(1, 2)
    )
    assert same[: 50 - 10].all() and not same[50:].all()
    assert FrontEnd(load_model(name)).delay_samples <= 3200


def test_version_3_opens_gives_the_same_estimates_and_is_saved_unchanged(tmp_path):
    model = load_model(VERSION_3)
    assert (model.phonemes, model.ahead, model.name) == (("sil", "a", "b"), 3, "version-3.model")
    tone = np.sin(np.arange(3200) ** 2 / 4000)
    assert np.allclose(
        estimate(model, tone)[5], [[-0.04, -0.04], [0.0, -0.93], [-1.66, -0.61]], atol=0.02
    )
    write_model(tmp_path / "m", model)
    assert np.array_equal(estimate(load_model(tmp_path / "m"), tone), estimate(model, tone))


@pytest.mark.parametrize(
    ("header", "weights", "cause"),
    [
        ({"blocks": [{"back": 10**9, "ahead": 0}]}, {}, "reach"),
        ({"blocks": [{"back": 3, "ahead": 1}]}, {}, "offsets is damaged"),
        ({"blocks": [{"back": 4, "ahead": 1}] * 3}, {}, "missing"),
        ({}, {"blocks.0.offsets": np.zeros((3, 6))}, "heads"),
        ({}, {"out.weight": np.zeros((12, 7), np.int8)}, "out.weight is damaged"),
        ({}, {"out.scale": np.full(12, np.inf)}, "out.scale is damaged"),
    ],
)
def test_bad_transformers_are_refused(tmp_path, header, weights, cause):
    good_header, good_weights = arrays.unpack(VERSION_3.read_bytes(), 10**6)
    (tmp_path / "m").write_bytes(arrays.pack(good_header | header, good_weights | weights))
    with pytest.raises(InputError, match=cause):
        load_model(tmp_path / "m")


def test_version_4_opens_and_gives_the_same_estimates_in_both_hearings():
    model, tone = (
        load_model(VERSION_1.with_name("version-4.model")),
        np.sin(np.arange(3200) ** 2 / 4000),
    )
    live, whole = (
        [[-1.0, -1.0], [0, -1.63], [-1.31, -0.11]],
        [[0, 0], [-3.13, -2.61], [-1.31, -1.25]],
    )
    assert np.allclose(estimate(model, tone)[5], live, atol=0.3)
    assert np.allclose(estimate_whole(model, tone)[5, :, :2], whole, atol=0.3)


def test_no_sum_in_the_shipped_model_overflows_on_a_processor_without_vnni():
    for matrix in load_model().matrices.values():
        pairs = matrix.levels[:, ::2].astype(int) + matrix.levels[:, 1::2]
        assert 255 * np.abs(pairs).max() < 2**15
