import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from xtrace import arrays
from xtrace.cli import main
from xtrace.errors import InputError
from xtrace.frontend.features import FEATURES, STACK
from xtrace.frontend.model import load_model, write_model
from xtrace.frontend.standard import standard_model
from xtrace.frontend.tdnn import Tdnn
from xtrace.frontend.transformer import TransformerStream, transformer_model
from xtrace.frontend.whisper_features import BANDS
from xtrace.lexicon.inventory import PHONEMES
from xtrace.paths import RESOURCES
from xtrace.training import events
from xtrace.training.checkpoints import read_checkpoint
from xtrace.training.request import TrainingRequest

torch = pytest.importorskip("torch", reason="training needs the train extra")

from xtrace.training import adapter, corpora, course, job, net, trainer  # noqa: E402

VERSION_3 = Path(__file__).parents[1] / "samples" / "version-3.model"


@pytest.fixture(autouse=True)
def _small(monkeypatch):
    torch.set_num_threads(1)
    monkeypatch.setattr(net, "WIDTH", 32)
    monkeypatch.setattr(trainer, "ROWS", 2)
    monkeypatch.setattr(trainer, "WARM_UP_STEPS", 1)
    monkeypatch.setattr(adapter, "ROWS", 1)


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder = shutil.copytree(RESOURCES / "examples", tmp_path_factory.mktemp("speech") / "examples")
    assert main(["align", str(folder), "--out", str(folder)]) == 0
    return folder


def train(*words):
    return main(["train", *map(str, words)])


def tdnn(model):
    return Tdnn(model.entry, model.layers, (model.out_weight, model.out_bias))


def test_numpy_runs_the_network_that_torch_trained(tmp_path):
    torch.manual_seed(0)
    model, stacks = net.TrainableTdnn(len(PHONEMES)), torch.randn(1, 90, STACK * FEATURES)
    for head in model.halves, model.neighbours:
        torch.nn.init.normal_(head.weight, std=0.1)
    model(stacks)  # moves the normalizations' statistics
    expected = torch.cat(model.eval()(stacks), dim=2)[0].detach().numpy()
    write_model(tmp_path / "m", standard_model(PHONEMES, net.LAYERS, model.arrays(), ""))
    assert np.allclose(
        tdnn(load_model(tmp_path / "m")).push(stacks[0].numpy()), expected, atol=0.02
    )


@pytest.mark.parametrize("name", [VERSION_3, "small"], ids=["version 3", "small"])
def test_adapting_starts_from_the_very_model(name, corpus):
    base = load_model(name)
    if base.VERSION == 3:  # the sample has only three phonemes
        rng, outputs = np.random.default_rng(0), 4 * len(PHONEMES)
        weight = rng.normal(0, 0.1, (outputs, len(base.vectors["shift"]))).astype("f4")
        out = {"out.weight": weight, "out.bias": np.zeros(outputs, "f4")}
        base = transformer_model(PHONEMES, base.reaches, base.float_arrays() | out, "")
    stream, features = (TransformerStream, BANDS) if base.VERSION == 3 else (tdnn, FEATURES)
    torch.manual_seed(0)
    stacks = 0.3 * torch.randn(1, 60, STACK * features)
    takes = corpora.gather([corpus], PHONEMES, lambda _: None).utterances
    same = adapter.Adapter(base, [takes], PHONEMES, 1)
    expected = stream(base).push(stacks[0].numpy())
    assert np.allclose(same.scores(stacks)[0].detach().numpy(), expected, atol=0.02)
    assert np.allclose(stream(same.model("")).push(stacks[0].numpy()), expected, atol=0.02)


def test_adapting_english_starts_from_its_very_weights(corpus):
    base, takes = load_model(), corpora.gather([corpus], PHONEMES, lambda _: None).utterances
    same = adapter.Adapter(base, [takes], PHONEMES, 1).model("").float_arrays()
    for name, weights in base.float_arrays().items():
        rounding = 0.01 * abs(weights).max() if name.startswith(("head", "entry")) else 0
        assert abs(same[name] - weights).max() <= rounding, name


def test_the_command_learns_and_ends_with_figures(corpus, tmp_path, capsys):
    assert train(corpus, "--out", tmp_path / "m", "--steps", 80) == 0
    out, err = capsys.readouterr()
    losses = re.findall(r"loss ([\d.]+)", err)
    assert float(losses[-1]) < float(losses[0]) - 0.5
    before, after = map(float, re.search(r"slices wrong +([\d.]+)% +([\d.]+)%", out).groups())
    assert before < 30 < after, "the shipped model is the one to beat"
    assert "confusion matrix" in out and out.endswith(f"{tmp_path / 'm'}\n")
    assert [path.name for path in tmp_path.iterdir()] == ["m"]
    assert main(["recognize", str(corpus), "--model", str(tmp_path / "m")]) == 0


@pytest.mark.parametrize("frontend", ["tdnn", "hybrid", "pd-tdnn"])
def test_the_reports_front_ends_learn_its_labels(frontend, corpus, tmp_path, capsys):
    model = tmp_path / "m"
    assert train(corpus, "--out", model, "--frontend", frontend, "--steps=1", "--format=json") == 0
    outcome = events.from_json(capsys.readouterr().out.splitlines()[-1])
    assert "or" in outcome.labels and "zh" not in outcome.labels
    assert np.sum(outcome.after.confusion) == outcome.after.phonemes > 0
    assert main(["recognize", str(corpus / "call-sign.flac"), "--model", str(model)]) == 0


@pytest.mark.parametrize("adapt", [None, "small"])
def test_resuming_gives_the_same_model(adapt, corpus, tmp_path):
    def interrupt(event):
        if isinstance(event, events.Step) and event.step == 4:
            raise KeyboardInterrupt

    request, told = TrainingRequest((corpus,), tmp_path / "resumed", adapt=adapt, steps=7), []
    course.train(replace(request, out=tmp_path / "straight"), lambda _: None)
    with pytest.raises(KeyboardInterrupt):
        course.train(request, interrupt)
    with pytest.raises(InputError, match="--restart"):
        course.train(replace(request, hold_out=0), told.append)
    course.train(request, told.append)
    assert [event.step for event in told if isinstance(event, events.Step)] == [5, 6, 7]
    assert [len(event.losses) for event in told if isinstance(event, events.Resumed)] == [4]
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "straight").read_bytes()


class Overfitting:
    """A learner that is at its best after 20 steps, and its own held-out takes."""

    step, steps, takes = 0, 160, (None,)

    def advance(self):
        self.step += 1
        return job.StepFigures(self.step, 1 / self.step, 0)

    def state(self):
        return {"step": np.array(self.step)}

    def restore(self, state):
        self.step = int(state["step"])

    def model(self, about):
        return self.step

    def slice_error(self, step):
        return 0.2 + abs(step - 20) / 100


@pytest.mark.parametrize(("stops", "last", "kept"), [(True, 80, 20), (False, 160, 160)])
def test_cross_validation_stops_and_keeps_the_best(stops, last, kept, tmp_path):
    learner, told = Overfitting(), []
    job.TrainingJob(learner, learner, tmp_path / "checkpoint", "", stops).run(told.append)
    assert max(event.step for event in told if isinstance(event, events.Step)) == last
    assert learner.step == kept


def test_nothing_but_a_model_is_overwritten(corpus, tmp_path, capsys):
    (tmp_path / "notes").write_text("notes")
    assert train(corpus, "--out", tmp_path / "notes") == 1
    assert "is not replaced" in capsys.readouterr().err
    (tmp_path / "m.checkpoint").write_text("notes")
    assert train(corpus, "--out", tmp_path / "m", "--restart") == 1
    assert "delete it to start afresh" in capsys.readouterr().err
    assert {path.read_text() for path in tmp_path.iterdir()} == {"notes"}


def test_without_torch_it_says_how_to_get_it(corpus, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(events, "can_train", lambda: False)
    assert train(corpus, "--out", tmp_path / "m") == 1
    assert "pip install" in capsys.readouterr().err


def test_checkpoints_of_each_version_are_read_and_newer_ones_refused(tmp_path):
    saved = read_checkpoint(Path(__file__).parents[1] / "samples" / "version-1.checkpoint")
    assert (saved.losses, saved.checks) == ([2.0, 1.0], [[2, 0.25]])
    assert (saved.state["step"], saved.kept["step"]) == (2, 1)
    (tmp_path / "c").write_bytes(arrays.pack({"format": "xtrace checkpoint", "version": 2}, {}))
    with pytest.raises(InputError, match="newer"):
        read_checkpoint(tmp_path / "c")


def test_events_survive_json():
    figures = events.Figures("m", 0.1, 3, 0.5, 1.0, 2, 1, [[0, 1], [2, 0]])
    outcome = events.Outcome("m", None, ["sil", "ɲ"], 5, 1, figures, figures)
    assert events.from_json(events.to_json(outcome)) == outcome
    assert json.loads(events.to_json(events.Check(2, 0.5)))["event"] == "check"
    assert events.from_json("a library's warning") is None
