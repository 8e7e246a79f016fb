"""Whisper's encoder and its phoneme head in torch. `frontend.encoder` runs the same network."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn.functional import gelu, layer_norm, pad, scaled_dot_product_attention

from xtrace.frontend import encoder_layout as layout
from xtrace.frontend.encoder_layout import ATTENTION_WIDTH, Blocks
from xtrace.frontend.features import STACK
from xtrace.frontend.whisper_features import BANDS

_GROUP_SLICES = 48
"""On a CPU, blocks attend in groups of about this length, so that few of the keys are masked."""


def _attention(queries: Tensor, keys: Tensor, values: Tensor, seen: Tensor | None = None) -> Tensor:
    """Each is (rows, slices, width). On a CPU this takes half the time of torch's own attention."""
    if queries.is_cuda:
        by_head = (x.unflatten(2, (-1, ATTENTION_WIDTH)) for x in (queries, keys, values))
        query, key, value = (x.transpose(1, 2) for x in by_head)
        return scaled_dot_product_attention(query, key, value, seen).transpose(1, 2).flatten(2)
    query, key, value = (
        part.unflatten(2, (-1, ATTENTION_WIDTH)).transpose(1, 2).flatten(0, 1)
        for part in (queries * ATTENTION_WIDTH**-0.5, keys, values)
    )
    logits = query @ key.mT
    if seen is not None:
        logits += torch.where(seen, 0, -1e4).to(logits.dtype)
    taken = logits.softmax(2, logits.dtype) @ value
    return taken.unflatten(0, (len(queries), -1)).transpose(1, 2).flatten(2)


@cache
def _seen(first: int, count: int, queries: int, blocks: Blocks, device: torch.device) -> Tensor:
    """Which keys each query of `count` blocks attends to: the kept ones before, then their own."""
    starts = (first + torch.arange(count)) * blocks.new
    past = torch.arange(max(first * blocks.new - blocks.back, 0), first * blocks.new)
    within = torch.arange(blocks.new + blocks.ahead)
    times = torch.cat([past, (starts[:, None] + within).flatten()])
    before = torch.full_like(past, (first - 1) * blocks.new)
    owners = torch.cat([before, starts.repeat_interleave(len(within))])
    own = starts.repeat_interleave(queries)[:, None]
    earlier = (times < owners + blocks.new) & (times < own) & (times >= own - blocks.back)
    return (earlier | (owners == own)).to(device)


@cache
def _positions(width: int, device: torch.device) -> Tensor:
    return torch.tensor(layout.positions(width), device=device)


def _block_attention(queries: Tensor, keys: Tensor, values: Tensor, blocks: Blocks) -> Tensor:
    """Each is (rows, blocks, slices, width). A block sees itself and the kept slices before it."""
    count, taken = keys.shape[1], []
    group = count if keys.is_cuda else max(_GROUP_SLICES // blocks.new, 1)
    kept_keys, kept_values = (part[:, :, : blocks.new].flatten(1, 2) for part in (keys, values))
    parts = (part.split(group, 1) for part in (queries, keys, values))
    for first, query, key, value in zip(range(0, count, group), *parts, strict=True):
        past = slice(max(first * blocks.new - blocks.back, 0), first * blocks.new)
        attended = _attention(
            query.flatten(1, 2),
            torch.cat([kept_keys[:, past], key.flatten(1, 2)], 1),
            torch.cat([kept_values[:, past], value.flatten(1, 2)], 1),
            _seen(first, *query.shape[1:3], blocks, query.device),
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

    def forward(self, x: Tensor, blocks: Blocks | None = None, last: bool = False) -> Tensor:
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


class Encoder(nn.Module):
    """One of Whisper's encoders, up to the last of the layers that are `read`."""

    def __init__(self, width: int, read: Sequence[int]) -> None:
        super().__init__()
        self.width, self._read = width, read
        self.first, self.second = nn.Linear(3 * BANDS, width), nn.Linear(3 * width, width)
        self.layers = nn.ModuleList(EncoderLayer(width) for _ in range(max(read)))

    def stem(self, stacks: Tensor, first_positions: Tensor) -> Tensor:
        """Two convolutions over each stack's last five frames, and the slices' positions."""
        taps = (
            stacks[:, :, (STACK - layout.STEM_FRAMES) * BANDS :]
            .unfold(2, 3 * BANDS, BANDS)
            .contiguous()
        )
        x = gelu(self.second(gelu(self.first(taps)).flatten(2)))
        table = _positions(self.width, x.device)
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
            if number in self._read:
                kept = x[:, :, : blocks.new].flatten(1, 2) if blocks else x
                read.append(layer_norm(kept, kept.shape[2:]))
        return torch.cat(read, 2)


class EncoderNet(Encoder):
    """Stacked frames to scores for each half-phoneme, and for the phonemes before and after."""

    def __init__(self, phonemes: int) -> None:
        super().__init__(layout.WIDTH, layout.READ_LAYERS)
        width, narrow = layout.WIDTH, layout.HEAD_WIDTH
        self.entry = nn.Linear(len(layout.READ_LAYERS) * width, narrow)
        self.head = nn.ModuleList(HeadLayer(narrow, dilation) for dilation in layout.DILATIONS)
        self.norm, self.out = nn.LayerNorm(narrow), nn.Linear(narrow, 4 * phonemes)
        nn.init.zeros_(self.out.weight)

    def scores(self, states: Tensor) -> Tensor:
        """(rows, slices, 4 * phonemes)"""
        x = self.entry(states).float()
        for layer in self.head:
            x = layer(x)
        scores: Tensor = self.out(self.norm(x)).float()
        return scores

    def arrays(self) -> dict[str, NDArray[np.float32]]:
        """A copy of the weights, as a model file names them."""
        return {name: value.cpu().numpy().copy() for name, value in self.state_dict().items()}

    def load(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
