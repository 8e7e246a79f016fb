"""How Mark draws a sound, and its tracks: power, pitch, formants and estimates."""

from dataclasses import dataclass, fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from xtrace import clock
from xtrace.audio import analysis
from xtrace.audio import formants as burg
from xtrace.audio.recording import AudioFile, read_stretch
from xtrace.frontend.model import load_model
from xtrace.frontend.stream import estimate
from xtrace.gui.models.settings import Settings
from xtrace.gui.models.tiles import COLUMNS, Tiles
from xtrace.lexicon.inventory import PHONEMES
from xtrace.marks.tiers import Tier
from xtrace.phonetics.ceilings import choose_ceiling

_CONTEXT_SLICES = 50
_CEILING_CAN_BE_CHOSEN = "mark_ceiling_can_be_chosen"
_model = lru_cache(1)(load_model)

CHOSEN_CEILING = 900
"""Stands for the one that is chosen from the speaker's vowels: the lowest of its number box."""
LIMITS = {
    "window_ms": (1, 100),
    "top_hz": (500, 24000),
    "range_db": (10, 120),
    "contrast": (20, 400),
    "pitch_floor_hz": (30, 300),
    "pitch_ceiling_hz": (100, 1500),
    "formant_ceiling_hz": (CHOSEN_CEILING, 12000),
}


@dataclass(frozen=True)
class DisplaySettings:
    """How the sound is drawn. At a `contrast` of 100%, darkness is linear in decibels."""

    window_ms: int = round(1000 * analysis.WIDE_BAND_SECONDS)
    top_hz: int = 5000
    range_db: int = 55
    contrast: int = 130
    pitch_floor_hz: int = 60
    pitch_ceiling_hz: int = 400
    formant_ceiling_hz: int = CHOSEN_CEILING
    formants: bool = False
    spectrum: bool = False
    power: bool = False
    pitch: bool = False
    estimates: bool = False
    dendrogram: bool = False

    @classmethod
    def load(cls, settings: Settings) -> "DisplaySettings":
        stored = {f.name: settings.get(f"mark_{f.name}", getattr(cls, f.name)) for f in fields(cls)}
        if not settings.get(_CEILING_CAN_BE_CHOSEN, False) and stored["formant_ceiling_hz"] == 5500:
            del stored["formant_ceiling_hz"]  # which was stored as everyone's default
        return cls(**stored).within_limits()

    @property
    def fixed_ceiling_hz(self) -> int | None:
        return None if self.formant_ceiling_hz == CHOSEN_CEILING else self.formant_ceiling_hz

    def store(self, settings: Settings) -> None:
        settings.set(_CEILING_CAN_BE_CHOSEN, True)
        for field in fields(self):
            settings.set(f"mark_{field.name}", getattr(self, field.name))

    def within_limits(self) -> "DisplaySettings":
        held: dict[str, Any]
        held = {n: min(max(getattr(self, n), low), high) for n, (low, high) in LIMITS.items()}
        held["pitch_ceiling_hz"] = max(held["pitch_ceiling_hz"], held["pitch_floor_hz"] + 50)
        return replace(self, **held)


def _centres(start: float, step: float, spare: int = 0) -> np.ndarray:
    return start + step * (np.arange(-spare, COLUMNS + spare) + 0.5)


def power(sound: AudioFile) -> Tiles:
    def measure(start: float, step: float) -> np.ndarray:
        return analysis.power(sound.read, sound.rate, _centres(start, step))[None]

    return Tiles(measure, 1, 0.004, sound.seconds)


def pitch(sound: AudioFile, floor_hz: float, ceiling_hz: float) -> Tiles:
    def measure(start: float, step: float) -> np.ndarray:
        times = _centres(start, step, spare=32)
        return analysis.pitch(sound.read, sound.rate, times, floor_hz, ceiling_hz)[None, 32:-32]

    return Tiles(measure, 1, 0.01, sound.seconds, coarsest=0.01)


@lru_cache(2)
def ceiling_for(sound: AudioFile, fixed_hz: float | None, phones: Tier | None) -> float:
    """Slow the first time, unless it is fixed."""
    return fixed_hz or choose_ceiling(sound, phones.labelled if phones else ())


def formants(sound: AudioFile, fixed_hz: float | None, phones: Tier | None) -> Tiles:
    """Rows: the lowest four in Hz, and then the power in dB."""

    def measure(start: float, step: float) -> np.ndarray:
        times = _centres(start, step)
        hertz = burg.formants(sound.read, sound.rate, times, ceiling_for(sound, fixed_hz, phones))[
            :, :4
        ]
        return np.vstack([hertz.T, analysis.power(sound.read, sound.rate, times)])

    return Tiles(measure, 5, burg.WINDOW_SECONDS / 8, sound.seconds)


def estimates(sound: AudioFile, model_path: Path | None) -> Tiles:
    """A row for each of `PHONEMES`: its probability against the slice's best."""
    one_slice = clock.slices_to_seconds(1)

    def measure(start: float, step: float) -> np.ndarray:
        before = min(_CONTEXT_SLICES, clock.seconds_to_slices(start))
        stop = start + (COLUMNS + _CONTEXT_SLICES) * step
        model = _model(model_path)
        found = estimate(model, read_stretch(sound, start - before * step, stop))
        tile = np.zeros((len(PHONEMES), COLUMNS), np.float32)
        best_half = found[before : before + COLUMNS].max(axis=2).T
        for phoneme, row in zip(model.phonemes, best_half, strict=True):
            if phoneme in PHONEMES:
                tile[PHONEMES.index(phoneme), : len(row)] = np.exp(row)
        return tile

    return Tiles(measure, len(PHONEMES), one_slice, sound.seconds, coarsest=one_slice)


def darkness(decibels: np.ndarray, loudest: float, display: DisplaySettings) -> np.ndarray:
    """uint8, from 0 at the foot of the display's range, or where unknown, to 255 at `loudest`."""
    levels = decibels - np.float32(loudest - display.range_db)
    levels *= 255 / display.range_db
    np.fmin(np.fmax(levels, 0, out=levels), 255, out=levels)
    curve = 255 * np.linspace(0, 1, 256) ** (display.contrast / 100)
    return curve.astype(np.uint8).take(levels.astype(np.uint8))
