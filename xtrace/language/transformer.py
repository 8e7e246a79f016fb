"""GPT-2's network on ONNX Runtime, with its matrices rounded to 4 bits.

The graph is a shipped file that `tools/build_graphs.py` makes. A model's folder gives it only
numbers.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from safetensors import SafetensorError, safe_open
from tokenizers import Tokenizer

from xtrace.errors import InputError
from xtrace.paths import RESOURCES

GRAPH = RESOURCES / "models" / "gpt2-layers.onnx"
WIDTH, LAYERS, HEADS = 768, 6, 12
BLOCK = 32
"""Weights that share a scale."""
BEGINNINGS = 1 << 15
"""Tokens that may begin a word. Only these are given a score."""
MATRICES = {
    "attn.c_attn": (WIDTH, 3 * WIDTH),
    "attn.c_proj": (WIDTH, WIDTH),
    "mlp.c_fc": (WIDTH, 4 * WIDTH),
    "mlp.c_proj": (4 * WIDTH, WIDTH),
}
_BEGINS_A_WORD = re.compile("Ġ[A-Za-z]")

Memory = NDArray[np.float32]
"""(LAYERS, 2, HEADS, tokens, WIDTH // HEADS): the keys and values of what has been read."""
NO_MEMORY: Memory = np.zeros((LAYERS, 2, HEADS, 0, WIDTH // HEADS), np.float32)


class Transformer:
    """A folder with distilgpt2's shape. Any thread may use it, and it uses only that one."""

    def __init__(self, folder: Path) -> None:
        try:
            self.tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        except Exception as error:  # the library raises no narrower kind
            raise InputError(f"has no tokenizer.json that can be read ({error})", folder) from None
        vocabulary = self.tokenizer.get_vocab().items()
        beginnings = sorted(number for text, number in vocabulary if _BEGINS_A_WORD.match(text))
        self.beginnings = np.array(beginnings[:BEGINNINGS], np.int64)
        try:
            self._load(folder / "model.safetensors")
        except (OSError, SafetensorError, ValueError, TypeError, IndexError) as error:
            cause = f"has no model.safetensors with the shape of distilgpt2 ({error})"
            raise InputError(cause, folder) from None

    def _load(self, path: Path) -> None:
        def read(name: str, *shape: int) -> NDArray[np.float32]:
            with safe_open(path, "numpy") as file:  # each time, so that its pages do not add up
                names = set(file.keys())
                found = file.get_tensor(name if name in names else f"transformer.{name}")
            if found.shape[-len(shape) :] != shape or any(f"h.{LAYERS}." in n for n in names):
                raise ValueError(f"{name} or the number of layers differs")
            return np.asarray(found, np.float32)

        self._tokens, self._places = (
            read("wte.weight", WIDTH).astype("f2"),
            read("wpe.weight", WIDTH),
        )
        scored = self._tokens[np.resize(self.beginnings, BEGINNINGS)].astype(np.float32)
        # What all tokens share changes no probability, and would use up the 4 bits.
        scored -= scored.mean(axis=0)
        weights = _in_four_bits("out", scored)
        layers = [f"h.{number}." for number in range(LAYERS)]
        for norm in ["ln_f", *(layer + name for layer in layers for name in ("ln_1", "ln_2"))]:
            weights |= {name: read(name, WIDTH) for name in (f"{norm}.weight", f"{norm}.bias")}
        for name, shape in ((layer + n, s) for layer in layers for n, s in MATRICES.items()):
            weights |= _in_four_bits(name, read(f"{name}.weight", *shape).T)
            weights[f"{name}.bias"] = read(f"{name}.bias", shape[1])
        self._weights = list(map(onnxruntime.OrtValue.ortvalue_from_numpy, weights.values()))
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.add_external_initializers(list(weights), self._weights)
        onnxruntime.disable_telemetry_events()
        self._session = onnxruntime.InferenceSession(
            GRAPH.read_bytes(), options, ["CPUExecutionProvider"]
        )

    def tokens(self, text: str) -> list[int]:
        return list(self.tokenizer.encode(text, add_special_tokens=False).ids)

    def read(self, tokens: Sequence[int], memory: Memory) -> tuple[NDArray[np.float32], Memory]:
        """The score of each of `beginnings` as the next token, and the memory of these tokens."""
        past, count = memory.shape[3], len(tokens)
        inputs = {
            "tokens": self._tokens[list(tokens)] + self._places[past : past + count],
            "unseen": np.triu(np.full((count, past + count), -1e4, np.float32), past + 1),
        }
        inputs |= {f"past.{number}": memory[number] for number in range(LAYERS)}
        scores, new = self._session.run(["scores", "memory"], inputs)
        return scores[0, : len(self.beginnings)], new


def _in_four_bits(name: str, matrix: NDArray[np.float32]) -> dict[str, NDArray[Any]]:
    """(outputs, inputs) as `MatMulNBits` takes it. A block's largest weight is exact."""
    blocks = np.ascontiguousarray(matrix).reshape(-1, BLOCK)
    largest = np.take_along_axis(blocks, np.abs(blocks).argmax(axis=1)[:, None], axis=1)
    scales = np.where(largest == 0, np.float32(1), largest / -8)
    blocks /= scales
    blocks += 8.5
    levels = np.minimum(blocks.astype(np.uint8), 15)
    packed = (levels[:, ::2] | levels[:, 1::2] << 4).reshape(len(matrix), -1, BLOCK // 2)
    return {f"{name}.levels": packed, f"{name}.scales": scales.ravel()}
