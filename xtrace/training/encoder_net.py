"""Whisper's encoder and its phoneme head in torch. `frontend.encoder` runs the same network."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn.functional import gelu, layer_norm, pad

from xtrace.frontend import encoder_layout as layout
from xtrace.frontend.encoder_layout import ATTENTION_WIDTH, Blocks
from xtrace.frontend.features import STACK
from xtrace.frontend.whisper_features import BANDS

_GROUP_SLICES = 48
"""Blocks attend in groups of about this length, so that few of the keys are masked."""


def _attention(queries: Tensor, keys: Tensor, values: Tensor, seen: Tensor | None = None) -> Tensor:
    """Each is (rows, slices, width). On a CPU this takes half the time of torch's own attention."""
    query, key, value = (
        part.unflatten(2, (-1, ATTENTION_WIDTH)).transpose(1, 2).flatten(0, 1)
        for part in (queries * ATTENTION_WIDTH**-0.5, keys, values)
    )
    logits = query @ key.mT
    if seen is not None:
        logits += torch.where(seen, 0, -1e4).to(logits.dtype)
    taken = logits.softmax(2, logits.dtype) @ value
    return taken.unflatten(0, (len(queries), -1)).transpose(1, 2).flatten(2)


def _block_attention(queries: Tensor, keys: Tensor, values: Tensor, blocks: Blocks) -> Tensor:
    """Each is (rows, blocks, slices, width). A block sees itself and the kept slices before it."""
    count, group, taken = keys.shape[1], max(_GROUP_SLICES // blocks.new, 1), []
    kept_keys, kept_values = (part[:, :, : blocks.new].flatten(1, 2) for part in (keys, values))
    parts = (part.split(group, 1) for part in (queries, keys, values))
    for first, query, key, value in zip(range(0, count, group), *parts, strict=True):
        starts = (first + torch.arange(key.shape[1])) * blocks.new
        past = slice(max(first * blocks.new - blocks.back, 0), first * blocks.new)
        within = torch.arange(key.shape[2])
        times = torch.cat(
            [torch.arange(past.start, past.stop), (starts[:, None] + within).flatten()]
        )
        owners = torch.cat([times[: past.stop - past.start], starts.repeat_interleave(len(within))])
        owners[: past.stop - past.start] = past.stop - blocks.new
        own = starts.repeat_interleave(query.shape[2])[:, None]
        earlier = (times < owners + blocks.new) & (times < own) & (times >= own - blocks.back)
        attended = _attention(
            query.flatten(1, 2),
            torch.cat([kept_keys[:, past], key.flatten(1, 2)], 1),
            torch.cat([kept_values[:, past], value.flatten(1, 2)], 1),
            earlier | (owners == own),
        )
        taken.append(attended.view(query.shape))
    return torch.cat(taken, 1)


class EncoderLayer(nn.Module):
    """Attention, then a perceptron. Each adds to its input."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.attend_norm, self.expand_norm = nn.LayerNorm(width), nn.LayerNorm(width)
        self.attend, self.merge = nn.Linear(width, 3 * width), nn.Linear(width, width)
        self.expand, self.shrink = nn.Linear(width, 4 * width), nn.Linear(4 * width, width)

    def forward(self, x: Tensor, blocks: Blocks | None, last: bool) -> Tensor:
        """No later layer reads the `last` one's look-ahead, so it gives only the new slices."""
        queries, keys, values = self.attend(self.attend_norm(x)).chunk(3, -1)
        if blocks and last:
            x, queries = x[:, :, : blocks.new], queries[:, :, : blocks.new]
        if blocks:
            x = x + self.merge(_block_attention(queries, keys, values, blocks))
        else:
            x = x + self.merge(_attention(queries, keys, values))
        out: Tensor = x + self.shrink(gelu(self.expand(self.expand_norm(x))))
        return out


class HeadLayer(nn.Module):
    """Three taps that look only back, added to the layer's input."""

    def __init__(self, width: int, dilation: int) -> None:
        super().__init__()
        self.dilation = dilation
        self.norm, self.mix = nn.LayerNorm(width), nn.Linear(3 * width, width)

    def forward(self, x: Tensor) -> Tensor:
        padded = pad(self.norm(x), (0, 0, 2 * self.dilation, 0))
        taps = [padded[:, tap * self.dilation :][:, : x.shape[1]] for tap in range(3)]
        return x + gelu(self.mix(torch.cat(taps, 2)))


class EncoderNet(nn.Module):
    """Stacked frames to scores for each half-phoneme, and for the phonemes before and after."""

    def __init__(self, phonemes: int) -> None:
        super().__init__()
        width, narrow = layout.WIDTH, layout.HEAD_WIDTH
        self.first, self.second = nn.Linear(3 * BANDS, width), nn.Linear(3 * width, width)
        self.layers = nn.ModuleList(EncoderLayer(width) for _ in range(layout.LAYERS))
        self.entry = nn.Linear(len(layout.READ_LAYERS) * width, narrow)
        self.head = nn.ModuleList(HeadLayer(narrow, dilation) for dilation in layout.DILATIONS)
        self.norm, self.out = nn.LayerNorm(narrow), nn.Linear(narrow, 4 * phonemes)
        nn.init.zeros_(self.out.weight)

    def stem(self, stacks: Tensor, first_positions: Tensor) -> Tensor:
        """Two convolutions over each stack's last five frames, and the slices' positions."""
        taps = (
            stacks[:, :, (STACK - layout.STEM_FRAMES) * BANDS :]
            .unfold(2, 3 * BANDS, BANDS)
            .contiguous()
        )
        x = gelu(self.second(gelu(self.first(taps)).flatten(2)))
        table = torch.tensor(layout.positions())
        places = first_positions[:, None] + torch.arange(x.shape[1])
        return x + table[places.clamp(max=len(table) - 1)]

    def states(self, x: Tensor, blocks: Blocks | None = None) -> Tensor:
        """From the stem, the layers that the head reads: (rows, slices, layers * width).

        With `blocks`, `x` has their look-ahead too. Without, each row is heard whole.
        """
        if blocks:
            x = x.unfold(1, blocks.new + blocks.ahead, blocks.new).transpose(2, 3).contiguous()
        read = []
        for number, layer in enumerate(self.layers, 1):
            x = layer(x, blocks, number == len(self.layers))
            if number in layout.READ_LAYERS:
                kept = x[:, :, : blocks.new].flatten(1, 2) if blocks else x
                read.append(layer_norm(kept, kept.shape[2:]))
        return torch.cat(read, 2)

    def scores(self, states: Tensor) -> Tensor:
        """(rows, slices, 4 * phonemes)"""
        x = self.entry(states).float()
        for layer in self.head:
            x = layer(x)
        scores: Tensor = self.out(self.norm(x)).float()
        return scores

    def arrays(self) -> dict[str, NDArray[np.float32]]:
        """A copy of the weights, as a model file names them."""
        return {name: value.numpy().copy() for name, value in self.state_dict().items()}

    def load(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
