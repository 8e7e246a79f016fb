"""Align a folder and plot its vowels: python examples/plot_vowels.py FOLDER PLOT.png

The folder has FLAC or WAV files, and a transcripts.txt with a file's name and words on each line.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import xtrace

VOWELS = "iy ih ey eh ae aa ao ah ow uh uw er".split()

folder, out = map(Path, sys.argv[1:])
files = {path.stem: path for path in folder.rglob("*") if path.suffix in (".flac", ".wav")}
rows = []
for line in (folder / "transcripts.txt").read_text("utf-8").splitlines():
    name, _, words = line.partition(" ")
    rows += xtrace.measure(files[name], xtrace.align(files[name], words))

figure = Figure(layout="constrained")
axes = figure.subplots()
for number, vowel in enumerate(VOWELS):
    points = [(r["f2"], r["f1"]) for r in rows if r["label"] == vowel and r["f1"] and r["f2"]]
    for f2, f1 in points:
        axes.plot(f2, f1, marker=f"${vowel}$", markersize=12, color=f"C{number}")
axes.set(xlabel="F2 (Hz)", ylabel="F1 (Hz)")
axes.invert_xaxis()
axes.invert_yaxis()
figure.savefig(out)
