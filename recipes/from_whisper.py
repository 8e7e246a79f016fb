"""Whisper's encoder under xtrace's names."""

import torch
from huggingface_hub import hf_hub_download
from safetensors.torch import load_file

from xtrace.frontend.encoder_layout import WIDTH
from xtrace.training.encoder_net import EncoderNet

WHISPER = "openai/whisper-base.en"
REVISION = "911407f4214e0e1d82085af863093ec0b66f9cd6"
_NAMES = {
    "attend_norm": "self_attn_layer_norm",
    "merge": "self_attn.out_proj",
    "expand_norm": "final_layer_norm",
    "expand": "fc1",
    "shrink": "fc2",
}


def whisper_net(phonemes: int) -> EncoderNet:
    """The unchanged encoder, with an untrained head."""
    stored = load_file(hf_hub_download(WHISPER, "model.safetensors", revision=REVISION))
    encoder = {name.removeprefix("model.encoder."): value for name, value in stored.items()}
    torch.manual_seed(0)
    net, named = EncoderNet(phonemes), {}
    for ours, theirs in ("first", "conv1"), ("second", "conv2"):
        named[f"{ours}.weight"] = encoder[f"{theirs}.weight"].mT.flatten(1)
        named[f"{ours}.bias"] = encoder[f"{theirs}.bias"]
    for layer in (f"layers.{number}" for number in range(len(net.layers))):
        encoder[f"{layer}.self_attn.k_proj.bias"] = torch.zeros(WIDTH)
        for part in "weight", "bias":
            for ours, theirs in _NAMES.items():
                named[f"{layer}.{ours}.{part}"] = encoder[f"{layer}.{theirs}.{part}"]
            given = [encoder[f"{layer}.self_attn.{kind}_proj.{part}"] for kind in "qkv"]
            named[f"{layer}.attend.{part}"] = torch.cat(given)
    net.load_state_dict(net.state_dict() | named)
    return net
