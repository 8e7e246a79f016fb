"""The sequence-level loss: maximum mutual information, with no lattices.

It raises the paths that spell what was said, and lowers all paths through a loop of phonemes.
Both kinds of path may stay in a half-phoneme, move to the next, or at a cost skip one, just as
the network's elastic templates may.

`odds` are (slices, 4, phonemes), with the four parts of an estimate. A first half scores its own
odds times those of the phoneme before it, and a second half with the phoneme after it. As a
neighbour, phoneme 0 is the word's edge. Each occupancy has the shape of `odds`.
"""

import numpy as np
from numpy.typing import NDArray

from xtrace.kernels import array_kernel, compiled_arithmetic

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

SKIP = 0.05
TOLERANCE = 3
"""Slices by which a path may differ from the marks, which are not exact."""


@compiled_arithmetic
def spoken_occupancy(odds: Floats, chain: Indices, places: Indices) -> Floats:
    """How likely each part is, over the paths along `chain` that stay near `places`.

    A row of `chain` is a phoneme, its half, and its neighbour. All zeros if there is no path.
    """
    slices, length = len(odds), len(chain)
    forward, fit = np.zeros((slices + 1, length + 2)), np.zeros((slices, length))
    occupancy, skip = np.zeros_like(odds), np.zeros(length + 2)
    skip[1:-1] = SKIP * (chain[:, 0] > 0)
    for t in range(slices):
        before, now = forward[t], forward[t + 1]
        for j in range(places[max(t - TOLERANCE, 0)], places[min(t + TOLERANCE, slices - 1)] + 1):
            phoneme, half, neighbour = chain[j]
            fit[t, j] = odds[t, half, phoneme] * (odds[t, 2 + half, neighbour] if phoneme else 1)
            arriving = before[j + 2] + before[j + 1] + skip[j] * before[j] if t else 1.0
            now[j + 2] = arriving * fit[t, j]
        if now.sum() < 1e-250:
            return occupancy
        now /= now.sum()
    after = np.zeros(length + 2)
    for t in range(slices - 1, -1, -1):
        leaving = after[:-2] + after[1:-1] + skip[2:] * after[2:] + (t == slices - 1)
        shares = forward[t + 1, 2:] * leaving
        shares /= shares.sum() + 1e-300
        for place in np.flatnonzero(shares):
            phoneme, half, neighbour = chain[place]
            occupancy[t, half, phoneme] += shares[place]
            occupancy[t, 2 + half, neighbour] += shares[place] if phoneme else 0
        after[:-2] = leaving * fit[t]
        after /= after.sum() + 1e-300
    return occupancy


@array_kernel
def _loop_forward(odds: Floats, follows: Floats) -> tuple[Floats, Floats, Floats]:
    """By slice: first halves as (before, phoneme), second halves as (phoneme, after), silence."""
    slices, count = len(odds), len(follows)
    firsts, seconds = np.empty((slices + 1, count, count)), np.empty((slices + 1, count, count))
    silence = np.ones(slices + 1)
    firsts[0] = seconds[0] = 1 / count**2
    for t in range(slices):
        first, second = firsts[t], seconds[t]
        begun, due, ended = np.zeros(count), np.zeros(count), 0.0
        for q in range(count):
            for p in range(count):
                begun[p] += first[q, p]
                due[p] += second[q, p]
        ended = due[0] + SKIP * np.sum(begun * follows[:, 0])
        edge = ended + silence[t]
        scale = 1 / (silence[t] + begun.sum() + due.sum())
        silence[t + 1] = (silence[t] + ended * follows[0, 0]) * odds[t, 0, 0] * scale
        for q in range(count):
            halfway = begun[q] + SKIP * (due[q] + edge * follows[0, q])
            skipping = SKIP * begun[q] if q else edge
            before, own = odds[t, 2, q] * scale, odds[t, 1, q] * scale * (q > 0)
            for p in range(count):
                arriving = first[q, p] + second[q, p] + skipping * follows[q, p]
                firsts[t + 1, q, p] = arriving * odds[t, 0, p] * before
            for p in range(count):
                seconds[t + 1, q, p] = (
                    (second[q, p] + halfway * follows[q, p]) * odds[t, 3, p] * own
                )
            firsts[t + 1, q, 0] = 0
    return firsts[1:], seconds[1:], silence[1:]


@compiled_arithmetic
def loop_occupancy(odds: Floats, follows: Floats) -> Floats:
    """How likely each part is, over all paths. `follows[q, p]` is P(p | q), with 0 for an edge."""
    firsts, seconds, silence = _loop_forward(odds, follows)
    occupancy, count = np.zeros_like(odds), len(follows)
    first, second, pause = np.ones((count, count)), np.ones((count, count)), 1.0
    via_second, via_first = np.zeros(count), np.zeros(count)
    for t in range(len(odds) - 1, -1, -1):
        shares = occupancy[t]
        for q in range(count):
            as_before = as_second = 0.0
            for p in range(count):
                one, two = firsts[t, q, p] * first[q, p], seconds[t, q, p] * second[q, p]
                shares[0, p] += one
                shares[3, p] += two
                as_before += one
                as_second += two
            shares[2, q], shares[1, q] = as_before, as_second
        shares[0, 0] = silence[t] * pause
        shares /= shares[:2].sum()

        scale = 1 / (pause + second.sum())
        pause *= odds[t, 0, 0] * scale
        for q in range(count):
            before, own = odds[t, 2, q] * scale, odds[t, 1, q] * scale * (q > 0)
            one = two = first[q, 0] = 0.0
            for p in range(count):
                first[q, p] *= odds[t, 0, p] * before
                second[q, p] *= odds[t, 3, p] * own
                one += follows[q, p] * first[q, p]
                two += follows[q, p] * second[q, p]
            via_first[q], via_second[q] = one, two
        new_word = via_first[0] + SKIP * np.sum(follows[0] * via_second)
        ending = new_word + follows[0, 0] * pause
        pause += new_word
        onward = via_second + SKIP * (via_first + follows[:, 0] * ending)
        for q in range(count):
            for p in range(count):
                second[q, p] += first[q, p] + SKIP * via_second[p]
                first[q, p] += onward[p]
            second[q, 0] += ending
    return occupancy
