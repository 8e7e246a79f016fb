"""Decoding shorten (Robinson, 1994), versions 1 and 2. FFmpeg's decoder lacks its μ-law.

The stream is a row of commands in Rice codes. Most give a block of one channel, as what is left
after predicting each sample from those before it.
"""

import numpy as np
from numpy.typing import NDArray

from xtrace.kernels import CompiledKernel, array_kernel, kernel

_QUIT, _BLOCK_SIZE, _SHIFT, _LPC, _ZERO, _VERBATIM = 4, 5, 6, 7, 8, 9
"""Commands 0 to 3 predict by a difference of that order."""
_MU_LAW, _MU_LAW_WITH_MINUS_ZERO, _LINEAR = 0, 8, (3, 5)
_LONGEST_BLOCK = 65535
_HISTORY = 64
_MOST_SHIFT = 12

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]


def decode(data: bytes, frames: int, channels: int) -> NDArray[np.int16]:
    """(frames, channels), or fewer frames if it is cut off. Raises `ValueError` if it cannot."""
    if len(data) < 6 or data[4] not in (1, 2):
        raise ValueError("it is in an unknown version of shorten")
    stream, at = np.frombuffer(data, np.uint8), np.array([40], np.int64)
    kind, stated, block, order, means, skipped = (_long(stream, at) for _ in range(6))
    if kind not in (_MU_LAW, _MU_LAW_WITH_MINUS_ZERO, *_LINEAR):
        raise ValueError("its samples are neither 16-bit nor μ-law")
    if stated != channels or order > _HISTORY or not 0 <= means <= 1024 or skipped:
        raise ValueError("its shorten header is damaged")
    samples = np.zeros((frames, channels), np.int16)
    table = np.zeros((0, 256), np.int16) if kind in _LINEAR else _mu_law_table(kind)
    return samples[: _decode(stream, at, data[4], block, means, table, samples)]


def _mu_law_table(kind: int) -> NDArray[np.int16]:
    """(shifts, 256): the sample that each number from -128 on stands for.

    A number counts the μ-law steps from zero, of those that a multiple of 8 << shift falls on.
    """
    table = np.zeros((_MOST_SHIFT + 1, 256), np.int16)
    numbers = np.arange(-128, 128)
    if kind == _MU_LAW_WITH_MINUS_ZERO:
        numbers[:128] += 1
    for shift, row in enumerate(table):
        biased = np.minimum(np.arange(0, 2**15 + 1, 8 << shift) + 132, 2**15 - 1)
        step = 2 ** (np.log2(biased).astype(int) - 4)
        levels = np.unique(biased // step * step + step // 2 - 132)
        row[:] = np.sign(numbers) * np.append(levels, 0).take(np.abs(numbers), mode="clip")
    return table


@kernel
def _unsigned(stream: Bytes, at: Integers, width: int) -> int:
    """The high part in unary, then `width` bits. Past the end, -1. `at` counts the bits read."""
    place, end, value = at[0], 8 * len(stream), 0
    while place < end and not stream[place >> 3] >> (7 - (place & 7)) & 1:
        place, value = place + 1, value + 1
    if place + width >= end or not 0 <= width <= 32:
        at[0] = end + 1
        return -1
    for bit in range(place + 1, place + 1 + width):
        digit = np.int64(stream[bit >> 3]) >> (7 - (bit & 7)) & 1
        value = 2 * value + digit  # type: ignore[assignment]
    at[0] = place + 1 + width
    return value


@kernel
def _signed(stream: Bytes, at: Integers, width: int) -> int:
    value = _unsigned(stream, at, width + 1)
    return ~(value >> 1) if value & 1 else value >> 1


@kernel
def _long(stream: Bytes, at: Integers) -> int:
    return _unsigned(stream, at, _unsigned(stream, at, 2))


@array_kernel
def _mean(values: Integers, version: int) -> int:
    """Rounded as shorten rounds it."""
    return int((values.sum() + (len(values) // 2 if version > 1 else 0)) / len(values))


@array_kernel
def _predict(
    stream: Bytes, at: Integers, command: int, version: int, mean: int, x: Integers
) -> None:
    """Fills `x` after its first `_HISTORY` samples, which are the last of the block before."""
    width = _unsigned(stream, at, 3)
    order = min(max(_unsigned(stream, at, 2), 0), _HISTORY) if command == _LPC else 0
    weights = np.zeros(order, np.int64)
    for lag in range(order):
        weights[lag] = _signed(stream, at, 5)
    for n in range(_HISTORY, len(x)):
        if command == 1:
            expected = x[n - 1]
        elif command == 2:
            expected = 2 * x[n - 1] - x[n - 2]
        elif command == 3:
            expected = 3 * (x[n - 1] - x[n - 2]) + x[n - 3]
        elif command == _LPC:
            total = 32 if version > 1 else 0
            for lag in range(order):
                total += weights[lag] * (x[n - 1 - lag] - mean)
            expected = mean + (total >> 5)
        else:
            expected = mean
        x[n] = expected + _signed(stream, at, width)


@CompiledKernel
def _decode(
    stream: Bytes,
    at: Integers,
    version: int,
    block: int,
    mean_count: int,
    table: NDArray[np.int16],
    samples: NDArray[np.int16],
) -> int:
    """Fills `samples`, and returns how many frames are whole."""
    frames, channels = samples.shape
    held = np.zeros((channels, _HISTORY + _LONGEST_BLOCK), np.int64)
    means = np.zeros((channels, mean_count), np.int64)
    done = channel = shift = 0
    while done < frames and 0 < block <= _LONGEST_BLOCK and 0 <= shift <= _MOST_SHIFT:
        command = _unsigned(stream, at, 2)
        if command == _BLOCK_SIZE:
            block = _long(stream, at)
        elif command == _SHIFT:
            shift = _unsigned(stream, at, 2)
        elif command == _VERBATIM:
            for _ in range(_unsigned(stream, at, 5)):
                _unsigned(stream, at, 8)
        elif command == _QUIT or not 0 <= command <= _ZERO:
            break
        else:
            x, scale = held[channel, : _HISTORY + block], shift if version > 1 else 0
            mean = _mean(means[channel], version) >> scale if mean_count else 0
            if command == _ZERO:
                x[_HISTORY:] = 0
            else:
                _predict(stream, at, command, version, mean, x)
            if at[0] > 8 * len(stream):
                break
            for n in range(mean_count):
                last = n == mean_count - 1
                means[channel, n] = (
                    _mean(x[_HISTORY:], version) << scale if last else means[channel, n + 1]
                )
            for n in range(min(block, frames - done)):
                value = x[_HISTORY + n]
                value = table[shift, (value + 128) & 255] if len(table) else value << shift
                samples[done + n, channel] = value
            for n in range(_HISTORY):
                x[n] = x[block + n]
            channel = (channel + 1) % channels
            done += 0 if channel else block
    return min(done, frames)
