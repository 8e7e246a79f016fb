import re
import shutil

import numpy as np
import pytest

from xtrace.cli import main
from xtrace.frontend.features import FEATURES, STACK
from xtrace.frontend.model import load_model, save_model
from xtrace.frontend.tdnn import Tdnn
from xtrace.lexicon.inventory import PHONEMES
from xtrace.paths import RESOURCES

torch = pytest.importorskip("torch", reason="training needs the train extra")

from xtrace.training import corpora, job, net, trainer  # noqa: E402


@pytest.fixture(autouse=True)
def _small(monkeypatch):
    torch.set_num_threads(1)
    monkeypatch.setattr(net, "WIDTH", 32)
    monkeypatch.setattr(trainer, "ROWS", 2)
    monkeypatch.setattr(trainer, "WARM_UP_STEPS", 1)


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder = shutil.copytree(RESOURCES / "examples", tmp_path_factory.mktemp("speech") / "examples")
    assert main(["align", str(folder), "--out", str(folder)]) == 0
    return folder


def test_numpy_runs_the_network_that_torch_trained(tmp_path):
    torch.manual_seed(0)
    model, stacks = net.Net(len(PHONEMES)), torch.randn(1, 90, STACK * FEATURES)
    for head in model.halves, model.neighbours:
        torch.nn.init.normal_(head.weight, std=0.1)
    model(stacks)  # moves the normalizations' statistics
    expected = torch.cat(model.eval()(stacks), dim=2)[0].detach().numpy()
    save_model(tmp_path / "m", PHONEMES, net.LAYERS, model.arrays(), "")
    assert np.allclose(
        Tdnn(load_model(tmp_path / "m")).push(stacks[0].numpy()), expected, atol=0.02
    )


def test_the_command_learns_and_its_model_is_used(corpus, tmp_path, capsys):
    assert main(["train", str(corpus), "--out", str(tmp_path / "m"), "--steps", "100"]) == 0
    losses = re.findall(r"loss ([\d.]+)", capsys.readouterr().err)
    assert float(losses[-1]) < float(losses[0]) - 0.5
    assert [path.name for path in tmp_path.iterdir()] == ["m"]
    assert main(["recognize", str(corpus), "--model", str(tmp_path / "m")]) == 0


def test_resuming_gives_the_same_model(corpus, tmp_path):
    def interrupt(progress):
        if progress.step == 4:
            raise KeyboardInterrupt

    material, steps = corpora.gather([corpus], PHONEMES, lambda *_: None), []
    job.train(material, PHONEMES, tmp_path / "straight", 7, lambda _: None)
    with pytest.raises(KeyboardInterrupt):
        job.train(material, PHONEMES, tmp_path / "resumed", 7, interrupt)
    job.train(material, PHONEMES, tmp_path / "resumed", 7, lambda now: steps.append(now.step))
    assert steps == [5, 6, 7]
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "straight").read_bytes()


def test_unmarked_speech_and_a_bad_checkpoint_get_a_message(corpus, tmp_path, capsys):
    assert main(["train", str(RESOURCES / "examples"), "--out", str(tmp_path / "m")]) == 1
    assert "xtrace align" in capsys.readouterr().err
    (tmp_path / "m.checkpoint").write_text("notes")
    assert main(["train", str(corpus), "--out", str(tmp_path / "m")]) == 1
    assert "delete it to start afresh" in capsys.readouterr().err
    assert (tmp_path / "m.checkpoint").read_text() == "notes"
