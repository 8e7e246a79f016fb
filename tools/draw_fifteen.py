"""Draw the pictures of docs/fifteen.md from a real run, and print the numbers that it quotes.

python tools/draw_fifteen.py
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from xtrace import clock
from xtrace.audio.analysis import spectrogram
from xtrace.audio.files import read_audio
from xtrace.frontend.model import load_model
from xtrace.gui.models.examples import EXAMPLES
from xtrace.lexicon.files import load_lexicon
from xtrace.network.parameters import Parameters
from xtrace.runs.engine import Engine
from xtrace.runs.run import Run

IMAGES = Path(__file__).parents[1] / "docs" / "images"
PHONEMES = "f th s ih eh t d iy n m".split()
OTHER_RECOGNIZERS = 3


def panel(height, across, up=""):
    figure = Figure((8, height), dpi=110, layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel=across, ylabel=up)
    return axes


def heatmap(values, first, stop, scale, name, low, high):
    axes = panel(2.6, "slice")
    rows = values[:, [run.phonemes.index(phoneme) for phoneme in PHONEMES]].T
    extent = first, stop, len(PHONEMES) - 0.5, -0.5
    image = axes.imshow(rows, "magma", aspect="auto", extent=extent, vmin=low, vmax=high)
    axes.set_yticks(range(len(PHONEMES)), PHONEMES)
    axes.figure.colorbar(image, label=scale)
    axes.figure.savefig(IMAGES / name)


engine = Engine(load_model(), load_lexicon("army"), Parameters(), run := Run())
engine.push(read_audio(EXAMPLES / "fifteen-fifty.flac"))
engine.finish()
winner = next(each for each in run.winners if each.word == "fifteen")
start, end = map(clock.seconds_to_slices, (winner.start, winner.end))
first, stop = start - 2, end + 2
print(f"slices {start} to {end - 1}; {winner}")

times = np.linspace(*map(clock.slices_to_seconds, (first, stop)), 600)
picture = spectrogram(run.audio, clock.SAMPLE_RATE, times, top_hz=8000)
axes = panel(2.2, "slice", "kHz")
image = axes.imshow(picture, "Greys", aspect="auto", origin="lower", extent=(first, stop, 0, 8),
                    vmin=picture.max() - 55)  # fmt: skip
axes.figure.colorbar(image, label="dB")
axes.figure.savefig(IMAGES / "fifteen-sound.png")

estimates = run.estimates(first, stop)[:, :, :2].max(axis=2).astype(float)
heatmap(estimates, first, stop, "estimate", "fifteen-estimates.png", -12, 0)
middle = (start + end) // 2 + 3
nodes = run.picture(middle, first, stop).phonemes / 255
heatmap(nodes, first, stop, f"activation in cycle {middle}", "fifteen-phonemes.png", 0, 0.85)

last = winner.cycle + 8
cycles, nodes = run.node_history(start, last)
own = np.abs(nodes["start"] - start) <= 4
curves = np.zeros((len(run.words), last - start))
np.maximum.at(curves, (nodes["word"][own], cycles[own] - start), nodes["activation"][own] / 255)
axes = panel(3, "cycle", "activation")
for word in np.argsort(-curves.sum(axis=1))[: 1 + OTHER_RECOGNIZERS]:
    name, curve = run.words[word], curves[word]
    axes.plot(range(start, last), curve, label=name, linewidth=3 if name == "fifteen" else 1.6)
    print(f"{name}: peak {curve.max():.2f} in cycle {start + curve.argmax()}", curve.round(2))
axes.axvline(end, color="grey", linestyle=":", label="the word ends")
axes.axvline(winner.cycle, color="black", linestyle="--", label="it is announced")
axes.figure.legend(loc="outside right center", frameon=False)
axes.figure.savefig(IMAGES / "fifteen-words.png")
