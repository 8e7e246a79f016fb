"""Figures for a paper: a stretch of marked speech, and a vowel plot."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.figure import Figure

from xtrace.audio import analysis
from xtrace.audio.formants import formants
from xtrace.audio.recording import AudioFile
from xtrace.errors import InputError
from xtrace.marks import edits
from xtrace.marks.tiers import Marks, Tier
from xtrace.outputs import PLOT, writing_output
from xtrace.phonetics.symbols import as_ipa
from xtrace.phonetics.vowel_space import VowelSpace

KINDS = "Drawing (*.svg);;PDF (*.pdf);;Picture (*.png)"
MOST_SECONDS = 60
_COLUMNS, _INCHES = 1600, 7.0
_STYLE: Any = {"svg.fonttype": "none", "pdf.fonttype": 42, "text.parse_math": False, "font.size": 9}


class SoundLook(NamedTuple):
    """How the sound is drawn. Pitch and formants are left out where their settings are None."""

    window_seconds: float
    top_hz: float
    range_db: float
    pitch_hz: tuple[float, float] | None = None
    formant_ceiling_hz: float | None = None


def _save(path: Path, figure: Figure) -> None:
    if (kind := path.suffix.lower()[1:]) not in ("svg", "pdf", "png"):
        raise InputError("a figure's name must end in .svg, .pdf or .png", path)
    with writing_output(path, PLOT) as file:
        figure.savefig(file, format=kind, dpi=300)


@rc_context(_STYLE)
def save_view(
    path: Path, sound: AudioFile, marks: Marks, start: float, end: float, look: SoundLook
) -> None:
    """The waveform and the spectrogram, over every tier."""
    if end - start > MOST_SECONDS:
        raise InputError(f"a figure holds at most {MOST_SECONDS} s: zoom in")
    heights = [0.8, 1.9, *[0.28] * len(marks.tiers)]
    figure = Figure((_INCHES, sum(heights) + 0.5), layout="constrained")
    wave, spectra, *rows = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    first, last = round(start * sound.rate), round(end * sound.rate)
    edges = np.unique(np.linspace(0, last - first, _COLUMNS + 1).astype(int))
    lows, highs = analysis.envelope(analysis.read_padded(sound.read, first, last), edges)
    wave.fill_between(start + edges[:-1] / sound.rate, lows, highs, color="black", lw=0.3)
    wave.set(ylabel="Amplitude", xlim=(start, end))
    times = start + (np.arange(_COLUMNS) + 0.5) * (end - start) / _COLUMNS
    levels = analysis.spectrogram(sound.read, sound.rate, times, look.window_seconds, look.top_hz)
    limits = {"vmin": levels.max() - look.range_db, "vmax": levels.max()}
    box = start, end, 0, look.top_hz
    spectra.imshow(levels, "gray_r", aspect="auto", origin="lower", extent=box, **limits)
    spectra.set(ylabel="Frequency (Hz)", ylim=(0, look.top_hz))
    if look.formant_ceiling_hz:
        some = times[::8]
        loud = analysis.power(sound.read, sound.rate, some)
        found = formants(sound.read, sound.rate, some, look.formant_ceiling_hz)[:, :4]
        spectra.plot(
            some[(kept := loud > loud.max() - 30)], found[kept], ".", ms=2, color="tab:red"
        )
    if look.pitch_hz:
        steps, right = np.arange(start, end, 0.01), spectra.twinx()
        right.plot(steps, analysis.pitch(sound.read, sound.rate, steps, *look.pitch_hz), lw=1.5)
        right.set(ylabel="Pitch (Hz)", ylim=look.pitch_hz)
    for axes, tier in zip(rows, marks.tiers, strict=True):
        _draw_tier(axes, tier, start, end)
    for axes in [wave, spectra, *rows][:-1]:
        axes.tick_params(bottom=False)
    [spectra, *rows][-1].set_xlabel("Time (s)")
    _save(path, figure)


def _draw_tier(axes: Any, tier: Tier, start: float, end: float) -> None:
    shown = [tier.marks[index] for index in edits.touching(tier, start, end)]
    edges = [time for mark in shown for time in (mark.start, mark.end) if start < time < end]
    axes.vlines(edges, 0, 0.25 if tier.points else 1, color="black", lw=0.6)
    for mark in shown:
        left, right, text = max(mark.start, start), min(mark.end, end), as_ipa(mark.text[:200])
        room = 72 * (_INCHES - 1) * (right - left) / (end - start)
        size = 9 if tier.points else min(room / (0.62 * max(len(text), 1)), 9)
        if size >= 3:
            axes.text((left + right) / 2, 0.5, text, ha="center", va="center", size=size)
    axes.set(yticks=[], ylim=(0, 1))
    axes.set_ylabel(tier.name[:24], rotation=0, ha="right", va="center")


@rc_context(_STYLE)
def save_vowel_plot(path: Path, space: VowelSpace) -> None:
    figure = Figure((5.5, 4.5), layout="constrained")
    axes, keys = figure.subplots(), sorted({space.colour_key(group) for group in space.groups})
    colours: Sequence[Any] = colormaps["tab10" if len(keys) <= 10 else "tab20"].colors  # type: ignore[attr-defined]
    handles, many = {}, len(space.points) > 3000
    for group in space.groups:
        colour = colours[keys.index(key := space.colour_key(group)) % len(colours)]
        across, up = space.points[group.members].T
        handles[key] = axes.scatter(
            across, up, 3 if many else 9, color=colour, alpha=0.45, lw=0, rasterized=many
        )
        axes.plot(*group.ellipse.T, color=colour, lw=1)
        ground = {
            "facecolor": "white",
            "edgecolor": colour,
            "boxstyle": "round,pad=0.15",
            "lw": 0.6,
        }
        x, y = group.mean
        axes.text(x, y, group.label, ha="center", va="center", bbox=ground, clip_on=True)
    axes.set(xlim=(space.high[0], space.low[0]), ylim=(space.high[1], space.low[1]))
    axes.set(xlabel=f"F2 ({space.unit})", ylabel=f"F1 ({space.unit})")
    if space.by_speaker and 1 < len(keys) <= 20:
        figure.legend(handles.values(), handles, loc="outside right upper", frameon=False)
    _save(path, figure)
