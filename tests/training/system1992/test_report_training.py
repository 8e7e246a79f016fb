"""The report's networks, on a language of three hums."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

torch = pytest.importorskip("torch")

from xtrace.cli import main  # noqa: E402
from xtrace.frontend.model import load_model, write_model  # noqa: E402
from xtrace.frontend.stream import estimate  # noqa: E402
from xtrace.frontend.system1992 import nets  # noqa: E402
from xtrace.lexicon.inventory import PHONEMES  # noqa: E402
from xtrace.lexicon.labels_1992 import LABELS  # noqa: E402
from xtrace.paths import RESOURCES  # noqa: E402
from xtrace.training.batches import TrainingUtterance  # noqa: E402
from xtrace.training.scoring import HeldOut  # noqa: E402
from xtrace.training.system1992 import grouping  # noqa: E402
from xtrace.training.system1992.exemplars import Exemplars  # noqa: E402
from xtrace.training.system1992.net import TrainableNetworks1992  # noqa: E402
from xtrace.training.system1992.trainers import make_trainer  # noqa: E402

KINDS = ("tdnn", "hybrid", "pd-tdnn")
HUMS = ("sil", "m", "n", "s")
HERTZ = np.array([0, 300, 1000, 3000])


def hummed(labels, seed=0):
    """Each label lasts 0.2 s."""
    hertz, rng = np.repeat(HERTZ[labels], 3200), np.random.default_rng(seed)
    sound = np.sin(2 * np.pi * hertz * np.arange(len(hertz)) / 16000)
    sound += rng.normal(0, 0.01, len(hertz))
    edges = 3200 * np.arange(len(labels) + 1)
    return TrainingUtterance(
        sound.astype(np.float16), np.array(labels), edges, edges[:0], Path(), 0.1
    )


def trained(kind, steps=120):
    labels = np.random.default_rng(0).integers(0, 4, (4, 12))
    trainer = make_trainer(kind, [[hummed(row, n) for n, row in enumerate(labels)]], HUMS, steps)
    while trainer.step < trainer.steps:
        trainer.advance()
    return trainer


@pytest.fixture(scope="module", params=KINDS)
def trainer(request):
    torch.set_num_threads(1)
    return trained(request.param)


def test_it_learns_and_its_file_names_each_slice(trainer, tmp_path):
    write_model(tmp_path / "m", trainer.model("hums"))
    model, take = load_model(tmp_path / "m"), hummed([0, 3, 1, 2, 0, 1], seed=9)
    named = estimate(model, take.samples * np.float32(take.gain))[:, :, 0].argmax(axis=1)
    assert (model.kind, model.phonemes) == (trainer.KIND, HUMS)
    assert np.mean(named == np.repeat(take.phonemes, 10)) > 0.85


def test_torch_and_numpy_agree(trainer):
    frames = np.random.default_rng(0).normal(size=(40, 16)).astype(np.float32)
    with torch.no_grad():
        expected = trainer.outputs(torch.from_numpy(frames).unfold(0, 15, 1).mT)
    assert expected.shape == (26, 4) and expected.std() > 0.05
    assert np.allclose(trainer.model("").outputs(frames), expected, atol=0.005)


@pytest.mark.parametrize("kind", KINDS)
def test_resuming_changes_nothing(kind):
    corpus = [[hummed([0, 1, 2, 3, 0])]]
    first, second = (make_trainer(kind, corpus, HUMS, 6) for _ in range(2))
    for _ in range(3):
        first.advance()
    second.restore({name: array.copy() for name, array in first.state().items()})
    assert [first.advance().loss for _ in range(3)] == [second.advance().loss for _ in range(3)]


def test_figure_1_has_the_reports_weights():
    net = TrainableNetworks1992()
    assert (net.first_weight.numel(), net.second_weight.numel()) == (384, 120)
    assert net(torch.zeros(1, 5, 15, 16)).shape == (1, 5, 3)


def test_the_hybrids_first_layer_is_its_sub_nets_and_stays_so():
    hybrid = trained("hybrid", steps=10)
    assert len(hybrid.sub_nets.first_weight) == 2  # the nasals, and the categories
    assert torch.equal(hybrid.net.first_weight[0, :, 8:], hybrid.sub_nets.first_weight[1])
    assert torch.equal(hybrid.net.first_bias[0, :8], hybrid.sub_nets.first_bias[0])


def test_exemplars_are_centred_on_their_marks():
    exemplars, rng = Exemplars([[hummed([0, 1, 0, 3, 0])]], 4), np.random.default_rng(0)
    assert exemplars.heard.tolist() == [0, 1, 3]
    power = exemplars.present(rng, np.full(2000, 1))[:, :, -1].mean(0).numpy()
    assert power.argmax() in (6, 7, 8) and abs(power[0] - power[-1]) < 0.4


def test_127_pairs_are_chosen_by_confusion_and_leave_no_label_out():
    confusion = np.random.default_rng(0).random((40, 40))
    confusion[:15, :15] += 1
    pairs = grouping.choose_pairs(confusion, np.arange(40))
    assert len({*map(tuple, pairs)}) == 127 and (pairs[:, 0] < pairs[:, 1]).all()
    assert np.bincount(pairs.ravel()).min() >= 3
    assert (pairs < 15).all(axis=1).sum() > 35
    assert grouping.choose_pairs(confusion, np.array([0, 7])).tolist() == [[0, 7]]


def test_the_reports_labels_speak_for_all_our_phonemes():
    heard = np.array([LABELS.index(name) for name in ("sil", "ch", "or", "n", "m")])
    phonemes, links = grouping.link_phonemes(LABELS, heard)

    def sources(phoneme):
        row = links[phonemes.index(phoneme)]
        return {LABELS[n]: row[n] for n in np.flatnonzero(row > -30)}

    assert phonemes == PHONEMES
    assert (sources("sh"), sources("r"), sources("ng")) == ({"ch": 0}, {"or": 0}, {"n": 0})
    assert sources("t") == {"ch": -3}
    assert set(sources("z").values()) == {-6}


def test_align_then_train_then_recognize_on_the_examples(tmp_path, capsys):
    corpus, marks, model = (str(p) for p in (RESOURCES / "examples", tmp_path, tmp_path / "m"))
    assert main(["align", corpus, "--out", marks]) == 0
    options = ["--frontend", "pd-tdnn", "--marks", marks, "--steps", "150", "--hold-out", "0"]
    assert main(["train", corpus, "--out", model, *options]) == 0
    capsys.readouterr()
    assert main(["recognize", corpus, "--model", model]) == 0
    said = set((RESOURCES / "examples" / "transcripts.txt").read_text().split())
    heard = [word for line in capsys.readouterr().out.splitlines() for word in line.split()[1:]]
    assert sum(word in said for word in heard) >= 14
    assert load_model(model).networks.first_weight.shape == (127, nets.FIRST_TAPS * 16, 8)


def test_a_held_out_figure_does_not_depend_on_the_model_scored_before(trainer, tmp_path):
    model, takes = trainer.model(""), [replace(hummed([0, 3, 1, 2, 0], 9), session=tmp_path)]
    other = replace(model, statistics=replace(model.statistics, mean=model.statistics.mean + 60))
    held_out = HeldOut(takes, HUMS)
    assert held_out.slice_error(other) > 0.3
    assert held_out.slice_error(model) == HeldOut(takes, HUMS).slice_error(model) < 0.2
