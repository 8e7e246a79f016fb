"""Choosing a speaker's formant ceiling from their own vowels.

Each ceiling stands for a size of vocal tract, and so for where each vowel's formants should lie.
The one is taken under which they lie nearest there. The voice's pitch has a say too, because too
low a ceiling finds false formants just where it expects them.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xtrace.audio.analysis import pitch
from xtrace.audio.formants import CEILING_HZ, formants
from xtrace.audio.recording import AudioFile
from xtrace.errors import InputError
from xtrace.lexicon.alphabets import phoneme_of
from xtrace.marks.recordings import Recording
from xtrace.marks.tiers import Mark, Marks
from xtrace.phonetics.symbols import as_ipa

_CEILINGS_HZ = np.arange(4500, 8001, 250)
_SIZES = np.interp(_CEILINGS_HZ, [4500, 5000, 5500, 6500, 8000], [0.92, 1, 1.15, 1.24, 1.33])
"""Formants against a man's. Praat advises 5000 Hz for men, 5500 for women and 8000 for children."""
_BY_PITCH = [130, 190, 250], [5000, 5500, 8000]
_MEN_HZ = {
    "iy": (270, 2290, 3010), "ih": (390, 1990, 2550), "ey": (480, 2090, 2690),
    "eh": (530, 1840, 2480), "ae": (660, 1720, 2410), "aa": (730, 1090, 2440),
    "ao": (570, 840, 2410), "ow": (500, 910, 2460), "uh": (440, 1020, 2240),
    "uw": (300, 870, 2240), "ah": (640, 1190, 2390), "er": (490, 1350, 1690),
}  # fmt: skip
"""The usual F1 to F3 of American men's vowels."""
_WEIGHTS, _WORST = np.array([0.25, 0.5, 0.25]), 0.5
_SHORTEST_SECONDS = 0.05
_ENOUGH_VOWELS, _FEW_VOWELS, _MOST_RECORDINGS = 60, 6, 40
_ANOTHER_VOICE = math.log(1.45)
"""A recording whose pitch is further than this from its folder's has another speaker."""
_PITCH_STEPS = np.arange(-3, 4) * 0.01


class _Vowels(NamedTuple):
    """What some vowels say about their speaker."""

    misfits: list[np.ndarray]
    """For each vowel, at each ceiling: how far its formants are from the expected ones."""
    pitches: list[float]

    def ceiling(self) -> float:
        if not (self.misfits or self.pitches):
            return CEILING_HZ
        cost = np.mean(self.misfits, axis=0) if self.misfits else 0
        if self.pitches:
            cost += np.log(_CEILINGS_HZ / np.interp(np.median(self.pitches), *_BY_PITCH)) ** 2
        return float(_CEILINGS_HZ[np.argmin(cost)])


def pitches_at(sound: AudioFile, seconds: Sequence[float]) -> list[float]:
    """Each is followed through the moments around it. NaN where there is none."""
    paths = np.add.outer(seconds, _PITCH_STEPS)
    found: list[float] = pitch(sound.read, sound.rate, paths)[:, len(_PITCH_STEPS) // 2].tolist()
    return found


def _some(items: Sequence[Mark], most: int) -> Sequence[Mark]:
    return items[:: -(-len(items) // most) or 1]


def _long(sound: AudioFile, phones: Iterable[Mark]) -> list[Mark]:
    return [m for m in phones if m.end - m.start > _SHORTEST_SECONDS and m.end <= sound.seconds]


def _pitches(sound: AudioFile, phones: Sequence[Mark], most: int) -> list[float]:
    found = pitches_at(sound, [(mark.start + mark.end) / 2 for mark in _some(phones, most)])
    return [hertz for hertz in found if not math.isnan(hertz)]


def _known_vowels(phones: Sequence[Mark]) -> list[Mark]:
    return [mark for mark in phones if phoneme_of(as_ipa(mark.text)) in _MEN_HZ]


def _hear(sound: AudioFile, phones: Iterable[Mark]) -> _Vowels:
    phones = _long(sound, phones)
    vowels = _some(_known_vowels(phones), _ENOUGH_VOWELS)
    heard = _Vowels([], _pitches(sound, vowels or phones, _ENOUGH_VOWELS))
    if vowels:
        times = np.array([(mark.start + mark.end) / 2 for mark in vowels])
        found = [
            formants(sound.read, sound.rate, times, hertz)[:, :3] for hertz in _CEILINGS_HZ.tolist()
        ]
        usual = np.array([_MEN_HZ[phoneme_of(as_ipa(mark.text)) or ""] for mark in vowels])
        off = np.abs(np.log(np.stack(found, 1) / (usual[:, None] * _SIZES[:, None])))
        heard.misfits.extend(np.fmin(off, _WORST) @ _WEIGHTS)
    return heard


def choose_ceiling(sound: AudioFile, phones: Sequence[Mark]) -> float:
    """In hertz, for the one speaker of these phones. With none, it goes by the pitch alone."""
    edges = np.linspace(0, sound.seconds, min(int(sound.seconds * 10), 4 * _ENOUGH_VOWELS) + 1)
    anywhere = [Mark(*pair, "") for pair in pairwise(edges.tolist())]
    return _hear(sound, phones or anywhere).ceiling()


class SpeakerCeilings:
    """One ceiling for each speaker of a database, chosen when it is first needed.

    A speaker has a folder of their own. At the top of the database, their files' names differ only
    in the last part.
    """

    def __init__(
        self, recordings: Iterable[Recording], marks_of: Callable[[Recording], Marks], top: Path
    ) -> None:
        self._marks_of, self._top = marks_of, top
        self._recordings: dict[Path, list[Recording]] = defaultdict(list)
        for recording in recordings:
            self._recordings[self._speaker_of(recording.audio)].append(recording)
        self._heard: dict[Path, _Vowels] = {}

    def of(self, sound: AudioFile, phones: Sequence[Mark]) -> float:
        """For a recording whose tiers name no speaker."""
        speaker = self._speaker_of(sound.path)
        if len(self._recordings[speaker]) < 2:
            return choose_ceiling(sound, phones)
        if speaker not in self._heard:
            self._heard[speaker] = self._hear_all(self._recordings[speaker])
        usual, vowels = self._heard[speaker], _known_vowels(_long(sound, phones))
        own = _pitches(sound, vowels, 2 * _FEW_VOWELS) if vowels[_FEW_VOWELS:] else []
        if own[_FEW_VOWELS // 2 :] and usual.pitches:
            step = abs(math.log(np.median(own) / np.median(usual.pitches)))
            return choose_ceiling(sound, phones) if step > _ANOTHER_VOICE else usual.ceiling()
        return usual.ceiling()

    def _speaker_of(self, audio: Path) -> Path:
        if audio.parent != self._top:
            return audio.parent
        return audio.parent / f"{re.sub(r'[-_ ][^-_ ]*$|[0-9]+$', '', audio.stem)}*"

    def _hear_all(self, recordings: list[Recording]) -> _Vowels:
        heard = _Vowels([], [])
        for recording in recordings[:_MOST_RECORDINGS]:
            with suppress(InputError), AudioFile(recording.audio) as sound:
                tier = self._marks_of(recording).tier("phones")
                own = _hear(sound, tier.labelled if tier else ())
                heard = _Vowels(heard.misfits + own.misfits, heard.pitches + own.pitches)
            if max(len(heard.misfits), len(heard.pitches)) >= _ENOUGH_VOWELS:
                break
        return heard
