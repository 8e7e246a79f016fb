"""Running an encoder model's network on ONNX Runtime, a block of slices at a time.

The graph is a shipped file that `tools/build_graphs.py` makes. A model file gives it only
numbers, so opening a model runs nothing of the file's own.
"""

import numpy as np
import onnxruntime

from xtrace.frontend import encoder_layout as layout
from xtrace.frontend.eight_bits import EightBitModel
from xtrace.frontend.model_protocol import Rows
from xtrace.frontend.whisper_features import BANDS
from xtrace.paths import RESOURCES

GRAPH = RESOURCES / "models" / "encoder.onnx"
_UNHEARD = -1e4
_OUTPUTS = [
    "states",
    *(f"{kind}.{number}" for kind in ("keys", "values") for number in range(layout.LAYERS)),
    *(f"taps.{number}" for number in range(len(layout.DILATIONS))),
]


class EncoderPast:
    """What a block needs of those before it: the latest keys and values, and the head's taps."""

    def __init__(self, slices: int) -> None:
        """The keys and values lie in a ring of that many slices."""
        self.position = 0
        """Of the next block's first slice."""
        heads, narrow = (layout.LAYERS, layout.ATTENTION_HEADS), layout.ATTENTION_WIDTH
        self.keys = np.zeros((*heads, narrow, slices), np.float32)
        self.values = np.zeros((*heads, slices, narrow), np.float32)
        self.unheard = np.full(slices, _UNHEARD, np.float32)
        self.inputs = {
            "unheard": self.unheard,
            **{f"past_keys.{number}": keys for number, keys in enumerate(self.keys)},
            **{f"past_values.{number}": values for number, values in enumerate(self.values)},
        }
        for number, dilation in enumerate(layout.DILATIONS):
            self.inputs[f"past_taps.{number}"] = np.zeros((2 * dilation, layout.HEAD_WIDTH), "f4")

    def add(self, outputs: list[Rows], kept: int) -> None:
        count = min(kept, len(self.unheard))
        latest = slice(kept - count, kept)
        ring = (self.position + np.arange(kept)[latest]) % len(self.unheard)
        for number in range(layout.LAYERS):
            self.keys[number][:, :, ring] = outputs[number][:, :, latest]
            self.values[number][:, ring] = outputs[layout.LAYERS + number][:, latest]
        for number, taps in enumerate(outputs[2 * layout.LAYERS :]):
            self.inputs[f"past_taps.{number}"] = taps
        self.unheard[ring] = 0
        self.position += kept


class EncoderGraph:
    """The network with one model's weights. Any thread may use it, and it uses only that one."""

    def __init__(self, model: EightBitModel) -> None:
        weights = dict(model.vectors)
        self._out = weights.pop("out.weight").T.copy(), weights.pop("out.bias")
        self.outputs = len(self._out[1])
        named = {name: onnxruntime.OrtValue.ortvalue_from_numpy(w) for name, w in weights.items()}
        for name, matrix in model.matrices.items():
            parts = {
                f"{name}.weight": np.ascontiguousarray(matrix.levels.T),
                f"{name}.scale": matrix.scale,
            }
            named |= {n: onnxruntime.OrtValue.ortvalue_from_numpy(w) for n, w in parts.items()}
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.add_external_initializers(list(named), list(named.values()))
        onnxruntime.disable_telemetry_events()
        self._weights = named  # which the session may go on reading
        self._session = onnxruntime.InferenceSession(
            GRAPH.read_bytes(), options, ["CPUExecutionProvider"]
        )

    def scores(self, stacks: Rows, kept: int, past: EncoderPast) -> Rows:
        """(slices, stacked features) to (kept, 4 * phonemes). The past takes on those slices."""
        frames = stacks[:, -layout.STEM_FRAMES * BANDS :]
        taps = np.hstack([frames[:, at * BANDS : (at + 3) * BANDS] for at in range(3)])
        inputs = {
            "taps": taps.reshape(-1, 3 * BANDS),
            "positions": layout.positions()[past.position : past.position + len(stacks)],
            "kept": np.array([kept], np.int64),
        }
        states, *outputs = self._session.run(_OUTPUTS, inputs | past.inputs)
        past.add(outputs, kept)
        scores: Rows = states @ self._out[0] + self._out[1]
        return scores
