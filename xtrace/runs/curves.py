"""A whole run's activations as arrays, and as a picture."""

import io
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from xtrace import clock
from xtrace.runs.chunks import CHUNK
from xtrace.runs.run import Run

_MOST_CURVES, _MOST_DRAWN_CYCLES = 24, 1500


def word_curves(run: Run, words: Sequence[int], cycles: int) -> NDArray[np.float32]:
    """(cycles, words): the strongest live node of each word, by its number in `run.words`."""
    different, columns = np.unique(np.array(words, np.int64), return_inverse=True)
    column_of = np.full(len(run.words), -1)
    column_of[different] = np.arange(len(different))
    levels = np.zeros((cycles, len(different)), np.uint8)
    for first in range(0, cycles, CHUNK):
        at, nodes = run.node_history(first, min(first + CHUNK, cycles))
        wanted = (column := column_of[nodes["word"]]) >= 0
        np.maximum.at(levels, (at[wanted], column[wanted]), nodes["activation"][wanted])
    return np.divide(levels[:, columns], 255, dtype=np.float32)


def as_png(run: Run) -> bytes:
    """Its first 30 s: the strongest words by cycle, above the phoneme nodes by slice."""
    from matplotlib.figure import Figure

    cycles = min(run.cycles, _MOST_DRAWN_CYCLES)
    seconds, nodes = clock.slices_to_seconds(max(cycles, 1)), run.node_history(0, cycles)[1]
    winners = [winner for winner in run.winners if winner.cycle < cycles]
    won = {run.words.index(winner.word) for winner in winners}
    strongest = dict.fromkeys(nodes["word"][np.argsort(nodes["activation"])[::-1]].tolist())
    shown = list({*won, *list(strongest)[:_MOST_CURVES]})
    figure = Figure((9, 6), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(1, 2))
    times = (np.arange(cycles) + 1) / clock.SLICES_PER_SECOND
    for word, curve in zip(shown, word_curves(run, shown, cycles).T, strict=True):
        above.plot(times, curve, **{} if word in won else {"color": "0.75", "lw": 0.8, "zorder": 1})
    for number, winner in enumerate(winners):
        place = (winner.start + winner.end) / 2, 0.92 - 0.1 * (number % 2 if winners[12:] else 0)
        above.text(*place, winner.word, ha="center", parse_math=False)
    above.set(ylim=(0, 1.05), ylabel="word activation")
    levels = run.picture(run.cycles, 0, max(cycles, 1)).phonemes.T
    rows = len(run.phonemes)
    below.imshow(levels, "magma", aspect="auto", vmin=0, vmax=255, extent=(0, seconds, rows, 0))
    below.set_yticks(np.arange(rows) + 0.5, run.phonemes, fontsize=6, parse_math=False)
    below.set(xlabel="seconds")
    figure.savefig(picture := io.BytesIO(), format="png")
    return picture.getvalue()
