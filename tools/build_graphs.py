"""Rebuild the `.onnx` files of `resources/models`: two networks without their weights.

    python tools/build_graphs.py

It needs `onnx`, which takes most of a second to import, so the program reads these files instead.
`frontend/encoder_graph.py` describes the inputs and outputs, and `training/encoder_net.py` is the
same network in torch.
"""

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

from xtrace.frontend import encoder_layout as layout
from xtrace.frontend.encoder_graph import GRAPH
from xtrace.frontend.whisper_features import BANDS
from xtrace.language import transformer as gpt

HEADS, NARROW = layout.ATTENTION_HEADS, layout.ATTENTION_WIDTH
END = 1 << 30


class Graph:
    def __init__(self) -> None:
        self.nodes, self.inputs, self.outputs, self.weights = [], [], [], []

    def __call__(self, operator: str, *inputs: str, outputs: int = 1, **attributes):
        names = [f"{operator}{len(self.nodes)}.{number}" for number in range(outputs)]
        self.nodes.append(helper.make_node(operator, inputs, names, **attributes))
        return names if outputs > 1 else names[0]

    def input(self, name: str, *shape: int | str, kind: int = TensorProto.FLOAT) -> str:
        self.inputs.append(helper.make_tensor_value_info(name, kind, shape))
        return name

    def output(self, name: str, value: str) -> None:
        self.nodes.append(helper.make_node("Identity", [value], [name]))
        self.outputs.append(helper.make_tensor_value_info(name, TensorProto.FLOAT, None))

    def constant(self, values: object, dtype: type = np.int64) -> str:
        name = f"constant{len(self.weights)}"
        self.weights.append(numpy_helper.from_array(np.array(values, dtype), name))
        return name

    def weight(self, name: str, *shape: int, kind: int = TensorProto.FLOAT) -> str:
        """One that the model file gives."""
        tensor = TensorProto(name=name, dims=shape, data_type=kind, data_location="EXTERNAL")
        tensor.external_data.add(key="location", value="model")
        self.weights.append(tensor)
        return name

    def linear(self, name: str, x: str) -> str:
        outputs, inputs = layout.matrix_shapes()[name]
        levels = self.weight(f"{name}.weight", inputs, outputs, kind=TensorProto.INT8)
        scale, bias = (self.weight(f"{name}.{part}", outputs) for part in ("scale", "bias"))
        return self("DynamicQuantizeMatMul", x, levels, scale, "", bias, domain="com.microsoft")

    def norm(self, name: str, x: str) -> str:
        names = f"{name}.weight", f"{name}.bias"
        parts = (self.weight(each, *layout.float_shapes()[each]) for each in names)
        return self("LayerNormalization", x, *parts)

    def gelu(self, x: str) -> str:
        return self("Gelu", x, domain="com.microsoft")

    def part(self, x: str, start: int | str, stop: int | str, axis: int = 0) -> str:
        edges = (self.constant([at]) if isinstance(at, int) else at for at in (start, stop))
        return self("Slice", x, *edges, self.constant([axis]))

    def reshape(self, x: str, *shape: int) -> str:
        return self("Reshape", x, self.constant(shape))

    def serialized(self, name: str) -> bytes:
        graph = helper.make_graph(self.nodes, name, self.inputs, self.outputs, self.weights)
        operators = [helper.make_opsetid("", 18), helper.make_opsetid("com.microsoft", 1)]
        model: onnx.ModelProto = helper.make_model(graph, ir_version=8, opset_imports=operators)
        return model.SerializeToString()


def stem(g: Graph) -> str:
    taps = g.input("taps", "three for each slice", 3 * BANDS)
    first = g.weight("first.weight", layout.WIDTH, 3 * BANDS), g.weight("first.bias", layout.WIDTH)
    x = g.reshape(g.gelu(g("Gemm", taps, *first, transB=1)), -1, 3 * layout.WIDTH)
    return g("Add", g.gelu(g.linear("second", x)), g.input("positions", "slices", layout.WIDTH))


def encoder_layer(g: Graph, number: int, x: str) -> str:
    name = f"layers.{number}"
    past_keys = g.input(f"past_keys.{number}", HEADS, NARROW, "past")
    past_values = g.input(f"past_values.{number}", HEADS, "past", NARROW)
    three = g.reshape(g.linear(f"{name}.attend", g.norm(f"{name}.attend_norm", x)), 0, -1, NARROW)
    by_head = g("Transpose", three, perm=[1, 0, 2])
    queries, keys, values = g("Split", by_head, outputs=3, num_outputs=3)
    g.output(f"keys.{number}", keys := g("Transpose", keys, perm=[0, 2, 1]))
    g.output(f"values.{number}", values)
    if number == layout.LAYERS - 1:
        x, queries = g.part(x, 0, "kept"), g.part(queries, 0, "kept", axis=1)
    queries = g("Mul", queries, g.constant(NARROW**-0.5, np.float32))
    earlier = g("Add", g("MatMul", queries, past_keys), "unheard")
    weights = g("Softmax", g("Concat", earlier, g("MatMul", queries, keys), axis=2), axis=2)
    past = g("Shape", "unheard")
    taken = g(
        "Add",
        g("MatMul", g.part(weights, 0, past, axis=2), past_values),
        g("MatMul", g.part(weights, past, END, axis=2), values),
    )
    taken = g.reshape(g("Transpose", taken, perm=[1, 0, 2]), 0, -1)
    x = g("Add", x, g.linear(f"{name}.merge", taken))
    expanded = g.gelu(g.linear(f"{name}.expand", g.norm(f"{name}.expand_norm", x)))
    return g("Add", x, g.linear(f"{name}.shrink", expanded))


def head_layer(g: Graph, number: int, x: str) -> str:
    step, name = layout.DILATIONS[number], f"head.{number}"
    past = g.input(f"past_taps.{number}", 2 * step, layout.HEAD_WIDTH)
    seen = g("Concat", past, own := g.norm(f"{name}.norm", x), axis=0)
    g.output(f"taps.{number}", g.part(seen, -2 * step, END))
    taps = g("Concat", g.part(seen, 0, -2 * step), g.part(seen, step, -step), own, axis=1)
    return g("Add", x, g.gelu(g.linear(f"{name}.mix", taps)))


def four_bit(g: Graph, name: str, x: str, inputs: int, outputs: int) -> str:
    blocks = inputs // gpt.BLOCK
    levels = g.weight(f"{name}.levels", outputs, blocks, gpt.BLOCK // 2, kind=TensorProto.UINT8)
    scales = g.weight(f"{name}.scales", outputs * blocks)
    sizes = {"K": inputs, "N": outputs, "bits": 4, "block_size": gpt.BLOCK, "accuracy_level": 4}
    return g("MatMulNBits", x, levels, scales, domain="com.microsoft", **sizes)


def build_language_model() -> bytes:
    g, narrow, memory = Graph(), gpt.WIDTH // gpt.HEADS, []

    def norm(name: str, x: str) -> str:
        parts = (g.weight(f"{name}.{part}", gpt.WIDTH) for part in ("weight", "bias"))
        return g("LayerNormalization", x, *parts)

    def linear(number: int, name: str, x: str) -> str:
        own, shape = f"h.{number}.{name}", gpt.MATRICES[name]
        return g("Add", four_bit(g, own, x, *shape), g.weight(f"{own}.bias", shape[1]))

    x, unseen = g.input("tokens", "tokens", gpt.WIDTH), g.input("unseen", "tokens", "all")
    for number in range(gpt.LAYERS):
        three = linear(number, "attn.c_attn", norm(f"h.{number}.ln_1", x))
        three = g("Transpose", g.reshape(three, 0, 3, gpt.HEADS, narrow), perm=[1, 2, 0, 3])
        memory.append(g("Unsqueeze", new := g.part(three, 1, 3), g.constant([0])))
        past = g.input(f"past.{number}", 2, gpt.HEADS, "past", narrow)
        keys, values = g("Split", g("Concat", past, new, axis=2), outputs=2, num_outputs=2)
        product = {"transB": 1, "alpha": narrow**-0.5, "domain": "com.microsoft"}
        scores = g("FusedMatMul", g.part(three, 0, 1), keys, **product)
        taken = g("MatMul", g("Softmax", g("Add", scores, unseen), axis=3), values)
        taken = g.reshape(g("Transpose", taken, perm=[2, 0, 1, 3]), 0, -1)
        x = g("Add", x, linear(number, "attn.c_proj", taken))
        wide = linear(number, "mlp.c_fc", norm(f"h.{number}.ln_2", x))
        x = g("Add", x, linear(number, "mlp.c_proj", g("FastGelu", wide, domain="com.microsoft")))
    last = norm("ln_f", g.part(x, -1, END))
    g.output("scores", four_bit(g, "out", last, gpt.WIDTH, gpt.BEGINNINGS))
    g.output("memory", g("Concat", *memory, axis=0))
    return g.serialized("language model")


def build_encoder() -> bytes:
    g, read = Graph(), []
    g.input("kept", 1, kind=TensorProto.INT64)
    g.input("unheard", "past")
    x, ones = stem(g), g.constant(np.ones(layout.WIDTH), np.float32)
    for number in range(layout.LAYERS):
        x = encoder_layer(g, number, x)
        if number + 1 in layout.READ_LAYERS:
            read.append(g("LayerNormalization", g.part(x, 0, "kept"), ones))
    x = g.linear("entry", g("Concat", *read, axis=1))
    for number in range(len(layout.DILATIONS)):
        x = head_layer(g, number, x)
    g.output("states", g.norm("norm", x))
    return g.serialized("encoder")


if __name__ == "__main__":
    GRAPH.write_bytes(build_encoder())
    gpt.GRAPH.write_bytes(build_language_model())
