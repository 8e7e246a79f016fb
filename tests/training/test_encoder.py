"""The encoder in torch, and the same network on ONNX Runtime."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import soundfile
from numpy.lib.stride_tricks import sliding_window_view

from xtrace.frontend.encoder_graph import GRAPH
from xtrace.frontend.features import HOP, WINDOW, stack_frames
from xtrace.frontend.model import load_model
from xtrace.paths import RESOURCES

torch = pytest.importorskip("torch", reason="training needs the train extra")

from xtrace.frontend.encoder_graph import EncoderPast  # noqa: E402
from xtrace.training.encoder_net import EncoderNet  # noqa: E402


@pytest.mark.parametrize("hearing", ["live", "whole"])
def test_the_graph_is_the_network_that_torch_trained(hearing):
    model = load_model()
    net, blocks = EncoderNet(len(model.phonemes)), model.blocks
    net.load(model.float_arrays())
    speech = soundfile.read(RESOURCES / "examples" / "authenticate.flac", dtype="f4")[0]
    windows = sliding_window_view(np.tile(speech, 3), WINDOW)[::HOP]
    frames = model.estimator().frames(windows)
    stacks = stack_frames(frames)[: 60 * blocks.new + blocks.ahead].copy()
    with torch.no_grad():
        x = net.stem(torch.tensor(stacks)[None], torch.zeros(1, dtype=torch.long))
        wanted = net.scores(net.states(x, blocks if hearing == "live" else None))[0].numpy()
    if hearing == "live":
        past, starts = EncoderPast(blocks.back), range(0, len(wanted), blocks.new)
        heard = (stacks[at : at + blocks.new + blocks.ahead] for at in starts)
        got = np.concatenate([model._graph().scores(each, blocks.new, past) for each in heard])
    else:
        got = model._graph().scores(stacks, len(stacks), EncoderPast(1))
    assert np.std(got - wanted) < 0.1 * np.std(wanted - wanted.mean(axis=0))


@pytest.mark.not_under_wine("safetensors does not load")
def test_the_shipped_graph_is_what_its_tool_builds():
    onnx = pytest.importorskip("onnx")
    tool = Path(__file__).parents[2] / "tools" / "build_graphs.py"
    built = runpy.run_path(str(tool))["build_encoder"]()
    assert onnx.load_from_string(built).graph == onnx.load_from_string(GRAPH.read_bytes()).graph
